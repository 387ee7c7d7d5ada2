"""The `Profile` that matches wearable_charger.sv."""

from lincharge.models.profile import Lamp, Profile

PROFILE = Profile(
    input_loss_s=0.5,
    dip_suspends=True,
    phase_filter_s=0.01,
    precharge_timeout_s=60,
    cumulative_timeouts=True,
    terminate_in_cv=True,
    filter_s=0.01,
    recharge_holdoff_s=5,
    jeita=True,
    sense_filter_s=0.02,
    precharge_code=(Lamp.LIT, Lamp.DARK),
    charge_code=(Lamp.LIT, Lamp.DARK),
    done_code=(Lamp.DARK, Lamp.LIT),
)
