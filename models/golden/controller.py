"""The blocks put together, and the loop that jumps from one event to the next."""

from collections.abc import Sequence

from lincharge.models.golden.contact import Contact
from lincharge.models.golden.cycle import Cycle
from lincharge.models.golden.drive import Drive
from lincharge.models.golden.indicator import Indicator
from lincharge.models.golden.sequencer import Sequencer
from lincharge.models.golden.supply import Supply
from lincharge.models.golden.synchroniser import Synchroniser
from lincharge.models.golden.temperature import Temperature
from lincharge.models.golden.timers import Clock
from lincharge.models.profile import Profile
from lincharge.models.signals import Outputs


class GoldenController:
    """`tick` is the last edge taken, 0 in reset, and `outputs` are the values after it."""

    def __init__(self, profile: Profile) -> None:
        self._clock = clock = Clock()
        self._synchroniser = Synchroniser()
        self._supply = supply = Supply(profile, clock)
        self._temperature = Temperature(profile, clock, supply)
        self._cycle = cycle = Cycle(profile, clock, supply)
        self._sequencer = Sequencer(profile, clock, supply, cycle)
        self._indicator = Indicator(profile, clock, cycle)
        self._contact = Contact(profile, clock, self._indicator)
        self._drive = Drive(profile, clock, supply)
        self.tick = 0
        self.outputs = Outputs(status=self._indicator.status)

    def advance(self, pattern: Sequence[int], until_tick: int) -> None:
        """Take edges up to the first that changes `outputs`, or else up to `until_tick`.

        Edge n samples the flag word `pattern[n % len(pattern)]`, and edge n + 2 sees it, whether
        that falls in this call or a later one.
        """
        clock, synchroniser, indicator = self._clock, self._synchroniser, self._indicator
        pattern = tuple(pattern)
        if pattern != synchroniser.pattern:
            synchroniser.load(pattern, self.tick)

        while self.tick < until_tick:
            event_tick = min(clock.wake_tick, synchroniser.change_tick)
            self.tick = min(event_tick, indicator.blink_tick, until_tick)
            if self.tick == event_tick:
                outputs = self._take_edge()
                if outputs != self.outputs:
                    self.outputs = outputs
                    return
            elif self.tick == indicator.blink_tick:
                indicator.blink()
                self.outputs = self.outputs._replace(status=indicator.status)
                return

    def _take_edge(self) -> Outputs:
        self._clock.begin_edge(self.tick)
        if self.tick == self._synchroniser.change_tick:
            self._synchroniser.take_change()
        flags, old = self._synchroniser.flags, self.outputs

        # The zone, the contact and the strap come after the sequencer, which needs the old ones.
        self._supply.update(flags)
        self._sequencer.update(flags, self._temperature.zone, self._contact.poor, old.strap)
        state = self._sequencer.state
        self._temperature.update(flags)
        self._indicator.update(flags, state)
        self._contact.update(flags, old.state)
        return self._drive.outputs(
            flags, old, state, self._cycle.compensated, self._indicator.status
        )
