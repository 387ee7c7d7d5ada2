"""The engines: the same closed loop around different controllers."""

from importlib import import_module

from lincharge.sim.engines.job import Job
from lincharge.sim.errors import InputError, ToolError
from lincharge.sim.messages import show, suggest
from lincharge.sim.records import Observer, OwnRtl, Totals, Waves

# Each is a module of this package with a function `run`, imported only when it is chosen.
ENGINES = ("icarus", "verilator", "model")


def known_engine(name: str) -> str:
    if name.casefold() not in ENGINES:
        raise InputError(f"engine: {show(name)} is unknown{suggest(name, ENGINES)}")
    return name.casefold()


def run_engine(
    engine: str,
    job: Job,
    observer: Observer,
    waves: Waves | None = None,
    own_rtl: OwnRtl | None = None,
) -> Totals:
    totals: Totals = import_module(f"{__name__}.{engine}").run(job, observer, waves, own_rtl)
    return totals


def fastest_rtl_engine() -> str:
    """`verilator` where it and a compiler are installed, or else `icarus`."""
    from lincharge.sim.engines.verilator_tool import ENGINE_NEEDS, find_compiler, find_verilator

    try:
        find_compiler()
        find_verilator(ENGINE_NEEDS)
    except ToolError:
        return "icarus"
    return "verilator"
