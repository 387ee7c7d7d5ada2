"""Random flags, with idle clocks between the ticks: only a tick may move the controller."""

import random

import pytest
from cocotb.clock import Clock
from cocotb.triggers import FallingEdge, Timer

from lincharge import rtl
from lincharge.models.golden import GoldenController
from lincharge.models.parts import PARTS
from lincharge.models.signals import Flag, State
from lincharge.sim.engines.design import rtl_parameters
from lincharge.sim.engines.simulator import Design
from lincharge.sim.scenario_reader import make_scenario
from tb.vectors import CONTROLLER, Recorder

CYCLE_US = 2
STRETCHES = 1500
# Charging goes on while these hold, so they are seldom upset.
USUALLY_HIGH = (
    Flag.VIN_OK
    | Flag.HEADROOM
    | Flag.ENABLE
    | Flag.ABOVE_SHORT
    | Flag.SENSE_ABOVE_GROUND
    | Flag.SENSE_ABOVE_LOW
)
USUALLY_LOW = Flag.ABOVE_MAX | Flag.SENSE_ABOVE_HIGH


def profile_design(part):
    parameters = rtl_parameters(make_scenario({"part": part}))
    design = Design(top=CONTROLLER, sources=rtl.sources(), parameters=parameters)
    return pytest.param(part, design, id=part)


def wander(flags, rng):
    for flag in Flag:
        if flag & (USUALLY_HIGH | USUALLY_LOW):
            is_usual = bool(flags & flag) == bool(flag & USUALLY_HIGH)
            chance = 0.015 if is_usual else 0.4
        else:
            chance = 0.2
        if rng.random() < chance:
            flags ^= flag
    return int(flags)


class Rig:
    """Drives the pins at falling edges, and holds every output against the golden model."""

    def __init__(self, dut, design, part):
        scenario = make_scenario({"part": part})
        self.dut, self.cycle = dut, 1
        self.golden = GoldenController(scenario.part.charger(scenario.settings).profile)
        self.recorder = Recorder(__name__, design.top, design.parameters)
        self.states = set()

    async def reset(self):
        self.dut.rst_ni.value, self.dut.tick_i.value, self.dut.flags_i.value = 0, 0, 0
        Clock(self.dut.clk_i, CYCLE_US, "us", impl="gpi").start()
        await Timer(2 * CYCLE_US, "us")
        await FallingEdge(self.dut.clk_i)
        self.dut.rst_ni.value = 1
        self.check()

    async def hold(self, flags, clocks, tick):
        """Outputs are compared whenever the model changes them, and at the end."""
        self.dut.flags_i.value, self.dut.tick_i.value = flags, tick
        self.recorder.drive(self.cycle, "flags_i", flags)
        self.recorder.drive(self.cycle, "tick_i", tick)
        while clocks:
            step, before = clocks, self.golden.tick
            if tick:
                self.golden.advance((flags,), before + clocks)
                step = self.golden.tick - before
            await Timer(step * CYCLE_US, "us")
            self.cycle, clocks = self.cycle + step, clocks - step
            self.check()

    def check(self):
        self.states.add(self.golden.outputs.state)
        for name, value in self.golden.outputs._asdict().items():
            assert int(self.dut[f"{name}_o"].value) == value, f"{name} in cycle {self.cycle}"
            self.recorder.expect(self.cycle, f"{name}_o", value)
            self.recorder.expect(self.cycle + 1, f"{name}_o", None)


@pytest.mark.requirement("COM-03")
@pytest.mark.parametrize(("part", "design"), [profile_design(part) for part in PARTS])
async def test_clocks_without_a_tick_change_nothing(dut, part, design):
    rng, rig = random.Random(part), Rig(dut, design, part)
    await rig.reset()
    flags = int(USUALLY_HIGH)
    for _ in range(STRETCHES):
        flags = wander(flags, rng)
        ticks = rng.randint(1000, 3000) if rng.random() < 0.02 else rng.randint(1, 8)
        await rig.hold(flags, ticks, tick=1)
        if rng.random() < 0.5:
            await rig.hold(rng.getrandbits(len(dut.flags_i)), rng.randint(1, 6), tick=0)
    assert rig.states >= {State.OFF, State.PRECHARGE, State.CC, State.CV}
    rig.recorder.save()


@pytest.mark.requirement("COM-03")
@pytest.mark.parametrize(("part", "design"), [profile_design(part) for part in PARTS])
async def test_a_blink_counts_ticks_and_not_clocks(dut, part, design):
    rig = Rig(dut, design, part)
    await rig.reset()
    for flags in (USUALLY_HIGH, USUALLY_HIGH & ~Flag.ABOVE_SHORT):
        for _ in range(20):
            await rig.hold(flags, 200, tick=1)
            await rig.hold(flags, 7, tick=0)
    rig.recorder.save()
