"""An upset of the state register turns the power path off."""

import pytest
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, FallingEdge

from lincharge import rtl
from lincharge.models.signals import Flag, State
from lincharge.sim.engines.simulator import Design

CHARGING = Flag.VIN_OK | Flag.ENABLE | Flag.ABOVE_PRECHARGE
PLAIN_CORE = Design(
    top="lincharge_core", sources=rtl.sources(), probed_modules=("lincharge_sequencer",)
)
PLAIN_STATES = (State.OFF, State.PRECHARGE, State.CC, State.CV, State.DONE)


@pytest.mark.requirement("COM-05")
@pytest.mark.design(PLAIN_CORE)
async def test_an_illegal_state_is_off_one_tick_later(dut):
    dut.rst_ni.value, dut.tick_i.value, dut.flags_i.value = 0, 1, CHARGING
    Clock(dut.clk_i, 500, "us").start()
    await ClockCycles(dut.clk_i, 2, FallingEdge)
    dut.rst_ni.value = 1
    for code in sorted(set(range(16)) - set(PLAIN_STATES)):
        await ClockCycles(dut.clk_i, 4, FallingEdge)
        assert (dut.state_o.value, dut.fet_on_o.value) == (State.CC, 1)
        dut.u_sequencer.memory_q.value = code
        await FallingEdge(dut.clk_i)
        assert (dut.state_o.value, dut.fet_on_o.value, dut.diode_on_o.value) == (State.OFF, 0, 0)
