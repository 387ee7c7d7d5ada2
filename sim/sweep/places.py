"""Finds the key of a scenario that a `--vary` names."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from lincharge.models.cell_file import load_cell
from lincharge.models.parts.base import Setting
from lincharge.sim.batch.measure import has_real_cell
from lincharge.sim.batch.source import Tables
from lincharge.sim.errors import InputError
from lincharge.sim.messages import show, suggest
from lincharge.sim.scenario import Scenario
from lincharge.sim.scenario_table import fold
from lincharge.sim.units import QuantityError, parse_quantity

# What steps set, with its value until one does.
_AT_START = {"temperature": 25.0, "load": 0.0}
_COMMON = ("cell.capacity", "cell.soc", "cell.resistance", "supply.voltage", "supply.resistance")
_EITHER_OR = {"soc": "voltage", "voltage": "soc"}
_UNITS = {
    **dict.fromkeys(("voltage", "vin", "cell_voltage", "sense_voltage"), "V"),
    **dict.fromkeys(("time", "ramp", "every", "until"), "s"),
    **{"resistance": "ohm", "capacity": "Ah", "frequency": "Hz"},
    **{"load": "A", "temperature": "degC"},
}


@dataclass(frozen=True, kw_only=True)
class Place:
    """`table` is "start" for a value from time 0 on, and `step` counts `[[at]]` tables from 0."""

    name: str
    table: str
    key: str
    unit: str
    step: int = 0
    setting: Setting | None = None

    def put(self, tables: Tables, value: object) -> None:
        if self.table == "start":
            if step := _starting_step(tables, self.key):
                step[self.key] = value
            else:
                tables["at"] = [{self.key: value}, *tables.get("at", ())]
        elif self.table == "at":
            tables["at"][self.step][self.key] = value
        else:
            table = tables.setdefault(self.table, {})
            table[self.key] = value
            if self.table == "cell":
                table.pop(_EITHER_OR.get(self.key), None)

    def own_value(self, tables: Tables, scenario: Scenario) -> float | None:
        """The number that the scenario has here, if it has one."""
        given: object
        if self.table == "start":
            given = _starting_step(tables, self.key).get(self.key, _AT_START[self.key])
        elif self.table == "at":
            given = tables["at"][self.step].get(self.key)
        elif self.table == "settings":
            given = scenario.settings[self.key]
        elif self.table == "corner":
            typical = {t.name: t.typical for t in scenario.part.tolerances(scenario.settings)}
            given = {**typical, **scenario.part.corner}[self.key]
        else:
            # The defaults are in the scenario's fields, which are named as key and unit.
            field = f"{self.key}_{self.unit.lower()}".rstrip("_")
            default = getattr(getattr(scenario, self.table), field, None)
            if field == "capacity_ah" and default is None and has_real_cell(scenario):
                default = load_cell(scenario.cell.model).capacity_ah
            given = tables.get(self.table, {}).get(self.key, default)
        with suppress(QuantityError):
            return parse_quantity(given, self.unit)
        return None


def _starting_step(tables: Tables, key: str) -> dict[str, Any]:
    """The last step that sets `key` once and at once at time 0, or an empty one."""
    for step in reversed(tables.get("at", ())):
        is_plain = not any(parse_quantity(step.get(t, 0), "s") for t in ("time", "ramp", "every"))
        if key in step and is_plain:
            found: dict[str, Any] = step
            return found
    return {}


def find_place(given: str, tables: Tables, scenario: Scenario) -> Place:
    """The keys of `[cell]`, `[supply]` and `[[at]]` are left for the scenario's reader to judge."""
    settings = {setting.name: setting for setting in scenario.part.settings}
    figures = {each.name: each.unit for each in scenario.part.tolerances(scenario.settings)}
    name, steps = fold(given), len(tables.get("at", ()))
    match name.split("."):
        case [key] | ["settings", key] if key in settings:
            unit = settings[key].unit or ""
            return Place(name=key, table="settings", key=key, unit=unit, setting=settings[key])
        case [key] | ["corner", key] if key in figures:
            return Place(name=key, table="corner", key=key, unit=figures[key])
        case [key] if key in _AT_START:
            return Place(name=key, table="start", key=key, unit=_UNITS[key])
        case ["cell" | "supply" as table, key]:
            return Place(name=name, table=table, key=key, unit=_UNITS.get(key, ""))
        case ["at", number, key]:
            if number not in map(str, range(1, steps + 1)):
                held = f"steps 1 to {steps}" if steps else "no steps"
                raise InputError(f"--vary {show(given)}: the scenario has {held}")
            unit = _UNITS.get(key, "")
            return Place(name=name, table="at", key=key, unit=unit, step=int(number) - 1)
    names = [*settings, *figures, *_AT_START, *_COMMON]
    raise InputError(
        f"--vary: {show(given)} is unknown for {scenario.part.name}{suggest(given, names)}, "
        "or any other cell.KEY, supply.KEY or at.NUMBER.KEY"
    )
