"""Settles each column's unit: from an option, from the log's own words, or from evidence."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from lincharge.models.measured import Floats
from lincharge.sim.errors import InputError
from lincharge.sim.logs.headings import DATE_TIME, SCALES, quantity_of, squeeze
from lincharge.sim.logs.numbers import Numbers
from lincharge.sim.logs.options import CHOICES, LogOptions
from lincharge.sim.logs.timeline import Timeline, holds_stamps, read_time
from lincharge.sim.messages import show

# Layouts that name no units and are always in s, V and A, known by headings that only they have.
_ALWAYS_SI = {
    "Arbin's exports": {"datapoint", "testtime", "stepindex"},
    "Maccor's exports": {"rec", "testtime", "dpttime"},
    "NASA's battery data": {"voltagemeasured", "currentmeasured"},
}
_UNIX_TIME_S = (9e8, 4e9)  # 1998 to 2096
_EXCEL_DAYS = (35_000, 73_000)

Finding = tuple[str, str]  # a unit, and the evidence for it


@dataclass
class Units:
    """The timeline's rows in s, V, A and °C. What is inferred goes into the table's notes."""

    numbers: Numbers
    timeline: Timeline
    options: LogOptions

    def voltage_v(self) -> Floats:
        column = self.numbers.table.columns("voltage")[0]
        values = self._values(column)
        typical = float(np.median(values))
        if (unit := self._stated("voltage", column)) is None:
            sizes = {"V": 0.05 < abs(typical) < 20, "mV": 500 < abs(typical) < 20_000}
            found = [(unit, f"it is about {typical:.4g}") for unit, fits in sizes.items() if fits]
            unit = self._settle("voltage", column, found[0] if found else None)
        scale = SCALES["voltage"][unit]
        top_v = float(np.quantile(np.abs(values), 0.9)) * scale
        if not self.options.voltage_unit and top_v and not 0.02 < top_v < 1000:
            raise InputError(
                f"{self._label(column)} is about {typical:.4g} {unit}, which is no battery's "
                "voltage; give --voltage-unit, or another column with --columns voltage=COLUMN"
            )
        return values * scale

    def time_s(self) -> Floats:
        time, values = self.timeline.time, self.timeline.values
        if time.in_seconds:
            return values - values[0] if time.dated else values
        epoch = self._epoch(values, time.column)
        unit = self._stated("time", time.column) or self._settle(
            "time",
            time.column,
            epoch or self._by_dates() or self._by_layout("s") or self._by_length(),
        )
        return (values - values[0] if epoch else values) * SCALES["time"][unit]

    def current_a(self, time_s: Floats, voltage_v: Floats) -> Floats:
        column = self.numbers.table.columns("current")[0]
        values = self._values(column)
        if not values.any():
            return values
        unit = self._stated("current", column) or self._settle(
            "current",
            column,
            self._by_power(values * voltage_v)
            or self._by_capacity(values, time_s)
            or self._by_layout("A"),
        )
        return values * SCALES["current"][unit]

    def temperature_c(self, time_s: Floats) -> Floats | None:
        """The first column that holds temperatures, with its gaps filled in."""
        table = self.numbers.table
        columns = table.columns("temperature")
        for column in columns:
            values = self._values(column)
            known = np.isfinite(values)
            if not values[known].any():
                continue
            typical = float(np.median(values[known]))
            if (unit := self._stated("temperature", column)) is None:
                if not (-45 < typical < 60 or 230 < typical < 350):
                    table.notes.append(
                        f"left out {self._label(column)}, which names no unit and is about "
                        f"{typical:.4g} (--temperature-unit)"
                    )
                    continue
                unit = "K" if typical > 230 else "C"
                self._note("temperature", column, (unit, f"it is about {typical:.4g}"))
            values = (values - {"C": 0, "K": 273.15, "F": 32}[unit]) * SCALES["temperature"][unit]
            known &= (values > -80) & (values < 200)  # an open sensor reads far outside
            if known.sum() < min(2, known.size):
                table.notes.append(f"left out {self._label(column)}: no cell is that hot or cold")
                continue
            if len(columns) > 1:
                table.notes.append(
                    f"took the temperature from {self._label(column)}, one of several "
                    "(--columns temperature=COLUMN)"
                )
            if not known.all():
                table.notes.append(f"interpolated {np.sum(~known)} of the temperatures")
                values[~known] = np.interp(time_s[~known], time_s[known], values[known])
            return values
        return None

    def _values(self, column: int) -> Floats:
        return self.numbers[column][self.timeline.rows]

    def _label(self, column: int) -> str:
        return self.numbers.table.layout.label(column)

    def _stated(self, role: str, column: int) -> str | None:
        written = self.numbers.cell_units.get(column)
        written = written or self.numbers.table.layout.headings[column].unit
        written = written if written in SCALES[role] else None
        chosen: str | None = getattr(self.options, f"{role}_unit", None)
        if chosen and written and chosen != written:
            self._note(role, column, (chosen, f"the option overrides the log's {written}"))
        return chosen or written

    def _settle(self, role: str, column: int, finding: Finding | None) -> str:
        if finding:
            self._note(role, column, finding)
            return finding[0]
        heading = self.numbers.table.layout.headings[column]
        strange = heading.strange_unit or (quantity_of(heading.unit) != role and heading.unit)
        cause = f"is in {show(strange)}, no unit of {role}" if strange else "names no unit"
        raise InputError(
            f"{self._label(column)} {cause}, and its values, up to "
            f"{np.abs(self._values(column)).max():g}, do not settle it; "
            f"give --{role}-unit {' or '.join(CHOICES[f'{role}_unit'])}"
        )

    def _note(self, role: str, column: int, finding: Finding) -> None:
        self.numbers.table.notes.append(
            f"read {self._label(column)} in {finding[0]}, since {finding[1]} (--{role}-unit)"
        )

    def _by_layout(self, unit: str) -> Finding | None:
        names = {squeeze(heading.text) for heading in self.numbers.table.layout.headings}
        layouts = [layout for layout, marks in _ALWAYS_SI.items() if marks <= names]
        return (unit, f"that is the unit in {layouts[0]}") if layouts else None

    def _epoch(self, values: Floats, column: int) -> Finding | None:
        for unit in ("s", "ms", "us", "ns"):
            if _UNIX_TIME_S[0] < values[0] * SCALES["time"][unit] < _UNIX_TIME_S[1]:
                return unit, "it counts from 1970"
        fractional = np.median(np.diff(values)) < 0.01
        is_date = self.numbers.table.layout.headings[column].rank == DATE_TIME
        if _EXCEL_DAYS[0] < values[0] < _EXCEL_DAYS[1] and fractional and is_date:
            return "d", "it holds a spreadsheet's dates"
        return None

    def _by_dates(self) -> Finding | None:
        table = self.numbers.table
        steps = np.diff(self.timeline.values)
        for column in table.cells:
            if column == self.timeline.time.column or not holds_stamps(table, column):
                continue
            with suppress(InputError):
                clock_s = read_time(self.numbers, column, self.options).values[self.timeline.rows]
                steps_s = np.diff(clock_s)
                forwards = steps_s >= 0
                if unit := _unit_of("time", steps_s[forwards].sum(), steps[forwards].sum()):
                    return unit, f"it then keeps pace with {self._label(column)}"
        return None

    def _by_length(self) -> Finding | None:
        """A log of a charge lasts from a quarter of an hour to a day or two."""
        values = self.timeline.values
        span, step = values[-1] - values[0], np.median(np.diff(values))
        if 3000 < span < 2e5 and step <= 60:
            return "s", f"the log then lasts {span / 3600:.3g} h"
        if 1e6 < span < 2e8 and step >= 200:
            return "ms", f"the log then lasts {span / 3.6e6:.3g} h"
        return None

    def _by_power(self, product: Floats) -> Finding | None:
        for column in self.numbers.table.columns("power"):
            power = np.nansum(np.abs(self._values(column)))
            if stated := self._stated("power", column):
                power_w = power * SCALES["power"][stated]
                if unit := _unit_of("current", power_w, np.abs(product).sum()):
                    return unit, f"it then agrees with {self._label(column)}"
        return None

    def _by_capacity(self, current: Floats, time_s: Floats) -> Finding | None:
        table = self.numbers.table
        flow_h = np.abs(current[1:] + current[:-1]) / 2 * np.diff(time_s) / 3600
        unnamed = [c for c in table.cells if table.layout.headings[c].role is None]
        for column in table.columns("capacity") + unnamed:
            counted = np.diff(np.abs(self._values(column)))
            rising = (counted > 0) & (flow_h > 0)
            if rising.sum() < 3:
                continue
            stated = self._stated("capacity", column)
            scale = SCALES["capacity"][stated or "mAh"]
            unit = _unit_of("current", counted[rising].sum() * scale, flow_h[rising].sum())
            # A count without a unit is in Ah or mAh; only 1000 times the current rules one out.
            if unit and (stated or unit == "A"):
                return unit, f"{self._label(column)} then counts its charge in {stated or 'mAh'}"
        return None


def _unit_of(role: str, in_si: float, in_unit: float) -> str | None:
    fits = (u for u, scale in SCALES[role].items() if abs(in_unit * scale - in_si) < 0.1 * in_si)
    return next(fits, None)
