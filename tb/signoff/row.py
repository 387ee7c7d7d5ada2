"""A line of the sign-off table."""

from typing import NamedTuple


class Row(NamedTuple):
    check: str
    result: str
    passed: bool
    details: tuple[str, ...] = ()  # what fell short, one line each
