"""The `model` engine as a whole process, against a whole PyBaMM script."""

import sys
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

from tb.benchmarks.measure import THREE_HOURS, Figure, cost, sim_cost

SCRIPT = Path(__file__).resolve().with_name("pybamm_charge.py")
REPEATS = 3


def figures(folder: Path) -> Iterator[Figure]:
    if find_spec("pybamm") is None:
        print("skipped the model against PyBaMM, which is not installed: pip install pybamm")
        return
    own = min(sim_cost(THREE_HOURS, folder, "--engine=model", "--no-plot") for _ in range(REPEATS))
    other = min(cost([sys.executable, SCRIPT], folder) for _ in range(REPEATS))
    yield Figure(
        "model / PyBaMM's Thevenin, whole processes",
        other.cpu_s / own.cpu_s,
        f"{own.cpu_s:.2f} s against {other.cpu_s:.2f} s",
        at_least=1,
    )
