"""SGM41566: the TSEN pin."""

import pytest

from tb.datasheet.sgm_checks import FALLING, RISING, SETTLE_S, across, output_ma, start_on

pytestmark = pytest.mark.part("sgm41566")

CHARGING, PAUSED, OFF = ("cc", 200), ("paused", 0), ("off", 0)


async def across_tsen(bench, level_v, direction):
    def read():
        return bench.state, output_ma(bench)

    return await across(bench, "sense_voltage", level_v, direction, read, margin=0.0002)


@pytest.mark.requirement("S66-02", "COM-11")
async def test_tsen_sources_38p6_ua_and_25p5_ua_once_below_102_mv(bench):
    await start_on(bench, 3.7, vin_v=0)
    assert bench.plant.sense_v == 0
    await bench.hold(SETTLE_S, vin=5.0)
    assert bench.plant.sense_v == pytest.approx(38.6e-6 * 10_000)

    # A 103AT is 3020 Ω at 60 °C, which gives 117 mV, and 2228 Ω at 70 °C, which gives 86 mV.
    for temperature_c, state, sense_v in (
        (60, "paused", 38.6e-6 * 3020),
        (70, "off", 25.5e-6 * 2228),
        (25, "cc", 38.6e-6 * 10_000),
    ):
        await bench.hold(SETTLE_S, temperature=temperature_c)
        assert (bench.state, bench.plant.sense_v) == (state, pytest.approx(sense_v))

    assert await across_tsen(bench, 0.102, FALLING) == [PAUSED, OFF]


@pytest.mark.requirement("S66-03")
async def test_only_a_tsen_driven_above_2v68_charges_with_no_temperature_check(bench):
    await start_on(bench, 3.7)
    await bench.hold(SETTLE_S, temperature=-40)
    assert (bench.state, bench.plant.sense_v) == ("paused", 2.4)
    assert await across_tsen(bench, 2.68, RISING) == [PAUSED, CHARGING]
    await bench.hold(SETTLE_S, temperature=60, sense_voltage=5.0)
    assert (bench.state, output_ma(bench)) == CHARGING
    await bench.hold(SETTLE_S, sense_voltage=2.675)
    assert (bench.state, output_ma(bench)) == PAUSED


@pytest.mark.requirement("S66-04", "COM-11")
async def test_charging_runs_only_inside_the_window(bench):
    await start_on(bench, 3.7)
    assert await across_tsen(bench, 0.190, FALLING) == [CHARGING, PAUSED]
    await bench.hold(SETTLE_S, sense_voltage=0.191)
    assert bench.state == "cc"
    assert await across_tsen(bench, 1.053, RISING) == [CHARGING, PAUSED]
    await bench.hold(SETTLE_S, sense_voltage=1.050)
    assert bench.state == "cc"

    await start_on(bench, 3.7)
    assert await across(bench, "temperature", 45, RISING, margin=0.25) == ["cc", "paused"]
    assert await across(bench, "temperature", 0, FALLING, margin=0.25) == ["cc", "paused"]
