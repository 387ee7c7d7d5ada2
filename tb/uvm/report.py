"""The random tests' lines of the sign-off table. The bins come from the model, not the files."""

from collections.abc import Mapping
from pathlib import Path

from tb.signoff.row import Row
from tb.uvm.coverage import TRANSITION, Coverage
from tb.uvm.results import Result, read_results
from tb.uvm.variants import OTHER_CLOCKS, PROFILES, VARIANTS

SEEDS_PER_PROFILE = 200


def summarise(results: Path) -> list[Row]:
    runs = read_results(results)
    bins = {}
    for variant in PROFILES:
        own = [run for run in runs if run.variant == variant.name]
        for name in Coverage(variant.profile).bins():
            bins[f"{variant.name}: {name}"] = any(run.hits.get(name) for run in own)
    transitions = {name: hit for name, hit in bins.items() if TRANSITION in name}
    return [
        _seeds(runs),
        _hits("Legal state transitions hit", transitions),
        _hits("Functional coverage bins hit", bins),
    ]


def _seeds(runs: list[Result]) -> Row:
    passed: dict[str, set[int]] = {name: set() for name in VARIANTS}
    for run in runs:
        if run.plan == "random":
            passed[run.variant].update(run.passed_seeds)
    wanted = {v.name: SEEDS_PER_PROFILE for v in PROFILES} | {v.name: 1 for v in OTHER_CLOCKS}
    failures = [f"{r.variant}: {r.plan} seed {s} failed" for r in runs for s in r.failed_seeds]
    short = [
        f"{name}: {len(passed[name])} of {count} seeds"
        for name, count in wanted.items()
        if len(passed[name]) < count
    ]
    fewest = min(len(passed[variant.name]) for variant in PROFILES)
    other = sum(len(passed[variant.name]) for variant in OTHER_CLOCKS)
    return Row(
        "Random seeds with no mismatch",
        f"{fewest} on each of {len(PROFILES)} profiles and options, {other} on other clocks; "
        f"{len(failures)} failed",
        not (failures or short),
        (*failures, *short),
    )


def _hits(check: str, bins: Mapping[str, bool]) -> Row:
    missing = tuple(name for name, hit in bins.items() if not hit)
    return Row(check, f"{len(bins) - len(missing)} of {len(bins)}", not missing, missing)
