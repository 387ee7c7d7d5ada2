"""The physical world in time: steps as long as they can be, with crossings found to the tick."""

from collections.abc import Mapping

from lincharge.models.analog_figures import AnalogFigures
from lincharge.models.comparators import Comparators
from lincharge.models.environment import Conditions, Environment, Value
from lincharge.models.output_node import OutputNode
from lincharge.models.power_stage import Point, PowerStage
from lincharge.models.ripple import Ripple
from lincharge.models.signals import TICK_HZ, TICK_S, Flag, Outputs
from lincharge.models.supply import Supply

MAX_STEP_TICKS = TICK_HZ
GROWTH = 8
# A step holds one current, so it may not span more change than this.
CURRENT_TOLERANCE = 0.02
CURRENT_FLOOR_A = 1e-6


class Plant:
    """Call `plan`, let the controller run on those flags, then `commit` as far as it got."""

    def __init__(
        self, figures: AnalogFigures, node: OutputNode, supply: Supply, conditions: Conditions
    ) -> None:
        self._figures = figures
        self._node = node
        self._shape = supply.shape
        self._source_ohm = supply.ohm
        self._environment = Environment(conditions)
        self._comparators = Comparators(figures)
        periodic = len(supply.shape) > 1
        self._ripple = Ripple(figures, len(supply.shape), MAX_STEP_TICKS) if periodic else None
        self._stride_ticks = 1
        self._planned: tuple[int, Point, int] | None = None
        self._cell_c = conditions.temperature
        self.stage = PowerStage(figures, node, supply.ohm)
        self.tick = 0
        self.charge_as = 0.0
        self.flags = Flag.ENABLE | (figures.sense.starts_high if figures.sense else 0)
        self.point = self._at_rest()

    @property
    def figures(self) -> AnalogFigures:
        return self._figures

    @property
    def conditions(self) -> Conditions:
        return self._environment.at(self.tick)

    @property
    def sense_v(self) -> float | None:
        """The voltage on the temperature or ID pin, if there is one."""
        pin = self._figures.sense
        return self._comparators.sense_v(pin, self.conditions, self.flags) if pin else None

    @property
    def monitor_v(self) -> float:
        """The voltage on the programming pin, where that follows the current."""
        return self.point.pass_a * self._figures.monitor_ohm

    @property
    def is_periodic(self) -> bool:
        return self._ripple is not None

    def preview(self) -> Point:
        """The circuit one tick from now: what a change at the present tick leads to."""
        return self._try(1)[0]

    def _at_rest(self) -> Point:
        conditions = self.conditions
        battery = self._node.battery(TICK_S, conditions)
        vbat_v = battery[0] if battery else 0.0
        return Point(0.0, vbat_v, 0.0, 0.0, 0.0, 0.0, conditions.temperature, 0.0, 0)

    def drive(self, outputs: Outputs) -> None:
        """Take the controller's outputs, from the present tick on."""
        self.stage.drive(outputs)
        self._comparators.drive(outputs)
        self._disturb()

    def reconfigure(self, figures: AnalogFigures, outputs: Outputs) -> None:
        """Between plans: take new set points, from the present tick on. The board is the same."""
        self._figures = figures
        self._comparators = Comparators(figures)
        self.stage = PowerStage(figures, self._node, self._source_ohm)
        if self._ripple:
            self._ripple = Ripple(figures, len(self._shape), MAX_STEP_TICKS)
        self.drive(outputs)

    def set(self, values: Mapping[str, Value], ramp_ticks: int = 0) -> None:
        """Change the conditions from the present tick on. At tick 0 they have always been so."""
        present = self.conditions
        if ramp_ticks and present.sense_voltage is None:
            present = present._replace(sense_voltage=self.sense_v)
        self._environment.set(present, values, self.tick, ramp_ticks)
        self._warm_cell()
        if self.tick == 0:
            self.point = self._at_rest()
        self._disturb()

    def _disturb(self) -> None:
        self._stride_ticks = 1
        if self._ripple:
            self._ripple.restart()

    def plan(self, limit_tick: int) -> tuple[tuple[int, ...], int]:
        """The flags up to the returned tick, which is past the present and within the limit.

        Edge n samples `pattern[n % len(pattern)]`.
        """
        most_ticks = self._environment.steady_ticks(self.tick, limit_tick - self.tick)
        ripple = self._ripple
        if ripple and ripple.skip_ticks:
            self._planned = None
            return ripple.pattern, self.tick + min(ripple.skip_ticks, most_ticks)
        ticks = 1 if ripple else min(self._stride_ticks, most_ticks)
        point, flags = self._try(ticks)
        if ticks > 1 and not self._is_smooth(point, flags):
            ticks, point, flags = self._longest_smooth_step(ticks)
            self._stride_ticks = ticks
        if ticks == self._stride_ticks:
            self._stride_ticks = min(ticks * GROWTH, MAX_STEP_TICKS)
        self._planned = ticks, point, flags
        return (flags,), self.tick + ticks

    def commit(self, tick: int) -> None:
        """Move to `tick`, which lies within the last plan."""
        ticks = tick - self.tick
        ripple = self._ripple
        if self._planned:
            planned_ticks, point, flags = self._planned
            if ticks != planned_ticks:
                point = self._try(ticks)[0]
            if ripple and ripple.record(tick, self.point, point, flags):
                ripple.judge(point, self._node.lag_s(self._node.battery(TICK_S, self.conditions)))
        else:
            assert ripple is not None
            point, flags = ripple.skip(self.tick, tick)
        self.tick, self.point, self.flags = tick, point, flags
        self.charge_as += point.mean_ibat_a * ticks * TICK_S
        if self._node.cell:
            self._node.cell.advance(point.mean_ibat_a, ticks * TICK_S)
            self._warm_cell()

    def _warm_cell(self) -> None:
        temperature_c = self.conditions.temperature
        if self._node.cell and temperature_c != self._cell_c:
            self._node.cell.set_temperature(temperature_c)
            self._cell_c = temperature_c

    def _try(self, ticks: int) -> tuple[Point, int]:
        tick = self.tick + ticks
        conditions = self._environment.at(tick)
        supply_v = conditions.vin * self._shape[tick % len(self._shape)]
        point = self.stage.step(self.point, ticks * TICK_S, supply_v, conditions)
        return point, self._comparators.flags(point, conditions, self.flags)

    def _is_smooth(self, point: Point, flags: int) -> bool:
        now = self.point
        allowed_a = CURRENT_TOLERANCE * max(now.pass_a, abs(now.ibat_a)) + CURRENT_FLOOR_A
        return (
            flags == self.flags
            and abs(point.pass_a - now.pass_a) <= allowed_a
            and abs(point.ibat_a - now.ibat_a) <= allowed_a
        )

    def _longest_smooth_step(self, rough_ticks: int) -> tuple[int, Point, int]:
        """Bisect. A single tick is always taken, and that is where a flag changes."""
        smooth_ticks, smooth = 1, self._try(1)
        if self._is_smooth(*smooth):
            while rough_ticks - smooth_ticks > 1:
                middle = (smooth_ticks + rough_ticks) // 2
                trial = self._try(middle)
                if self._is_smooth(*trial):
                    smooth_ticks, smooth = middle, trial
                else:
                    rough_ticks = middle
        return smooth_ticks, *smooth
