"""`modern`: levels, filters, termination, what follows it, and the indicator."""

import pytest

from tb.datasheet.modern_rig import OPTIONS, cause, fill, power_up, settled
from tb.datasheet.readings import DARK, Blink, is_stopped, lamps

pytestmark = pytest.mark.part("modern")
with_options = pytest.mark.part("modern", **OPTIONS)


@pytest.mark.requirement("MOD-01", "COM-06")
@pytest.mark.parametrize(
    ("settings", "charge_v", "charge_a"),
    [
        ({}, 4.2, 0.5),
        ({"v_charge": 3.5, "i_charge": 0.005}, 3.5, 0.005),
        ({"v_charge": 4.8, "i_charge": 1.0, "theta_ja": 20}, 4.8, 1.0),
    ],
)
async def test_the_levels_of_a_cycle(bench, settings, charge_v, charge_a):
    ohm = 0.1 / charge_a  # precharge lifts the pin by 10 mV, and CC by 100 mV
    await power_up(bench, 2.985, ohm, settings=settings, supply={"voltage": 5.5})
    assert (bench.state, bench.now.iout_a) == ("precharge", pytest.approx(charge_a / 10))
    for battery_v, state, share in (
        (2.995, "cc", 1),
        (2.805, "cc", 1),
        (2.795, "precharge", 0.1),
        (charge_v - 0.102, "cc", 1),
        (charge_v - 0.098, "cv", 0.98),
        (charge_v - 0.102, "cc", 1),
        (charge_v - 0.0102, "cv", 0.102),
    ):
        assert await settled(bench, cell_voltage=battery_v) == state
        assert bench.now.iout_a == pytest.approx(share * charge_a, rel=0.001)
    assert bench.now.vbat_v == pytest.approx(charge_v)
    bench.set(cell_voltage=charge_v - 0.0098)
    await bench.until("done", 0.3)


@pytest.mark.requirement("MOD-01", "COM-02", "COM-04")
@pytest.mark.parametrize(
    ("from_v", "to_v", "state"),
    [
        (2.5, 3.7, "cc"),
        (3.7, 2.5, "precharge"),
        (3.7, 4.15, "cv"),
        (4.15, 3.7, "cc"),
        (4.15, 4.195, "detect"),
    ],
)
async def test_a_change_of_phase_is_filtered_for_25_ms(bench, from_v, to_v, state):
    await power_up(bench, from_v, 0.2)
    since_s = bench.time_s
    for _ in range(3):
        await bench.hold(0.0245, cell_voltage=to_v)
        await bench.hold(0.001, cell_voltage=from_v)
    assert bench.states(since_s) == []
    bench.set(cell_voltage=to_v)
    assert await bench.until(state, 0.027) >= 0.025


@pytest.mark.requirement("MOD-05", "COM-08")
@pytest.mark.parametrize(
    ("limit", "supply_ohm", "relief"),
    [
        ({"vin": 4.6}, 4, {"vin": 5.0}),
        ({"vin": 6.4}, 0, {"vin": 4.6}),
    ],
    ids=["input", "heat"],
)
async def test_a_current_that_a_limit_holds_down_does_not_terminate(
    bench, limit, supply_ohm, relief
):
    settings = {"theta_ja": 60 if supply_ohm else 1000}
    await power_up(bench, 4.18, 0.2, settings=settings, supply={"resistance": supply_ohm})
    assert bench.state == "cv"
    await bench.hold(3, **limit)
    assert 0.02 < bench.now.iout_a < 0.05
    await bench.hold(1, **relief)
    assert (bench.state, bench.now.iout_a) == ("cv", pytest.approx(0.1))
    assert set(bench.states()) == {"cc", "cv"}


@pytest.mark.requirement("MOD-05", "COM-08")
@pytest.mark.parametrize("mains_hz", [50, 60])
async def test_on_rectified_input_only_the_crests_decide(bench, mains_hz):
    mains = {"kind": "rectified", "voltage": 6, "frequency": mains_hz}
    await power_up(bench, 4.188, 0.2, supply=mains)
    await bench.run(1)
    assert set(bench.states()) == {"off", "cc", "cv"}
    bench.set(cell_voltage=4.192)
    await bench.until("done", 1.5)


