"""Fits a cell's parameters to measured logs, by regularised least squares. Needs SciPy."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import least_squares

from lincharge.models.cell import Array, CellParameters
from lincharge.models.cell_replay import Log, repeat_charge, replay_v

# The open-circuit curve bends most near its ends.
_SOC = np.concatenate(
    (
        [-0.07, -0.05, -0.035, -0.02, -0.01, 0.0, 0.01, 0.02, 0.035, 0.05, 0.075],
        np.linspace(0.1, 0.85, 16),
        [0.88, 0.91, 0.93, 0.95, 0.965, 0.975, 0.985, 0.99, 0.995, 1.0],
    )
)
_GAP_SOC = np.array([-0.07, 0.0, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9, 1.0])
_RESISTANCE_SOC = np.array([0.0, 0.05, 0.15, 0.4, 0.7, 0.9, 1.0])
_MIN_SLOPE_V = 0.01
# Close points may bend less: a ragged curve shows as ripples in the CV current.
_SLOPE_SPREAD = 10 * (_SOC[2:] - _SOC[:-2]) + np.where(_SOC[1:-1] < 0.1, 0.5, 0.0)
_LOWEST_V = 1.0
_ROWS = 250
# Near the charge voltage a millivolt moves the times by much more than it does elsewhere.
_CV_WEIGHT = 4.0
_TIMING_WEIGHT = 1.0
# An end time that is 1 % off counts as much as 5 mV RMS.
_END_TIME_V = 0.5
_CHARGE_STEPS = 300
# The RMS error that a parameter must save to move one spread from its typical value.
_PRIOR_V = 0.0007

# Typical value and spread of the logarithm. Resistances are in Ω·Ah, which suits any size.
_PRIORS: dict[str, tuple[tuple[float, ...], float]] = {
    "relaxation_ohm": ((0.02, 0.02), 1.0),
    "relaxation_tau_s": ((15.0, 200.0), 0.7),
    "diffusion_lead_s": ((60.0, 100.0), 1.0),
    "diffusion_tau_s": ((60.0, 1000.0), 0.4),
    "hysteresis_soc": ((0.1,), 0.7),
    "activation_k": ((3000.0, 3500.0, 3500.0), 0.2),
}


@dataclass(frozen=True)
class Measurement:
    """A log and how far to trust it."""

    log: Log
    temperature_c: float = 25.0
    weight: float = 1.0
    end_a: float | None = None  # set for a CC-CV charge whose times matter
    other_cell: bool = False  # gets a capacity and a resistance of its own: only its shape counts

    @property
    def is_discharge(self) -> bool:
        return bool(self.log.charge_ah[-1] < 0)


def fit_cell(
    name: str, capacity_ah: float, max_voltage_v: float, measurements: Sequence[Measurement]
) -> CellParameters:
    """The best cell. The measurements must include a slow, full charge and discharge."""
    problem = _Problem(name, capacity_ah, max_voltage_v, measurements)
    result = least_squares(problem.residuals, problem.start, ftol=1e-4, max_nfev=60)
    # Running each charge is slow, so the end times only polish a cell that is already close.
    result = least_squares(problem.residuals_with_end_times, result.x, ftol=1e-3, max_nfev=15)
    return _without_dead_points(problem.cell(problem.split(result.x)))


def _without_dead_points(cell: CellParameters) -> CellParameters:
    """Drops the points far below any measurement; `Cell` takes the curve on to 0 V."""
    first = int(np.searchsorted(cell.discharge_ocv_v, _LOWEST_V))
    return replace(
        cell,
        soc=cell.soc[first:],
        charge_ocv_v=cell.charge_ocv_v[first:],
        discharge_ocv_v=cell.discharge_ocv_v[first:],
        resistance_ohm=cell.resistance_ohm[first:],
    )


class _Problem:
    """The unknowns are logarithms, so that every trial has rising curves."""

    def __init__(
        self, name: str, capacity_ah: float, max_v: float, measurements: Sequence[Measurement]
    ) -> None:
        self._name, self._capacity_ah, self._max_v = name, capacity_ah, max_v
        self._targets = [_thin(m, max_v) for m in measurements]
        slope_v = _slow_charge_slope_v(measurements, capacity_ah)
        self._typical = {key: np.log(values) for key, (values, _) in _PRIORS.items()} | {
            "slope_v": np.log(slope_v),
            "gap_v": np.full(len(_GAP_SOC) - 1, np.log(0.03)),
            "resistance": np.full(len(_RESISTANCE_SOC), np.log(0.08)),
            "other_cells": np.zeros(2 * sum(m.other_cell for m in measurements)),
        }
        self.start = np.concatenate(list(self._typical.values()))
        self._bounds = np.cumsum([len(part) for part in self._typical.values()])[:-1]

    def split(self, x: Array) -> dict[str, Array]:
        return dict(zip(self._typical, np.split(x, self._bounds), strict=True))

    def cell(self, logs: dict[str, Array]) -> CellParameters:
        value = {key: np.exp(part) for key, part in logs.items()}
        rise_v = (value["slope_v"] + _MIN_SLOPE_V) * np.diff(_SOC)
        charge_v = self._max_v - np.append(np.cumsum(rise_v[::-1])[::-1], 0.0)
        discharge_v = charge_v - np.interp(_SOC, _GAP_SOC, np.append(value["gap_v"], 0.0))
        # A gap that opens faster than the curve rises would make the discharge curve fall.
        ramp_v = _MIN_SLOPE_V * _SOC
        discharge_v = np.minimum.accumulate((discharge_v - ramp_v)[::-1])[::-1] + ramp_v
        ohm = np.interp(_SOC, _RESISTANCE_SOC, value["resistance"]) / self._capacity_ah
        resistance_k, relaxation_k, diffusion_k = value["activation_k"].tolist()
        return CellParameters(
            name=self._name,
            capacity_ah=self._capacity_ah,
            max_voltage_v=self._max_v,
            soc=tuple(_SOC.round(6).tolist()),
            charge_ocv_v=tuple(charge_v.tolist()),
            discharge_ocv_v=tuple(np.minimum(discharge_v, charge_v).tolist()),
            resistance_ohm=tuple(ohm.tolist()),
            hysteresis_soc=float(value["hysteresis_soc"][0]),
            relaxation_ohm=tuple((value["relaxation_ohm"] / self._capacity_ah).tolist()),
            relaxation_tau_s=tuple(value["relaxation_tau_s"].tolist()),
            diffusion_lead_s=tuple(value["diffusion_lead_s"].tolist()),
            diffusion_tau_s=tuple(value["diffusion_tau_s"].tolist()),
            resistance_activation_k=resistance_k,
            relaxation_activation_k=relaxation_k,
            diffusion_activation_k=diffusion_k,
        )

    def residuals(self, x: Array) -> Array:
        logs = self.split(x)
        cell = self.cell(logs)
        other_cells = iter(np.exp(logs["other_cells"]).reshape(-1, 2))
        errors_v = []
        for measurement, weights in self._targets:
            own = cell
            if measurement.other_cell:
                capacity, resistance = next(other_cells)
                own = replace(
                    cell,
                    capacity_ah=cell.capacity_ah * capacity,
                    resistance_ohm=tuple(resistance * ohm for ohm in cell.resistance_ohm),
                )
            log, after_charge = measurement.log, measurement.is_discharge
            model_v = replay_v(own, log, measurement.temperature_c, after_charge=after_charge)
            errors_v.append(weights * (model_v - log.voltage_v))

        moved = {key: logs[key] - typical for key, typical in self._typical.items()}
        spreads = [moved[key] / spread for key, (_, spread) in _PRIORS.items()]
        spreads += [
            np.diff(moved["slope_v"]) / _SLOPE_SPREAD,
            moved["slope_v"] / 2,
            np.diff(moved["gap_v"]) / 0.5,
            moved["gap_v"] / 3,
            np.diff(moved["resistance"]) / 0.1,
            moved["other_cells"] / 0.2,
        ]
        return np.concatenate(errors_v + [_PRIOR_V * spread for spread in spreads])

    def residuals_with_end_times(self, x: Array) -> Array:
        cell = self.cell(self.split(x))
        errors = []
        for m, _ in self._targets:
            if m.end_a is not None:
                end_s = m.log.time_at_current_s(m.end_a)
                model = repeat_charge(cell, m.log, m.temperature_c, m.end_a, end_s / _CHARGE_STEPS)
                errors.append(m.weight * (model.time_at_current_s(m.end_a) / end_s - 1))
        return np.concatenate((self.residuals(x), _END_TIME_V * np.array(errors)))


def _slow_charge_slope_v(measurements: Sequence[Measurement], capacity_ah: float) -> Array:
    """The slope of the slowest charge, stretched over the capacity of the deepest discharge."""
    logs = [m.log for m in measurements]
    slow = min((log for log in logs if log.charge_ah[-1] > 0), key=lambda log: log.cc_current_a)
    slow = slow.rows(slice(1, slow.last_loaded_row + 1))
    span = -min(log.charge_ah[-1] for log in logs) / capacity_ah
    soc = 1 - span * (1 - slow.charge_ah / slow.charge_ah[-1])
    slope_v = np.maximum(np.diff(np.interp(_SOC, soc, slow.voltage_v)) / np.diff(_SOC), 0.02)
    return np.where(_SOC[:-1] < soc[0], slope_v.max(), slope_v)


def _thin(measurement: Measurement, max_v: float) -> tuple[Measurement, Array]:
    """Rows spread evenly along the curve, and weights that make their sum of squares a mean."""
    log = measurement.log
    columns = (log.time_s, log.voltage_v, log.current_a)
    steps = [np.abs(np.diff(column)) / np.ptp(column) for column in columns]
    path = np.concatenate(([0.0], np.cumsum(3 * steps[0] + steps[1] + 0.5 * steps[2])))
    last = log.last_loaded_row
    spaced = np.searchsorted(path, np.linspace(0, path[-1], _ROWS, endpoint=False))
    log = log.rows(np.unique([0, 1, last, min(last + 1, len(path) - 1), *spaced]))

    weights = np.full(len(log.time_s), len(log.time_s) ** -0.5)
    if measurement.is_discharge:
        # In the final plunge a trifle of charge is a large error in volts.
        weights[log.voltage_v < 0.75 * max_v] *= 0.3
    if measurement.end_a is not None:
        held = np.flatnonzero((log.voltage_v > max_v - 0.002) & (log.current_a > 0))
        weights[held] *= _CV_WEIGHT
        weights[held[-1] + 1 :] *= _CV_WEIGHT  # the rest that follows shows the relaxation
        end = held[np.argmin(np.abs(log.current_a[held] - measurement.end_a))]
        weights[[held[0], end]] = _TIMING_WEIGHT
    return replace(measurement, log=log), measurement.weight * weights
