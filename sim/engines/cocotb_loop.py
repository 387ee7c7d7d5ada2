"""The closed loop as it runs inside the simulator."""

import time
from collections.abc import Callable
from typing import Any

from lincharge.sim.engines.cocotb_controller import RtlController
from lincharge.sim.engines.job import Job
from lincharge.sim.records import Sample, Totals

_SEND_INTERVAL_S = 0.1


class _Relay:
    """An observer that sends its records on in batches, often enough for a progress bar."""

    def __init__(self, send: Callable[[object], None]) -> None:
        self._send = send
        self._records: list[object] = []
        self._due_s = 0.0

    def sample(self, sample: Sample) -> None:
        self._add(sample)

    def event(self, tick: int, signal: str, value: str | int) -> None:
        self._add((tick, signal, value))

    def _add(self, record: object) -> None:
        self._records.append(record)
        if time.monotonic() >= self._due_s:
            self.flush()

    def flush(self) -> None:
        self._send(self._records)
        self._records = []
        self._due_s = time.monotonic() + _SEND_INTERVAL_S


async def run(harness: Any, job: Job, send: Callable[[object], None]) -> Totals:
    controller = RtlController(harness, job.part.charger(job.settings).profile)
    await controller.reset()
    relay = _Relay(send)
    loop = job.start(relay, controller.outputs)
    while not loop.finished:
        await controller.advance(*loop.plan())
        loop.follow(controller.tick, controller.outputs)
    totals = loop.finish(controller.compared_changes)
    relay.flush()
    return totals
