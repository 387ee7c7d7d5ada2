"""Every field case on `modern`: on the RTL, and on the model engine as a user would run it."""

import pytest
from cocotb.simtime import get_sim_time
from cocotb.triggers import First, Timer

from lincharge.models.signals import TICK_S, Cause
from lincharge.sim import load_scenario, simulate
from lincharge.sim.engines.cocotb_controller import RtlController
from lincharge.sim.engines.design import harness_design
from tb.field.cases import CASES, CHOPPED, play, tables
from tb.field.chopped import settled_pattern

REQUIREMENTS = {
    "01": ("MOD-06", "MOD-12", "COM-07"),
    "02": ("MOD-09",),
    "03": ("MOD-04",),
    "04": ("MOD-01", "MOD-04"),
    "05": ("MOD-10",),
    "06": ("MOD-04",),
    "07": ("MOD-04", "MOD-08"),
    "08": ("MOD-08",),
    "09": ("MOD-08",),
    "10": ("MOD-02", "MOD-04"),
    "11": ("MOD-12",),
    "12": ("MOD-04",),
}


def on_the_rtl(name):
    marks = [
        pytest.mark.part("modern", **tables(name).get("settings", {})),
        pytest.mark.requirement(*REQUIREMENTS[name[:2]]),
    ]
    if load_scenario(CASES[name]).duration_s > 60:
        marks.append(pytest.mark.long)
    if name == CHOPPED:
        marks.append(pytest.mark.soak)
    return pytest.param(name, marks=marks)


@pytest.mark.parametrize("name", [on_the_rtl(name) for name in CASES])
async def test_on_the_rtl(bench, name):
    assert await play(bench, tables(name)) == []


@pytest.mark.parametrize("name", [name for name in CASES if name != CHOPPED])
def test_on_the_model(name):
    assert simulate(load_scenario(CASES[name]), engine="model").failures == ()


def test_there_are_twelve():
    assert {name[:2] for name in CASES} == set(REQUIREMENTS)


@pytest.mark.part("modern")
async def test_a_failed_expectation_shows_on_the_bench(bench):
    wrong = {"time": 0, "until": 0.2, "nchg": 1, "cause": "hot", "count": [0, 0], "vin": [0, 1]}
    failures = await play(bench, {"part": "modern", "duration": 0.2, "expect": [wrong]})
    assert len(failures) == 4


@pytest.mark.part("modern")
@pytest.mark.requirement("MOD-04")
async def test_the_first_10_s_of_the_chopped_input(bench):
    case = tables(CHOPPED)
    assert await play(bench, {**case, "duration": 10, "expect": case["expect"][:1]}) == []


@pytest.mark.long
@pytest.mark.requirement("MOD-04")
@pytest.mark.design(harness_design(load_scenario(CASES[CHOPPED])))
async def test_the_flags_of_the_chopped_input_fire_the_timer_at_full_length(dut):
    """The harness repeats them, so Python sleeps through half a million changes of state."""
    scenario = load_scenario(CASES[CHOPPED])
    controller = RtlController(dut, scenario.part.charger(scenario.settings).profile)
    await controller.reset()
    await controller.advance(settled_pattern(scenario), 1)
    await First(dut.cause.value_change, Timer(scenario.duration_s, "sec"))
    assert int(dut.cause.value) == Cause.PRECHARGE_TIMEOUT
    # Neither timer counts the dips: the 50 ms temperature filter comes first.
    assert get_sim_time("sec") == pytest.approx((1800 + 0.05) / 0.7, abs=20 * TICK_S)
