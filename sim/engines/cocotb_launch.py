"""Builds and starts the simulator for the job in the working directory."""

import pickle
import sys
from pathlib import Path

from cocotb_tools.runner import get_runner

from lincharge.sim.engines.cocotb_job import JOB_FILE, Job


def launch(job: Job) -> None:
    design = job.design
    runner = get_runner("icarus")
    runner.build(
        sources=design.sources,
        hdl_toplevel=design.top,
        parameters=design.parameters,
        timescale=design.timescale,
        build_dir=".",
        always=True,
    )
    runner.test(
        test_module="lincharge.sim.engines.cocotb_entry",
        hdl_toplevel=design.top,
        test_args=["-n"],  # a signal ends vvp, rather than opening its prompt
        plusargs=job.plusargs,
        waves=job.waves,
        extra_env={"COCOTB_REWRITE_ASSERTION_FILES": "test_*.py"},
    )


if __name__ == "__main__":
    try:
        launch(pickle.loads(Path(JOB_FILE).read_bytes()))
    except (RuntimeError, ValueError) as error:
        sys.exit(str(error))
