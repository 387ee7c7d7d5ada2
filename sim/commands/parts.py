"""List the parts, their settings and ranges, and which figures are assumed."""

import argparse

from lincharge.sim import terminal
from lincharge.sim.commands import EXIT_OK


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("part", nargs="?", metavar="PART", help="only this one")


def run(arguments: argparse.Namespace) -> int:
    from lincharge.models.parts import PARTS
    from lincharge.sim.catalogue import catalogue
    from lincharge.sim.scenario_reader import make_scenario

    if arguments.part is None:
        terminal.show(*catalogue(PARTS.values()))
    else:
        terminal.show(*catalogue([make_scenario({}, part=arguments.part).part]))
    return EXIT_OK
