"""The coverage model and its lines of the sign-off table, with no simulator."""

import pytest

from lincharge.models.golden import GoldenController
from lincharge.models.signals import Flag, State
from tb.uvm import rules
from tb.uvm.coverage import Coverage
from tb.uvm.levels import toward
from tb.uvm.plans import random_plan
from tb.uvm.report import SEEDS_PER_PROFILE, summarise
from tb.uvm.results import Result
from tb.uvm.trace import Trace
from tb.uvm.variants import VARIANTS

SM5201 = VARIANTS["sm5201"].profile


def test_a_seed_always_gives_the_same_plan_and_another_seed_another():
    assert random_plan(SM5201, 7) == random_plan(SM5201, 7) != random_plan(SM5201, 8)


def test_the_transitions_of_the_simplest_part():
    after = {s.label: [n.label for n in new] for s, new in rules.successors(SM5201).items()}
    assert after == {
        "off": ["precharge", "cc"],
        "precharge": ["off", "cc"],
        "cc": ["off", "precharge", "cv"],
        "cv": ["off", "precharge", "cc", "done"],
        "done": ["off", "precharge", "cc"],
    }


@pytest.mark.parametrize(
    ("ticks", "bins"),
    [
        (2, []),
        (3, ["broken at expiry -1"]),
        (4, ["broken at expiry +0"]),
        (5, ["expires", "broken at expiry +1"]),
        (6, ["expires"]),
    ],
)
def test_a_pulse_falls_in_the_bin_of_its_width(ticks, bins):
    """1.8 ms is four ticks, which a condition lasts on its fifth edge."""
    golden, coverage = GoldenController(SM5201), Coverage(SM5201)
    trace = Trace(SM5201, golden.outputs, coverage.see)
    in_cv = toward(SM5201, State.CV).high | Flag.ABOVE_RECHARGE | Flag.ABOVE_FULL
    for flags in [in_cv] * 10 + [in_cv | Flag.CURRENT_LOW] * ticks + [in_cv] * 10:
        trace.drive(flags)
        golden.advance((flags,), golden.tick + 1)
        trace.advance(golden.tick, golden.outputs)
    hit = [name for name in coverage.hits if name.startswith("filter")]
    assert hit == [f"filter: termination, {name}" for name in bins]


@pytest.mark.parametrize(
    ("spoil", "details"),
    [
        (lambda result: None, [(), (), ()]),
        (lambda result: result.passed_seeds.pop(), [("sm5201: 199 of 200 seeds",), (), ()]),
        (lambda result: result.failed_seeds.append(9), [("sm5201: random seed 9 failed",), (), ()]),
        (lambda result: result.hits.pop("reset: in cv"), [(), (), ("sm5201: reset: in cv",)]),
        (
            lambda result: result.hits.pop("transition: cc > cv"),
            [(), *[("sm5201: transition: cc > cv",)] * 2],
        ),
    ],
)
def test_the_report_names_what_is_short(tmp_path, monkeypatch, spoil, details):
    monkeypatch.setenv("LINCHARGE_RESULTS", str(tmp_path))
    for name, variant in VARIANTS.items():
        hits = dict.fromkeys(Coverage(variant.profile).bins(), 1)
        result = Result(name, "random", list(range(SEEDS_PER_PROFILE)), hits=hits)
        if name == "sm5201":
            spoil(result)
        result.save()
    rows = summarise(tmp_path)
    assert [row.details for row in rows] == details
    assert [row.passed for row in rows] == [not lines for lines in details]


def test_no_results_meet_nothing(tmp_path):
    assert not any(row.passed for row in summarise(tmp_path))
