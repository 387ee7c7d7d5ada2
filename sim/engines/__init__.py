"""The engines: the same closed loop around different controllers."""

from importlib import import_module

from lincharge.sim.records import Observer, Totals, Waves
from lincharge.sim.scenario import Scenario

# Each is a module of this package with a function `run`, imported only when it is chosen.
ENGINES = ("icarus", "model")


def run_engine(
    engine: str, scenario: Scenario, observer: Observer, waves: Waves | None = None
) -> Totals:
    totals: Totals = import_module(f"{__name__}.{engine}").run(scenario, observer, waves)
    return totals
