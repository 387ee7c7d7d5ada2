"""The algebra behind the timers' proof is right, and the two proofs fail on broken RTL."""

import pytest

from lincharge import rtl
from tb.formal import pipeline, timers
from tb.formal.parts import PARTS
from tb.formal.test_broken_rtl import broken_copy


def stepped_codes(width, taps):
    code = 0
    for _ in range(2**width):
        yield code
        code = code >> 1 | (1 - (code & taps).bit_count() % 2) << width - 1


@pytest.mark.parametrize("width", [3, 4, 5, 6])
def test_the_algebra_agrees_with_stepping_for_every_choice_of_taps(width):
    for taps in range(1, 2**width, 2):
        codes = list(stepped_codes(width, taps))
        assert [timers.code_after(n, width, taps) for n in range(2**width)] == codes
        assert timers.is_maximal(width, taps) == (len(set(codes)) == 2**width - 1)


@pytest.mark.soak
def test_timers_of_every_width_keep_their_contract(tmp_path):
    """What a profile of one's own may ask for, at both ends of each width."""
    longest = [(2**width, 2 ** (width - 1) + 1) for width in range(2, 31)]
    others = [(2,), (5, 1, 0, 2), (6, 2, 5), (33, 8, 7), (255, 100, 50, 2), (256, 255, 100, 1)]
    outcome = timers.run_job("any", longest + others, rtl.sources(), tmp_path)
    assert outcome.passed, outcome


BROKEN_TIMERS = {
    "a shift count one step late": ({"marks[32*i+:32] - 2 :": "marks[32*i+:32] - 1 :"}, (3600001,)),
    "taps that repeat early": ({"taps = 32'h21": "taps = 32'h11"}, (5280000,)),
    "a binary count from one": ({"? 0 : 2;": "? 0 : 1;"}, (40, 2560, 102400)),
    "a mark that does not stay": ({"passed | at_mark": "at_mark"}, (2561, 51)),
    "a short chain": ({"{code, 3'b111}": "{code | 3'b001, 3'b111}"}, (4,)),
}


@pytest.mark.parametrize(
    "name",
    [pytest.param(n, marks=[pytest.mark.soak] * bool(i)) for i, n in enumerate(BROKEN_TIMERS)],
)
def test_a_broken_timer_is_not_proven(name, tmp_path):
    edits, marks = BROKEN_TIMERS[name]
    outcome = timers.run_job("any", [marks], broken_copy(edits, tmp_path), tmp_path / "work")
    assert outcome.status in ("FAIL", "UNKNOWN"), outcome


@pytest.mark.soak
@pytest.mark.parametrize(
    "edits",
    [
        {"PipelineClocks = 6": "PipelineClocks = 7"},
        {
            "always_ff @(posedge clk_i) late_o <= early_i;": "logic [Width-1:0] middle; "
            "always_ff @(posedge clk_i) {late_o, middle} <= {middle, early_i};"
        },
    ],
    ids=["a guard that drops ticks", "a pipeline twice as long"],
)
def test_a_broken_pipeline_is_not_proven(edits, tmp_path):
    outcome = pipeline.run_job(PARTS["sm5201"], broken_copy(edits, tmp_path), tmp_path / "work")
    assert outcome.status in ("FAIL", "UNKNOWN"), outcome
