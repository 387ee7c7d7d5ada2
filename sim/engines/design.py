"""The RTL of a part on its board, or the user's own, in the wrappers that the engines drive."""

from dataclasses import replace
from pathlib import Path

from lincharge import rtl
from lincharge.models.parts import PARTS
from lincharge.sim.engines.job import Job
from lincharge.sim.engines.simulator import Design
from lincharge.sim.records import OwnRtl

HARNESS = Path(__file__).resolve().with_name("lincharge_harness.sv")
PACKED = HARNESS.with_name("lincharge_packed.sv")


def rtl_parameters(job: Job) -> dict[str, int]:
    options = job.part.charger(job.settings).rtl_parameters
    return {"Part": list(PARTS).index(job.part.name), **options}


def packed_design(job: Job, own_rtl: OwnRtl | None = None) -> Design:
    if own_rtl is None:
        return Design(
            top=PACKED.stem, sources=(*rtl.sources(), PACKED), parameters=rtl_parameters(job)
        )
    # A file named like one of the core's takes its place, so that an edited copy can be tried.
    own = [Path(source).resolve() for source in own_rtl.sources]
    by_name = {source.name: source for source in own}
    core = [by_name.get(source.name, source) for source in rtl.sources()]
    top = own_rtl.top or "lincharge"
    return Design(
        top=PACKED.stem,
        sources=tuple(dict.fromkeys([*core, *own, PACKED])),
        parameters=rtl_parameters(job),
        defines={} if top == "lincharge" else {"LINCHARGE_OWN_TOP": top},
        includes=tuple(dict.fromkeys(source.parent for source in own)),
    )


def harness_design(job: Job, own_rtl: OwnRtl | None = None) -> Design:
    packed = packed_design(job, own_rtl)
    return replace(
        packed,
        top=HARNESS.stem,
        sources=(*packed.sources, HARNESS),
        parameters={"Chips": job.chips, **packed.parameters},
    )
