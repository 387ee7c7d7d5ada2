"""A cell as an equivalent circuit, stepped exactly under a constant current.

terminal voltage = open circuit(surface soc, hysteresis) + current × resistance + relaxation

docs/cells.md gives the equations.
"""

import math
from bisect import bisect_right
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

_ZERO_C_K = 273.15
_REFERENCE_C = 25.0
# Tabs and foils do not speed up with heat, which keeps a hot cell's resistance off zero.
_ATHERMAL_SHARE = 0.3
# Past the lowest point of the curve, this much more discharge takes the cell to 0 V.
_COLLAPSE_SOC = 0.01
# How far above its rated voltage a cell may start.
_OVERCHARGE_V = 0.4


@dataclass(frozen=True)
class CellParameters:
    """One cell at its rated capacity and 25 °C. The curves share the `soc` axis."""

    name: str
    capacity_ah: float
    max_voltage_v: float
    soc: tuple[float, ...]
    charge_ocv_v: tuple[float, ...]
    discharge_ocv_v: tuple[float, ...]
    resistance_ohm: tuple[float, ...]
    hysteresis_soc: float = 0.1
    relaxation_ohm: tuple[float, ...] = ()
    relaxation_tau_s: tuple[float, ...] = ()
    diffusion_lead_s: tuple[float, ...] = ()
    diffusion_tau_s: tuple[float, ...] = ()
    resistance_activation_k: float = 0.0
    relaxation_activation_k: float = 0.0
    diffusion_activation_k: float = 0.0
    credit: str = ""

    def rest_voltage_range_v(self) -> tuple[float, float]:
        """The voltages at which one cell may start: from dead to overcharged."""
        return 0.0, round(self.max_voltage_v + _OVERCHARGE_V, 6)

    def curves(self) -> tuple[Array, Array, Array, Array]:
        """soc, both open-circuit voltages and the resistance, extended past both ends."""
        top_slope_v = (self.charge_ocv_v[-1] - self.charge_ocv_v[-2]) / (
            self.soc[-1] - self.soc[-2]
        )
        top_v = self.charge_ocv_v[-1] + max(top_slope_v, 1.0)
        return (
            np.array([self.soc[0] - _COLLAPSE_SOC, *self.soc, self.soc[-1] + 1.0]),
            np.array([0.0, *self.charge_ocv_v, top_v]),
            np.array([0.0, *self.discharge_ocv_v, top_v]),
            np.array([self.resistance_ohm[0], *self.resistance_ohm, self.resistance_ohm[-1]]),
        )


def slowdown(activation_k: float, temperature_c: float) -> float:
    """How many times slower a process is than at 25 °C."""
    inverse_k = 1 / (temperature_c + _ZERO_C_K) - 1 / (_REFERENCE_C + _ZERO_C_K)
    return _ATHERMAL_SHARE + (1 - _ATHERMAL_SHARE) * math.exp(activation_k * inverse_k)


class _Lag:
    """A first-order response to the current. A step takes it to value × keep + current × gain."""

    __slots__ = ("gain", "keep", "value")

    def __init__(self) -> None:
        self.value = self.keep = self.gain = 0.0

    def set_step(self, dt_s: float, tau_s: float, settled_per_a: float) -> None:
        settled = -math.expm1(-dt_s / tau_s)
        self.keep = 1.0 - settled
        self.gain = settled * settled_per_a


