"""What a part is: its settings, and how they make a charger."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from lincharge.models.analog_figures import AnalogFigures
from lincharge.models.profile import Profile

SettingValue = float | str


@dataclass(frozen=True, kw_only=True)
class Setting:
    """A board component or an ordering option.

    With a `unit` of None it is one of `words`. Otherwise it is a number ("" for a plain ratio): one
    of `values`, or from `minimum` to `maximum`, on the grid of `step` from `minimum` if there is one.
    """

    name: str
    meaning: str
    default: SettingValue
    unit: str | None  # "V", "A", "ohm", "F", "s", "degC" or ""
    minimum: float | None = None
    maximum: float | None = None
    step: float | None = None
    values: tuple[float, ...] = ()
    words: tuple[str, ...] = ()
    assumed: bool = False  # the default fills a gap in the datasheet


class SettingsError(ValueError):
    """Settings that are each in range but cannot go together."""


@dataclass(frozen=True, kw_only=True)
class Charger:
    """A part on its board."""

    profile: Profile
    analog: AnalogFigures
    # The ordering options that the RTL needs to hear of, beyond the name of its profile.
    rtl_parameters: Mapping[str, int] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Part:
    """One of the chargers, with the defaults of its scenarios."""

    name: str
    title: str
    settings: tuple[Setting, ...]
    make_charger: Callable[[Mapping[str, SettingValue]], Charger]
    status_pins: tuple[str, ...]
    assumptions: tuple[str, ...]
    shutdown_pin: str | None = None
    sense_pin: str | None = None
    supply_v: float = 5.0
    cell_series: int = 1
    cell_capacity_ah: float

    def charger(self, settings: Mapping[str, SettingValue] | None = None) -> Charger:
        """The charger with these settings, and the defaults for the rest."""
        defaults = {setting.name: setting.default for setting in self.settings}
        return self.make_charger({**defaults, **(settings or {})})
