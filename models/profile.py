"""The digital behaviour of a charger as plain data. docs/timing.md gives each field's meaning."""

from dataclasses import dataclass
from enum import Enum


class StartLevel(Enum):
    """The battery level from which a cycle does not start."""

    ANY = "any"
    BELOW_RECHARGE = "below_recharge"
    BELOW_FULL = "below_full"


class Lamp(Enum):
    """What one status pin shows."""

    DARK = "dark"
    LIT = "lit"
    BLINK = "blink"
    TIMED = "timed"


# The first (red) and the second (green) status pin.
Code = tuple[Lamp, Lamp]
DARK: Code = (Lamp.DARK, Lamp.DARK)


@dataclass(frozen=True, kw_only=True)
class Profile:
    """A time of zero leaves its feature out, except where the timing rules say otherwise."""

    # Input
    sleep_without_headroom: bool = False
    input_loss_s: float = 0.0
    ride_through: bool = False
    dip_suspends: bool = False
    input_overvoltage: bool = False
    # Start of a cycle
    lamp_test: bool = False
    start_level: StartLevel = StartLevel.ANY
    activation_s: float = 0.0
    activate_only_when_low: bool = False
    precharge: bool = True
    phase_filter_s: float = 0.0
    # Safety
    precharge_timeout_s: float = 0.0
    charge_timeout_s: float = 0.0
    dip_restarts_timeout: bool = False
    cumulative_timeouts: bool = False
    slow_timeouts: bool = False
    refuse_short: bool = False
    detect_open: bool = False
    contact_window_s: float = 0.0
    discharge_overvoltage: bool = False
    stop_on_overvoltage: bool = False
    # Battery detection
    detect_s: float = 0.0
    wake_s: float = 0.0
    # End of a charge
    terminate_in_cv: bool = False
    filter_s: float = 1.5e-3
    float_s: float = 0.0
    min_float_s: float = 0.0
    float_in_cv: bool = False
    top_off_s: float = 0.0
    drop_watch_s: float = 0.0
    fold_back: bool = False
    lift_fold_back_limit: bool = False
    recharge_holdoff_s: float = 0.0
    # Temperature pin
    sense_window: bool = False
    sense_overrides: bool = False
    jeita: bool = False
    warm_zone: bool = False
    sense_filter_s: float = 1.5e-3
    # Strap pin and power path
    strap: bool = False
    diode_path: bool = False
    fet_dwell_s: float = 0.0
    # Status pins
    status_active_low: bool = True
    blink_period_s: float = 0.0
    blink_lit_s: float = 0.0
    done_lit_s: float = 0.0
    fault_period_s: float = 0.0
    lockout_code: Code = DARK
    short_code: Code = DARK
    precharge_code: Code = DARK
    charge_code: Code = DARK
    done_code: Code = DARK
    trouble_code: Code = DARK
    # Host
    report_cause: bool = False
    host_settings: bool = False
