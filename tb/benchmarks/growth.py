"""How time and memory grow with the duration, on a charger that keeps recharging."""

from collections.abc import Iterator
from pathlib import Path

from tb.benchmarks.measure import Figure, sim_cost

SCENARIO = """
part = "sgm40567"
duration = {duration_s}
at = [{{ time = 0, load = "10mA" }}, {{ time = "2h", load = "900mA", every = "3h" }},
      {{ time = "2h20min", load = "10mA", every = "3h" }}]
"""
SHORT_S = {"model": 10 * 3600, "verilator": 3 * 3600, "icarus": 120}


def figures(folder: Path) -> Iterator[Figure]:
    for engine, short_s in SHORT_S.items():
        sim_cost(SCENARIO.format(duration_s=1), folder, "--engine", engine)  # builds are cached
        short, long = (
            sim_cost(SCENARIO.format(duration_s=s), folder, "--engine", engine)
            for s in (short_s, 10 * short_s)
        )
        yield Figure(
            f"{engine}: memory at ten times the duration",
            long.peak_mb / short.peak_mb,
            f"{long.peak_mb:.0f} MB against {short.peak_mb:.0f} MB",
            at_most=1.1,
        )
        yield Figure(
            f"{engine}: time at ten times the duration",
            long.cpu_s / short.cpu_s,
            f"{long.cpu_s:.1f} s against {short.cpu_s:.1f} s",
            at_most=12,
        )
