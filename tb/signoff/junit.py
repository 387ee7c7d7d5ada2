"""Reads pytest's JUnit files."""

from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from tb.signoff.row import Row


class Case(NamedTuple):
    name: str
    outcome: str  # "passed", "failed" or "skipped"
    requirements: tuple[str, ...]


def read_cases(path: Path) -> list[Case]:
    cases = []
    for element in ElementTree.parse(path).iter("testcase"):
        tags = {child.tag for child in element}
        outcome = (
            "failed"
            if tags & {"failure", "error"}
            else "skipped"
            if "skipped" in tags
            else "passed"
        )
        requirements = tuple(
            item.attrib["value"] for item in element.iterfind(".//property[@name='requirement']")
        )
        name = f"{element.get('classname')}::{element.get('name')}"
        cases.append(Case(name, outcome, requirements))
    return cases


def summarise(check: str, path: Path) -> Row:
    """A run that skipped a test, or had none, has not passed."""
    cases = read_cases(path)
    others = tuple(f"{case.outcome}: {case.name}" for case in cases if case.outcome != "passed")
    result = f"{len(cases) - len(others)} of {len(cases)} passed"
    return Row(check, result, bool(cases) and not others, others)
