"""The eight rules that decide the state."""

from lincharge.models.golden.cycle import Cycle
from lincharge.models.golden.supply import Supply
from lincharge.models.golden.synchroniser import Flags
from lincharge.models.golden.temperature import Zone
from lincharge.models.golden.timers import Clock, ceil_ticks
from lincharge.models.profile import Profile
from lincharge.models.signals import State, Strap


class Sequencer:
    def __init__(self, profile: Profile, clock: Clock, supply: Supply, cycle: Cycle) -> None:
        self.state = State.OFF
        self._profile = profile
        self._clock = clock
        self._supply = supply
        self._cycle = cycle
        self._timeout_latched = False
        self._lamp_test_ticks = ceil_ticks(profile.blink_period_s)
        self._entered_tick = 0

    def update(self, flags: Flags, zone: Zone, poor_contact: bool, strap: Strap) -> None:
        """The zone, the contact and the strap are those from before the edge."""
        cycle = self._cycle
        enabled = flags.enable and zone is not Zone.GROUNDED
        if self._supply.lost or not enabled:
            self._timeout_latched = False

        state = self._reason_to_stop(flags, enabled, poor_contact)
        if state is not None:
            cycle.end()
        elif zone is Zone.OUTSIDE:
            cycle.suspend()
            state = State.PAUSED
        elif cycle.phase is None:
            state = cycle.start(flags)
        else:
            state = cycle.step(cycle.phase, flags, strap)
            self._timeout_latched = state is State.FAULT

        if state is not self.state:
            self.state = state
            self._entered_tick = self._clock.tick
            self._clock.wake_next()

    def _reason_to_stop(self, flags: Flags, enabled: bool, poor_contact: bool) -> State | None:
        """Rules 1 to 5, which end the cycle."""
        profile = self._profile
        if not (self._supply.powered and enabled):
            return State.OFF
        if self._timeout_latched:
            return State.FAULT
        if profile.lamp_test and self._lamp_test_is_due():
            return State.LAMP_TEST
        if profile.detect_open and flags.above_max:
            return State.NO_BATTERY
        if (profile.refuse_short and not flags.above_short) or poor_contact:
            return State.FAULT
        return None

    def _lamp_test_is_due(self) -> bool:
        if self.state is State.LAMP_TEST:
            return not self._clock.reached(self._entered_tick + self._lamp_test_ticks)
        return self.state is State.OFF
