"""The Python API. These names are public; the modules behind them are not.

    result = simulate(make_scenario({"part": "sgm40567"}), engine="model")

docs/python.md describes it.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from lincharge.models.signals import State
from lincharge.sim.batch.result import Measures
from lincharge.sim.compare.result import Comparison, PartRun
from lincharge.sim.errors import InputError, MismatchError, ToolError
from lincharge.sim.export import Export, export_rtl
from lincharge.sim.fit.result import CellFit, CellScore
from lincharge.sim.logs import LogOptions, charges_in, read_log
from lincharge.sim.records import OwnRtl, Totals, Waves
from lincharge.sim.replay.result import Departure, Replay, ReplayEvent
from lincharge.sim.result import Failure, Paths, Phase, Result, StateTotal
from lincharge.sim.scenario import Scenario
from lincharge.sim.simulate import simulate
from lincharge.sim.sweep.result import Sweep, SweepCase, SweepInput

if TYPE_CHECKING:
    from lincharge.models.measured import Charge, Log, find_charges, find_discharges
    from lincharge.sim.compare.run import compare_parts
    from lincharge.sim.fit.run import fit_cell
    from lincharge.sim.replay.run import replay_log
    from lincharge.sim.scenario_reader import load_scenario, make_scenario
    from lincharge.sim.sweep.run import sweep_scenario
else:

    def __getattr__(name: str) -> object:
        # The reader brings in the cell models and numpy, which most importers do not need.
        if name in ("load_scenario", "make_scenario"):
            return getattr(import_module("lincharge.sim.scenario_reader"), name)
        if name == "compare_parts":
            return import_module("lincharge.sim.compare.run").compare_parts
        if name == "sweep_scenario":
            return import_module("lincharge.sim.sweep.run").sweep_scenario
        if name == "fit_cell":
            return import_module("lincharge.sim.fit.run").fit_cell
        if name == "replay_log":
            return import_module("lincharge.sim.replay.run").replay_log
        if name in ("Charge", "Log", "find_charges", "find_discharges"):
            return getattr(import_module("lincharge.models.measured"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


__all__ = [
    "CellFit",
    "CellScore",
    "Charge",
    "Comparison",
    "Departure",
    "Export",
    "Failure",
    "InputError",
    "Log",
    "LogOptions",
    "Measures",
    "MismatchError",
    "OwnRtl",
    "PartRun",
    "Paths",
    "Phase",
    "Replay",
    "ReplayEvent",
    "Result",
    "Scenario",
    "State",
    "StateTotal",
    "Sweep",
    "SweepCase",
    "SweepInput",
    "ToolError",
    "Totals",
    "Waves",
    "charges_in",
    "compare_parts",
    "export_rtl",
    "find_charges",
    "find_discharges",
    "fit_cell",
    "load_scenario",
    "make_scenario",
    "read_log",
    "replay_log",
    "simulate",
    "sweep_scenario",
]
