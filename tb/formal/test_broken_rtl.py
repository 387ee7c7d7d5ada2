"""Every property fails on a deliberately broken copy of the RTL."""

from pathlib import Path
from typing import NamedTuple

import pytest

from lincharge import rtl
from tb.formal.parts import PARTS
from tb.formal.runner import elaborate, property_tags, run_job


class Breakage(NamedTuple):
    part: str
    edits: dict[str, str]
    fails: str
    job: str = "step"


QUICK = {
    "a 4 h timer 1 ms late": Breakage(
        "em78p156",
        {"ChargeTimeoutMs(4 * 60 * MinuteMs)": "ChargeTimeoutMs(4 * 60 * MinuteMs + 1)"},
        "charge_time_is_bounded timeout_is_a_fault",
    ),
    "no way out of an illegal state": Breakage(
        "sm5201",
        {" || !legal;": ";"},
        "any_state_becomes_legal illegal_state_turns_off",
        "upset",
    ),
    "compensation again and again": Breakage(
        "sgm40567",
        {"DropWatch && !compensated_q ?": "DropWatch ?"},
        "compensation_once_a_cycle taper_ends_charge float_time_is_bounded",
    ),
}
SLOW = {
    "times a little long": Breakage(
        "sgm40567",
        {
            "InputLossMs(1280)": "InputLossMs(1281)",
            "ActivationUs(20_000)": "ActivationUs(20_500)",
            "DropWatchMs(1280)": "DropWatchMs(1281)",
            "FetDwellMs(128)": "FetDwellMs(129)",
            "BlinkLitMs(160)": "BlinkLitMs(161)",
            "DoneLitMs(51_200)": "DoneLitMs(51_201)",
        },
        "no_current_in_lockout off_only_without_power activation_is_exact drop_watch_is_exact "
        "fet_or_diode blink_period_and_duty done_lamp_is_timed",
    ),
    "outputs unguarded": Breakage(
        "sgm40567",
        {
            "conducts && !use_fet": "conducts",
            "above_middle_i && !below_middle_i": "above_middle_i",
            "below_middle_i && !above_middle_i": "below_middle_i",
            "good_i && above_wake_i ?": "good_i ?",
            "compensated_d_i && ChargingStates[state_d_i]": "compensated_d_i",
            "LiftFoldBackLimit(1'b1)": "LiftFoldBackLimit(1'b0)",
        },
        "never_fet_and_diode never_sink_and_source balances_only_when_charging strap_is_decoded "
        "voltage_reference current_reference",
    ),
    "protections left out": Breakage(
        "sgm41566",
        {
            "94 * MinuteMs": "95 * MinuteMs",
            "DischargeOvervoltage(1'b1)": "DischargeOvervoltage(1'b0)",
            "ActivateOnlyWhenLow(1'b1)": "ActivateOnlyWhenLow(1'b0)",
            "good_i && reads_grounded;": "reads_grounded;",
            "FlagEnable] && !sense_grounded": "FlagEnable]",
            ".pause_i(!sense_inside)": ".pause_i(1'b0)",
        },
        "precharge_time_is_bounded discharges_overvoltage cycle_starts bias_drops_when_grounded "
        "no_current_when_disabled no_current_out_of_window pause_follows_zone",
    ),
    "faults mishandled": Breakage(
        "em78p156",
        {
            "RefuseShort(1'b1)": "RefuseShort(1'b0)",
            "LampTest(1'b1)": "LampTest(1'b0)",
            "timed_out = Timeouts && timed_out_q": "timed_out = 1'b0",
            "ChargeTimeoutMs(4 * 60 * MinuteMs)": "ChargeTimeoutMs(4 * 60 * MinuteMs - 1)",
        },
        "no_current_into_bad_battery bad_battery_is_reported lamp_test_lasts_a_period "
        "timeout_stays_latched fault_has_a_cause",
    ),
    "the sequence wrong": Breakage(
        "sm5201",
        {
            "low_o = Precharge && !above_precharge_i": "low_o = 1'b0",
            "FilterUs(1800)": "FilterUs(1500)",
            "FoldBack ? lincharge_pkg::StateFoldback :": "1'b1 ? lincharge_pkg::StateFoldback :",
        },
        "no_full_current_when_low precharge_follows_level charge_goes_on recharge_is_filtered "
        "state_is_legal",
    ),
    "the output register wrong": Breakage(
        "sm5201",
        {
            "{2{StatusActiveLow}}, 21'd0}": "2'b00, 21'h10010}",
            "else if (tick_i) outputs_q": "else outputs_q",
        },
        "reset_is_safe current_follows_state steady_lamps outputs_change_on_ticks "
        "spare_pins_are_low",
    ),
}
BREAKAGES = QUICK | SLOW


def broken_copy(edits: dict[str, str], folder: Path) -> list[Path]:
    texts = {folder / path.name: path.read_text("utf-8") for path in rtl.sources()}
    for old, new in edits.items():
        assert any(old in text for text in texts.values()), f"the RTL no longer has {old!r}"
        texts = {path: text.replace(old, new) for path, text in texts.items()}
    for path, text in texts.items():
        path.write_text(text, "utf-8")
    return list(texts)


@pytest.mark.parametrize(
    "name", [*QUICK, *(pytest.param(name, marks=pytest.mark.soak) for name in SLOW)]
)
def test_a_broken_copy_fails_its_properties(name, tmp_path):
    breakage = BREAKAGES[name]
    part, work = PARTS[breakage.part], tmp_path / "work"
    elaborate(part, broken_copy(breakage.edits, tmp_path), work)
    outcome = run_job(part, breakage.job, work)
    assert outcome.status == "FAIL", outcome
    assert set(breakage.fails.split()) <= set(outcome.failed), outcome


def test_every_property_has_a_breakage():
    broken = {name for breakage in BREAKAGES.values() for name in breakage.fails.split()}
    assert broken == set(property_tags())
