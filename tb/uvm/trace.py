"""Turns changes of flags and outputs into edges, as the timing rules speak of them."""

from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from lincharge.models.golden.states import CC_OR_CV
from lincharge.models.golden.synchroniser import LATENCY_TICKS
from lincharge.models.profile import Profile
from lincharge.models.signals import Flag, Outputs, State

# Flags that are driven after edge n are first seen by edge n + SEEN_AFTER.
SEEN_AFTER = LATENCY_TICKS + 1

_TIMED = CC_OR_CV | {State.PRECHARGE, State.PAUSED}


class Edge(NamedTuple):
    """One edge at which something changes, or `ticks` of them at which nothing does."""

    ticks: int
    flags: int  # as seen
    changed: int
    old: Outputs
    new: Outputs
    # Before the edge:
    awake_ticks: int  # since the state was `off`
    floated_ticks: int  # in this charge, above the float level
    timed_out: bool  # and no other state but `off` since


class Trace:
    """One run from reset."""

    def __init__(self, profile: Profile, outputs: Outputs, emit: Callable[[Edge], None]) -> None:
        self.tick = 0
        self.outputs = outputs
        self._profile = profile
        self._emit = emit
        self._in_flight: deque[tuple[int, int]] = deque()
        self._flags = self._awake_ticks = self._floated_ticks = 0
        self._timed_out = False

    def drive(self, flags: int) -> None:
        """The next edge samples these."""
        seen_tick = self.tick + SEEN_AFTER
        if self._in_flight and self._in_flight[-1][0] == seen_tick:
            self._in_flight.pop()
        self._in_flight.append((seen_tick, flags))

    def advance(self, tick: int, outputs: Outputs) -> None:
        """The outputs held until `tick`, and are `outputs` after it."""
        in_flight = self._in_flight
        last_quiet_tick = tick - (outputs != self.outputs)
        while self.tick < tick:
            change_tick = in_flight[0][0] if in_flight else tick + 1
            if (quiet := min(change_tick - 1, last_quiet_tick) - self.tick) > 0:
                self._take(quiet, self._flags, self.outputs)
            else:
                flags = in_flight.popleft()[1] if change_tick == self.tick + 1 else self._flags
                self._take(1, flags, outputs if self.tick + 1 == tick else self.outputs)

    def _take(self, ticks: int, flags: int, new: Outputs) -> None:
        old = self.outputs
        history = self._awake_ticks, self._floated_ticks, self._timed_out
        self._emit(Edge(ticks, flags, flags ^ self._flags, old, new, *history))
        self.tick += ticks
        self._flags, self.outputs = flags, new

        self._awake_ticks = 0 if new.state is State.OFF else self._awake_ticks + ticks
        if new.state not in _TIMED:
            self._floated_ticks = 0
        elif old.state in CC_OR_CV and flags & Flag.ABOVE_FULL:
            self._floated_ticks += ticks
        if new.state is State.FAULT and old.state in _TIMED:
            self._timed_out = bool(flags & Flag.ABOVE_SHORT) or not self._profile.refuse_short
        elif self._timed_out:
            self._timed_out = new.state in (State.FAULT, State.OFF) and bool(flags & Flag.ENABLE)
