"""Finds the header among a log's first rows, and which column plays which role."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import islice, zip_longest

from lincharge.sim.errors import InputError
from lincharge.sim.logs.headings import Heading, quantity_of, read_heading, squeeze, unit_named
from lincharge.sim.logs.source import NumberedRow, Source
from lincharge.sim.messages import show, suggest

HEAD_ROWS = 2000  # the header is looked for in these
REQUIRED = ("time", "voltage", "current")
_VALUE = re.compile(
    r"\s*[-+−]?[.,]?\d[\d.,:/'\u2019 \xa0\u202f+TZ-]*([eE][-+]?\d+)?\s*[°µμa-zA-Z]{0,3}\s*"
)
_SAMPLE_ROWS = 30


@dataclass(frozen=True)
class Layout:
    source: Source
    headings: list[Heading]  # blank where the log has no header
    header_line: int  # the rows of data follow this line
    sample: list[list[str]]  # the first of them
    indent: int = 0  # in a layered report, the cells that only summary rows fill

    def columns(self, role: str) -> list[int]:
        """The columns that may play a role, the best first."""
        found = [i for i, heading in enumerate(self.headings) if heading.role == role]
        return sorted(found, key=lambda i: self.headings[i].rank)

    def label(self, column: int) -> str:
        text = self.headings[column].text
        return show(text) if text else f"column {column + 1}"

    @property
    def missing(self) -> list[str]:
        return [role for role in REQUIRED if not self.columns(role)]

    @property
    def width(self) -> int:
        """The cells that most rows fill."""
        return Counter(map(filled_width, self.sample)).most_common(1)[0][0]


def filled_width(row: list[str]) -> int:
    return next((i for i in range(len(row), 0, -1) if row[i - 1].strip()), 0)


def best_layout(sources: Iterable[Source], chosen: dict[str, str]) -> Layout | None:
    """The likeliest table, complete or not. `chosen` maps roles to the user's columns."""
    best, best_score = None, None
    for source in sources:
        for layout, row_count in _tables(source):
            layout = _with_choices(layout, chosen)
            known = [h for h in layout.headings if h.role]
            score = (
                -len(layout.missing),
                layout.width <= len(layout.headings),
                min(row_count, 3),
                sum(
                    layout.headings[c].unit is not None
                    for r in REQUIRED
                    for c in layout.columns(r)[:1]
                ),
                min(row_count, 200),
                len(known) + sum(h.unit is not None for h in known),
                sum(map(_value_count, layout.sample)),
            )
            if best_score is None or score > best_score:
                best, best_score = layout, score
        if best and not best.missing and best.source.code_page is None and source.delimiter != " ":
            break
    return best


def _tables(source: Source) -> Iterator[tuple[Layout, int]]:
    """Each row that could be a header, with the count of the rows of values under it."""
    with closing(source.rows()) as rows:
        head: list[NumberedRow] = []
        is_data: list[bool] = []
        for line, row in islice((r for r in rows if any(map(str.strip, r[1]))), HEAD_ROWS):
            head.append((line, row))
            values = _value_count(row)
            is_data.append(values >= 2 and values >= sum(bool(c.strip()) for c in row) / 4)
            if len(head) > 300 and all(is_data[-250:]) and len(row) > 2:
                break
    seen: set[tuple[str, ...]] = set()
    for index, (line, row) in enumerate(head):
        if is_data[index] or filled_width(row) < 2 or not any(is_data[index + 1 : index + 8]):
            continue
        units: list[str] = []
        if not is_data[index + 1] and _is_unit_row(head[index + 1][1]):
            line, units = head[index + 1]
        cells = row[: filled_width(row)]
        headings = [read_heading(*pair) for pair in zip_longest(cells, units, fillvalue="")]
        # Under a layered report's header, "cycle" and "step" rows start further left.
        indent = _indent(row) if index and _is_outer_header(head[index - 1][1], row) else 0
        below = []
        for (_, other), data in zip(head[index + 1 :], is_data[index + 1 :], strict=True):
            if data and _indent(other) >= indent:
                below.append(other)
            elif not data and below and other != row and _names_voltage(other):
                break
        if below and (*cells,) not in seen and not (index and _is_unit_row(row) and seen):
            seen.add((*cells,))
            headings = _with_unit_columns(headings, below[0])
            yield Layout(source, headings, line, below[:_SAMPLE_ROWS], indent), len(below)
    values_at = [numbered for numbered, data in zip(head, is_data, strict=True) if data]
    if values_at:
        width = Counter(len(row) for _, row in values_at).most_common(1)[0][0]
        table = [(line, row) for line, row in values_at if len(row) == width]
        sample = [row for _, row in table[:_SAMPLE_ROWS]]
        yield Layout(source, [Heading("")] * width, table[0][0] - 1, sample), len(table)


