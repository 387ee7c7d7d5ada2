"""Each way in which the ADC can fail, during a charge."""

import pytest
from cocotb.triggers import Timer

from lincharge.models.signals import Cause
from tb.adc.board import DRIVES, SampledBoard
from tb.adc.slots import DESIGN, on_slot

pytestmark = pytest.mark.design(DESIGN)

TOP_CODE = 4095
# The time of two scans and two ticks after the last good scan, which may still be under way.
SLOW_SCAN_S = 0.0125
STOP_S = 3 * SLOW_SCAN_S + 0.001


async def charging(dut, slot, time_s=0.3):
    board = SampledBoard(dut, slot)
    await board.start(3.7)
    await board.run(time_s)
    assert (board.state, board.outputs["stage_enable_o"]) == ("cc", 1)
    return board


def fail(board, failure):
    if isinstance(failure, str):
        board.break_miso(failure)
    else:
        board.stuck = dict(failure)


def assert_stopped(board, since_s, within_s):
    stop = board.changes("stage_enable_o")[-1]
    assert stop.value == 0
    assert 0 < stop.time_s - since_s <= within_s
    assert not any(board.outputs[port] for port in DRIVES)


FAILURES = (
    *("high", "low", "floating"),
    *({"vbat": TOP_CODE}, {"vin": TOP_CODE}, {"current": TOP_CODE}, {"current": 0}),
)
QUICK_FAILURES = ("floating", {"vbat": TOP_CODE}, {"current": 0})


@pytest.mark.requirement("ADC-08", "ADC-09")
@pytest.mark.parametrize(
    "failure",
    [
        pytest.param(failure, marks=() if failure in QUICK_FAILURES else pytest.mark.soak)
        for failure in FAILURES
    ],
    ids=str,
)
async def test_a_failure_stops_a_part_that_rides_through_a_lost_input(dut, failure):
    board = await charging(dut, "sgm40567", 0.075)
    since_s = board.time_s
    fail(board, failure)
    await board.run(0.1)
    assert_stopped(board, since_s, STOP_S)
    assert (board.state, board.outputs["adc_fault_o"]) == ("fault", 1)
    assert board.changes("state_o")[-1].time_s < 0.16, "the first blink would still be lit"
    assert board.outputs["status_o"] == 0b11


@pytest.mark.requirement("ADC-08")
@pytest.mark.parametrize(
    ("part", "failure", "dark"),
    [
        on_slot("modern", "floating", 0b11),
        *(on_slot("em78p156", failure, 0b00) for failure in FAILURES[:3]),
    ],
)
async def test_with_no_adc_it_never_starts(dut, part, failure, dark):
    board = SampledBoard(dut, part)
    board.break_miso(failure)
    await board.start(3.7)
    await board.run(0.1)
    assert board.states() == ["off", "fault"]
    assert (len(board.changes("stage_enable_o")), board.outputs["status_o"]) == (1, dark)


@pytest.mark.requirement("ADC-02", "ADC-08")
async def test_one_lost_scan_is_forgiven(dut):
    board = await charging(dut, "sgm40567", 0.075)
    for _ in range(4):
        await dut.cs_n.falling_edge
        board.break_miso("high")
        await board.run(0.002)
        board.break_miso("none")
        await board.run(0.026)
    assert board.states() == ["off", "activate", "cc"]


@pytest.mark.soak
@pytest.mark.requirement("ADC-10")
async def test_vbat_stuck_at_zero_stops_until_the_charger_is_disabled(dut):
    board = await charging(dut, "sgm40567", 0.075)
    since_s = board.time_s
    board.stuck = {"vbat": 0}
    await board.run(1.5)
    assert_stopped(board, since_s + 0.25, SLOW_SCAN_S)
    dut.enable.value = 0
    await board.run(0.025)
    dut.enable.value = 1
    await board.run(1.05, until="precharge")


