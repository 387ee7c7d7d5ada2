"""`modern`: the JEITA zones, and a broken NTC."""

import pytest

from tb.datasheet.modern_rig import OPTIONS, cause, power_up, settled
from tb.datasheet.readings import is_stopped

pytestmark = pytest.mark.part("modern")


@pytest.mark.requirement("MOD-02", "COM-11")
async def test_each_zone_has_3_degrees_of_hysteresis(bench):
    await power_up(bench)
    for temperature_c, current_a, why in (
        *((10.1, 0.5, "none"), (9.9, 0.25, "none"), (0.1, 0.25, "none"), (-0.1, 0, "cold")),
        *((2.9, 0, "cold"), (3.1, 0.25, "none"), (12.9, 0.25, "none"), (13.1, 0.5, "none")),
        *((44.9, 0.5, "none"), (45.1, 0, "hot"), (42.1, 0, "hot"), (41.9, 0.5, "none")),
    ):
        state = await settled(bench, temperature=temperature_c)
        assert (state, cause(bench)) == ("cc" if current_a else "paused", why), temperature_c
        assert bench.now.pass_a == pytest.approx(current_a)


@pytest.mark.requirement("MOD-02", "COM-05")
@pytest.mark.parametrize(
    ("temperature_c", "current_a", "why"),
    [
        *((-40.0, 0, "cold"), (-0.1, 0, "cold"), (0.1, 0.25, "none"), (9.9, 0.25, "none")),
        *((10.1, 0.5, "none"), (44.9, 0.5, "none"), (45.1, 0, "hot"), (125.0, 0, "hot")),
    ],
)
async def test_no_current_flows_before_the_zone_is_known(bench, temperature_c, current_a, why):
    await power_up(bench, temperature=temperature_c)
    assert cause(bench) == why
    assert max(0, *(sample.iout_a for sample in bench.samples)) == pytest.approx(current_a)


@pytest.mark.requirement("MOD-02", "COM-04")
async def test_the_zone_is_filtered_for_50_ms(bench):
    await power_up(bench)
    for now_c, next_c, state in ((25.0, 50.0, "paused"), (50.0, 25.0, "cc")):
        since_s = bench.time_s
        await bench.hold(0.0495, temperature=next_c)
        await settled(bench, temperature=now_c)
        assert bench.states(since_s) == []
        bench.set(temperature=next_c)
        assert await bench.until(state, 0.052) >= 0.05


@pytest.mark.part("modern", **OPTIONS)
@pytest.mark.requirement("MOD-02")
async def test_the_warm_zone_is_100_mv_lower(bench):
    await power_up(bench, 4.05, 0.5)
    for temperature_c, state, pin_v in (
        *((44.9, "cv", 4.2), (45.1, "cv", 4.1), (59.9, "cv", 4.1), (60.1, "paused", 4.05)),
        *((57.1, "paused", 4.05), (56.9, "cv", 4.1), (42.1, "cv", 4.1), (41.9, "cv", 4.2)),
    ):
        assert await settled(bench, temperature=temperature_c) == state
        assert bench.now.vbat_v == pytest.approx(pin_v, abs=1e-4)


@pytest.mark.requirement("MOD-02", "MOD-09")
async def test_precharge_and_battery_detection_keep_to_the_zones(bench):
    await power_up(bench, 2.5, temperature=5.0)
    assert bench.now.iout_a == pytest.approx(0.025)
    bench.set(connected=False)
    await bench.until("no_battery", 2)
    assert await settled(bench, temperature=-1.0) == "paused"
    since_s = bench.time_s
    await bench.hold(3, connected=True)
    assert is_stopped(bench)
    assert bench.changes("fet_on", since_s) == []


@pytest.mark.requirement("MOD-03")
@pytest.mark.parametrize("pin_v", [0.0, 0.04, 2.46, 2.5, 5.0])
async def test_an_open_or_shorted_ntc_pauses(bench, pin_v):
    await power_up(bench, sense_voltage=pin_v)
    assert (bench.state, cause(bench)) == ("paused", "sensor")
    assert bench.changes("fet_on") == []
    assert await settled(bench, sense_voltage=None) == "cc"
    assert await settled(bench, sense_voltage=pin_v) == "paused"
    assert is_stopped(bench)
