"""Sets a cell model against a measured log: under the log's current, or as a CC-CV charge."""

from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

import numpy as np

from lincharge.models.cell import Array, Cell, CellParameters, slowdown

# CC has ended once the current is below this share of its setting.
_CC_END_SHARE = 0.98


@dataclass(frozen=True)
class Log:
    """A measurement that starts at rest. Time 0, the first row, is when the current starts."""

    time_s: Array
    voltage_v: Array
    current_a: Array
    charge_ah: Array

    def rows(self, index: Array | slice) -> "Log":
        """Some of the rows. The charge passed between them is kept."""
        at = index if isinstance(index, slice) else index.astype(int)
        return Log(self.time_s[at], self.voltage_v[at], self.current_a[at], self.charge_ah[at])

    @property
    def cc_current_a(self) -> float:
        return float(np.median(self.current_a[self.current_a > 0.99 * self.current_a.max()]))

    @property
    def last_loaded_row(self) -> int:
        return int(np.flatnonzero(self.current_a)[-1])

    def time_at_current_s(self, current_a: float) -> float:
        """When a charge's current last falls through `current_a`, or the charge stops above it."""
        row = int(np.flatnonzero(self.current_a >= current_a)[-1])
        if row == self.last_loaded_row:
            return float(self.time_s[row])
        pair = [row + 1, row]
        return float(np.interp(current_a, self.current_a[pair], self.time_s[pair]))


@dataclass(frozen=True)
class ChargeErrors:
    """Model against measurement. The times' errors are fractions, positive for a slow model."""

    rms_v: float
    cc_time: float
    end_time: float


def read_log(path: Path) -> Log:
    """A CSV file with a header and the columns time_s, voltage_v, current_a."""
    time_s, voltage_v, current_a = np.loadtxt(path, delimiter=",", skiprows=1, usecols=(0, 1, 2)).T
    start = int(np.flatnonzero(current_a)[0]) - 1
    # Some cyclers read the voltage of the last resting row after the current has started.
    if start and abs(voltage_v[start] - voltage_v[start - 1]) > 0.02:
        voltage_v[start] = voltage_v[start - 1]
    time_s, voltage_v, current_a = time_s[start:], voltage_v[start:], current_a[start:]
    # A cycler logs a row as each step ends, so a switch comes just after the earlier row.
    switched = (current_a[:-1] == 0) | (current_a[1:] == 0)
    mean_a = np.where(switched, current_a[1:], (current_a[:-1] + current_a[1:]) / 2)
    charge_ah = np.concatenate(([0.0], np.cumsum(mean_a * np.diff(time_s)) / 3600))
    return Log(time_s - time_s[0], voltage_v, current_a, charge_ah)


def replay_v(
    parameters: CellParameters, log: Log, temperature_c: float, *, after_charge: bool = False
) -> Array:
    """The model's voltage at each row, under the log's current: `Cell`'s equations on arrays."""
    p = parameters
    axis, charge_v, discharge_v, ohm = p.curves()
    dt_s = np.maximum(np.diff(log.time_s), 1e-9)
    mean_a = 3600 * np.diff(log.charge_ah) / dt_s
    passed_soc = log.charge_ah / p.capacity_ah

    start_soc = np.interp(log.voltage_v[0], charge_v if after_charge else discharge_v, axis)
    surface = start_soc + passed_soc
    slow = slowdown(p.diffusion_activation_k, temperature_c)
    for lead_s, tau_s in zip(p.diffusion_lead_s, p.diffusion_tau_s, strict=True):
        surface += lead_s * slow / (3600 * p.capacity_ah) * _lagged(mean_a, dt_s, tau_s * slow)

    discharged = _held_in_unit_range(0.0 if after_charge else 1.0, -passed_soc / p.hysteresis_soc)
    voltage_v: Array = np.interp(surface, axis, charge_v)
    voltage_v -= discharged**2 * np.interp(surface, axis, charge_v - discharge_v)
    slow = slowdown(p.resistance_activation_k, temperature_c)
    voltage_v += slow * np.interp(surface, axis, ohm) * log.current_a
    slow = slowdown(p.relaxation_activation_k, temperature_c)
    for pair_ohm, tau_s in zip(p.relaxation_ohm, p.relaxation_tau_s, strict=True):
        voltage_v += slow * pair_ohm * _lagged(mean_a, dt_s, tau_s)
    return voltage_v


def _lagged(current_a: Array, dt_s: Array, tau_s: float) -> Array:
    """A first-order lag over uneven steps, as a prefix scan."""
    keep = np.exp(-dt_s / tau_s)
    value = (1 - keep) * current_a
    span = 1
    while span < len(value):
        value[span:] += keep[span:] * value[:-span]
        keep[span:] = keep[span:] * keep[:-span]
        span *= 2
    return np.concatenate(([0.0], value))


def _held_in_unit_range(start: float, travel: Array) -> Array:
    """Follows `travel` from `start`, slipping at 0 and at 1."""
    steps = np.diff(travel)
    if steps.min() >= 0 or steps.max() <= 0:
        return np.clip(start + travel, 0.0, 1.0)
    held = accumulate(steps.tolist(), lambda x, step: min(1.0, max(0.0, x + step)), initial=start)
    return np.fromiter(held, float)


def charge_cc_cv(
    cell: Cell, current_a: float, voltage_v: float, end_a: float, step_s: float = 1.0
) -> Log:
    """Charges the cell from an ideal source until its current has fallen below `end_a`."""
    rows = [(0.0, cell.thevenin(0.0)[0], 0.0)]
    now_a = current_a
    while now_a >= end_a:
        emf_v, ohm = cell.thevenin(step_s)
        now_a = min(current_a, (voltage_v - emf_v) / ohm)
        cell.advance(now_a, step_s)
        rows.append((len(rows) * step_s, emf_v + ohm * now_a, now_a))
    times_s, voltages_v, currents_a = np.array(rows).T
    return Log(times_s, voltages_v, currents_a, np.cumsum(currents_a) * step_s / 3600)


def repeat_charge(
    parameters: CellParameters, log: Log, temperature_c: float, end_a: float, step_s: float = 1.0
) -> Log:
    """The model's own CC-CV charge, from the log's rest voltage and at the log's current."""
    cell = Cell(parameters, rest_voltage_v=float(log.voltage_v[0]), temperature_c=temperature_c)
    return charge_cc_cv(cell, log.cc_current_a, parameters.max_voltage_v, end_a, step_s)


def charge_errors(
    parameters: CellParameters, log: Log, temperature_c: float, end_a: float
) -> ChargeErrors:
    """The voltage error under the log's current, and the time errors of `repeat_charge`."""
    loaded = log.rows(slice(log.last_loaded_row + 1))
    error_v = replay_v(parameters, loaded, temperature_c) - loaded.voltage_v
    rms_v = np.sqrt(np.average(error_v[1:] ** 2, weights=np.diff(loaded.time_s)))
    model = repeat_charge(parameters, log, temperature_c, end_a)
    cc_time, end_time = (
        model.time_at_current_s(current_a) / log.time_at_current_s(current_a) - 1
        for current_a in (_CC_END_SHARE * log.cc_current_a, end_a)
    )
    return ChargeErrors(float(rms_v), cc_time, end_time)
