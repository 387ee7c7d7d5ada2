"""A measured log, and the charges and discharges in it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Rows = NDArray[np.intp]

MIN_CHARGE_S = 60.0  # anything shorter is a pulse
MAX_PAUSE_S = 125.0  # spans one idle row in a log with a row a minute
_CC_END = 0.98
_LOW = 0.03  # a meter's offset is below this part of the working current


@dataclass(frozen=True, eq=False)
class Log:
    """Rows of equal length, all finite. Charge is positive and time never decreases."""

    name: str
    time_s: Floats
    voltage_v: Floats
    current_a: Floats
    temperature_c: Floats | None = None
    notes: tuple[str, ...] = ()  # what the reader inferred or repaired, for the user to see
    counter_ah: Floats | None = None  # the log's own charge counter, raw: any sign, may reset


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


def rest_limit_a(log: Log) -> float:
    """The largest current that is only the meter's offset and noise."""
    current_a = log.current_a
    peak_a = float(np.abs(_median_of_three(current_a)).max(initial=0))
    low = np.abs(current_a) <= _LOW * peak_a
    zero = current_a == 0
    flickers = np.count_nonzero(np.diff(zero) & low[1:] & low[:-1])
    if low.sum() < 3 or zero.sum() > max(5 * (flickers - 2), 2):
        return 1e-4 * peak_a  # a cycler opens the circuit, and writes 0
    low_a = current_a[low]
    noise_a = _noise(low_a)
    resting = np.abs(low_a) <= np.abs(_median_of_three(low_a)).min() + 6 * noise_a
    if np.median(log.voltage_v[low][resting]) > np.quantile(log.voltage_v, 0.95) - 0.003:
        return 1e-4 * peak_a  # the tail of a CV phase, in a log without rest
    return abs(float(np.median(low_a[resting]))) + max(4 * noise_a, 1e-4 * peak_a)


def _find(log: Log, sign: int) -> list[Charge]:
    if log.time_s.size < 2:
        return []
    limit_a = rest_limit_a(log)
    # Mirrored, a discharge is a charge.
    mirror = Log(log.name, log.time_s, sign * log.voltage_v, sign * log.current_a)
    loaded = np.flatnonzero(np.abs(log.current_a) > limit_a)
    found = []
    for stretch in _stretches(mirror, limit_a):
        rows = _without_offset(mirror, stretch)
        if _is_charge(mirror, rows):
            earlier = loaded[: np.searchsorted(loaded, stretch[0])]
            found.append(_describe(log, mirror, sign, rows, earlier))
    return found


def _stretches(log: Log, limit_a: float) -> Iterator[Rows]:
    """The rows with current, split at long pauses and wherever the cell was discharged."""
    rows = np.flatnonzero(log.current_a > limit_a)
    if rows.size < 2:
        return
    gap_s = np.diff(log.time_s[rows])
    paused = (np.diff(rows) > 1) & (gap_s > MAX_PAUSE_S)
    reverse = log.current_a < -max(limit_a, _LOW * float(np.median(log.current_a[rows])))
    reversed_ = np.diff(np.cumsum(reverse)[rows]) > 1  # one such row is a glitch
    unlogged = (gap_s > 600) & (np.diff(log.voltage_v[rows]) < -0.1)
    edges = np.r_[0, np.flatnonzero(paused | reversed_ | unlogged) + 1, rows.size]
    span_s = log.time_s[rows[edges[1:] - 1]] - log.time_s[rows[edges[:-1]]]
    for index in np.flatnonzero(span_s >= MIN_CHARGE_S):
        yield rows[edges[index] : edges[index + 1]]


