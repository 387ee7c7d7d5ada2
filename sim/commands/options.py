"""Kinds of argument that several commands take."""

import argparse
import os
from collections.abc import Callable, Sequence
from pathlib import Path

from lincharge.sim.errors import InputError
from lincharge.sim.messages import show
from lincharge.sim.units import QuantityError, parse_quantity


def path(text: str) -> Path:
    if not text:
        raise argparse.ArgumentTypeError("the path is empty")
    # A shell leaves the tilde in `--out=~/x` alone. This form lets one of no user through as well.
    return Path(os.path.expanduser(text))  # noqa: PTH111


def quantity(unit: str) -> Callable[[str], float]:
    def parse(text: str) -> float:
        try:
            return parse_quantity(text, unit)
        except QuantityError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return parse


def add_set_option(parser: argparse.ArgumentParser, what: str) -> None:
    """`settings` reads what it collects."""
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help=f"{what}, as in a scenario's [settings]; may be repeated",
    )


def settings(assignments: Sequence[str]) -> dict[str, object]:
    values: dict[str, object] = {}
    for assignment in assignments:
        name, _, value = (piece.strip() for piece in assignment.partition("="))
        if not name or not value:
            raise InputError(f"--set takes NAME=VALUE, not {show(assignment)}")
        if name in values:
            raise InputError(f"--set gives {show(name)} twice")
        values[name] = {"true": True, "false": False}.get(value, value)
    return values


def results_name(source: Path, otherwise: str) -> str:
    """The name of the folder under out/ for what is made from the file `source`."""
    # Without the strip, a file named "...toml" would put its results in "out/..".
    return source.stem.strip(".") or otherwise
