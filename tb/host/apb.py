"""An APB4 requester and monitor. They act at the clock's falling edge, when nothing else moves."""

from typing import Any, ClassVar, NamedTuple

from cocotb.triggers import FallingEdge, ReadOnly, RisingEdge
from cocotb_bus.drivers import BusDriver
from cocotb_bus.monitors import BusMonitor

_INPUTS = ("psel", "penable", "pwrite", "paddr", "pwdata", "pstrb")
_OUTPUTS = ("pready", "pslverr", "prdata")
_SIGNALS = {name: f"{name}_i" for name in _INPUTS} | {name: f"{name}_o" for name in _OUTPUTS}
MAX_WAITS = 1


class Request(NamedTuple):
    address: int
    data: int | None = None  # None for a read
    strobes: int = 0b1111


class Response(NamedTuple):
    error: bool
    data: int
    waits: int


class ApbDriver(BusDriver):
    """Call it at a falling edge; it returns at the one after the transfer."""

    _signals: ClassVar = _SIGNALS

    def __init__(self, dut: Any) -> None:
        super().__init__(dut, None, dut.clk_i)

    async def _driver_send(self, transaction: Request, sync: bool = True) -> None:
        bus, writes = self.bus, transaction.data is not None
        bus.psel.value, bus.penable.value, bus.pwrite.value = 1, 0, writes
        bus.paddr.value, bus.pwdata.value = transaction.address, transaction.data or 0
        bus.pstrb.value = transaction.strobes if writes else 0
        await FallingEdge(self.clock)
        bus.penable.value = 1
        for _ in range(MAX_WAITS + 1):
            await ReadOnly()
            ready = bool(bus.pready.value)
            await FallingEdge(self.clock)
            if ready:
                bus.psel.value, bus.penable.value = 0, 0
                return
        raise AssertionError(f"no PREADY for {transaction}")


class ApbMonitor(BusMonitor):
    """Gives a `Response` for each transfer that completes."""

    _signals: ClassVar = _SIGNALS

    def __init__(self, dut: Any) -> None:
        super().__init__(dut, None, dut.clk_i)

    async def _monitor_recv(self) -> None:
        bus, waits = self.bus, 0
        while True:
            await ReadOnly()
            if bus.psel.value != 1:
                waits = 0
                await RisingEdge(bus.psel)
                continue
            if bus.penable.value and bus.pready.value:
                self._recv(Response(bool(bus.pslverr.value), int(bus.prdata.value), waits))
                waits = 0
            else:
                assert not bus.pslverr.value, "PSLVERR outside a transfer's last clock"
                assert bus.prdata.value == 0, "PRDATA outside a transfer's last clock"
                waits += int(bus.penable.value)
            await FallingEdge(self.clock)