def _without_offset(log: Log, rows: Rows) -> Rows:
    """Trims the small currents at either end that do not drive the voltage, and stray rows."""
    current_a, voltage_v = log.current_a[rows], log.voltage_v[rows]
    smooth_a = _median_of_three(current_a)
    working = smooth_a > _LOW * smooth_a.max()
    joined = np.diff(rows) == 1
    if joined.mean() > 0.9:
        working &= np.r_[joined, False] | np.r_[False, joined]
    if not working.any():
        return rows
    first, last = np.flatnonzero(working)[[0, -1]]
    noise_v = 3 * _noise(voltage_v)
    if first and voltage_v[first - 1] - log.voltage_v[max(rows[0] - 1, 0)] > 0.02 + noise_v:
        first = 0  # a small precharge
    relaxed = voltage_v[last + 1 :] < voltage_v[last] - 0.005 - noise_v
    if relaxed.size and relaxed[-1]:
        rest_a = current_a[last + 1 :][relaxed]
        driven = smooth_a[last + 1 :] > 1.2 * np.median(rest_a) + 4 * _noise(rest_a)
        return rows[first : last + 1 + int(np.argmin(np.r_[driven, False]))]
    return rows[first:]


def _is_charge(log: Log, rows: Rows) -> bool:
    time_s, current_a = log.time_s[rows], log.current_a[rows]
    span_s = time_s[-1] - time_s[0]
    if span_s < MIN_CHARGE_S:
        return False
    whole = slice(rows[0], rows[-1] + 1)
    mean_a = _ampere_seconds(log.time_s[whole], log.current_a[whole]) / span_s
    if mean_a < 0.2 * np.average(
        current_a, weights=_row_seconds(log.time_s[whole])[rows - rows[0]]
    ):
        return False  # pulses, with more rest than current
    voltage_v = _median_of_three(log.voltage_v[max(rows[0] - 2, 0) : rows[-1] + 1])
    rise_v = np.quantile(voltage_v[voltage_v.size // 2 :], 0.75) - voltage_v[0]
    start_a, *_, end_a = (np.median(part) for part in np.array_split(current_a, min(rows.size, 4)))
    return bool(rise_v > 0.002 + 3 * _noise(voltage_v, 0.003) or end_a < start_a / 2)


def _describe(log: Log, mirror: Log, sign: int, rows: Rows, earlier: Rows) -> Charge:
    first, last = int(rows[0]), int(rows[-1])
    time_s, current_a = log.time_s[rows], mirror.current_a[rows]
    start_s = _start_s(log.time_s, first)
    cc_a = _cc_current_a(time_s, mirror.voltage_v[rows], current_a)

    # The longest run at the CC current, where single rows on the wrong side do not count.
    votes = np.r_[0, np.cumsum(np.where(current_a >= _CC_END * cc_a, 1, -1))]
    cv = int(np.argmax(votes - np.minimum.accumulate(votes)))
    cv_v = _held_voltage_v(time_s[cv:], log.voltage_v[rows[cv:]], current_a[cv:], cc_a)
    cc_time_s = None
    if cv_v is not None:
        pair = [cv, cv - 1]
        cc_time_s = float(np.interp(_CC_END * cc_a, current_a[pair], time_s[pair])) - start_s

    whole = slice(first, last + 1)
    charge_as = _ampere_seconds(log.time_s[whole], mirror.current_a[whole])
    charge_as += float(current_a[0] * (time_s[0] - start_s))
    rest_row, rest_voltage_v = _rest_before(log, first, earlier)
    return Charge(
        log=log,
        first_row=first,
        last_row=last,
        rest_row=rest_row,
        rest_voltage_v=rest_voltage_v,
        start_s=start_s,
        cc_current_a=sign * cc_a,
        cc_time_s=cc_time_s,
        end_time_s=float(time_s[-1]) - start_s,
        end_current_a=float(log.current_a[last]),
        cv_voltage_v=cv_v,
        charge_ah=sign * charge_as / 3600,
    )


def _start_s(time_s: Floats, first: int) -> float:
    """A cycler writes a row as a step ends, so in a sparse log the current starts at that row."""
    gap_s = time_s[first] - time_s[max(first - 1, 0)]
    sparse = 2 < gap_s <= 2 * np.diff(time_s[first : first + 6]).max()
    return float(time_s[first - 1] if sparse else time_s[first])


def _cc_current_a(time_s: Floats, voltage_v: Floats, current_a: Floats) -> float:
    """The plateau of the current, unless that is a long taper's, where the voltage stands still."""
    plateau_a = _plateau_a(time_s, current_a)
    plateau_v = voltage_v[np.abs(current_a / plateau_a - 1) <= 1 - _CC_END]
    third = max(plateau_v.size // 3, 1)
    early_v, late_v = float(np.median(plateau_v[:third])), float(np.median(plateau_v[-third:]))
    steady_v = 0.002 + 2 * _noise(voltage_v, 0.003)
    if late_v - early_v > steady_v:
        return plateau_a
    rising = slice(int(np.argmax(voltage_v >= early_v - steady_v)) + 1)
    earlier_a = _plateau_a(time_s[rising], current_a[rising])
    tapers = np.median(current_a[-3:]) < _CC_END * plateau_a
    return earlier_a if tapers and _CC_END * earlier_a > plateau_a else plateau_a


def _plateau_a(time_s: Floats, current_a: Floats) -> float:
    """The current that carries the most charge, which neither a precharge nor a spike does."""
    order = np.argsort(current_a)
    sorted_a = current_a[order]
    carried = np.r_[0, np.cumsum((current_a * _row_seconds(time_s))[order])]
    width = 1.02 + 4 * _noise(current_a) / float(np.quantile(current_a, 0.9))
    tops = np.searchsorted(sorted_a, sorted_a * width, side="right")
    best = int(np.argmax(carried[tops] - carried[:-1]))
    middle = np.searchsorted(carried[1:], (carried[best] + carried[tops[best]]) / 2)
    return float(sorted_a[middle])


def _held_voltage_v(
    time_s: Floats, voltage_v: Floats, current_a: Floats, cc_a: float
) -> float | None:
    """The CV voltage, if these rows after the CC phase end in a taper at a steady voltage."""
    if time_s.size < 2:
        return None
    half = min(int(np.searchsorted(time_s, (time_s[0] + time_s[-1]) / 2)), time_s.size - 2)
    parts = np.array_split(np.arange(half, time_s.size), min(time_s.size - half, 4))
    early, late = parts[0], parts[-1]
    drift_v = abs(np.median(voltage_v[late]) - np.median(voltage_v[early]))
    end_a = np.median(current_a[late])
    # A charger holds its own terminal, so the cell's voltage may creep as the current tapers.
    allowed_v = 0.03 if end_a < 0.9 * np.median(current_a[early]) else 0.004
    if end_a > 0.95 * cc_a or drift_v > allowed_v:
        return None
    return float(np.median(voltage_v[half:]))


def _rest_before(log: Log, first: int, loaded: Rows) -> tuple[int | None, float | None]:
    time_s, voltage_v = log.time_s, log.voltage_v
    last = first - 1
    if loaded.size and loaded[-1] == last and last and time_s[first] - time_s[last - 1] < 10:
        loaded, last = loaded[:-1], last - 1  # a glitch as the step changed
    rest = int(loaded[-1]) + 1 if loaded.size else 0
    if rest > last or (rest and time_s[last] - time_s[rest - 1] < 5):
        return None, None
    early = last > rest and time_s[first] - time_s[last] < 0.5
    if early and abs(voltage_v[last] - voltage_v[last - 1]) > 0.01:
        last -= 1  # the voltage was sampled after the step, and the current before it
    return rest, float(voltage_v[last])


def _ampere_seconds(time_s: Floats, current_a: Floats) -> float:
    return float(current_a @ _row_seconds(time_s))


def _row_seconds(time_s: Floats) -> Floats:
    """Each row's weight in the trapezoid rule."""
    padded = np.r_[time_s[0], time_s, time_s[-1]]
    return np.asarray((padded[2:] - padded[:-2]) / 2)


def _median_of_three(values: Floats) -> Floats:
    if values.size < 3:
        return values
    before, after = np.r_[values[0], values[:-1]], np.r_[values[1:], values[-1]]
    return np.asarray(np.clip(values, np.minimum(before, after), np.maximum(before, after)))


def _noise(values: Floats, at_most: float = np.inf) -> float:
    """About one standard deviation, from second differences, which ignore a slope."""
    if values.size < 8:
        return 0.0
    return min(float(np.quantile(np.abs(np.diff(values, 2)), 0.7)) / 2.5, at_most)
