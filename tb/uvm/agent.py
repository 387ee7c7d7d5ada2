"""The agent for the analog flags: cocotb-bus at the pins, pyuvm above it."""

from typing import Any, ClassVar, NamedTuple

from cocotb.triggers import ReadOnly
from cocotb_bus.drivers import BusDriver
from cocotb_bus.monitors import BusMonitor
from pyuvm import (
    uvm_agent,
    uvm_analysis_port,
    uvm_driver,
    uvm_monitor,
    uvm_sequence_item,
    uvm_sequencer,
)

from lincharge.models.signals import Flag
from tb.uvm.clocking import Clocking
from tb.uvm.pilot import Step


class FlagItem(uvm_sequence_item):
    """The flags are asynchronous: a step ends `skew` (0 to 1) of a tick after its last edge."""

    def __init__(self, step: Step, skew: float) -> None:
        super().__init__("flags")
        self.step = step
        self.skew = skew


class Sample(NamedTuple):
    """The pins after one of them has changed."""

    tick: int
    on_tick: bool  # at the very clock edge that takes it
    in_reset: bool
    flags: int
    host: int
    outputs: str  # bits, which may be unknown


class FlagBusDriver(BusDriver):
    _signals: ClassVar = ["rst_n", "flags", "host"]

    def __init__(self, harness: Any, clock_hz: int) -> None:
        super().__init__(harness, None, harness.clk)
        self._clocking = Clocking(clock_hz)
        self._tick = 0

    async def _driver_send(self, transaction: FlagItem, sync: bool = True) -> None:
        clocking, step = self._clocking, transaction.step
        self.bus.flags.value = step.flags
        if step.host:
            self.bus.host.value = step.host.word
        if step.reset:
            self.bus.rst_n.value = 0
            await clocking.middle_of(clocking.cycle + 1)
            self.bus.rst_n.value = 1
            clocking.restart()
            self._tick = 0
        self._tick += step.ticks
        first, beyond = clocking.cycle_of(self._tick), clocking.cycle_of(self._tick + 1)
        await clocking.middle_of(first + int(transaction.skew * (beyond - first)))


class PinBusMonitor(BusMonitor):
    _signals: ClassVar = ["pins", "host"]

    def __init__(self, harness: Any, clock_hz: int) -> None:
        self._clocking = Clocking(clock_hz)
        super().__init__(harness, None, harness.clk)

    async def _monitor_recv(self) -> None:
        clocking, pins = self._clocking, self.bus.pins
        was_in_reset, outputs_from = False, 1 + len(self.bus.host) + len(Flag)
        while True:
            await pins.value_change
            await ReadOnly()
            bits = str(pins.value)
            in_reset = bits[0] == "0"
            if was_in_reset:
                clocking.restart()
            was_in_reset, tick = in_reset, clocking.tick
            host, flags = divmod(int(bits[1:outputs_from], 2), 1 << len(Flag))
            on_tick = clocking.is_at_edge_of(tick)
            self._recv(Sample(tick, on_tick, in_reset, flags, host, bits[outputs_from:]))


class FlagDriver(uvm_driver):
    async def run_phase(self) -> None:
        bus = FlagBusDriver(self.cdb_get("harness"), self.cdb_get("variant").clock_hz)
        while True:
            await bus.send(await self.seq_item_port.get_next_item())
            self.seq_item_port.item_done()


class PinMonitor(uvm_monitor):
    def build_phase(self) -> None:
        self.samples = uvm_analysis_port("samples", self)

    def start_of_simulation_phase(self) -> None:
        self._bus = PinBusMonitor(self.cdb_get("harness"), self.cdb_get("variant").clock_hz)
        self._bus.add_callback(self.samples.write)


class FlagAgent(uvm_agent):
    def build_phase(self) -> None:
        super().build_phase()
        self.sequencer = uvm_sequencer("sequencer", self)
        self.driver = FlagDriver.create("driver", self)
        self.monitor = PinMonitor.create("monitor", self)

    def connect_phase(self) -> None:
        self.driver.seq_item_port.connect(self.sequencer.seq_item_export)
