"""Runs the benchmarks that are named, or all, and fails if a figure misses its target."""

import argparse
import sys
import tempfile
from importlib import import_module
from pathlib import Path

BENCHMARKS = (
    "engine_speed",
    "model_speed",
    "growth",
    "report_page",
    "log_speed",
    "cell_accuracy",
    "home_made_logs",
)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m tb.benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(BENCHMARKS))
    names = parser.parse_args().names or BENCHMARKS
    if unknown := sorted(set(names) - set(BENCHMARKS)):
        parser.error(f"{unknown[0]} is unknown; choose from {', '.join(BENCHMARKS)}")
    missed = False
    for name in names:
        with tempfile.TemporaryDirectory() as folder:
            for figure in import_module(f"tb.benchmarks.{name}").figures(Path(folder)):
                met = figure.at_least <= figure.value <= figure.at_most
                target = f">= {figure.at_least:g}" if figure.at_least else f"<= {figure.at_most:g}"
                verdict = "ok" if met else "MISSED"
                print(
                    f"{verdict:7}{figure.name:52}{figure.value:7.2f}  {target:8}{figure.detail}",
                    flush=True,
                )
                missed |= not met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
