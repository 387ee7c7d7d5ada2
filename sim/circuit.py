"""Builds the physical world that a scenario describes."""

from lincharge.models.analog_figures import AnalogFigures
from lincharge.models.cell import Cell
from lincharge.models.cell_file import load_cell
from lincharge.models.environment import Conditions
from lincharge.models.output_node import OutputNode
from lincharge.models.plant import Plant
from lincharge.models.supply import Supply, rectified_mains
from lincharge.sim.scenario import CellSetup, Scenario, SupplySetup


def make_cell(setup: CellSetup) -> Cell | None:
    """The real cell on the output, if there is one."""
    if setup.model in ("source", "none"):
        return None
    return Cell(
        load_cell(setup.model),
        capacity_ah=setup.capacity_ah,
        series=setup.series,
        soc=setup.soc,
        rest_voltage_v=setup.voltage_v,
        extra_ohm=setup.resistance_ohm,
    )


def make_supply(setup: SupplySetup) -> Supply:
    if setup.kind == "rectified":
        return rectified_mains(setup.resistance_ohm, round(setup.frequency_hz))
    return Supply(setup.resistance_ohm)


def make_plant(scenario: Scenario, figures: AnalogFigures, cell: Cell | None) -> Plant:
    setup = scenario.cell
    source_ohm = setup.resistance_ohm if setup.model == "source" else None
    node = OutputNode(figures.output_f, cell, source_ohm)
    conditions = Conditions(vin=scenario.supply.voltage_v, cell_voltage=setup.voltage_v or 0.0)
    return Plant(figures, node, make_supply(scenario.supply), conditions)
