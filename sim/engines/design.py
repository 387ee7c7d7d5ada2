"""The RTL of a part on its board, or the user's own, in the wrappers that the engines drive."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from lincharge import rtl
from lincharge.models.parts import PARTS
from lincharge.sim.engines.job import Job
from lincharge.sim.engines.simulator import Design

HARNESS = Path(__file__).resolve().with_name("lincharge_harness.sv")
PACKED = HARNESS.with_name("lincharge_packed.sv")
CLOCKS_MACRO = "LINCHARGE_CLOCKS_PER_TICK"  # defined only for a module that takes `tick_i`


class OwnDesign(NamedTuple):
    """The user's controller, ready to run. `own_design` makes it."""

    packed: Design
    checked_mask: int  # the bits of the word of outputs that must match the golden model's, if any
    notes: tuple[str, ...]


def rtl_parameters(job: Job) -> dict[str, int]:
    options = job.part.charger(job.settings).rtl_parameters
    return {"Part": list(PARTS).index(job.part.name), **options}


def packed_design(job: Job, own: OwnDesign | None = None) -> Design:
    if own:
        return own.packed
    return Design(top=PACKED.stem, sources=(*rtl.sources(), PACKED), parameters=rtl_parameters(job))


def harness_design(job: Job, own: OwnDesign | None = None) -> Design:
    packed = packed_design(job, own)
    return replace(
        packed,
        top=HARNESS.stem,
        sources=(*packed.sources, HARNESS),
        parameters={"Chips": job.chips, **packed.parameters},
    )
