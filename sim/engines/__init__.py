"""The engines: the same closed loop around different controllers."""

from importlib import import_module

from lincharge.sim.engines.job import Job
from lincharge.sim.records import Observer, Totals, Waves

# Each is a module of this package with a function `run`, imported only when it is chosen.
ENGINES = ("icarus", "model")


def run_engine(engine: str, job: Job, observer: Observer, waves: Waves | None = None) -> Totals:
    totals: Totals = import_module(f"{__name__}.{engine}").run(job, observer, waves)
    return totals


def fastest_rtl_engine() -> str:
    return "icarus"
