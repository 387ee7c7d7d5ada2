"""The RTL of a part on its board, in the harness."""

from pathlib import Path

from lincharge import rtl
from lincharge.models.parts import PARTS
from lincharge.sim.engines.simulator import Design
from lincharge.sim.scenario import Scenario

HARNESS = Path(__file__).resolve().with_name("lincharge_harness.sv")


def rtl_parameters(scenario: Scenario) -> dict[str, int]:
    options = scenario.part.charger(scenario.settings).rtl_parameters
    return {"Part": list(PARTS).index(scenario.part.name), **options}


def harness_design(scenario: Scenario) -> Design:
    return Design(
        top=HARNESS.stem, sources=(*rtl.sources(), HARNESS), parameters=rtl_parameters(scenario)
    )
