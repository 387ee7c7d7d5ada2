"""Skips ahead on a periodic supply, once the circuit repeats itself from period to period."""

import math

from lincharge.models.power_stage import Point

# How closely two periods must agree for the second to stand in for those that follow.
CURRENT_TOLERANCE = 0.01
CURRENT_FLOOR_A = 1e-7
VOLTAGE_TOLERANCE_V = 1e-4
GROWTH = 4


class Ripple:
    """Records a period tick by tick, and says for how many ticks it may be replayed."""

    def __init__(self, period_ticks: int, max_skip_ticks: int) -> None:
        self._period_ticks = period_ticks
        self._max_skip_ticks = max_skip_ticks
        self._flags = [0] * period_ticks
        self._points: dict[int, Point] = {}
        self._start: Point | None = None
        self._earlier_a: float | None = None
        self._stride_ticks = period_ticks
        self._die_rise_c = 0.0
        self.pattern: tuple[int, ...] = ()
        self.mean_ibat_a = 0.0
        self.skip_ticks = 0

    def restart(self) -> None:
        """Something has changed, so nothing recorded says what comes next."""
        self._start = self._earlier_a = None
        self.skip_ticks = 0

    def record(self, tick: int, before: Point, point: Point, flags: int) -> None:
        """Note the single tick that took the circuit from `before` to `point`."""
        if self._start is None:
            self._start, self._points = before, {}
        phase = tick % self._period_ticks
        self._points[phase], self._flags[phase] = point, flags
        if len(self._points) == self._period_ticks:
            self._judge(self._start, point)
            self._start = None

    def _judge(self, start: Point, end: Point) -> None:
        pattern = tuple(self._flags)
        mean_a = sum(point.mean_ibat_a for point in self._points.values()) / self._period_ticks
        repeats = (
            self._earlier_a is not None
            and pattern == self.pattern
            and abs(mean_a - self._earlier_a) <= CURRENT_TOLERANCE * abs(mean_a) + CURRENT_FLOOR_A
            and abs(end.vbat_v - start.vbat_v) <= VOLTAGE_TOLERANCE_V
        )
        if repeats:
            self._stride_ticks = min(GROWTH * self._stride_ticks, self._max_skip_ticks)
            self.skip_ticks = self._stride_ticks
        else:
            self._stride_ticks = self._period_ticks
            self.pattern = pattern
        self._earlier_a = self.mean_ibat_a = mean_a
        self._die_rise_c = end.die_c - start.die_c

    def skip(self, tick: int) -> tuple[Point, int]:
        """The circuit and its flags at the `tick` where a skip ends."""
        self.skip_ticks = 0
        phase = tick % self._period_ticks
        return self._points[phase], self._flags[phase]

    def die_rise_c(self, ticks: int, lag_ticks: float) -> float:
        """How much further the die warms over a skip, its rise decaying with its lag."""
        per_period = -math.expm1(-self._period_ticks / lag_ticks)
        return self._die_rise_c * (1 - per_period) * -math.expm1(-ticks / lag_ticks) / per_period
