"""The closed loop, whatever runs the controller: a `Loop` for the engines."""

from collections.abc import Mapping

from lincharge.models.environment import Value
from lincharge.models.power_stage import Point
from lincharge.models.signals import Outputs, State, to_ticks
from lincharge.sim.circuit import make_cell, make_plant
from lincharge.sim.engines.job import Plan
from lincharge.sim.reasons.witness import Witness
from lincharge.sim.records import Observer, Sample, Totals
from lincharge.sim.scenario import OPEN_END_RESTARTS, OPEN_END_S, SETTLE_S, Scenario, last_planned_s
from lincharge.sim.schedule import Schedule

_BUSY = (
    State.LAMP_TEST,
    State.ACTIVATE,
    State.PRECHARGE,
    State.CC,
    State.CV,
    State.IR_CHECK,
    State.TOP_OFF,
    State.DETECT,
)
# A charger's own tolerance is not worth a warning.
_OVERCHARGE_RATIO = 1.025


class ClosedLoop:
    """`outputs` are the controller's in reset. Steps apply just after the edge of their tick."""

    def __init__(self, scenario: Scenario, observer: Observer, outputs: Outputs) -> None:
        self._scenario = scenario
        self._observer = observer
        self._schedule = Schedule(scenario)
        self.cell = make_cell(scenario.cell)
        charger = scenario.part.charger(scenario.settings)
        self.plant = make_plant(scenario, charger.analog, self.cell)
        self.outputs = outputs
        self._plan: Plan | None = None
        self._witness = Witness(charger.profile, observer)

        self._row_interval = to_ticks(scenario.trace_interval_s)
        if self.plant.is_periodic and self._row_interval > 1:
            # Rows a whole number of periods apart would all show one point of the waveform.
            self._row_interval -= 1 - self._row_interval % 2
        self._row_tick = -self._row_interval
        self._disturbed = True

        self._planned_tick = to_ticks(last_planned_s(scenario.steps, scenario.expectations))
        self._give_up_tick = self._planned_tick + to_ticks(OPEN_END_S)
        self._restarts = 0
        self._set_end()
        self._max_vin_v = self._max_vbat_v = self._max_cell_v = 0.0
        self._max_die_c = float("-inf")

        observer.event(0, "state", outputs.state.label)
        if charger.profile.report_cause:
            observer.event(0, "cause", outputs.cause)
        self._report_pins(0, outputs.status, changed=-1)
        self._take_steps()

    @property
    def finished(self) -> bool:
        return self.plant.tick >= self._end_tick

    def plan(self) -> Plan:
        """The flags, as a pattern that repeats, and the last tick for which they hold."""
        if self._plan is None:
            self._write_row()
            limit_tick = min(
                self._schedule.next_tick, self._row_tick + self._row_interval, self._end_tick
            )
            self._plan = self.plant.plan(limit_tick)
            self._witness.sample(self.plant.tick, self._plan[0])
        return self._plan

    def follow(self, tick: int, outputs: Outputs, *_others: Outputs) -> None:
        """The controller has reached `tick`: the end of the plan, or its next change."""
        assert self._plan is not None
        old, self.outputs = self.outputs, outputs
        if outputs.state != old.state:
            self._observer.event(tick, "state", outputs.state.label)
        if outputs.cause != old.cause:
            self._observer.event(tick, "cause", outputs.cause)
        if outputs.status != old.status:
            self._report_pins(tick, outputs.status, outputs.status ^ old.status)
        drives_anew = outputs[:-1] != old[:-1]
        if tick < self._plan[1] and not drives_anew:
            return  # a status pin does not reach the plant

        self.catch_up(tick)
        plant = self.plant
        is_due = self._schedule.next_tick <= tick
        if drives_anew or is_due:
            if self._row_tick < tick - 1 and not plant.is_periodic:
                self._sample(tick - 1, plant.point, old.state)  # so that a jump shows as one
            self._disturbed = True
        if drives_anew:
            self._witness.change(tick, old, outputs, plant)
            plant.drive(outputs)
            if (outputs.state in _BUSY) != (old.state in _BUSY):
                self._restarts += outputs.state in _BUSY and tick > self._planned_tick
                self._set_end()
        if is_due:
            self._take_steps()

    def catch_up(self, tick: int) -> None:
        """End the plan, if there is one, at the `tick` that the controller has reached."""
        if self._plan:
            self._plan = None
            self.plant.commit(tick)
            self._note_peaks(self.plant.point)

    def stop_at(self, tick: int) -> None:
        """Between plans: have one end at `tick`, with a row in the trace."""
        self._schedule.stop_at(tick)

    def apply(self, values: Mapping[str, Value], ramp_s: float = 0.0) -> None:
        """Between plans: change the conditions, as a step does."""
        ramp_ticks = to_ticks(ramp_s)
        self.plant.set(values, ramp_ticks)
        self._disturbed = True
        if ramp_ticks:
            self.stop_at(self.plant.tick + ramp_ticks)

    def finish(self, compared_changes: int = 0) -> Totals:
        self._disturbed = True
        self._write_row()
        return Totals(
            end_tick=self.plant.tick,
            final_state=self.outputs.state,
            charge_ah=self.plant.charge_as / 3600,
            max_vbat_v=self._max_vbat_v,
            max_die_c=self._max_die_c,
            compared_changes=compared_changes,
            notes=self._notes(),
        )

    def _take_steps(self) -> None:
        for step in self._schedule.take(self.plant.tick):
            self.apply(step.values, step.ramp_s)

    def _set_end(self) -> None:
        if self._scenario.duration_s is not None:
            self._end_tick = to_ticks(self._scenario.duration_s)
        elif self._restarts >= OPEN_END_RESTARTS:
            self._end_tick = self.plant.tick
        elif self.outputs.state in _BUSY:
            self._end_tick = self._give_up_tick
        else:
            settled_tick = max(self.plant.tick, self._planned_tick) + to_ticks(SETTLE_S)
            self._end_tick = min(settled_tick, self._give_up_tick)

    def _report_pins(self, tick: int, status: int, changed: int) -> None:
        for bit, name in enumerate(self._scenario.part.status_pins):
            if changed >> bit & 1:
                self._observer.event(tick, name, status >> bit & 1)

    def _write_row(self) -> None:
        plant = self.plant
        if self._disturbed and plant.tick > self._row_tick:
            # On a periodic supply the next tick is another point of the waveform.
            point = plant.point if plant.is_periodic else plant.preview()
            self._note_peaks(point)
            self._sample(plant.tick, point, self.outputs.state)
        elif plant.tick >= self._row_tick + self._row_interval:
            self._sample(plant.tick, plant.point, self.outputs.state)
        self._disturbed = False

    def _sample(self, tick: int, point: Point, state: State) -> None:
        self._row_tick = tick
        temperature_c = self.plant.conditions.temperature
        electrical = point.vin_v, point.vbat_v, point.iout_a, point.ibat_a
        self._observer.sample(
            Sample(tick, *electrical, temperature_c, state, point.die_c, point.iin_a)
        )

    def _note_peaks(self, point: Point) -> None:
        if point.vbat_v > self._max_vbat_v:
            self._max_vbat_v = point.vbat_v
        if point.vin_v > self._max_vin_v:
            self._max_vin_v = point.vin_v
        if point.die_c > self._max_die_c:
            self._max_die_c = point.die_c
        if point.ibat_a > 0:
            cell_v = point.vbat_v - point.ibat_a * self._scenario.cell.resistance_ohm
            self._max_cell_v = max(self._max_cell_v, cell_v)

    def _notes(self) -> tuple[str, ...]:
        notes = []
        if cause := self.outputs.cause:
            notes.append(f"the charger ended stopped, with the cause {cause.name.lower()}.")
        if self.cell:
            rated_v = self.cell.parameters.max_voltage_v * self.cell.series
            if self._max_cell_v > rated_v * _OVERCHARGE_RATIO:
                notes.append(
                    f"the cell was charged to {self._max_cell_v:.2f} V but is rated for "
                    f"{rated_v:.2f} V. Its model is extrapolated there; a real one may be damaged."
                )
        if self._scenario.duration_s is None and self.plant.tick >= self._give_up_tick:
            notes.append(
                f"the charge had not ended after {OPEN_END_S / 3600:g} h; set a duration to go on."
            )
        if self._scenario.duration_s is None and self._restarts >= OPEN_END_RESTARTS:
            notes.append(
                f"the charger started and stopped {self._restarts:,} times; set a duration."
            )
        if self._max_vin_v > (limit_v := self._scenario.part.max_supply_v):
            notes.append(
                f"the input reached {self._max_vin_v:.2f} V, above the part's {limit_v:g} V. "
                "Damage is not modelled."
            )
        return tuple(notes)
