"""`modern`: a missing battery, a protected pack and a short."""

import pytest

from tb.datasheet.modern_rig import cause, fill, power_up, settled
from tb.datasheet.readings import DARK, lamps

pytestmark = pytest.mark.part("modern")


async def finds_no_battery(bench, since_s=None):
    since_s = bench.time_s if since_s is None else since_s
    await bench.until("no_battery", since_s + 2 - bench.time_s)
    found_s = bench.time_s
    assert await lamps(bench, "nchg", lit_level=0) == (DARK,)
    assert bench.states(found_s) == []


@pytest.mark.requirement("MOD-09")
@pytest.mark.parametrize("drain_a", [0.0, 20e-6, 1e-3, 0.045])
async def test_with_no_battery_it_settles_within_2_s(bench, drain_a):
    await power_up(bench, connected=False, load=drain_a)
    await finds_no_battery(bench, 0.0)
    assert max(sample.vbat_v for sample in bench.samples) == pytest.approx(4.2)


@pytest.mark.requirement("MOD-09")
@pytest.mark.parametrize(
    ("settings", "drain_a"),
    [
        ({"i_charge": 0.005}, 20e-6),
        ({"v_charge": 3.5}, 0.0),
        ({"v_charge": 4.8, "v_recharge": 0.3}, 0.0),
        ({"v_charge": 4.8, "v_precharge": 2.0, "v_hysteresis": 0.5, "c_out": 440e-6}, 0.0),
        ({"i_detect": 160e-6}, 0.0),
        ({"c_out": 100e-6}, 0.0),
        ({"c_out": 1e-3}, 0.0),
    ],
    ids=str,
)
async def test_detection_works_across_the_settings(bench, settings, drain_a):
    full_v = settings.get("v_charge", 4.2)
    await power_up(bench, full_v, 0.2, settings=settings, supply={"voltage": 5.5}, load=drain_a)
    await bench.until("done", 0.5)
    bench.set(connected=False)
    await finds_no_battery(bench)


@pytest.mark.requirement("MOD-09")
@pytest.mark.parametrize(
    ("battery_v", "wait_s", "state"),
    [
        (2.5, 0, "precharge"),
        (3.7, 0, "cc"),
        (4.15, 0, "cv"),
        (4.2, 0.2, "detect"),
        (4.2, 1, "done"),
    ],
)
async def test_a_removal_is_found_within_2_s(bench, battery_v, wait_s, state):
    await power_up(bench, battery_v, 0.2)
    await bench.run(wait_s)
    assert bench.state == state
    bench.set(connected=False)
    await finds_no_battery(bench)


@pytest.mark.requirement("MOD-09", "MOD-10")
@pytest.mark.parametrize("wait_s", [0.0, 0.99, 1.1], ids=["sourcing", "late", "sinking"])
@pytest.mark.parametrize(
    ("battery_v", "state"), [(0.0, "precharge"), (2.5, "precharge"), (3.7, "cc"), (4.15, "cv")]
)
async def test_an_inserted_cell_is_charged_within_2_s(bench, battery_v, state, wait_s):
    await power_up(bench, battery_v, 0.2, connected=False)
    await bench.until("no_battery", 2)
    await bench.run(wait_s)
    await bench.hold(2, connected=True)
    assert bench.state == state


@pytest.mark.requirement("MOD-10")
@pytest.mark.parametrize("closes_s", [0.02, 0.1, 0.9])
async def test_a_protected_pack_is_woken(bench, closes_s):
    await bench.start(cell={"model": "source", "voltage": 2.3})
    bench.set(connected=False)
    await bench.until("precharge", 0.1)
    await bench.run(closes_s)
    assert bench.now.vbat_v == pytest.approx(4.2)
    await bench.hold(2, connected=True)
    assert bench.states() == ["precharge"]
    assert bench.now.ibat_a == pytest.approx(0.05)


@pytest.mark.requirement("MOD-10")
async def test_a_pack_that_wakes_during_detect_is_charged(bench):
    await power_up(bench, 3.2, 0.1, connected=False)
    await bench.until("detect", 1.1)
    since_s = bench.time_s
    await bench.hold(0.5, connected=True)
    assert bench.states(since_s) == ["cc"]
    assert bench.now.ibat_a == pytest.approx(0.5)


@pytest.mark.requirement("MOD-09", "MOD-12")
@pytest.mark.parametrize(
    ("battery_v", "drain_a"), [(4.0, 18.6e-6), (2.91, 18.6e-6), (2.89, 518.6e-6)]
)
async def test_when_done_it_sinks_only_under_the_precharge_level(bench, battery_v, drain_a):
    await fill(bench)
    assert await settled(bench, cell_voltage=battery_v) == "done"
    assert bench.now.ibat_a == pytest.approx(-drain_a, rel=0.01)


@pytest.mark.requirement("MOD-10")
@pytest.mark.parametrize("battery_v", [0.0, 3.7, 4.15])
async def test_a_short_gets_precharge_current_at_most(bench, battery_v):
    await power_up(bench, battery_v, 0.2)
    await bench.hold(0.002, cell_voltage=0.0)
    first = len(bench.samples)
    await bench.run(2)
    assert (bench.state, cause(bench)) == ("precharge", "none")
    assert max(sample.iout_a for sample in bench.samples[first:]) == pytest.approx(0.05)
    assert await settled(bench, cell_voltage=3.7) == "cc"
