"""The I2C target alone, with every time at its limit."""

from random import Random

import pytest
from cocotbext.i2c import I2cMaster

from tb.host.i2c_bench import (
    DESIGN,
    LOWEST_FAST_HZ,
    LOWEST_STANDARD_HZ,
    REFUSED_INDEX,
    Access,
    TargetBench,
)
from tb.host.i2c_controller import FAST, STANDARD
from tb.host.i2c_frames import (
    ADDRESS,
    RESTART,
    read,
    read_on,
    received,
    refused_write,
    sent,
    to_bytes,
    write,
)

pytestmark = [pytest.mark.design(DESIGN), pytest.mark.requirement("MOD-14")]

LOWEST = ((STANDARD, LOWEST_STANDARD_HZ), (FAST, LOWEST_FAST_HZ))
# The two in the middle are where rounding leaves a START no clock to spare.
OTHERS = ((FAST, 13_333_334), (FAST, 20_000_001), (FAST, 100_000_000))


async def write_and_read_back(bench, random, rounds):
    for _ in range(rounds):
        index = random.randrange(REFUSED_INDEX - 2)
        words = [random.getrandbits(16) for _ in range(random.randint(1, 2))]
        await bench.host.transfer(write(index, *words))
        await bench.host.transfer(read(index, *words))
        places = range(index, index + len(words))
        assert bench.take_accesses() == [*map(Access, places, words), *map(Access, places)]


async def test_the_worst_timing_at_each_clock(dut):
    for mode, clock_hz in LOWEST + OTHERS:
        is_lowest = (mode, clock_hz) in LOWEST
        bench = TargetBench(dut, "worst timing", mode, clock_hz)
        await bench.reset()
        await write_and_read_back(bench, Random(clock_hz), 12 if is_lowest else 2)
        slowest_ns = max(bench.finish())
        if is_lowest:
            assert slowest_ns > 0.97 * (mode.valid_ns - 300), "a lower clock would do"


@pytest.mark.parametrize(
    "clocks", [LOWEST, pytest.param(OTHERS, marks=pytest.mark.soak)], ids=["lowest", "others"]
)
async def test_spikes_of_50_ns_change_nothing(dut, clocks):
    for mode, clock_hz in clocks:
        bench = TargetBench(dut, "spikes", mode, clock_hz)
        await bench.reset()
        bench.add_spikes()
        await write_and_read_back(bench, Random(clock_hz), 12 if clock_hz < 50e6 else 2)
        bench.finish()


async def test_the_index_refusals_and_other_addresses(dut):
    for mode, clock_hz in LOWEST:
        bench = TargetBench(dut, "protocol", mode, clock_hz)
        await bench.reset()
        await bench.host.transfer(read_on(0))
        assert bench.take_accesses() == [Access(0)]
        for answer_clocks in range(4):
            dut.answer_clocks.value = answer_clocks
            await check_the_index(bench, 0xA55A ^ answer_clocks)
            await check_refusals(bench)
        for address in set(range(128)) - {ADDRESS}:
            await bench.host.transfer(sent([address << 1 | (mode is FAST)], acked=False))
        # Another target's data may look like this one's address.
        await bench.host.transfer(sent([0xD6, ADDRESS << 1, 1, 2, 3], acked=False))
        await bench.host.transfer(sent([ADDRESS << 1]))
        await bench.host.transfer(write(0, 0))
        assert bench.take_accesses() == [Access(0, 0)]
        bench.finish()


async def check_the_index(bench, word):
    """It wraps, outlasts a STOP, and moves on once for each word, even half of one."""
    host, words = bench.host, (word, word ^ 0xFFFF, 0x8001)
    await host.transfer([*write(0xFF, *words), RESTART, *write(0xFF)])
    await host.transfer(read_on(words[0]))
    await host.transfer([*sent([ADDRESS << 1 | 1]), *received([words[1] & 0xFF])])
    await host.transfer(read_on(words[2]))
    places = (0xFF, 0, 1)
    assert bench.take_accesses() == [*map(Access, places, words), *map(Access, places)]


async def check_refusals(bench):
    """A NACK ends the write, whatever follows. A read goes on."""
    last = REFUSED_INDEX - 1
    await bench.host.transfer([*refused_write(last, 0x1234, 5), *sent([6, 7], acked=False)])
    await bench.host.transfer(read_on(0xFFFF))
    assert bench.take_accesses() == [Access(last, 0x1234), Access(last + 1, 5), Access(last + 1)]
    await bench.host.transfer(read(last, 0x1234, 0xFFFF, 0xFFFF))
    assert bench.take_accesses() == [Access(last + n) for n in range(3)]


async def test_with_cocotbext_i2c(dut):
    for (mode, clock_hz), bus_hz in zip(LOWEST, (100e3, 400e3), strict=True):
        bench = TargetBench(dut, "cocotbext-i2c", mode, clock_hz)
        await bench.reset()
        # It clocks at half the rate asked for, and `write` only logs a NACK.
        client = I2cMaster(dut.sda, dut.sda_host, dut.scl, dut.scl_host, speed=2 * bus_hz)
        words = (0xC3A5 ^ clock_hz & 0xFF, 0x0180, 0x7FFE)
        await client.write(ADDRESS, bytes([0x40]) + to_bytes(words))
        await client.write(ADDRESS, [0x40])
        assert await client.read(ADDRESS, 6) == to_bytes(words)
        for data, nacks in (
            ([ADDRESS << 1, 0x43, 1, 2], [0, 0, 0, 0]),
            ([ADDRESS << 1, REFUSED_INDEX, 1, 2], [0, 0, 0, 1]),
            ([ADDRESS + 1 << 1, 0x43, 1, 2], [1, 1, 1, 1]),
        ):
            await client.send_start()
            assert [await client.send_byte(byte) for byte in data] == nacks
            await client.send_stop()
        places = range(0x40, 0x43)
        assert bench.take_accesses() == [
            *map(Access, places, words),
            *map(Access, places),
            Access(0x43, 0x0201),
            Access(REFUSED_INDEX, 0x0201),
        ]
        bench.stop()
