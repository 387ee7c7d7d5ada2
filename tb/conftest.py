"""Runs each `async def` test as a cocotb test, in a simulator of its own.

Such a test takes either `bench`, a part in closed loop, which a `part` mark or parameter names; or
`dut`, the top of the RTL that a `design` mark or parameter describes.
"""

import inspect

import pytest

from lincharge.sim.engines.cocotb_job import Job, run_job
from lincharge.sim.engines.design import harness_design
from lincharge.sim.scenario_reader import make_scenario
from tb.in_simulator import Call, run_on_model


def pytest_addoption(parser):
    parser.addoption(
        "--sim",
        choices=("icarus", "model"),
        default="icarus",
        help="what runs the cocotb tests; `model` puts the golden model in the RTL's place",
    )


def pytest_collection_modifyitems(items):
    for item in items:
        for mark in item.iter_markers("requirement"):
            item.user_properties += [("requirement", name) for name in mark.args]
    # The long ones first, so that none is left running alone at the end.
    items.sort(key=lambda item: item.get_closest_marker("long") is None)


@pytest.fixture
def bench():
    """Stands for the `Bench` that the test is given inside the simulator."""


@pytest.fixture
def dut():
    """Stands for the handle that the test is given inside the simulator."""


@pytest.hookimpl(tryfirst=True)
def pytest_pyfunc_call(pyfuncitem):
    test = pyfuncitem.obj
    if not inspect.iscoroutinefunction(test):
        return None
    arguments = {name: pyfuncitem.funcargs[name] for name in inspect.signature(test).parameters}
    scenario = None
    if "bench" in arguments:
        mark = pyfuncitem.get_closest_marker("part")
        part = arguments.get("part") or mark.args[0]
        scenario = make_scenario({"part": part, "settings": mark.kwargs if mark else {}})
        design = harness_design(scenario)
    else:
        design = arguments.get("design") or pyfuncitem.get_closest_marker("design").args[0]
    call = Call(f"{test.__module__}:{test.__qualname__}", arguments, scenario)

    if pyfuncitem.config.getoption("sim") == "model":
        if scenario is None:
            pytest.skip("it needs the RTL")
        run_on_model(call)
    else:
        folder = pyfuncitem.config._tmp_path_factory.mktemp("simulator")
        run_job(Job(design=design, function="tb.in_simulator:run", argument=call), folder)
    return True
