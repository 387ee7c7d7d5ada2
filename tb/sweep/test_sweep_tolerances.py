"""A scenario's [corner] gives the datasheets' limits."""

import pytest

from lincharge.models.parts import PARTS
from lincharge.sim import InputError, State, make_scenario, simulate

EVERY_FIGURE = [(name, each) for name, part in PARTS.items() for each in part.tolerances()]


def settled(part, corner, cell_v, *, settings=None, ohm=0.1, vin=None):
    """The last row of a short run against a battery simulator."""
    tables = {
        "part": part,
        "duration": 2,
        "corner": corner,
        "settings": settings or {},
        "cell": {"model": "source", "voltage": cell_v, "resistance": ohm},
        "supply": {"voltage": vin} if vin else {},
    }
    trace = simulate(make_scenario(tables), engine="model", keep_trace=True).trace
    return {name: column[-1] for name, column in trace.items()}


@pytest.mark.parametrize(
    ("part", "settings", "figure", "cell_v", "limits_a"),
    [
        ("em78p156", {}, "charge_current", 3.7, (0.400, 0.500)),
        ("em78p156", {}, "precharge_current", 2.5, (0.100, 0.200)),
        ("4001bs", {"r1": 1}, "charge_current", 7.4, (0.135, 0.165)),
        ("4001bs", {"r1": 1}, "precharge_current", 5.0, (0.010, 0.028)),
        ("sm5201", {"r_prog": "10k"}, "charge_current", 3.7, (0.090, 0.110)),
        ("sm5201", {"r_prog": "2.5k", "theta_ja": 50}, "charge_current", 3.7, (0.250, 0.450)),
        ("sm5201", {"r_prog": "10k"}, "precharge_current", 2.5, (0.008, 0.012)),
        ("sgm40567", {}, "charge_current", 3.7, (0.180, 0.220)),
        ("sgm41566", {}, "precharge_current", 2.5, (0.016, 0.024)),
        ("modern", {}, "charge_current", 3.7, (0.450, 0.550)),
    ],
)
def test_currents_at_the_pin(part, settings, figure, cell_v, limits_a):
    found = [settled(part, {figure: end}, cell_v, settings=settings) for end in ("min", "max")]
    assert [row["iout_a"] for row in found] == pytest.approx(limits_a, abs=1.5e-4)


@pytest.mark.parametrize(
    ("part", "cell_v", "limits_v"),
    [
        ("em78p156", 4.0, (4.18, 4.235)),
        ("4001bs", 8.0, (8.32, 8.48)),
        *((part, 4.0, (4.158, 4.242)) for part in ("sm5201", "sgm40567", "sgm41566", "modern")),
    ],
)
def test_charge_voltage_at_the_pin(part, cell_v, limits_v):
    found = [settled(part, {"charge_voltage": end}, cell_v, ohm=2) for end in ("min", "max")]
    assert [row["state"] for row in found] == ["cv", "cv"]
    assert [row["vbat_v"] for row in found] == pytest.approx(limits_v, abs=1e-9)


@pytest.mark.parametrize(
    ("part", "figure", "conditions", "states"),
    [
        ("sm5201", "precharge_level", {"cell_v": 2.85}, ("cc", "precharge")),
        ("sm5201", "lockout_level", {"cell_v": 3.0, "vin": 3.7}, ("cc", "off")),
        ("4001bs", "precharge_level", {"cell_v": 6.1}, ("cc", "precharge")),
        ("em78p156", "recharge_level", {"cell_v": 4.11, "ohm": 0.01}, ("done", "cc")),
        ("em78p156", "termination_current", {"cell_v": 4.1, "ohm": 2}, ("cv", "done")),
    ],
)
def test_levels_move_the_decisions(part, figure, conditions, states):
    assert (
        tuple(settled(part, {figure: e}, **conditions)["state"] for e in ("min", "max")) == states
    )


@pytest.mark.parametrize(("part", "figure"), EVERY_FIGURE, ids=lambda x: getattr(x, "name", x))
def test_each_limit_moves_the_analog_side_and_never_the_rtl(part, figure):
    typical = PARTS[part].charger()
    for word, value in (("min", figure.minimum), ("typ", figure.typical), ("max", figure.maximum)):
        chip = make_scenario({"part": part, "corner": {figure.name: word}}).part.charger()
        assert (chip.analog == typical.analog) == (value == figure.typical)
        assert (chip.profile, chip.rtl_parameters) == (typical.profile, typical.rtl_parameters)


def test_a_limit_is_accepted_as_it_is_printed():
    chip = make_scenario({"part": "em78p156", "corner": {"charge_voltage": 0.995238}}).part
    assert chip.corner == {"charge_voltage": 4.18 / 4.2}


def test_only_unpublished_limits_are_marked_as_assumed():
    assumed = {(part, each.name) for part, each in EVERY_FIGURE if each.assumed}
    assert {part for part, _ in assumed} == {"sgm40567", "sgm41566", "sm5201", "modern"}
    assert [name for part, name in assumed if part == "sm5201"] == ["charge_voltage"]


def test_a_corner_reaches_the_simulator_of_the_icarus_engine():
    tables = {"part": "sm5201", "duration": 0.1, "cell": {"model": "source"}}
    result = simulate(make_scenario({**tables, "corner": {"Charge_Current": "105%"}}))
    assert result.totals.final_state is State.CC
    assert result.phases[-1].max_iout_a == pytest.approx(0.21)


@pytest.mark.parametrize(
    ("corner", "message"),
    [
        ({"charge_volts": "max"}, 'did you mean "charge_voltage"'),
        ({"charge_voltage": "high"}, "allowed: min, typ, max, or 0.99 to 1.01"),
        ({"charge_voltage": 4.2}, "out of range; allowed: 0.99 to 1.01"),
        ({"precharge_level": "3A"}, "not a voltage"),
    ],
)
def test_a_bad_corner_is_refused(corner, message):
    with pytest.raises(InputError, match=message):
        make_scenario({"part": "sm5201", "corner": corner})
