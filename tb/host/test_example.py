"""A host changes the charge current, sleeps until the done interrupt, and clears it.

The RTL charges a model of a real cell in closed loop, with its real timers. The same host runs over
APB, at a 2 kHz clock that is quick to simulate, and over I2C at the lowest clock for 100 kHz.
"""

import pytest
from cocotb.triggers import RisingEdge, Timer, with_timeout

from tb.host.i2c_bench import LOWEST_STANDARD_HZ
from tb.host.i2c_board import ApbHost, Board, I2cHost, board_design

IRQ_DONE = 1 << 0
STATUS_MASK, STATUS_CHARGING, STATUS_FULL = 0b111, 1, 4


@pytest.mark.requirement("MOD-14")
@pytest.mark.parametrize(
    ("design", "make_host"),
    [
        pytest.param(board_design(2000, i2c=False), ApbHost, id="apb"),
        pytest.param(
            board_design(LOWEST_STANDARD_HZ, i2c=True), I2cHost, id="i2c", marks=pytest.mark.soak
        ),
    ],
)
async def test_a_host_sets_the_current_and_takes_the_done_interrupt(dut, design, make_host):
    board = Board(dut, cell={"model": "lg-m50", "soc": 0.988})
    host = make_host(dut)
    await board.power_up()

    # It charges by itself, at the default of 500 mA.
    await Timer(1, "sec")
    assert await host.read("supply") & STATUS_MASK == STATUS_CHARGING
    assert board.now.iout_a == pytest.approx(0.5, rel=0.01)

    # The host finds itself on a weak port, and asks for 300 mA.
    await host.write("charge_current", 300)
    await Timer(0.5, "sec")
    assert board.now.iout_a == pytest.approx(0.3, rel=0.01)

    # On an adapter it allows 1 A, down to 40 % of that. The cell is at 4.2 V with less.
    await host.write("charge_current", 1000)
    await host.write("termination_ratio", 40)
    await host.write("irq_enable", IRQ_DONE)
    await Timer(0.5, "sec")
    assert board.now.iout_a > 0.5
    assert board.now.vbat_v == pytest.approx(4.2, abs=0.002)
    assert not dut.irq.value

    # It sleeps while the current tapers.
    await with_timeout(RisingEdge(dut.irq), 120, "sec")

    # The handler reads the events, looks at the status, and clears what it has seen.
    events = await host.read("irq")
    assert events & IRQ_DONE
    assert await host.read("supply") & STATUS_MASK == STATUS_FULL
    await host.write("irq", events)
    await Timer(0.5, "sec")
    assert not dut.irq.value

    assert board.states == ["off", "cc", "cv", "detect", "done"]
    assert board.now.pass_a == 0
    assert 4.15 < board.now.vbat_v < 4.2
