"""I2C transfers as lists of clock pulses: what the controller sends, and what the target must."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

ADDRESS = 0x6A


class Pulse(NamedTuple):
    """SCL falls and rises. A level of 1 is a released SDA; a `target` of None is not checked."""

    host: int
    target: int | None = 1
    then: int | None = None  # the controller's SDA while SCL stays high: 0 is a START, 1 a STOP


RESTART = Pulse(1, then=0)
STOP = Pulse(0, then=1)


def _bits(byte: int) -> list[int]:
    return [byte >> shift & 1 for shift in range(7, -1, -1)]


def to_bytes(words: Iterable[int]) -> bytes:
    return b"".join(word.to_bytes(2, "little") for word in words)


def sent(data: Iterable[int], *, acked: bool = True) -> list[Pulse]:
    answer = Pulse(1, int(not acked))
    return [pulse for byte in data for pulse in (*map(Pulse, _bits(byte)), answer)]


def received(data: Sequence[int]) -> list[Pulse]:
    """The controller acknowledges every byte but the last."""
    pulses = []
    for count, byte in enumerate(data, 1):
        pulses += [*(Pulse(1, bit) for bit in _bits(byte)), Pulse(int(count == len(data)))]
    return pulses


def write(index: int, *words: int) -> list[Pulse]:
    return sent([ADDRESS << 1, index, *to_bytes(words)])


def refused_write(index: int, *words: int) -> list[Pulse]:
    """The last word gets a NACK."""
    return [*write(index, *words)[:-1], Pulse(1, 1)]


def read_on(*words: int) -> list[Pulse]:
    """A read from wherever the index stands."""
    return [*sent([ADDRESS << 1 | 1]), *received(to_bytes(words))]


def read(index: int, *words: int) -> list[Pulse]:
    return [*write(index), RESTART, *read_on(*words)]
