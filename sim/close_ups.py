"""Chooses the moments of a run at which the status pins deserve a closer look."""

from typing import NamedTuple

from lincharge.models.signals import TICK_HZ, State
from lincharge.sim.phases import iter_stays
from lincharge.sim.recording import Recording

_FULL = (State.FOLDBACK, State.HOLD, State.DONE)
_TROUBLE = (State.FAULT, State.PAUSED, State.NO_BATTERY)
_SHORT_TICKS = 4 * TICK_HZ
_LONG_TICKS = 120 * TICK_HZ
_BLINK_EDGES = 6


class CloseUp(NamedTuple):
    """A window of time, with the tick from which its axis counts."""

    title: str
    origin_tick: int
    start_tick: int
    stop_tick: int


def choose_close_ups(recording: Recording, end_tick: int) -> list[CloseUp]:
    """Power-up, the blink and the end of the charge; none if the whole plot shows as much."""
    if end_tick <= 4 * _SHORT_TICKS:
        return []
    found = [
        CloseUp("Power-up", 0, 0, _SHORT_TICKS),
        _blink(recording, end_tick),
        _ending(recording, end_tick),
    ]
    return sorted(filter(None, found), key=lambda close_up: close_up.origin_tick)


def _blink(recording: Recording, end_tick: int) -> CloseUp | None:
    """Three periods from the middle of the longest stay in which a pin blinks."""
    states, *pins = recording.signals.values()
    best, best_length = None, _SHORT_TICKS
    for state, start, length in iter_stays(states, end_tick):
        if length <= best_length:
            continue
        for pin in pins:
            edges = pin.read(pin.count_until(start + length // 2), _BLINK_EDGES + 1)["tick"]
            if len(edges) > _BLINK_EDGES and edges[-1] < start + length:
                first, last = int(edges[0]), int(edges[-1])
                margin = (last - first) // 12
                title = f"Blinking in {State(state).label}"
                best = CloseUp(title, first, first - margin, last - margin // 4)
                best_length = length
    return best


def _ending(recording: Recording, end_tick: int) -> CloseUp | None:
    """The first full state with its timed indication, or failing that the first trouble."""
    states, *pins = recording.signals.values()
    for title, wanted in (("End of charge", _FULL), ("Charge stopped", _TROUBLE)):
        tick = next((tick for tick, state in states.rows() if state in wanted), None)
        if tick is None:
            continue
        following = [pin.read(pin.count_until(tick), 1)["tick"] for pin in pins]
        waits = [int(edge[0]) - tick for edge in following if len(edge)]
        span = max([_SHORT_TICKS, *(wait for wait in waits if wait <= _LONG_TICKS)])
        return CloseUp(title, tick, max(tick - span // 4, 0), min(tick + span * 8 // 7, end_tick))
    return None
