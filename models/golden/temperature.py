"""The temperature pin, read as a filtered zone."""

from enum import Enum, auto

from lincharge.models.golden.supply import Supply
from lincharge.models.golden.synchroniser import Flags
from lincharge.models.golden.timers import Clock, Filter
from lincharge.models.profile import Profile


class Zone(Enum):
    GROUNDED = auto()
    INSIDE = auto()
    OUTSIDE = auto()


class Temperature:
    def __init__(self, profile: Profile, clock: Clock, supply: Supply) -> None:
        self._profile = profile
        self._clock = clock
        self._supply = supply
        self._differs = Filter(clock, profile.sense_filter_s)
        self._unpowered_zone = Zone.GROUNDED if profile.sense_overrides else Zone.OUTSIDE
        self.zone = self._unpowered_zone if profile.sense_window else Zone.INSIDE

    def update(self, flags: Flags) -> None:
        if not self._profile.sense_window:
            return
        reading = self._read(flags)
        if self._differs.lasts(self._supply.good and reading is not self.zone):
            self._change_to(reading)
        elif not self._supply.powered and self.zone is not self._unpowered_zone:
            self._change_to(self._unpowered_zone)

    def _read(self, flags: Flags) -> Zone:
        if self._profile.sense_overrides:
            if not flags.sense_above_ground:
                return Zone.GROUNDED
            if flags.sense_above_bypass:
                return Zone.INSIDE
        if flags.sense_above_low and not flags.sense_above_high:
            return Zone.INSIDE
        return Zone.OUTSIDE

    def _change_to(self, zone: Zone) -> None:
        self.zone = zone
        self._differs.restart()
        self._clock.wake_next()
