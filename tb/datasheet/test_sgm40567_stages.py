"""SGM40567: the time spent in one stage of a cycle does not leak into another."""

import pytest

from tb.datasheet.sgm_checks import LATEST_S, start_on

pytestmark = [pytest.mark.part("sgm40567"), pytest.mark.long]


@pytest.mark.requirement("S67-07")
async def test_precharge_does_not_count_toward_the_44_min(bench):
    await start_on(bench, 2.4)
    await bench.run(10)
    assert bench.state == "precharge"
    bench.set(cell_voltage=0.985 * 4.2 + 0.0005)
    assert await bench.until("ir_check", 45 * 60) == pytest.approx(44 * 60, abs=2 * LATEST_S)


@pytest.mark.requirement("S67-16")
async def test_nchg_stays_released_on_a_battery_that_stays_full(bench):
    await start_on(bench, 4.21)
    await bench.run(60)
    await bench.run(2 * 44 * 60)  # any counter just wide enough for 44 min would wrap
    assert (bench.state, bench.pin("nchg")) == ("foldback", 1)
    assert bench.changes("nchg", 60) == []
