"""The `lincharge` command: its arguments, and how each way of ending becomes an exit status."""

import argparse
import os
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NoReturn

from lincharge.sim import export_command, terminal
from lincharge.sim.describe import describe_setup
from lincharge.sim.errors import InputError, MismatchError, ToolError
from lincharge.sim.messages import show, suggest
from lincharge.sim.records import Waves
from lincharge.sim.simulate import WAVES, simulate
from lincharge.sim.text import printable
from lincharge.sim.units import QuantityError, parse_quantity

DEFAULT_PART = "sgm40567"
EXIT_OK, EXIT_FAILED, EXIT_BAD_INPUT, EXIT_BUG = 0, 1, 2, 3


def main(argv: Sequence[str] | None = None) -> int:
    """Runs the command, and returns its exit status."""
    try:
        with _termination_as_interrupt():
            arguments = _parse(sys.argv[1:] if argv is None else argv)
            if arguments.command == "export":
                export_command.run(arguments)
                return EXIT_OK
            return _sim(arguments) if arguments.command == "sim" else _parts(arguments)
    except KeyboardInterrupt as interrupt:
        _complain("interrupted")
        return 128 + (interrupt.number if isinstance(interrupt, _Stop) else signal.SIGINT)
    except MismatchError as error:
        _complain("\n".join([str(error), *getattr(error, "__notes__", ())]))
        return EXIT_FAILED
    except (InputError, ToolError) as error:
        _complain(str(error))
        return EXIT_BAD_INPUT
    except OSError as error:
        _complain(f"{error.filename}: {error.strerror}" if error.filename else str(error))
        return EXIT_BAD_INPUT
    except Exception as error:
        if os.environ.get("LINCHARGE_DEBUG"):
            raise
        _complain(f"internal error: {error!r}. Set LINCHARGE_DEBUG=1 to see where")
        return EXIT_BUG


def _sim(arguments: argparse.Namespace) -> int:
    from lincharge.sim.report import report
    from lincharge.sim.scenario_reader import load_scenario, make_scenario

    if arguments.scenario:
        scenario = load_scenario(arguments.scenario, part=arguments.part)
        # Without the strip, a file named "...toml" would put its results in "out/..".
        name = arguments.scenario.stem.strip(".") or scenario.part.name
    else:
        scenario = make_scenario(
            {}, part=DEFAULT_PART if arguments.part is None else arguments.part
        )
        name = scenario.part.name
    waves = None
    if arguments.waves or arguments.waves_from is not None or arguments.waves_to is not None:
        start_s = arguments.waves_from or 0.0
        waves = Waves(path=Path(WAVES), start_s=start_s, stop_s=arguments.waves_to)

    with terminal.progress_bar(scenario.duration_s) as progress:
        result = simulate(
            scenario,
            engine=arguments.engine,
            out=arguments.out or Path("out", name),
            waves=waves,
            plot=not arguments.no_plot,
            progress=progress,
        )
    title = [printable(scenario.title)] if scenario.title else []
    terminal.show(*title, describe_setup(scenario), *report(result))
    for failure in result.failures:
        _complain(failure.message)
    return EXIT_OK if result.passed else EXIT_FAILED


def _parts(arguments: argparse.Namespace) -> int:
    from lincharge.models.parts import PARTS
    from lincharge.sim.catalogue import catalogue
    from lincharge.sim.scenario_reader import make_scenario

    if arguments.part is None:
        terminal.show(*catalogue(PARTS.values()))
    else:
        terminal.show(*catalogue([make_scenario({}, part=arguments.part).part]))
    return EXIT_OK


class _Parser(argparse.ArgumentParser):
    """Reports a slip as one line, like any other bad input."""

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{printable(message)}; see `{self.prog} --help`")

    def exit(self, status: int = 0, message: str | None = None) -> NoReturn:
        terminal.write("", sys.stdout)
        raise SystemExit(status)


