"""A scenario as checked, typed data. `scenario_reader` makes one from a file or a mapping."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from lincharge.models.parts.base import Part, SettingValue
from lincharge.models.signals import Cause, Outputs, State
from lincharge.sim.records import Observer

if TYPE_CHECKING:
    from lincharge.sim.loop import ClosedLoop

MAX_DURATION_S = 365 * 24 * 3600.0
# With no duration: how long a run goes on once the charge has ended, and how long it waits for it.
# The first outlasts the 51.2 s done indication.
SETTLE_S = 60.0
OPEN_END_S = 48 * 3600.0
# Nor does it wait for a charger that keeps starting and stopping.
OPEN_END_RESTARTS = 5000


@dataclass(frozen=True, kw_only=True)
class CellSetup:
    """What is on the output. `model` is a built-in name, "source", "none" or an absolute path."""

    model: str
    series: int = 1
    capacity_ah: float | None = None  # None keeps the model's own
    soc: float | None = None  # a real cell has either this or `voltage_v`
    voltage_v: float | None = None  # of the whole pack, at rest
    resistance_ohm: float = 0.0  # of a source; added in series to a real cell


@dataclass(frozen=True, kw_only=True)
class SupplySetup:
    """The input. For "rectified", `voltage_v` is the peak and `frequency_hz` that of the mains."""

    kind: str = "dc"
    voltage_v: float
    resistance_ohm: float = 0.0
    frequency_hz: float = 50.0


@dataclass(frozen=True, kw_only=True)
class Step:
    """One `[[at]]` table.

    `values` holds any of vin, load, temperature, cell_voltage and sense_voltage (floats in V, A and
    °C; a sense_voltage of None gives the pin back to its NTC), and connected and enable (bools).
    """

    time_s: float
    values: Mapping[str, float | bool | None]
    ramp_s: float = 0.0
    every_s: float | None = None
    until_s: float | None = None  # the last repeat starts no later than this


@dataclass(frozen=True, kw_only=True)
class Transitions:
    """Limits on the changes of state within an expectation's span."""

    into: tuple[State, ...] = ()  # only those into these states from any other; empty for all
    count: tuple[int, int] | None = None
    apart_s: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Expectation:
    """One `[[expect]]` table: what must hold at `time_s`, or throughout `time_s` to `until_s`."""

    time_s: float
    until_s: float | None = None
    states: tuple[State, ...] = ()  # any of these
    pins: Mapping[str, int]  # status pin name to level
    ranges: Mapping[str, tuple[float, float]]  # vin_v, vbat_v, iout_a or ibat_a to (low, high)
    cause: Cause | None = None
    transitions: Transitions | None = None


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """A whole run, with every default filled in."""

    part: Part
    settings: Mapping[str, SettingValue]
    cell: CellSetup
    supply: SupplySetup
    title: str = ""
    duration_s: float | None = None  # None stops shortly after the charge ends
    trace_interval_s: float = 1.0
    steps: tuple[Step, ...] = ()
    expectations: tuple[Expectation, ...] = ()

    @property
    def chips(self) -> int:
        return 1

    def start(self, observer: Observer, outputs: Outputs) -> "ClosedLoop":
        """For the engines: the closed loop that this describes."""
        from lincharge.sim.loop import ClosedLoop

        return ClosedLoop(self, observer, outputs)


def last_planned_s(steps: Sequence[Step], expectations: Sequence[Expectation]) -> float:
    """When the last expectation, and the last step that does not repeat for ever, has passed."""
    times_s = [
        (step.until_s or step.time_s) + step.ramp_s
        for step in steps
        if step.until_s or not step.every_s
    ]
    times_s += [expectation.until_s or expectation.time_s for expectation in expectations]
    return max(times_s, default=0.0)
