"""Supplies: an open-circuit voltage behind a resistance."""

import math
from dataclasses import dataclass

from lincharge.models.signals import TICK_HZ


@dataclass(frozen=True)
class Supply:
    """`shape` is the open-circuit voltage over one period, tick by tick, as a share of its peak."""

    ohm: float
    shape: tuple[float, ...] = (1.0,)


def rectified_mains(ohm: float, mains_hz: int) -> Supply:
    """Full-wave rectified, with no smoothing capacitor, starting at a zero crossing."""
    period_ticks = TICK_HZ // math.gcd(TICK_HZ, 2 * mains_hz)
    radians_per_tick = 2 * math.pi * mains_hz / TICK_HZ
    return Supply(ohm, tuple(abs(math.sin(radians_per_tick * i)) for i in range(period_ticks)))
