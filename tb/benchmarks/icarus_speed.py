"""The closed loop on Icarus, against the same RTL running free there."""

import tomllib
from collections.abc import Iterator
from pathlib import Path

from lincharge import rtl
from lincharge.sim.engines.design import HARNESS, PACKED
from lincharge.sim.scenario_reader import make_scenario
from tb.benchmarks.measure import Figure, cost, sim_cost, write_flags

FREE_RUN = Path(__file__).resolve().with_name("lincharge_free_run.sv")
SCENARIO = 'part = "sgm40567"\n'


def figures(folder: Path) -> Iterator[Figure]:
    final_state = write_flags(make_scenario(tomllib.loads(SCENARIO)), folder / "flags.txt")
    sources = [*rtl.sources(), PACKED, HARNESS, FREE_RUN]
    cost(["iverilog", "-g2012", "-o", "free.vvp", "-s", FREE_RUN.stem, *sources], folder)
    free = cost(["vvp", "-n", "free.vvp"], folder)
    if int(free.output.split()[0]) != final_state:
        raise RuntimeError(f"the free run ended in state {free.output}, not {final_state.label}")
    closed = sim_cost(SCENARIO, folder, "--no-plot")
    yield Figure(
        "icarus closed loop / RTL running free",
        free.cpu_s / closed.cpu_s,
        f"{closed.cpu_s:.1f} s against {free.cpu_s:.1f} s",
        at_least=0.6,
    )
