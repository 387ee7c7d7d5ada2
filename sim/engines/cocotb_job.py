"""Runs a coroutine inside a simulator, and brings back its messages, result or exception.

The simulator is started by cocotb's runner, from a process of its own: the runner reads the
environment and cannot be stopped, and a process group can be given a clean one and be ended.
"""

import os
import pickle
import shutil
import signal
import subprocess
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, BinaryIO

from lincharge.sim.errors import ToolError

JOB_FILE, PIPE_FILE, LOG_FILE, WAVES_FILE = "job.pickle", "messages", "simulator.log", "waves.fst"
MESSAGE, RESULT, ERROR = range(3)

# Make passes these on, and cocotb would take them as meant for it.
_FOREIGN_VARIABLES = ("WAVES", "GUI", "PYTEST_CURRENT_TEST", "MAKEFLAGS", "MFLAGS", "COCOTB_")
_LOG_TAIL_LINES = 12


@dataclass(frozen=True, kw_only=True)
class Design:
    """What to elaborate."""

    top: str
    sources: tuple[Path, ...]
    parameters: Mapping[str, int] = field(default_factory=dict)
    timescale: tuple[str, str] = ("1us", "1us")


@dataclass(frozen=True, kw_only=True)
class Job:
    """`function` is "module:name", awaited as `function(dut, argument, send)`."""

    design: Design
    function: str
    argument: object = None
    waves: bool = False
    plusargs: tuple[str, ...] = ()


def run_job(job: Job, folder: Path, on_message: Callable[[Any], None] | None = None) -> Any:
    """Returns what the job's function does, or raises its exception. `folder` gets the log."""
    if not (shutil.which("iverilog") and shutil.which("vvp")):
        raise ToolError(
            "Icarus Verilog is missing. Install it (on Debian: sudo apt-get install iverilog), "
            "or use --engine model"
        )
    folder = folder.resolve()
    (folder / JOB_FILE).write_bytes(pickle.dumps(job))
    pipe = folder / PIPE_FILE
    pipe.unlink(missing_ok=True)
    os.mkfifo(pipe)
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as messages:
        process = _launch(folder)
        try:
            os.set_blocking(messages.fileno(), True)
            outcome = _listen(messages, on_message)
            process.wait()  # the waves are whole only once the simulator has ended
        except BaseException:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
            raise
    if outcome is None:
        lines = (folder / LOG_FILE).read_text(errors="replace").strip().splitlines()
        raise ToolError("\n".join(["the simulator stopped early:", *lines[-_LOG_TAIL_LINES:]]))
    kind, value = outcome
    if kind == ERROR:
        raise value
    return value


def _launch(folder: Path) -> "subprocess.Popen[bytes]":
    environment = {
        name: value for name, value in os.environ.items() if not name.startswith(_FOREIGN_VARIABLES)
    }
    environment["PYTHONPATH"] = os.pathsep.join(str(Path(entry).resolve()) for entry in sys.path)
    # The launcher holds the pipe open, so its end is seen even if the simulator never starts.
    with (folder / PIPE_FILE).open("wb") as held, (folder / LOG_FILE).open("wb") as log:
        return subprocess.Popen(
            [sys.executable, "-m", "lincharge.sim.engines.cocotb_launch"],
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            pass_fds=[held.fileno()],
            start_new_session=True,
        )


def _listen(messages: BinaryIO, on_message: Callable[[Any], None] | None) -> tuple[int, Any] | None:
    while True:
        try:
            kind, value = pickle.load(messages)
        except (EOFError, pickle.UnpicklingError):
            return None
        if kind != MESSAGE:
            return kind, value
        if on_message:
            on_message(value)
