"""The cocotb test that carries out the job in the working directory."""

import os
import pickle
import pkgutil
import traceback
from pathlib import Path
from typing import Any

import cocotb

from lincharge.sim.engines.cocotb_job import ERROR, JOB_FILE, MESSAGE, PIPE_FILE, RESULT, Job
from lincharge.sim.errors import InputError, MismatchError


@cocotb.test()
async def job(dut: Any) -> None:
    work: Job = pickle.loads(Path(JOB_FILE).read_bytes())
    # Opened without waiting, so that this process ends if nobody listens any more.
    with os.fdopen(os.open(PIPE_FILE, os.O_WRONLY | os.O_NONBLOCK), "wb") as pipe:
        os.set_blocking(pipe.fileno(), True)

        def send(value: object, kind: int = MESSAGE) -> None:
            pipe.write(pickle.dumps((kind, value)))
            pipe.flush()

        try:
            send(await pkgutil.resolve_name(work.function)(dut, work.argument, send), RESULT)
        except Exception as error:
            send(_portable(error), ERROR)
            raise


def _portable(error: Exception) -> Exception:
    """The exception in a form that survives pickling, with where it came from."""
    if isinstance(error, InputError | MismatchError):
        return error
    kind = AssertionError if isinstance(error, AssertionError) else RuntimeError
    return kind("in the simulator:\n" + "".join(traceback.format_exception(error)))
