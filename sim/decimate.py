"""Reduces a recording of any length to a fixed number of columns for the plot."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lincharge.sim.spool import Spool

Floats = NDArray[np.float64]


class Envelope(NamedTuple):
    """For each column of the plot that holds a row: its first tick, and the rows' extent."""

    tick: Floats
    low: Floats
    high: Floats
    last: Floats


def envelopes(
    samples: Spool, names: Sequence[str], end_tick: int, columns: int
) -> dict[str, Envelope]:
    """The least and the greatest value in each column, so that no peak is lost."""
    tick = np.full(columns + 1, np.inf)
    low = {name: np.full(columns + 1, np.inf) for name in names}
    high = {name: np.full(columns + 1, -np.inf) for name in names}
    last = {name: np.zeros(columns + 1) for name in names}
    for chunk in samples.chunks():
        column = chunk["tick"] * columns // max(end_tick, 1)
        used, first = np.unique(column, return_index=True)
        tick[used] = np.minimum(tick[used], chunk["tick"][first])
        for name in names:
            values = chunk[name]
            low[name][used] = np.minimum(low[name][used], np.minimum.reduceat(values, first))
            high[name][used] = np.maximum(high[name][used], np.maximum.reduceat(values, first))
            last[name][used] = values[np.append(first[1:], len(chunk)) - 1]
    filled = np.isfinite(tick)
    return {
        name: Envelope(tick[filled], low[name][filled], high[name][filled], last[name][filled])
        for name in names
    }


def shares(signal: Spool, start_tick: int, stop_tick: int, columns: int) -> dict[int, Floats]:
    """For each value of `state` or of a pin, the fraction of each column for which it held."""
    edges = np.linspace(start_tick, stop_tick, columns + 1)
    held: dict[int, Floats] = defaultdict(lambda: np.zeros(columns))

    def add(ticks: Floats, values: NDArray[np.int64]) -> None:
        for value in np.unique(values):
            so_far = np.append(0, np.cumsum(np.diff(ticks) * (values == value)))
            held[int(value)] += np.diff(np.interp(edges, ticks, so_far))

    ticks, values = np.empty(0), np.empty(0, np.int64)
    for chunk in signal.chunks(start_tick, stop_tick):
        ticks = np.append(ticks[-1:], chunk["tick"])
        values = np.append(values[-1:], chunk["value"])
        add(ticks, values[:-1])
    add(np.append(ticks[-1:], stop_tick), values[-1:])
    return {value: total / np.diff(edges) for value, total in held.items()}
