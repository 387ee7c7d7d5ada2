"""The RTL of a part on its board, in the harness."""

from pathlib import Path

from lincharge import rtl
from lincharge.models.parts import PARTS
from lincharge.sim.engines.job import Job
from lincharge.sim.engines.simulator import Design

HARNESS = Path(__file__).resolve().with_name("lincharge_harness.sv")


def rtl_parameters(job: Job) -> dict[str, int]:
    options = job.part.charger(job.settings).rtl_parameters
    return {"Part": list(PARTS).index(job.part.name), **options}


def harness_design(job: Job) -> Design:
    return Design(
        top=HARNESS.stem, sources=(*rtl.sources(), HARNESS), parameters=rtl_parameters(job)
    )