def _parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = _Parser(
        prog="lincharge",
        description="Simulate a linear battery charger's controller in closed loop with a cell.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    sim = commands.add_parser(
        "sim",
        help="run a charge, and write its trace and plot",
        description="Run a scenario, or a part's default charge.",
        epilog="Exit status: 0 it ran; 1 the RTL differed from the golden model, or an expectation "
        "failed; 2 bad input or a missing tool.",
        allow_abbrev=False,
    )
    sim.add_argument("scenario", nargs="?", type=_path, metavar="SCENARIO.toml", help="what to run")
    options = [
        sim.add_argument(
            "--part", help=f"the charger (default: the scenario's, or {DEFAULT_PART})"
        ),
        sim.add_argument(
            "--engine",
            default="icarus",
            help="icarus (default) runs the RTL and checks it against the golden model; "
            "model runs the golden model alone",
        ),
        sim.add_argument(
            "--out",
            type=_path,
            metavar="DIR",
            help="for the results (default: out/PART or out/SCENARIO)",
        ),
        sim.add_argument("--waves", action="store_true", help=f"also write {WAVES}"),
        sim.add_argument(
            "--waves-from", type=_time_s, metavar="TIME", help="start them at, say, 10min"
        ),
        sim.add_argument("--waves-to", type=_time_s, metavar="TIME", help="end them at this time"),
        sim.add_argument("--no-plot", action="store_true", help="leave out charge.png"),
    ]

    parts = commands.add_parser(
        "parts",
        help="list the parts, their settings and their assumed figures",
        description="List the parts, their settings and ranges, and which figures are assumed.",
    )
    parts.add_argument("part", nargs="?", metavar="PART", help="only this one")

    export = commands.add_parser(
        "export",
        help="write stand-alone RTL for a part",
        description="Write a part's RTL, with files.f, an SDC file and an instantiation example.",
        allow_abbrev=False,
    )
    export_command.add_options(export, _path)

    if argv and not argv[0].startswith("-") and argv[0] not in commands.choices:
        raise InputError(f"{show(argv[0])} is not a command{suggest(argv[0], commands.choices)}")
    arguments, extra = parser.parse_known_args(argv)
    if arguments.version:
        from importlib.metadata import version

        terminal.write(f"lincharge {version('lincharge')}\n", sys.stdout)
        parser.exit()
    if extra and extra[0].startswith("-") and arguments.command == "sim":
        given, names = extra[0].partition("=")[0], [option.option_strings[0] for option in options]
        raise InputError(f"{show(given)} is not an option{suggest(given, names)}")
    if extra:
        commands.choices.get(arguments.command, parser).error(f"{show(extra[0])} is not expected")
    if arguments.command is None:
        parser.error(f"name a command: {', '.join(commands.choices)}")
    return arguments


def _path(text: str) -> Path:
    if not text:
        raise argparse.ArgumentTypeError("the path is empty")
    # A shell leaves the tilde in `--out=~/x` alone. This form lets one of no user through as well.
    return Path(os.path.expanduser(text))  # noqa: PTH111


def _time_s(text: str) -> float:
    try:
        return parse_quantity(text, "s")
    except QuantityError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _complain(message: str) -> None:
    lines = "\n".join(printable(line) for line in message.split("\n"))
    terminal.write(f"lincharge: {lines}\n", sys.stderr)


class _Stop(KeyboardInterrupt):
    def __init__(self, number: int) -> None:
        self.number = number


@contextmanager
def _termination_as_interrupt() -> Iterator[None]:
    """Lets every request to stop unwind as Ctrl-C does, and a second one not disturb that."""
    # One that is ignored already, as under nohup, stays so.
    numbers = [
        number
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
        if signal.getsignal(number) not in (signal.SIG_IGN, None)
    ]

    def stop(number: int, _frame: object) -> None:
        if not isinstance(sys.exception(), KeyboardInterrupt):
            raise _Stop(number)

    handlers = {number: signal.signal(number, stop) for number in numbers}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
