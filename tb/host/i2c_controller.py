"""An I2C controller that holds every time at the limit of UM10204's table, to the picosecond.

The harness has `scl_host`, `sda_host`, `scl_spike`, `sda_spike`, and the target's `sda_low`.
"""

from collections.abc import Iterable
from random import Random
from typing import Any, NamedTuple

from cocotb.simtime import get_sim_time
from cocotb.triggers import Timer

from tb.host.i2c_frames import STOP, Pulse, read

PS_PER_NS = 1000
FALL_NS = 300  # the slowest fall of either line, and the hold time that bridges it
SPIKE_NS = 50


class Mode(NamedTuple):
    low_ns: int
    high_ns: int
    start_hold_ns: int
    start_setup_ns: int
    stop_setup_ns: int
    free_ns: int
    data_setup_ns: int
    valid_ns: int
    rise_ns: int


STANDARD = Mode(4700, 4000, 4000, 4700, 4000, 4700, 250, 3450, 1000)
FAST = Mode(1300, 600, 600, 600, 600, 1300, 100, 900, 300)


def now_ps() -> int:
    return round(get_sim_time("ps"))


async def wait_ns(time_ns: float) -> None:
    """An even number of ps. The lines stay an odd number from every rising clock: no races."""
    if time_ps := 2 * round(time_ns * PS_PER_NS / 2):
        await Timer(time_ps, "ps")


class Controller:
    """Every method starts and ends with SCL high. `falls` has each pulse, with when it began."""

    def __init__(self, dut: Any, mode: Mode, clock_hz: int, seed: int = 1) -> None:
        self._dut = dut
        self.mode = mode
        self._clock_ns = 1e9 / clock_hz
        self._random = Random(seed)
        self.falls: list[tuple[int, Pulse]] = []

    @property
    def target_level(self) -> int:
        return 1 - int(self._dut.sda_low.value)

    async def pulse(self, pulse: Pulse) -> int:
        """Data moves at one of the ends of its window. Returns the target's level."""
        dut, mode = self._dut, self.mode
        moves = self._random.choice(("as a slow SCL starts to fall", "with SCL", "last"))
        if moves != "last":
            dut.sda_host.value = pulse.host
        if moves == "as a slow SCL starts to fall":
            await wait_ns(FALL_NS)
        dut.scl_host.value = 0
        self.falls.append((now_ps(), pulse))
        # Up to one clock more, so that the edges meet every phase of the target's clock.
        await wait_ns(mode.low_ns - mode.data_setup_ns + self._random.uniform(0, self._clock_ns))
        dut.sda_host.value = pulse.host
        level = self.target_level
        assert pulse.target in (None, level), f"the target sent {level} at {now_ps()} ps: {pulse}"
        await wait_ns(mode.data_setup_ns)
        dut.scl_host.value = 1
        if pulse.then is None:
            await wait_ns(mode.high_ns)
        elif pulse.then:
            await wait_ns(mode.stop_setup_ns)
            await self.let_go()
        else:
            await wait_ns(mode.start_setup_ns)
            await self.start()
        return level

    async def start(self) -> None:
        self._dut.sda_host.value = 0
        await wait_ns(self.mode.start_hold_ns)

    async def let_go(self) -> None:
        self._dut.sda_host.value = 1
        await wait_ns(self.mode.free_ns)

    async def play(self, pulses: Iterable[Pulse]) -> list[int]:
        return [await self.pulse(pulse) for pulse in pulses]

    async def transfer(self, pulses: Iterable[Pulse]) -> list[int]:
        await self.start()
        return await self.play([*pulses, STOP])

    async def read_words(self, index: int, count: int) -> list[int]:
        pulses = read(index, *[0] * count)
        first = len(pulses) - 18 * count
        data = [first + at for at in range(18 * count) if at % 9 != 8]
        for at in data:
            pulses[at] = Pulse(1, None)
        levels = await self.transfer(pulses)
        bits = "".join(str(levels[at]) for at in data)
        return [int(bits[n + 8 : n + 16] + bits[n : n + 8], 2) for n in range(0, len(bits), 16)]

    async def clear_bus(self) -> None:
        """Clock until SDA is free, nine times at most. A START may follow at once."""
        await self.let_go()
        for _ in range(9):
            if self.target_level:
                break
            await self.pulse(Pulse(1, None))
        assert self.target_level, "nine clocks did not free SDA"
        await wait_ns(self.mode.start_setup_ns)

    async def hold_scl_low(self, time_ns: float) -> None:
        self._dut.scl_host.value = 0
        self.falls.append((now_ps(), Pulse(1, None)))
        await wait_ns(time_ns)
        self._dut.scl_host.value = 1
        await wait_ns(self.mode.start_setup_ns)

    async def spike_for_ever(self) -> None:
        """The longest spikes, one at a time, on either line and at any moment."""
        while True:
            await wait_ns(self.mode.high_ns * self._random.uniform(1.5, 2))
            line = self._random.choice((self._dut.scl_spike, self._dut.sda_spike))
            line.value = 1
            await wait_ns(SPIKE_NS)
            line.value = 0
