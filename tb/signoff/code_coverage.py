"""Merges Verilator's coverage files by place in the source, over all instances and profiles."""

import re
import tomllib
from collections import Counter
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import NamedTuple

from lincharge import rtl
from tb.signoff.row import Row

KINDS = ("line", "branch", "toggle")
FOLDER = Path(__file__).resolve().parent
SOURCES = {source.name: source for source in rtl.sources("host", "adc")}


class Point(NamedTuple):
    kind: str
    file: str
    line: int
    column: int
    name: str  # a signal's bit and direction, or the kind of statement

    def __str__(self) -> str:
        return f"{self.file}:{self.line}: {self.kind} {self.name}"


class Waiver(NamedTuple):
    kind: str
    file: str
    name: str  # a regular expression for the whole of a point's name
    reason: str

    def covers(self, point: Point) -> bool:
        same_place = (self.kind, self.file) == (point.kind, point.file)
        return same_place and re.fullmatch(self.name, point.name) is not None


def read_hits(paths: Iterable[Path]) -> Counter[Point]:
    """Each line is `C '<fields>' count`, a field being \\x01, its key, \\x02 and its value."""
    hits: Counter[Point] = Counter()
    for path in paths:
        for text, count in re.findall(r"^C '(.*)' (\d+)$", path.read_text(), re.MULTILINE):
            fields = dict(field.split("\x02") for field in text.split("\x01")[1:])
            kind = fields["page"].removeprefix("v_").partition("/")[0]
            file, line = Path(fields["f"]).name, int(fields["l"])
            name = _function_names(file).get(line, "") + fields["o"]
            hits[Point(kind, file, line, int(fields["n"]), name)] += int(count)
    return hits


@cache
def _function_names(file: str) -> dict[int, str]:
    """For each line inside a function, a prefix by which a waiver can name its points."""
    path = SOURCES.get(file, rtl.FOLDER / file)
    names, inside = {}, ""
    for number, line in enumerate(path.read_text("utf-8").splitlines() if path.exists() else (), 1):
        if start := re.match(r"\s*function .*?(\w+)\(", line):
            inside = f"function {start[1]}: "
        names[number] = inside
        if "endfunction" in line:
            inside = ""
    return names


def read_waivers() -> list[Waiver]:
    files = [
        tomllib.loads(path.read_text("utf-8")) for path in sorted(FOLDER.glob("waivers*.toml"))
    ]
    return [Waiver(**table) for file in files for table in file.get("waiver", [])]


def judge(hits: Counter[Point], files: Iterable[str], waivers: list[Waiver]) -> list[Row]:
    """A waiver that waives nothing fails its row, as does a file that no test simulated."""
    files = set(files)
    absent = [f"{name} was not simulated" for name in sorted(files - {p.file for p in hits})]
    rows = []
    for kind in KINDS:
        points = sorted(point for point in hits if point.kind == kind and point.file in files)
        unhit = [point for point in points if not hits[point]]
        open_points = [p for p in unhit if not any(waiver.covers(p) for waiver in waivers)]
        idle = [
            f"a waiver waives nothing: {waiver.file} {waiver.name}"
            for waiver in waivers
            if waiver.kind == kind and not any(waiver.covers(point) for point in unhit)
        ]
        waived = len(unhit) - len(open_points)
        result = f"{len(points) - len(unhit)} of {len(points) - waived} points"
        result += f", {waived} more waived" if waived else ""
        problems = (*map(str, open_points), *idle, *absent)
        rows.append(
            Row(f"{kind.title()} coverage", result, bool(points) and not problems, problems)
        )
    return rows


def summarise(results: Path) -> list[Row]:
    modules = [name for name in SOURCES if not name.endswith("_pkg.sv")]
    return judge(read_hits(results.glob("coverage-*.dat")), modules, read_waivers())
