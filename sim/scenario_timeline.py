"""Reads what happens in a scenario and what must hold: its `[[at]]` and `[[expect]]` tables."""

from collections.abc import Mapping

from lincharge.models.parts.base import Part
from lincharge.models.signals import TICK_S, Cause, State, to_ticks
from lincharge.sim.messages import show
from lincharge.sim.scenario import (
    MAX_DURATION_S,
    OPEN_END_S,
    CellSetup,
    Expectation,
    Step,
    Transitions,
    last_planned_s,
)
from lincharge.sim.scenario_circuit import SOURCE_VOLTAGE, SUPPLY_VOLTAGE
from lincharge.sim.scenario_table import Range, Table, fold
from lincharge.sim.units import format_quantity

MAX_REPEATS = 10_000_000

AT_LEAST_A_TICK = Range(TICK_S, MAX_DURATION_S, "s")
_QUANTITIES = {
    "vin": SUPPLY_VOLTAGE,
    "load": Range(0.0, 10.0, "A"),
    "temperature": Range(-40.0, 125.0, "degC"),
    "cell_voltage": SOURCE_VOLTAGE,
    "sense_voltage": SUPPLY_VOLTAGE,
}
_VALUE_KEYS = (*_QUANTITIES, "connected", "enable")
_TIMING_KEYS = ("time", "ramp", "every", "until")
_MEASUREMENT_UNITS = {"vin": "V", "vbat": "V", "iout": "A", "ibat": "A"}
_STATES = {state.label: state for state in State}
_CAUSES = {cause.name.lower(): cause for cause in Cause}
_TRANSITION_CHECKS = ("count", "apart")

Values = Mapping[str, float | bool | None]


def read_values(part: Part, cell: CellSetup, table: Mapping[str, object]) -> Values:
    """The checked `values` of one step, from its keys other than time, ramp, every and until."""
    checked = Table(table)
    checked.allow_only(_VALUE_KEYS)
    return _read_values(part, cell, checked)


def read_timeline(
    part: Part, cell: CellSetup, top: Table, duration_s: float | None
) -> tuple[tuple[Step, ...], tuple[Expectation, ...]]:
    """The steps and the expectations, each in file order."""
    step_tables = top.tables("at")
    steps = tuple(_read_step(part, cell, table) for table in step_tables)
    expectations = tuple(
        _read_expectation(part, table, duration_s) for table in top.tables("expect")
    )
    end_s = last_planned_s(steps, expectations) + OPEN_END_S if duration_s is None else duration_s
    for table, step in zip(step_tables, steps, strict=True):
        _check_repeats(table, step, end_s)
    return steps, expectations


def _read_values(part: Part, cell: CellSetup, table: Table) -> Values:
    for key, available, need in (
        ("cell_voltage", cell.model == "source", 'needs [cell] model = "source"'),
        ("connected", cell.model != "none", 'needs a cell, and [cell] model is "none"'),
        ("enable", part.shutdown_pin, f"{part.name} has no shutdown input"),
        ("sense_voltage", part.sense_pin, f"{part.name} has no temperature or ID pin"),
    ):
        if key in table and not available:
            raise table.error(key, need)
    return {key: _read_value(table, key) for key in _VALUE_KEYS if key in table}


def _read_value(table: Table, key: str) -> float | bool | None:
    if key not in _QUANTITIES:
        return table.switch(key)
    value = table[key]
    if key == "sense_voltage":
        if value is None:
            return None
        if isinstance(value, str) and fold(value).isalpha():
            table.word(key, value, ("ntc",), alternative=str(_QUANTITIES[key]))
            return None
    return table.quantity(key, _QUANTITIES[key])


def _read_step(part: Part, cell: CellSetup, table: Table) -> Step:
    table.allow_only((*_TIMING_KEYS, *_VALUE_KEYS))
    values = _read_values(part, cell, table)
    if not values:
        raise table.error("", f"sets nothing; give any of {', '.join(_VALUE_KEYS)}")
    time_s = table.time_s("time", default=0.0)
    ramp_s = table.time_s("ramp", default=0.0)
    every_s = table.time_s("every", AT_LEAST_A_TICK) if "every" in table else None
    if ramp_s and not any(isinstance(value, float) for value in values.values()):
        raise table.error("ramp", "applies to numbers only, and this step sets none")
    if every_s is not None and ramp_s > every_s:
        raise table.error("ramp", f"{_time(ramp_s)} is longer than every ({_time(every_s)})")
    if "until" in table and every_s is None:
        raise table.error("until", "needs every; to end a single step, add one that undoes it")
    until_s = _read_until_s(table, time_s)
    return Step(time_s=time_s, values=values, ramp_s=ramp_s, every_s=every_s, until_s=until_s)


