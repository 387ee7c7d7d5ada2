"""A measured log, and the charges and discharges in it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Log:
    """Rows of equal length, all finite. Charge is positive and time never decreases."""

    name: str
    time_s: Floats
    voltage_v: Floats
    current_a: Floats
    temperature_c: Floats | None = None
    notes: tuple[str, ...] = ()  # what the reader inferred or repaired, for the user to see


@dataclass(frozen=True, eq=False)
class Charge:
    """One charge or discharge. In a discharge the currents and the Ah are negative."""

    log: Log
    first_row: int  # the first and last rows with current, both included
    last_row: int
    rest_row: int | None  # the rest before it is rest_row to first_row - 1
    rest_voltage_v: float | None  # at the end of that rest
    start_s: float  # the start of current in the log's time; the times below count from it
    cc_current_a: float
    cc_time_s: float | None  # until the current falls below 98 %; None without a CV phase
    end_time_s: float
    end_current_a: float
    cv_voltage_v: float | None
    charge_ah: float

    @property
    def rows(self) -> slice:
        """The rows with current."""
        return slice(self.first_row, self.last_row + 1)


def find_charges(log: Log) -> list[Charge]:
    """The charges, in order."""
    return _find(log, 1)


def find_discharges(log: Log) -> list[Charge]:
    """The discharges, in order."""
    return _find(log, -1)


def _find(log: Log, sign: int) -> list[Charge]:
    time_s, current_a = log.time_s, sign * log.current_a
    floor_a = 5e-4 * np.abs(current_a).max()
    edges = np.flatnonzero(np.diff(current_a > floor_a, prepend=False, append=False))
    found = []
    for first, stop in zip(edges[::2].tolist(), edges[1::2].tolist(), strict=True):
        if time_s[stop - 1] - time_s[first] < 120:
            continue
        busy = np.flatnonzero(np.abs(current_a[:first]) > floor_a)
        rest = int(busy[-1]) + 1 if busy.size else 0
        start_s = float(time_s[max(first - 1, 0)])
        flow = current_a[first:stop]
        cc_a = float(np.median(flow[flow > 0.95 * flow.max()]))
        cv = first + int(np.flatnonzero(flow >= 0.98 * cc_a)[-1]) + 1
        has_cv = stop - cv > 2
        found.append(
            Charge(
                log,
                first,
                stop - 1,
                rest if rest < first else None,
                float(log.voltage_v[first - 1]) if rest < first else None,
                start_s,
                sign * cc_a,
                float(time_s[cv]) - start_s if has_cv else None,
                float(time_s[stop - 1]) - start_s,
                sign * float(flow[-1]),
                float(np.median(log.voltage_v[cv:stop])) if has_cv else None,
                sign * float(flow @ np.diff(time_s[first:stop], prepend=start_s)) / 3600,
            )
        )
    return found
