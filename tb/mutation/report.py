"""The results file of a mutation run, and its line in the sign-off table."""

import json
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from tb.signoff.row import Row

RESULTS_FILE = "mutation.json"
KILLED, SURVIVED = "killed", "survived"
MIN_MUTANTS, MIN_KILLED_PERCENT = 300, 98


class Outcome(NamedTuple):
    design: str
    number: int
    change: str
    lines: Sequence[str]
    verdict: str  # killed, survived or equivalent
    evidence: str


def write(results: Path, seed: int, outcomes: Sequence[Outcome]) -> None:
    content = {"seed": seed, "mutants": [outcome._asdict() for outcome in outcomes]}
    (results / RESULTS_FILE).write_text(json.dumps(content, indent=1) + "\n", "utf-8")


def to_row(outcomes: Sequence[Outcome]) -> Row:
    counts = Counter(outcome.verdict for outcome in outcomes)
    killed, real = counts[KILLED], counts[KILLED] + counts[SURVIVED]
    percent = 1000 * killed // max(real, 1) / 10  # rounded down, so a miss never reads as the mark
    return Row(
        "Mutants killed",
        f"{killed} of {real} ({percent} %); {len(outcomes) - real} more proven equivalent",
        passed=len(outcomes) >= MIN_MUTANTS and percent >= MIN_KILLED_PERCENT,
        details=tuple(
            f"{o.design} mutant {o.number} survived at {', '.join(o.lines) or 'no source line'}: "
            f"{o.change}; {o.evidence}"
            for o in outcomes
            if o.verdict == SURVIVED
        ),
    )


def summarise(results: Path) -> list[Row]:
    content = json.loads((results / RESULTS_FILE).read_text("utf-8"))
    return [to_row([Outcome(**mutant) for mutant in content["mutants"]])]