def _with_unit_columns(headings: list[Heading], row: list[str]) -> list[Heading]:
    """Maccor writes the unit of an auxiliary input in the next column, headed Units."""
    headings = headings.copy()
    for column, (heading, cell) in enumerate(zip(headings[1:], row[1:], strict=False)):
        if squeeze(heading.text) in ("unit", "units") and (unit := unit_named(cell)):
            named = read_heading(headings[column].text, cell)
            is_sensor = named.role is None and quantity_of(unit) == "temperature"
            headings[column] = Heading(named.text, "temperature", 2, unit) if is_sensor else named
    return headings


def _value_count(row: list[str]) -> int:
    return sum(len(cell) < 40 and _VALUE.fullmatch(cell) is not None for cell in row)


def _is_unit_row(row: list[str]) -> bool:
    cells = [cell for cell in row if cell.strip("[]()-# ")]
    units = sum(len(cell) < 20 and unit_named(cell) is not None for cell in cells)
    return units >= max(2, len(cells) / 4) and not any(
        (heading := read_heading(cell)).role
        and not heading.unit
        and len(cell.strip()) > 3
        and not unit_named(cell)
        for cell in cells
    )


def _names_voltage(row: list[str]) -> bool:
    return len(row) > 2 and any(read_heading(cell).role == "voltage" for cell in row)


def _indent(row: list[str]) -> int:
    return next(i for i, cell in enumerate(row) if cell.strip())


def _is_outer_header(above: list[str], row: list[str]) -> bool:
    outer = _indent(above)
    return outer < _indent(row) and bool(re.match("step|cycle|工步|循环", squeeze(above[outer])))


def _with_choices(layout: Layout, chosen: dict[str, str]) -> Layout:
    """The user's columns replace the reader's. One that is not there leaves its role empty."""
    if not chosen:
        return layout
    headings = [h._replace(role=None) if h.role in chosen else h for h in layout.headings]
    headings += [Heading("")] * (layout.width - len(headings))
    for role, name in chosen.items():
        if len(found := _columns_named(headings, name)) == 1:
            was = layout.headings[found[0]] if found[0] < len(layout.headings) else Heading("")
            rank = was.rank if was.role == role == "time" else 1
            headings[found[0]] = was._replace(role=role, rank=rank)
    return Layout(layout.source, headings, layout.header_line, layout.sample, layout.indent)


def _columns_named(headings: list[Heading], name: str) -> list[int]:
    if name.isdecimal():
        return [int(name) - 1] if len(name) < 6 and 1 <= int(name) <= len(headings) else []
    exact = [i for i, heading in enumerate(headings) if heading.text == name]
    return exact or [
        i for i, h in enumerate(headings) if h.text and squeeze(h.text) == squeeze(name)
    ]


def check_layout(layout: Layout, chosen: dict[str, str]) -> None:
    """Refuses a layout that does not settle the columns."""
    names = [heading.text for heading in layout.headings if heading.text]
    for role, name in chosen.items():
        if name == "none" or layout.columns(role):
            continue
        if name.isdecimal():
            cause = f"the columns are 1 to {len(layout.headings)}, and each has one role"
        elif len(_columns_named(layout.headings, name)) > 1:
            cause = "several columns have that name; give its number"
        else:
            cause = f"no column has that name{suggest(name, names[:40])}"
        raise InputError(f"--columns {role}={show(name)}: {cause}")
    if layout.missing:
        first = zip_longest(layout.sample[0][:12], layout.headings[:12])
        cells = [h.text if h and names else cell or "" for cell, h in first]
        listed = ", ".join(f"{i}: {show(cell.strip())}" for i, cell in enumerate(cells, 1))
        cause = (
            f"no column is headed as {' or '.join(layout.missing)}. The headings are"
            if names
            else "it has no header to name the columns. Its first row is"
        )
        raise InputError(
            f"{cause} {listed}. Name the columns with --columns, as in --columns {_example(layout)}"
        )
    for role in ("voltage", "current"):
        best, *others = layout.columns(role)
        tied = [c for c in others if layout.headings[c].rank == layout.headings[best].rank]
        if tied:
            labels = " or ".join(layout.label(column) for column in [best, *tied[:5]])
            raise InputError(
                f"the {role} could be {labels}; choose with --columns, "
                f"as in --columns {role}={best + 1}"
            )
    if layout.width > len(layout.headings):
        raise InputError(
            f"the header has {len(layout.headings)} cells and the rows have {layout.width}. "
            "If commas serve as both delimiter and decimal mark, export it with semicolons; "
            "otherwise number the columns, as in --columns time=1,voltage=2,current=3"
        )


def _example(layout: Layout) -> str:
    """The missing roles, numbered around the first column that looks like a cell's voltage."""
    looks_like_volts = re.compile(r"\s*[2-4]([.,]\d+|\d{3})\s*")
    columns = enumerate(zip(*layout.sample, strict=False), 1)
    voltage = next((n for n, c in columns if n > 1 and all(map(looks_like_volts.fullmatch, c))), 2)
    numbers = {"time": voltage - 1, "voltage": voltage}
    numbers["current"] = voltage + 1 if voltage < layout.width or voltage < 3 else voltage - 1
    if numbers["current"] == numbers["time"]:
        numbers["time"] = 1
    return ",".join(f"{role}={numbers[role]}" for role in layout.missing)
