"""The sentences about a run that the terminal and the plot share."""

from pathlib import Path

from lincharge.models.parts.base import Setting, SettingValue
from lincharge.sim.result import Result
from lincharge.sim.scenario import CellSetup, Scenario
from lincharge.sim.text import format_duration, printable
from lincharge.sim.units import format_quantity


def describe_setup(scenario: Scenario) -> str:
    """The part with its changed settings, the cell and the supply."""
    changed = ", ".join(
        f"{setting.name} {describe_value(setting, scenario.settings[setting.name])}"
        for setting in scenario.part.settings
        if scenario.settings.get(setting.name, setting.default) != setting.default
    )
    if scenario.part.corner:
        changed += f"{changed and ', '}at a corner"
    supply = scenario.supply
    kind = "DC" if supply.kind == "dc" else f"peak, {supply.kind} {supply.frequency_hz:g} Hz"
    behind = f" behind {rounded(supply.resistance_ohm, 'ohm')}" if supply.resistance_ohm else ""
    return (
        f"{scenario.part.name}{changed and f' ({changed})'} with {_describe_cell(scenario.cell)}, "
        f"on {rounded(supply.voltage_v, 'V')} {kind}{behind}."
    )


def describe_value(setting: Setting, value: SettingValue) -> str:
    return value if isinstance(value, str) else format_quantity(value, setting.unit or "")


def _describe_cell(cell: CellSetup) -> str:
    if cell.model == "none":
        return "no cell"
    if cell.model == "source":
        return f"a {rounded(cell.voltage_v or 0.0, 'V')} battery simulator"
    count, noun = ("a", "cell") if cell.series == 1 else (f"{cell.series} ×", "cells")
    size = f" {rounded(cell.capacity_ah, 'Ah')}" if cell.capacity_ah else ""
    if cell.soc is not None:
        level = f"{cell.soc * 100:.3g} %"
    else:
        level = rounded(cell.voltage_v or 0.0, "V")
    return f"{count}{size} {printable(Path(cell.model).name)} {noun} from {level}"


def describe_outcome(result: Result) -> str:
    totals = result.totals
    charge_ah = round(totals.charge_ah, 9)
    direction = "into" if charge_ah >= 0 else "out of"
    return (
        f"Ended in {totals.final_state.label} after {format_duration(result.duration_s)}: "
        f"{rounded(abs(charge_ah), 'Ah')} {direction} the cell, "
        f"peak {totals.max_vbat_v:.3f} V."
    )


def describe_check(result: Result) -> str:
    if result.engine == "model":
        return "The golden model ran alone, without the RTL."
    if result.rtl and not result.rtl.check:
        return f"Your RTL, {result.rtl.top}, ran with no check against the golden model."
    count = result.totals.compared_changes
    return f"The RTL matched the golden model on {count:,} output change{'s' * (count != 1)}."


def rounded(value: float, unit: str) -> str:
    """To four figures, with a prefix."""
    return format_quantity(float(f"{value:.4g}"), unit)