class Cell:
    """A pack of `series` equal cells, at rest after a discharge. Charging current is positive.

    It starts at `soc` or at `rest_voltage_v` (of the whole pack); with neither, half full.
    `extra_ohm` is in series with the whole pack.
    """

    def __init__(
        self,
        parameters: CellParameters,
        *,
        capacity_ah: float | None = None,
        series: int = 1,
        soc: float | None = None,
        rest_voltage_v: float | None = None,
        temperature_c: float = 25.0,
        extra_ohm: float = 0.0,
    ) -> None:
        self.parameters = parameters
        self.capacity_ah = parameters.capacity_ah if capacity_ah is None else capacity_ah
        self.series = series
        if not 0 < self.capacity_ah < math.inf:
            raise ValueError(f"capacity_ah must be above 0, not {capacity_ah}")
        if series < 1:
            raise ValueError(f"series must be 1 or more, not {series}")
        if not 0 <= extra_ohm < math.inf:
            raise ValueError(f"extra_ohm must be 0 or more, not {extra_ohm}")
        self._extra_ohm = extra_ohm
        self._soc_per_as = 1 / (3600 * self.capacity_ah)
        self._ohm_scale = series * parameters.capacity_ah / self.capacity_ah

        axis, charge_v, discharge_v, ohm = parameters.curves()
        columns = (series * charge_v, series * (charge_v - discharge_v), self._ohm_scale * ohm)
        self._dead_soc = float(axis[0])
        self._knots: list[float] = axis[1:-1].tolist()
        self._segments = _segments(axis, columns)
        self.soc = self._initial_soc(soc, rest_voltage_v)

        self._discharged = 1.0  # 1 on the discharge curve, 0 on the charge curve
        self._last_current_a = 0.0
        self._relaxation = [_Lag() for _ in parameters.relaxation_ohm]
        self._diffusion = [_Lag() for _ in parameters.diffusion_lead_s]
        self._lags = self._relaxation + self._diffusion
        self.set_temperature(temperature_c)

    def _initial_soc(self, soc: float | None, rest_voltage_v: float | None) -> float:
        if rest_voltage_v is None:
            if soc is not None and not self._dead_soc <= soc < math.inf:
                raise ValueError(f"soc must be {self._dead_soc:g} or more, not {soc}")
            return 0.5 if soc is None else soc
        if soc is not None:
            raise ValueError("give soc or rest_voltage_v, not both")
        low_v, high_v = (self.series * v for v in self.parameters.rest_voltage_range_v())
        if not low_v <= rest_voltage_v <= high_v + 1e-9:
            raise ValueError(f"rest_voltage_v must be {low_v:g} to {high_v:g}: {rest_voltage_v}")
        axis, _, discharge_v, _ = self.parameters.curves()
        return float(np.interp(rest_voltage_v / self.series, discharge_v, axis))

    def set_temperature(self, temperature_c: float) -> None:
        """Takes effect at once: the cell has no thermal mass and does not heat itself."""
        p = self.parameters
        self.temperature_c = temperature_c
        self._resistance_factor = slowdown(p.resistance_activation_k, temperature_c)
        ohm_scale = self._ohm_scale * slowdown(p.relaxation_activation_k, temperature_c)
        slow = slowdown(p.diffusion_activation_k, temperature_c)
        self._lag_constants = [
            (tau_s, ohm * ohm_scale)
            for tau_s, ohm in zip(p.relaxation_tau_s, p.relaxation_ohm, strict=True)
        ] + [
            (tau_s * slow, lead_s * slow * self._soc_per_as)
            for tau_s, lead_s in zip(p.diffusion_tau_s, p.diffusion_lead_s, strict=True)
        ]
        self._set_step(1.0)

    def _set_step(self, dt_s: float) -> None:
        self._dt_s = dt_s
        for lag, (tau_s, settled_per_a) in zip(self._lags, self._lag_constants, strict=True):
            lag.set_step(dt_s, tau_s, settled_per_a)
        self._soc_per_a = dt_s * self._soc_per_as
        self._discharged_per_a = -self._soc_per_a / self.parameters.hysteresis_soc
        self._surface_per_a = self._soc_per_a + sum(lag.gain for lag in self._diffusion)
        self._linear_ohm = self._extra_ohm + sum(lag.gain for lag in self._relaxation)

    def thevenin(self, dt_s: float) -> tuple[float, float]:
        """(emf_v, ohm): a current held for `dt_s` ends at the voltage emf_v + ohm × current.

        The line is the tangent at the current of the last step, so a steady current is exact.
        """
        if dt_s != self._dt_s:
            self._set_step(dt_s)
        current_a = self._last_current_a
        surface = self.soc + self._surface_per_a * current_a
        for lag in self._diffusion:
            surface += lag.value * lag.keep
        if surface < self._dead_soc:
            surface, current_a = self._dead_soc, 0.0
        start, ocv_v, slope_v, gap_v, gap_slope_v, ohm, ohm_slope = self._segments[
            bisect_right(self._knots, surface)
        ]
        along = surface - start
        gap_v += gap_slope_v * along

        discharged = self._discharged + self._discharged_per_a * current_a
        if 0.0 < discharged < 1.0:
            weight = discharged * discharged
            ocv_ohm = -2.0 * discharged * self._discharged_per_a * gap_v
        else:
            weight = 0.0 if discharged <= 0.0 else 1.0
            ocv_ohm = 0.0
        ocv_ohm += (slope_v - weight * gap_slope_v) * self._surface_per_a

        emf_v = ocv_v + slope_v * along - weight * gap_v - ocv_ohm * current_a
        for lag in self._relaxation:
            emf_v += lag.value * lag.keep
        ohm = (ohm + ohm_slope * along) * self._resistance_factor
        return emf_v, ohm + self._linear_ohm + ocv_ohm

    def advance(self, current_a: float, dt_s: float) -> None:
        """Passes a constant current for `dt_s`. A cell at 0 V has no more charge to lose."""
        if dt_s != self._dt_s:
            self._set_step(dt_s)
        soc = self.soc + self._soc_per_a * current_a
        if soc < self._dead_soc:
            soc, current_a = self._dead_soc, 0.0
        self.soc = soc
        self._last_current_a = current_a
        for lag in self._lags:
            lag.value = lag.value * lag.keep + lag.gain * current_a
        discharged = self._discharged + self._discharged_per_a * current_a
        self._discharged = 0.0 if discharged < 0.0 else 1.0 if discharged > 1.0 else discharged


def _segments(axis: Array, columns: tuple[Array, ...]) -> list[tuple[float, ...]]:
    """For each stretch of the axis: its start, then each column's value there and its slope."""
    segments = []
    for low, high in pairwise(range(len(axis))):
        row = [axis[low]]
        for column in columns:
            row += [column[low], (column[high] - column[low]) / (axis[high] - axis[low])]
        segments.append(tuple(map(float, row)))
    return segments
