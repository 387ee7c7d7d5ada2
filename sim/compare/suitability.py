"""Why a part does not suit a cell, a supply or a current. None means that it does."""

from lincharge.models.environment import Conditions
from lincharge.sim.batch.measure import (
    charge_voltage_v,
    has_real_cell,
    nominal_figures,
    rated_voltage_v,
)
from lincharge.sim.circuit import make_supply
from lincharge.sim.describe import rounded
from lincharge.sim.scenario import Scenario

# The SGM40567's 3.65 V suits a 3.6 V cell, and its 4.05 V a 4.2 V one.
OVER_RATIO, UNDER_RATIO = 1.025, 0.95
CURRENT_TOLERANCE = 0.1


def voltage_problem(charge_v: float, scenario: Scenario, wanted_v: float) -> str | None:
    """`scenario` gives the cell and its rating."""
    rated_v = rated_voltage_v(scenario)
    gives = f"it charges to {rounded(charge_v, 'V')}"
    if charge_v > rated_v * OVER_RATIO:
        return f"{gives}, above the {rounded(rated_v, 'V')} that the cell is to have"
    # A capacitor works at any lower voltage.
    if charge_v < min(wanted_v, rated_v) * UNDER_RATIO and scenario.cell.model != "capacitor":
        return f"{gives}, too far under the {rounded(rated_v, 'V')} that the cell is to have"
    return None


def series_problem(cell_series: int, scenario: Scenario) -> str | None:
    """Explains a voltage that does not suit. The count alone rules no part out."""
    if not has_real_cell(scenario) or scenario.cell.series == cell_series:
        return None
    cells = "one cell" if cell_series == 1 else f"{cell_series} cells in series"
    return f"it is for {cells}, and the battery has {scenario.cell.series}"


def current_problem(charge_a: float, wanted_a: float) -> str | None:
    if abs(charge_a / wanted_a - 1) <= CURRENT_TOLERANCE + 1e-9:
        return None
    return f"its nearest current to {rounded(wanted_a, 'A')} is {rounded(charge_a, 'A')}"


def supply_problem(scenario: Scenario) -> str | None:
    """A supply that is only sometimes too weak, or high enough to pause it, is a result to show."""
    figures, supply = nominal_figures(scenario), scenario.supply
    levels_v = _open_levels_v(scenario)
    top = f"the supply reaches {rounded(max(levels_v), 'V')}"
    is_stiff = supply.kind in ("dc", "rectified")
    if max(levels_v) > scenario.part.max_supply_v and (is_stiff or figures.clamp_v is None):
        return f"{top}, and it takes {rounded(scenario.part.max_supply_v, 'V')} at most"
    needed_v = max(charge_voltage_v(figures), figures.lockout_v.rising)
    if max(levels_v) <= needed_v:
        return f"{top} only, and it needs more than {rounded(needed_v, 'V')}"
    high = figures.input_high_v
    if high and supply.kind == "dc" and min(v for v in levels_v if v > needed_v) > high.rising:
        return f"{top}, and it stops above its v_input_max of {rounded(high.rising, 'V')}"
    return None


def _open_levels_v(scenario: Scenario) -> list[float]:
    """The supply's voltages with no load; a solar string's is its rated one."""
    supply = scenario.supply

    def levels(key: str, first: float | None) -> list[float]:
        values = [first or 0.0]
        for step in sorted(scenario.steps, key=lambda step: step.time_s):
            if isinstance(value := step.values.get(key), float):
                if step.time_s == step.ramp_s == 0 and step.every_s is None:
                    values.clear()
                if scenario.duration_s is None or step.time_s < scenario.duration_s:
                    values.append(value)
        return values

    source = make_supply(supply).source
    if source is None or supply.kind == "solar":
        return levels("vin", supply.voltage_v)
    coupling, speed = max(levels("coupling", supply.coupling)), max(levels("speed", supply.speed))
    curve = source.curve(0, Conditions(vin=0.0, coupling=coupling, speed=speed))
    return [curve.at_current(0.0)[0] if curve else 0.0]
