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
    clamp,
    output_capacitor,
    thermal_resistance,
)
from lincharge.models.parts.tolerances import ASSUMED_VOLTAGE, Figures, Tolerance, factor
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


def _tolerances(settings: Settings) -> tuple[Tolerance, ...]:
    # The limits are published at 100 mA and at 400 mA. Assumed: a straight line between them.
    share = clamp((1000 / float(settings["r_prog"]) - 0.1) / 0.3, 0, 1)
    low, high = 0.9 + share * (250 / 400 - 0.9), 1.1 + share * (450 / 400 - 1.1)
    return (
        ASSUMED_VOLTAGE,
        factor("charge_current", low, 1, high, "SM-01"),
        factor("termination_current", 8, 10, 12, "SM-03"),
        factor("precharge_current", 8, 10, 12, "SM-02"),
        Tolerance("precharge_level", "V", 2.8, 2.9, 3.0, "SM-02"),
        Tolerance("recharge_drop", "V", 0.1, 0.15, 0.2, "SM-05"),
        Tolerance("precharge_hysteresis", "V", 0.06, 0.08, 0.1, "SM-02"),
        Tolerance("lockout_level", "V", 3.4, 3.6, 3.8, "SM-06"),
        Tolerance("lockout_hysteresis", "V", 0.15, 0.2, 0.3, "SM-06"),
        Tolerance("headroom_rising", "V", 0.06, 0.1, 0.14, "SM-07"),
        Tolerance("headroom_falling", "V", 0.005, 0.03, 0.05, "SM-07"),
        Tolerance("shutdown_level", "V", 1.15, 1.2, 1.25, "SM-08"),
    )


def _nearest_settings(_charge_v: float, charge_a: float) -> Settings:
    return {"r_prog": clamp(1000 / charge_a, 2e3, 200e3)}


def _charger(settings: Settings, figures: Figures) -> Charger:
    prog_ohm = float(settings["r_prog"])
    charge_a = 1000 / prog_ohm
    charge_v = 4.2 * figures["charge_voltage"]
    termination_a = max(charge_a / 10, float(settings["termination_floor"]))
    levels = Levels(
        charge_v=charge_v,
        comparators_v={
            Flag.ABOVE_PRECHARGE: rises_at(
                figures["precharge_level"], figures["precharge_hysteresis"]
            ),
            Flag.ABOVE_RECHARGE: falls_at(charge_v - figures["recharge_drop"]),
        },
    )
    analog = AnalogFigures(
        levels={Strap.GROUND: levels},
        charge_a=charge_a * figures["charge_current"],
        precharge_a=charge_a / 10 * figures["precharge_current"],
        termination_a=termination_a * figures["termination_current"],
        lockout_v=rises_at(figures["lockout_level"], figures["lockout_hysteresis"]),
        headroom_v={
            Flag.HEADROOM: Threshold(figures["headroom_rising"], figures["headroom_falling"])
        },
        shutdown_v=rises_at(figures["shutdown_level"]),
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
    nearest_settings=_nearest_settings,
    make_tolerances=_tolerances,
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
