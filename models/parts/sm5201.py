"""SM5201: the classic five-pin charger."""

from lincharge.models.analog_figures import (
    AnalogFigures,
    Consumption,
    Levels,
    Threshold,
    falls_at,
    rises_at,
)
from lincharge.models.parts.base import (
    Charger,
    Part,
    Setting,
    Settings,
    output_capacitor,
    thermal_resistance,
)
from lincharge.models.profile import Lamp, Profile
from lincharge.models.signals import Flag, Strap

PROFILE = Profile(
    sleep_without_headroom=True,
    terminate_in_cv=True,
    filter_s=1.8e-3,
    short_code=(Lamp.LIT, Lamp.DARK),
    precharge_code=(Lamp.LIT, Lamp.DARK),
    charge_code=(Lamp.LIT, Lamp.DARK),
)


def _charger(settings: Settings) -> Charger:
    prog_ohm = float(settings["r_prog"])
    charge_a = 1000 / prog_ohm
    levels = Levels(
        charge_v=4.2,
        comparators_v={
            Flag.ABOVE_PRECHARGE: rises_at(2.9, 0.08),
            Flag.ABOVE_RECHARGE: falls_at(4.05),
        },
    )
    analog = AnalogFigures(
        levels={Strap.GROUND: levels},
        charge_a=charge_a,
        precharge_a=charge_a / 10,
        termination_a=max(charge_a / 10, float(settings["termination_floor"])),
        lockout_v=rises_at(3.6, 0.2),
        headroom_v={Flag.HEADROOM: Threshold(0.1, 0.03)},
        shutdown_v=rises_at(1.2),
        monitor_ohm=prog_ohm / 1000,
        pass_ohm=1.5,
        output_f=float(settings["c_out"]),
        die_limit_c=float(settings["die_limit"]),
        die_c_per_w=float(settings["theta_ja"]),
        consumption=Consumption(
            charging_a=150e-6,
            standby_a=40e-6,
            off_a=40e-6,
            battery_standby_a=2.5e-6,
            battery_off_a=1e-6,
            battery_unpowered_a=1e-6,
        ),
    )
    return Charger(profile=PROFILE, analog=analog)


PART = Part(
    name="sm5201",
    title="SM5201: the classic five-pin charger",
    make_charger=_charger,
    status_pins=("chrg",),
    shutdown_pin="PROG",
    max_supply_v=6.5,
    cell_capacity_ah=0.4,
    settings=(
        Setting(
            name="r_prog",
            meaning="The current is 1000 V over it",
            default=5e3,
            unit="ohm",
            minimum=2e3,
            maximum=200e3,
        ),
        Setting(
            name="termination_floor",
            meaning="The least termination current; 0 leaves a tenth of the set current",
            default=0.02,
            unit="A",
            minimum=0,
            maximum=0.1,
        ),
        Setting(
            name="die_limit",
            meaning="Die temperature that the thermal loop holds; the datasheet also says 135 °C",
            default=120,
            unit="degC",
            minimum=80,
            maximum=150,
        ),
        output_capacitor(),
        thermal_resistance(220, assumed=True),
    ),
    assumptions=(
        "CHRG is released when done or shut down.",
        "Asleep or shut down, it takes 1 µA from the battery.",
    ),
)
