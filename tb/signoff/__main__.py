"""Runs every check, and ends with one table computed from their results."""

import argparse
import re
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from tb.formal import report as formal
from tb.mutation import report as mutation
from tb.signoff import code_coverage, junit, traceability
from tb.signoff.row import Row
from tb.uvm import report as random_tests

RESULTS = Path("build/signoff")
PAGE = traceability.DOCS / "verification.md"
_PYTEST = ("pytest", "-q", "-n", "auto", "--dist", "worksteal")
STEPS = {
    "verilator": (
        *_PYTEST,
        *("--sim=verilator", "--soak", "--code-coverage", f"--results={RESULTS}"),
        f"--junitxml={RESULTS}/verilator.xml",
    ),
    "icarus": (
        *_PYTEST,
        *("--sim=icarus", "-m", "cocotb and not long", f"--junitxml={RESULTS}/icarus.xml"),
    ),
    "formal": ("tb.formal", f"--results={RESULTS}"),
    "mutation": ("tb.mutation", f"--results={RESULTS}"),
}
_MAX_DETAILS = 20


def _traced(results: Path) -> list[Row]:
    requirements = traceability.documented_requirements()
    cases = junit.read_cases(results / "verilator.xml")
    proofs = formal.proven_requirements(results)
    return [traceability.trace(requirements, cases, proofs, results / "traceability.md")]


def _tests(check: str, name: str) -> Callable[[Path], list[Row]]:
    return lambda results: [junit.summarise(check, results / name)]


def rows(results: Path) -> Iterator[Row]:
    for summarise in (
        _tests("All tests, the RTL on Verilator", "verilator.xml"),
        _tests("cocotb tests on Icarus, with no X (the long ones aside)", "icarus.xml"),
        code_coverage.summarise,
        random_tests.summarise,
        formal.summarise,
        formal.summarise_host,
        mutation.summarise,
        _traced,
    ):
        try:
            yield from summarise(results)
        except FileNotFoundError as error:
            yield Row(f"Results in {Path(error.filename).name}", "missing", passed=False)


def table(lines: list[Row]) -> str:
    cells = [f"| {row.check} | {row.result} | {'yes' if row.passed else 'NO'} |\n" for row in lines]
    return "| Check | Result | Met |\n|---|---|---|\n" + "".join(cells)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m tb.signoff", description=__doc__)
    parser.add_argument(
        "--only", nargs="*", choices=STEPS, help="keep the earlier results, and redo these steps"
    )
    parser.add_argument("--update-docs", action="store_true", help=f"put the table in {PAGE.name}")
    arguments = parser.parse_args()
    if arguments.only is None:
        shutil.rmtree(RESULTS, ignore_errors=True)
    RESULTS.mkdir(parents=True, exist_ok=True)
    failed = False
    for step in STEPS if arguments.only is None else arguments.only:
        print(f"signoff: {step}", flush=True)
        failed |= subprocess.run([sys.executable, "-m", *STEPS[step]]).returncode != 0

    lines = list(rows(RESULTS))
    for row in lines:
        for detail in row.details[:_MAX_DETAILS]:
            print(f"{row.check}: {detail}")
        if len(row.details) > _MAX_DETAILS:
            print(f"{row.check}: and {len(row.details) - _MAX_DETAILS} more")
    print(f"\n{table(lines)}", end="")
    if arguments.update_docs:
        old = r"^\| Check \| Result \| Met \|\n(\|.*\n)*"
        text = re.sub(old, lambda _: table(lines), PAGE.read_text("utf-8"), flags=re.MULTILINE)
        PAGE.write_text(text, "utf-8")
    return int(failed or not all(row.passed for row in lines))


if __name__ == "__main__":
    sys.exit(main())
