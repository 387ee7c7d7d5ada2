"""The `model` engine: the golden controller alone, with no simulator."""

from lincharge.models.golden import GoldenController
from lincharge.sim.loop import ClosedLoop
from lincharge.sim.records import Observer, Totals, Waves
from lincharge.sim.scenario import Scenario


def run(scenario: Scenario, observer: Observer, _waves: Waves | None = None) -> Totals:
    golden = GoldenController(scenario.part.charger(scenario.settings).profile)
    loop = ClosedLoop(scenario, observer, golden.outputs)
    while not loop.finished:
        golden.advance(*loop.plan())
        loop.follow(golden.tick, golden.outputs)
    return loop.finish()
