"""The `model` engine: the golden controller alone, with no simulator."""

from lincharge.models.golden import GoldenController
from lincharge.sim.engines.job import Job
from lincharge.sim.records import Observer, Totals, Waves


def run(job: Job, observer: Observer, _waves: Waves | None = None) -> Totals:
    golden = GoldenController(job.part.charger(job.settings).profile)
    loop = job.start(observer, golden.outputs)
    while not loop.finished:
        golden.advance(*loop.plan())
        loop.follow(golden.tick, golden.outputs)
    return loop.finish()
