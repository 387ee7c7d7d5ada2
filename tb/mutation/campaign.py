"""Takes one design's mutants through the short vectors, the long ones and the proofs."""

import shutil
from collections.abc import Iterable
from pathlib import Path

from lincharge.sim.errors import ToolError
from tb.mutation.equivalence import DIFFERENT, EQUIVALENT, UNDECIDED, prove
from tb.mutation.netlist import build_netlist
from tb.mutation.replay import SHORT_CYCLES, Replayer, Vector, find_vectors
from tb.mutation.report import KILLED, SURVIVED, Outcome
from tb.mutation.targets import Target

_AFTER_PROOF = {
    EQUIVALENT: (EQUIVALENT, "proven"),
    DIFFERENT: (SURVIVED, "an input tells it apart"),
    UNDECIDED: (SURVIVED, "the proof is undecided"),
}


def run_campaign(target: Target, seed: int, results: Path, folder: Path) -> list[Outcome]:
    vectors = find_vectors(results, target)
    if not vectors:
        raise ToolError(f"no test recorded a vector for {target.name} in {results}")
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    netlist = build_netlist(target, seed, folder)
    alive = set(netlist.mutations)
    outcomes = []

    def settle(number: int, verdict: str, evidence: str) -> None:
        alive.remove(number)
        outcomes.append(Outcome(target.name, number, *netlist.mutations[number], verdict, evidence))

    def replay(some: Iterable[Vector], name: str) -> None:
        replayer = Replayer(netlist, alive, folder / name)
        for vector in some:
            for number, cycle in replayer.kills(vector, alive).items():
                settle(number, KILLED, f"{vector.test}, cycle {cycle}")

    replay((vector for vector in vectors if vector.cycles <= SHORT_CYCLES), "short")
    replay((vector for vector in vectors if vector.cycles > SHORT_CYCLES), "long")
    # Last, because a replay costs the same for any number of mutants, and a failing proof is slow.
    for number, verdict in prove(netlist, sorted(alive), folder).items():
        settle(number, *_AFTER_PROOF[verdict])
    return sorted(outcomes)
