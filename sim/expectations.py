"""Checks a scenario's `[[expect]]` tables against a recorded run."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from lincharge.models.signals import TICK_HZ, Cause, to_ticks
from lincharge.sim.recording import STATE_LABELS, Recording
from lincharge.sim.records import signal_name
from lincharge.sim.result import Failure
from lincharge.sim.scenario import Expectation, Transitions
from lincharge.sim.spool import Records, Spool
from lincharge.sim.text import format_time

# A regulated 4.2 V may come out of the arithmetic a few last digits away from a limit of 4.2.
_ROUNDING = 1e-9


def check_expectations(
    expectations: Sequence[Expectation], recording: Recording, end_tick: int
) -> tuple[Failure, ...]:
    """For each thing that an expectation names, the first moment at which it did not hold."""
    return tuple(
        Failure(
            number=number,
            expectation=expectation,
            time_s=tick / TICK_HZ,
            message=f"expectation {number}, at {format_time(tick)} s: {problem}",
        )
        for number, expectation in enumerate(expectations, 1)
        for tick, problem in _problems(expectation, recording, end_tick)
    )


def _problems(
    expectation: Expectation, recording: Recording, end_tick: int
) -> Iterator[tuple[int, str]]:
    start = to_ticks(expectation.time_s)
    stop = start if expectation.until_s is None else to_ticks(expectation.until_s)

    def first_miss(
        spool: Spool, column: str, holds: Callable[[Records], NDArray[np.bool_]]
    ) -> tuple[int, float] | None:
        for chunk in spool.chunks(start, stop):
            for record in chunk[~holds(chunk[column])][:1]:
                return max(int(record["tick"]), start), float(record[column])
        return None

    def name(signal: str) -> str:
        return signal_name(signal, expectation.chip)

    spools = recording.spools
    if start <= end_tick:
        is_allowed = partial(np.isin, test_elements=expectation.states or list(STATE_LABELS))
        if miss := first_miss(spools[name("state")], "value", is_allowed):
            wanted = " or ".join(state.label for state in expectation.states)
            yield miss[0], f"{name('state')} is {STATE_LABELS[int(miss[1])]}, expected {wanted}"
        for pin, level in expectation.pins.items():
            if miss := first_miss(spools[name(pin)], "value", partial(_within, level, level)):
                yield miss[0], f"{name(pin)} is {miss[1]:g}, expected {level}"
        for column, (low, high) in expectation.ranges.items():
            if miss := first_miss(recording.samples, column, partial(_within, low, high)):
                yield miss[0], f"{column} is {miss[1]:.7g}, expected {low:.7g} to {high:.7g}"
        if (cause := expectation.cause) is not None and (
            miss := first_miss(spools[name("cause")], "value", partial(_within, cause, cause))
        ):
            found = Cause(int(miss[1]))
            yield miss[0], f"{name('cause')} is {found.name.lower()}, expected {cause.name.lower()}"
        if expectation.transitions:
            states = spools[name("state")].rows(start, stop)
            yield from _transition_problems(expectation.transitions, states, stop)
    if stop > end_tick:
        yield stop, f"the run ended before that, at {format_time(end_tick)} s"


def _transition_problems(
    limits: Transitions, states: Iterator[tuple[int, int]], stop: int
) -> Iterator[tuple[int, str]]:
    into = limits.into
    what = f"entries to {' or '.join(state.label for state in into)}" if into else "state changes"
    count, last_tick, apart_ticks = 0, None, to_ticks(limits.apart_s)
    for (_, old), (tick, new) in pairwise(states):
        if into and (old in into or new not in into):
            continue
        if last_tick is not None and tick - last_tick < apart_ticks:
            gap, least = format_time(tick - last_tick), format_time(apart_ticks)
            yield tick, f"two {what} are {gap} s apart, expected {least} s or more"
            apart_ticks = 0  # only the first is reported
        count, last_tick = count + 1, tick
    if limits.count and not limits.count[0] <= count <= limits.count[1]:
        yield (
            stop,
            f"the count of {what} is {count}, expected {limits.count[0]} to {limits.count[1]}",
        )


def _within(low: float, high: float, values: Records) -> NDArray[np.bool_]:
    return (values >= low - _ROUNDING) & (values <= high + _ROUNDING)