@pytest.mark.requirement("ADC-09")
@pytest.mark.parametrize(
    ("part", "stuck", "state", "within_s"),
    [
        on_slot("modern", {"sense": 0}, "paused", 0.08, soak=True),
        on_slot("modern", {"sense": TOP_CODE}, "paused", 0.08),
        on_slot("sgm41566", {"sense": 0}, "off", 0.03),
        on_slot("sgm41566", {"sense": TOP_CODE}, "paused", 0.03),
        on_slot("sgm41566", {"vin": 0}, "off", 0.68),
        on_slot("sm5201", {"vin": 0}, "off", 0.03),
    ],
    ids=str,
)
async def test_the_core_stops_for_the_other_rails(dut, part, stuck, state, within_s):
    board = await charging(dut, part, 0.125)
    since_s = board.time_s
    board.stuck = stuck
    await board.run(within_s + 0.025)
    assert_stopped(board, since_s, within_s)
    assert (board.state, board.outputs["adc_fault_o"]) == (state, 0)
    board.stuck = {}
    await board.run(0.2, until="cc")


@pytest.mark.requirement("ADC-11")
async def test_a_failure_holds_the_safety_timer_and_does_not_clear_it(dut):
    """This build's precharge timer is 3 s, and runs at half speed while the stage settles."""
    board = SampledBoard(dut, "modern")
    await board.start(2.5)
    await board.run(1.5)
    board.break_miso("floating")
    await board.run(0.1)
    board.break_miso("none")
    mended_s = board.time_s
    await board.run(3)
    assert board.states() == ["off", "precharge", "fault", "precharge", "fault"]
    assert board.outputs["cause_o"] == Cause.PRECHARGE_TIMEOUT
    on, off, on_again, off_again = (time_s for time_s, _ in board.changes("stage_enable_o")[1:])
    assert 1 < on_again - mended_s < 1 + 2 * SLOW_SCAN_S
    assert off - on + off_again - on_again == pytest.approx(3 + 0.265, abs=0.005)


@pytest.mark.requirement("ADC-01", "ADC-08", "ADC-12")
@pytest.mark.parametrize("slot", [on_slot(f"{mhz} MHz") for mhz in (12, 25, 27)])
async def test_a_board_clock_meets_the_adc_timing_and_stops_in_time(dut, slot):
    board = SampledBoard(dut, slot, noise_codes=0, offset_codes=0)
    await board.start(3.7)
    await board.run(0.0003)
    assert {
        name: board.outputs[f"{name}_code_o"] for name in board.ideal_codes
    } == board.ideal_codes
    if slot == "12 MHz":
        await board.run(0.0014)
        assert board.outputs["stage_enable_o"]
        since_s, stop_s = board.time_s, 0.0022
        board.break_miso("low")
        await board.run(stop_s)
        assert_stopped(board, since_s, stop_s)


@pytest.mark.soak
@pytest.mark.parametrize(
    ("half_period_ps", "time_s", "rules"),
    [
        (1000, 2e-6, "tHD.*tCSH.*tSUCS.*tSU.*tLO.*fCLK high.*tHI"),
        (41_000, 5e-5, r"'fCLK high'\]"),
        (4_200_000, 1e-3, r"\['fCLK low'\]"),
    ],
)
async def test_the_adc_model_objects_to_a_wrong_clock(dut, half_period_ps, time_s, rules):
    board = SampledBoard(dut, "12 MHz")
    await board.start(3.7)
    dut.half_period_ps.value = half_period_ps
    with pytest.raises(AssertionError, match=rules):
        await board.run(time_s)


@pytest.mark.requirement("ADC-12")
async def test_reset_turns_the_stage_off_with_no_clock_edge(dut):
    board = await charging(dut, "sgm40567", 0.075)
    await dut.voltage_set.rising_edge
    await Timer(1, "us")
    dut.rst_n.value = 0
    await Timer(1, "ns")
    assert not any(board.outputs[port] for port in DRIVES)
    assert (board.outputs["adc_cs_no"], board.outputs["status_o"], board.state) == (1, 0b11, "off")
