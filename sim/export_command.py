"""`lincharge export`: its options, and what it says."""

import argparse
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from lincharge.sim import terminal
from lincharge.sim.errors import InputError
from lincharge.sim.export import DEFAULT_CLOCK_HZ, Export, export_rtl
from lincharge.sim.messages import show
from lincharge.sim.text import printable
from lincharge.sim.units import QuantityError, format_quantity, parse_quantity


def add_options(parser: argparse.ArgumentParser, path: Callable[[str], Path]) -> None:
    parser.add_argument("--part", required=True, help="the charger; `lincharge parts` lists them")
    parser.add_argument(
        "--out", type=path, metavar="DIR", help="for the files (default: out/export/PART)"
    )
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="an ordering option, as in a scenario's [settings]; may be repeated",
    )
    parser.add_argument(
        "--clock",
        type=_frequency_hz,
        default=DEFAULT_CLOCK_HZ,
        metavar="FREQUENCY",
        help="for the SDC and the example (default: 48MHz); 16MHz or less makes Pipelined 0",
    )


def run(arguments: argparse.Namespace) -> None:
    export = export_rtl(
        arguments.part,
        arguments.out or Path("out", "export", arguments.part.lower()),
        settings=_settings(arguments.set),
        clock_hz=arguments.clock,
    )
    terminal.write("".join(f"{printable(line)}\n" for line in _report(export)), sys.stdout)


def _settings(assignments: Sequence[str]) -> dict[str, object]:
    settings: dict[str, object] = {}
    for assignment in assignments:
        name, _, value = (piece.strip() for piece in assignment.partition("="))
        if not name or not value:
            raise InputError(f"--set takes NAME=VALUE, not {show(assignment)}")
        if name in settings:
            raise InputError(f"--set gives {show(name)} twice")
        settings[name] = {"true": True, "false": False}.get(value, value)
    return settings


def _frequency_hz(text: str) -> float:
    try:
        return parse_quantity(text, "Hz")
    except QuantityError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _report(export: Export) -> list[str]:
    defaults = ", ".join(f"{name}={value}" for name, value in export.parameters.items())
    lines = [
        f"Top      {export.top} ({defaults})",
        f"Sources  {export.file_list}",
        f"Timing   {export.sdc}, for {format_quantity(export.clock_hz, 'Hz')}",
        f"Example  {export.example_sources[-1]}",
    ]
    if export.parameters["Pipelined"]:
        lines.append(
            "tick_i must be low for 6 clocks before each tick. "
            "For a tick at every clock, set Pipelined to 0."
        )
    if export.idle_settings:
        names = ", ".join(export.idle_settings)
        lines.append(f"No change to the RTL from {names}: a default, or the analog side's to meet.")
    return lines
