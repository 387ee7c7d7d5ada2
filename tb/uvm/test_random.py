"""The random and the long runs, on every profile."""

import pytest

from lincharge.models.signals import TICK_HZ
from tb.uvm.deadlines import deadlines
from tb.uvm.environment import run
from tb.uvm.report import SEEDS_PER_PROFILE
from tb.uvm.variants import OTHER_CLOCKS, PROFILES

QUICK_SEEDS = 4


def on(variants):
    cases = [pytest.param(variant, variant.design, id=variant.name) for variant in variants]
    return pytest.mark.parametrize(("variant", "design"), cases)


@pytest.mark.requirement("COM-04", "COM-05")
@on(PROFILES)
async def test_a_few_seeds(dut, variant, design):
    await run(dut, variant, "random", range(QUICK_SEEDS))


@pytest.mark.requirement("COM-03")
@on(OTHER_CLOCKS)
async def test_another_clock(dut, variant, design):
    await run(dut, variant, "random", range(QUICK_SEEDS if variant.clock_hz < 2 * TICK_HZ else 1))


@pytest.mark.soak
@on(PROFILES)
async def test_many_seeds(dut, variant, design):
    await run(dut, variant, "random", range(QUICK_SEEDS, SEEDS_PER_PROFILE))


@pytest.mark.soak
@on(OTHER_CLOCKS)
async def test_more_seeds_on_another_clock(dut, variant, design):
    await run(dut, variant, "random", range(QUICK_SEEDS, QUICK_SEEDS + 6))


@pytest.mark.soak
@pytest.mark.long
@pytest.mark.requirement("COM-01")
@on(variant for variant in PROFILES if any(d.is_long for d in deadlines(variant.profile)))
async def test_long_timers_either_side_of_expiry(dut, variant, design):
    await run(dut, variant, "long", [0])
