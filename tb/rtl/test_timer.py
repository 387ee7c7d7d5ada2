"""The timer alone, in each of its codes, with marks that no shipped profile has."""

import pytest
from cocotb.clock import Clock
from cocotb.triggers import FallingEdge

from lincharge import rtl
from lincharge.sim.engines.simulator import Design

MARKS = {
    "chain": (0, 1, 2, 3, 4, 5),
    "shift": (3, 4, 5, 6, 7, 8, 9, 100, 200),
    "binary": (0, 1, 2, 7, 64, 100, 127, 128, 200),
}


def timer(code, marks):
    literal = f"{32 * len(marks)}'h" + "".join(f"{mark:08x}" for mark in reversed(marks))
    parameters = {"NumMarks": len(marks), "Marks": literal}
    design = Design(top="lincharge_timer", sources=rtl.sources(), parameters=parameters)
    return pytest.param(marks, design, id=code)


@pytest.mark.parametrize(("marks", "design"), [timer(*item) for item in MARKS.items()])
async def test_each_mark_is_reached_at_its_tick_and_kept_until_a_clear(dut, marks, design):
    dut.tick_i.value, dut.count_i.value = 1, 1
    Clock(dut.clk_i, 2, "us").start()
    await FallingEdge(dut.clk_i)
    for _ in range(2):
        dut.clear_i.value = 1
        await FallingEdge(dut.clk_i)
        dut.clear_i.value = 0
        for tick in range(1, 600):  # far enough for the count to wrap
            wanted = sum((0 < mark <= tick) << index for index, mark in enumerate(marks))
            assert int(dut.reached_o.value) == wanted, f"at tick {tick}"
            await FallingEdge(dut.clk_i)