@with_options
@pytest.mark.long
@pytest.mark.requirement("MOD-05", "MOD-07", "COM-02")
async def test_top_off_then_fold_back_feeds_the_load(bench):
    await power_up(bench, 4.195, 0.2)
    await bench.until("top_off", 0.1)
    await bench.run(60)
    assert (bench.now.vbat_v, bench.now.iout_a) == pytest.approx((4.2, 0.025))
    await bench.until("foldback", 61)
    assert [pulse.length_s for pulse in bench.pulses("state", "top_off")] == [120]
    await bench.hold(1, cell_voltage=4.15, load=0.3)
    assert (bench.now.vbat_v, bench.now.iout_a) == pytest.approx((4.15, 0.3), abs=1e-4)
    assert await settled(bench, temperature=60.2) == "paused", "MOD-02 holds here too"
    assert is_stopped(bench)
    assert await settled(bench, temperature=5.0) == "foldback"
    assert bench.now.iout_a == pytest.approx(0.25, abs=1e-4)
    await bench.hold(61, temperature=25.0)
    assert bench.state == "foldback"
    assert await settled(bench, load=0.8) == "cc"


@pytest.mark.requirement("MOD-07")
async def test_when_done_it_stops_and_the_cell_feeds_the_load(bench):
    await fill(bench)
    assert await settled(bench, load=0.3) == "done"
    assert is_stopped(bench)
    assert bench.now.ibat_a == pytest.approx(-0.3, abs=1e-4)


@pytest.mark.long
@pytest.mark.requirement("MOD-01", "MOD-12", "MOD-13", "COM-02")
async def test_recharge_is_100_mv_down_and_at_least_60_s_after_done(bench):
    await fill(bench)
    bench.set(cell_voltage=3.9)
    assert await bench.until("cc", 60.06) >= 60

    await fill(bench)
    assert await bench.until(lambda: bench.pin("nchg") == 1, 52) == 51.2
    await bench.hold(10, cell_voltage=4.103)
    await bench.hold(0.0245, cell_voltage=4.098)
    assert await settled(bench, cell_voltage=4.103) == "done"
    bench.set(cell_voltage=4.098)
    assert await bench.until("cc", 0.027) >= 0.025


@pytest.mark.requirement("MOD-11")
@pytest.mark.parametrize(("charge_v", "limit_v"), [(4.2, 4.368), (3.5, 3.64), (4.8, 4.992)])
async def test_a_battery_above_104_percent_stops_the_charge(bench, charge_v, limit_v):
    await power_up(bench, 3.3, settings={"v_charge": charge_v}, supply={"voltage": 5.5})
    await bench.hold(0.5, cell_voltage=limit_v - 0.002)
    assert (bench.state, cause(bench)) == ("done", "none")
    assert await settled(bench, cell_voltage=3.3, enable=False) == "off"
    assert await settled(bench, enable=True) == "cc"
    bench.set(cell_voltage=limit_v + 0.002)
    await bench.until("fault", 0.004)
    await bench.run(0.001)
    assert is_stopped(bench)
    assert cause(bench) == "battery_overvoltage"
    assert await settled(bench, cell_voltage=3.3) == "cc"


@pytest.mark.requirement("MOD-13", "COM-02")
@pytest.mark.parametrize(
    ("conditions", "shown"),
    [
        ({"cell_voltage": 0.0}, Blink(0.16, 1.12)),
        ({"cell_voltage": 2.5}, Blink(0.16, 1.12)),
        ({"cell_voltage": 3.7}, Blink(0.16, 1.12)),
        ({"cell_voltage": 4.15}, Blink(0.16, 1.12)),
        ({"cell_voltage": 4.4}, Blink(0.25, 0.25)),
        ({"temperature": 50.0}, DARK),
        ({"enable": False}, DARK),
        ({"vin": 0.0}, DARK),
    ],
    ids=str,
)
async def test_nchg(bench, conditions, shown):
    await power_up(bench, ohm=0.2)
    await settled(bench, **conditions)
    assert await lamps(bench, "nchg", lit_level=0) == (shown,)