def _read_until_s(table: Table, time_s: float) -> float | None:
    if "until" not in table:
        return None
    until_s = table.time_s("until")
    if until_s < time_s:
        raise table.error(
            "until",
            f"{_time(until_s)} is before time ({_time(time_s)}); both count from the run's start",
        )
    return until_s


def _check_repeats(table: Table, step: Step, end_s: float) -> None:
    if step.every_s is None:
        return
    last_s = end_s if step.until_s is None else min(step.until_s, end_s)
    repeats = to_ticks(last_s - step.time_s) // to_ticks(step.every_s)
    if repeats > MAX_REPEATS:
        raise table.error(
            "every",
            f"the step could repeat {repeats:,} times by {_time(last_s)}; allowed: "
            f"{MAX_REPEATS:,}. Lengthen every, or end it sooner with until or duration",
        )


def _read_expectation(part: Part, table: Table, duration_s: float | None) -> Expectation:
    cause = ("cause",) if part.charger().profile.report_cause else ()
    checks = ("state", *part.status_pins, *_MEASUREMENT_UNITS, *cause, *_TRANSITION_CHECKS)
    table.allow_only(("time", "until", *checks, "enters"), scope=part.name)
    transitions = _read_transitions(table)
    if not any(key in table for key in checks):
        raise table.error("", f"checks nothing; give any of {', '.join(checks)}")
    time_s = table.time_s("time")
    until_s = _read_until_s(table, time_s)
    for key, moment_s in (("time", time_s), ("until", until_s)):
        if duration_s is not None and moment_s is not None and moment_s > duration_s:
            raise table.error(
                key, f"{_time(moment_s)} is past the duration of the run ({_time(duration_s)})"
            )
    return Expectation(
        time_s=time_s,
        until_s=until_s,
        states=_read_states(table, "state") if "state" in table else (),
        pins={pin: _read_level(table, pin) for pin in part.status_pins if pin in table},
        ranges={
            f"{key}_{unit.lower()}": _read_bounds(table, key, unit)
            for key, unit in _MEASUREMENT_UNITS.items()
            if key in table
        },
        cause=_CAUSES[table.word("cause", table["cause"], _CAUSES)] if "cause" in table else None,
        transitions=transitions,
    )


def _read_transitions(table: Table) -> Transitions | None:
    given = [key for key in _TRANSITION_CHECKS if key in table]
    if not given:
        if "enters" in table:
            raise table.error("enters", "needs count or apart")
        return None
    if "until" not in table:
        raise table.error(given[0], "needs until: it looks at the changes from time to until")
    count = None
    if "count" in table:
        low, high = _read_bounds(table, "count", "")
        if low < 0 or low % 1 or high % 1:
            raise table.error("count", "must be two whole numbers from 0 up")
        count = int(low), int(high)
    return Transitions(
        into=_read_states(table, "enters") if "enters" in table else (),
        count=count,
        apart_s=table.time_s("apart", AT_LEAST_A_TICK, default=0.0),
    )


def _read_states(table: Table, key: str) -> tuple[State, ...]:
    value = table[key]
    names = value if isinstance(value, list | tuple) else [value]
    if not names:
        raise table.error(key, f"the list is empty; allowed: {', '.join(_STATES)}")
    return tuple(
        name if isinstance(name, State) else _STATES[table.word(key, name, _STATES)]
        for name in names
    )


def _read_level(table: Table, pin: str) -> int:
    level = table[pin]
    if isinstance(level, str):
        return int(table.word(pin, level, ("0", "1")))
    # `true` could mean high or lit, which are opposites on an open drain.
    if isinstance(level, bool) or not isinstance(level, int | float) or level not in (0, 1):
        raise table.error(pin, f"{show(level)} is not a pin level; allowed: 0, 1")
    return int(level)


def _read_bounds(table: Table, key: str, unit: str) -> tuple[float, float]:
    bounds = table[key]
    if not isinstance(bounds, list | tuple) or len(bounds) != 2:
        raise table.error(key, "must be a list of two values, [low, high]")
    low, high = (table.number(key, bound, unit) for bound in bounds)
    if low > high:
        both = f"{format_quantity(low, unit)} is above {format_quantity(high, unit)}"
        raise table.error(key, f"{both}; write [low, high]")
    return low, high


def _time(time_s: float) -> str:
    return format_quantity(time_s, "s")
