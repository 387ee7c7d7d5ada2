"""The results of the formal jobs: as JSON files, as sign-off rows, and by requirement."""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path

from tb.formal.parts import PARTS
from tb.signoff.row import Row

PROOF_JOBS = ("prove", "upset", "timers", "pipeline")
COVER_JOBS = ("reach", "wait")
HOST, HOST_JOBS = "host", ("prove", "reach")  # the programmable top


@dataclass(frozen=True)
class Outcome:
    part: str
    job: str
    status: str  # SymbiYosys's: PASS, FAIL, UNKNOWN (the induction failed) or ERROR
    checks: dict[str, list[str]]  # each assertion or cover in the job, and its requirement IDs
    failed: list[str]
    seconds: float
    log: str

    @property
    def passed(self) -> bool:
        return self.status == "PASS" and bool(self.checks)

    def __str__(self) -> str:
        line = f"{self.status:8}{self.part:23}{self.job:9}{len(self.checks):3} checks"
        line += f"{self.seconds:6.1f} s"
        return line if self.passed else f"{line}  {' '.join(self.failed)}; see {self.log}"


def applies(job: str, part: str) -> bool:
    """A core with host settings has no pipeline."""
    return job != "pipeline" or not PARTS[part].figures.hosted


def result_path(results: Path, part: str, job: str) -> Path:
    return results / "formal" / f"{part}.{job}.json"


def save(outcome: Outcome, results: Path) -> None:
    path = result_path(results, outcome.part, outcome.job)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(asdict(outcome), indent=1) + "\n", "utf-8")


def _load(
    results: Path, jobs: tuple[str, ...], parts: Iterable[str] = PARTS
) -> tuple[list[Outcome], list[str]]:
    """The outcomes of those jobs on every part, and a line for each that did not pass."""
    outcomes, problems = [], []
    for part in parts:
        for job in (job for job in jobs if applies(job, part)):
            path = result_path(results, part, job)
            if path.exists():
                outcomes.append(Outcome(**json.loads(path.read_text("utf-8"))))
            else:
                problems.append(f"{part} {job} did not run")
    return outcomes, problems + [str(outcome) for outcome in outcomes if not outcome.passed]


def _row(check: str, results: Path, jobs: tuple[str, ...]) -> Row:
    outcomes, problems = _load(results, jobs)
    # Invariants only serve the properties, so they are not counted.
    verdicts = [
        outcome.passed
        for outcome in outcomes
        for name in outcome.checks
        if not name.startswith("invariant_")
    ]
    parts = len({outcome.part for outcome in outcomes})
    result = f"{sum(verdicts)} of {len(verdicts)}, on {parts} of {len(PARTS)} configurations"
    return Row(check, result, not problems, tuple(problems))


def summarise(results: Path) -> list[Row]:
    return [
        _row("Properties proven without bound", results, PROOF_JOBS),
        _row("Formal covers reached (some from a timer's last ticks)", results, COVER_JOBS),
    ]


def summarise_host(results: Path) -> list[Row]:
    outcomes, problems = _load(results, HOST_JOBS, [HOST])
    counts = dict.fromkeys(HOST_JOBS, 0)
    for outcome in outcomes:
        counts[outcome.job] = outcome.passed * sum("invariant_" not in n for n in outcome.checks)
    result = f"{counts['prove']} proven, {counts['reach']} covers reached"
    return [Row("Bus properties proven without bound", result, not problems, tuple(problems))]


def proven_requirements(results: Path) -> dict[str, list[str]]:
    """Each requirement ID, with the proofs of it that ran and passed."""
    proofs: dict[str, list[str]] = {}
    for outcome in _load(results, PROOF_JOBS)[0] + _load(results, ("prove",), [HOST])[0]:
        for name, requirements in outcome.checks.items() if outcome.passed else ():
            for requirement in requirements:
                proofs.setdefault(requirement, []).append(f"{outcome.part}.{name}")
    return proofs
