"""How far a part's analog figures may lie from typical. Timers are the RTL's, and are exact."""

from collections.abc import Mapping
from dataclasses import dataclass

# The value of each of a part's figures, by the name of its tolerance.
Figures = Mapping[str, float]


@dataclass(frozen=True)
class Tolerance:
    """One figure's limits. With a `unit` of "" it is a factor on what the settings ask for."""

    name: str
    unit: str
    minimum: float
    typical: float
    maximum: float
    source: str = ""  # the requirement that publishes the limits; none if they are assumed

    @property
    def assumed(self) -> bool:
        return not self.source


def factor(name: str, minimum: float, typical: float, maximum: float, source: str) -> Tolerance:
    """Limits that are published at one setting, taken to hold in proportion at any other."""
    return Tolerance(name, "", minimum / typical, 1.0, maximum / typical, source)


ASSUMED_VOLTAGE = Tolerance("charge_voltage", "", 0.99, 1.0, 1.01)
# For a part that publishes no limits. They are those of the SM5201's currents at 100 mA.
ASSUMED = (
    ASSUMED_VOLTAGE,
    Tolerance("charge_current", "", 0.9, 1.0, 1.1),
    Tolerance("termination_current", "", 0.8, 1.0, 1.2),
    Tolerance("precharge_current", "", 0.8, 1.0, 1.2),
)
