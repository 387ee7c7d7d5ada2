"""4001BS: two cells and an external pass transistor."""

from lincharge.models.analog_figures import (
    AnalogFigures,
    Consumption,
    Levels,
    Threshold,
    falls_at,
    rises_at,
)
from lincharge.models.parts.base import Charger, Part, Setting, Settings, output_capacitor
from lincharge.models.profile import Lamp, Profile, StartLevel
from lincharge.models.signals import Flag, Strap

TRANSISTOR_OHM = 0.1

PROFILE = Profile(
    sleep_without_headroom=True,
    start_level=StartLevel.BELOW_FULL,
    precharge_timeout_s=30 * 60,
    terminate_in_cv=True,
    blink_period_s=0.5,
    blink_lit_s=0.25,
    lockout_code=(Lamp.LIT, Lamp.DARK),
    short_code=(Lamp.BLINK, Lamp.DARK),
    precharge_code=(Lamp.LIT, Lamp.DARK),
    charge_code=(Lamp.LIT, Lamp.DARK),
    done_code=(Lamp.DARK, Lamp.LIT),
    trouble_code=(Lamp.BLINK, Lamp.DARK),
)


def _charger(settings: Settings) -> Charger:
    sense_ohm = float(settings["r1"])
    charge_v = 8.4 + 0.01 * float(settings["r10"]) / 1e3
    levels = Levels(
        charge_v=charge_v,
        comparators_v={
            Flag.ABOVE_SHORT: rises_at(0.8),
            Flag.ABOVE_PRECHARGE: rises_at(6.0),
            Flag.ABOVE_RECHARGE: falls_at(charge_v - 0.25),
            Flag.ABOVE_FULL: rises_at(charge_v),
        },
    )
    analog = AnalogFigures(
        levels={Strap.GROUND: levels},
        charge_a=0.150 / sense_ohm,
        precharge_a=0.018 / sense_ohm,
        termination_a=0.015 / sense_ohm,
        lockout_v=rises_at(4.0),
        headroom_v={Flag.HEADROOM: Threshold(0.005, 0.0)},
        pass_ohm=sense_ohm + TRANSISTOR_OHM,
        output_f=float(settings["c_out"]),
        consumption=Consumption(
            charging_a=2e-3,
            standby_a=2e-3,
            off_a=2e-3,
            battery_a=10e-6,
            battery_standby_a=10e-6,
            battery_off_a=10e-6,
            battery_unpowered_a=7e-6,
        ),
    )
    return Charger(profile=PROFILE, analog=analog)


PART = Part(
    name="4001bs",
    title="4001BS: two cells, external pass transistor",
    make_charger=_charger,
    status_pins=("leds", "ledt"),
    supply_v=9.0,
    cell_series=2,
    max_supply_v=12.0,
    cell_capacity_ah=1.0,
    settings=(
        Setting(
            name="r1",
            meaning="Sense resistor: the current is 150 mV over it",
            default=0.3,
            unit="ohm",
            minimum=0.03,
            maximum=30,
        ),
        Setting(
            name="r10",
            meaning="Raises the charge voltage by 10 mV a kΩ",
            default=0,
            unit="ohm",
            minimum=0,
            maximum=100e3,
        ),
        output_capacitor(4.7e-6, 47e-6),
    ),
    assumptions=(
        "Precharge times out after 30 min into the abnormal state; lockout or sleep clears it.",
        "A cycle starts above the 4.0 V lockout, as the flow chart has it, not above 8.4 V.",
        "The pass transistor adds 0.1 Ω to R1; the blocking diode's drop is left out.",
    ),
)
