"""The field cases' kinds with other numbers and settings, on the model engine."""

import pytest

from lincharge.sim import make_scenario, simulate
from lincharge.sim.errors import InputError


def failures(settings, steps, checks, battery_v=3.7):
    case = {
        "part": "modern",
        "duration": max(check.get("until", check["time"]) for check in checks),
        "settings": settings,
        "cell": {"model": "source", "voltage": battery_v, "resistance": 0},
        "at": steps,
        "expect": checks,
    }
    return simulate(make_scenario(case), engine="model").failures


@pytest.mark.parametrize(
    ("settings", "key", "values", "states"),
    [
        ({"v_hysteresis": 0.3}, "cell_voltage", (2.71, 2.69), ("cc", "precharge")),
        ({"overvoltage_ratio": 1.02}, "cell_voltage", (4.28, 4.29), ("done", "fault")),
        ({"v_input_max": 10}, "vin", (9.9, 10.1, 9.95, 9.85), ("cc", "off", "off", "cc")),
        ({"temp_hysteresis": 5}, "temperature", (45.1, 40.1, 39.9), ("paused", "paused", "cc")),
        ({"temp_hysteresis": 5}, "temperature", (-0.1, 4.9, 5.1), ("paused", "paused", "cc")),
    ],
    ids=str,
)
def test_a_setting_moves_its_threshold(settings, key, values, states):
    steps = [{"time": 1 + n, key: value} for n, value in enumerate(values)]
    checks = [{"time": 1.9 + n, "state": state} for n, state in enumerate(states)]
    assert failures(settings, steps, checks) == ()
    assert failures({}, steps, checks)


@pytest.mark.parametrize(("battery_v", "state"), [(3.99, "cc"), (4.01, "done")])
def test_the_warm_zone_lowers_the_voltage_by_its_setting(battery_v, state):
    settings = {"warm_zone": "on", "v_warm_drop": 0.2}
    checks = [{"time": 1, "state": state}]
    assert failures(settings, [{"temperature": 50}], checks, battery_v) == ()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"v_input": 5.5, "v_input_max": 5.6}, "v_input_max must lie over 150 mV above"),
        ({"v_charge": 3.5, "v_warm_drop": 0.3, "v_precharge": 3.2}, "v_precharge must lie below"),
        ({"temp_warm": 65}, r"temp_warm \(65 °C\), temp_hot \(60 °C\) must rise"),
        ({"temp_cool": 30, "temp_hysteresis": 10}, "20 °C from cool to warm"),
        ({"c_out": "470uF", "i_charge": "47mA"}, "cannot fill c_out"),
    ],
    ids=str,
)
def test_settings_that_contradict_each_other_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        make_scenario({"part": "modern", "settings": settings})


@pytest.mark.parametrize("drain_a", [0, 1e-3])
@pytest.mark.parametrize("output_f", [1e-6, 470e-6])
@pytest.mark.parametrize("charge_a", [0.048, 1.0])
def test_removal_and_return_take_2_s_on_any_board(charge_a, output_f, drain_a):
    steps = [{"load": drain_a}, {"time": 1, "connected": False}, {"time": 6, "connected": True}]
    checks = [
        {"time": 3, "until": 6, "state": "no_battery", "nchg": 1},
        {"time": 8, "state": "cc"},
    ]
    assert failures({"i_charge": charge_a, "c_out": output_f}, steps, checks) == ()


@pytest.mark.parametrize(("output_f", "detect_a"), [(1e-6, 0), (10e-6, 190e-6), (220e-6, 0)])
@pytest.mark.parametrize(
    ("charge_v", "precharge_v", "hysteresis_v"),
    [(4.2, 3.0, 0.1), (4.8, 2.0, 0.5), (4.8, 3.4, 0.02), (3.5, 2.0, 0.5), (3.5, 3.2, 0.02)],
)
def test_a_removal_when_done_takes_just_under_2_s(
    charge_v, precharge_v, hysteresis_v, output_f, detect_a
):
    """A much quicker find would mean a needless bleed."""
    settings = {"v_charge": charge_v, "v_precharge": precharge_v, "v_hysteresis": hysteresis_v}
    settings |= {"c_out": output_f, "i_detect": detect_a}
    steps = [{"vin": 5.5}, {"time": 1, "connected": False}]
    checks = [
        {"time": 1, "state": "done"},
        {"time": 2.8, "state": "detect"},
        {"time": 3, "until": 6, "state": "no_battery"},
    ]
    assert failures(settings, steps, checks, charge_v) == ()


def test_a_worn_cell_that_rests_under_the_recharge_level_gives_only_the_bleed():
    case = {
        "part": "modern",
        "duration": 180,
        "settings": {"c_out": 470e-6},
        "cell": {"voltage": 4.05, "resistance": 5, "capacity": 0.2},
        "expect": [{"time": 1, "until": 60, "state": "done"}],
    }
    result = simulate(make_scenario(case), engine="model")
    assert result.failures == ()
    # The bleed is 1 mA here, and the sink 23.5 mA.
    assert -result.totals.charge_ah * 3600 / case["duration"] == pytest.approx(1e-3, rel=0.1)


@pytest.mark.parametrize(("battery_v", "state"), [(2.5, "precharge"), (3.2, "cc"), (4.2, "done")])
def test_a_protector_that_closes_during_detect_is_not_taken_for_full(battery_v, state):
    steps = [{"connected": False}, {"time": 1.2, "connected": True}]
    checks = [{"time": 1.2, "state": "detect"}, {"time": 2, "until": 8, "state": state}]
    assert failures({}, steps, checks, battery_v) == ()


@pytest.mark.parametrize(("period_s", "on_s"), [(0.02, 0.005), (0.1, 0.05), (2.0, 0.1)])
def test_the_precharge_timer_adds_up_any_chopped_input(period_s, on_s):
    steps = [
        {"time": on_s, "vin": 0, "every": period_s},
        {"time": period_s, "vin": 5, "every": period_s},
    ]
    due_s = period_s / on_s
    checks = [
        {"time": 0, "until": due_s, "cause": "none"},
        {"time": 1.1 * due_s, "cause": "precharge_timeout"},
    ]
    assert failures({"t_precharge": 1}, steps, checks, battery_v=2.0) == ()


def test_no_battery_is_steady_in_the_cool_zone_with_the_largest_capacitor():
    steps = [{"temperature": 5}, {"time": 1, "connected": False}]
    checks = [{"time": 3, "until": 8, "state": "no_battery"}]
    assert failures({"i_charge": 0.048, "c_out": 470e-6}, steps, checks) == ()
