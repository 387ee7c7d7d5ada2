"""The `lincharge` command: its arguments, and how each way of ending becomes an exit status."""

import argparse
import os
import re
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType
from typing import NoReturn

from lincharge.sim import terminal
from lincharge.sim.commands import COMMANDS, EXIT_BAD_INPUT, EXIT_BUG, EXIT_FAILED
from lincharge.sim.errors import InputError, MismatchError, ToolError
from lincharge.sim.messages import show, suggest
from lincharge.sim.text import printable


def main(argv: Sequence[str] | None = None) -> int:
    """Runs the command, and returns its exit status."""
    try:
        with _termination_as_interrupt():
            arguments = _parse(sys.argv[1:] if argv is None else argv)
            status: int = _command(arguments.command).run(arguments)
            return status
    except KeyboardInterrupt as interrupt:
        terminal.complain("interrupted")
        return 128 + (interrupt.number if isinstance(interrupt, _Stop) else signal.SIGINT)
    except MismatchError as error:
        terminal.complain("\n".join([str(error), *getattr(error, "__notes__", ())]))
        return EXIT_FAILED
    except (InputError, ToolError) as error:
        terminal.complain(str(error))
        return EXIT_BAD_INPUT
    except OSError as error:
        terminal.complain(f"{error.filename}: {error.strerror}" if error.filename else str(error))
        return EXIT_BAD_INPUT
    except Exception as error:
        if os.environ.get("LINCHARGE_DEBUG"):
            raise
        terminal.complain(f"internal error: {error!r}. Set LINCHARGE_DEBUG=1 to see where")
        return EXIT_BUG


def _command(name: str) -> ModuleType:
    return import_module(f"lincharge.sim.commands.{name}")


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
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, allow_abbrev=False)
        if name in argv:  # so that no command waits for another's imports
            command.description = _command(name).__doc__
            _command(name).add_options(command)

    if argv and not argv[0].startswith("-") and argv[0] not in commands.choices:
        raise InputError(f"{show(argv[0])} is not a command{suggest(argv[0], commands.choices)}")
    arguments, extra = parser.parse_known_args(argv)
    if arguments.version:
        from importlib.metadata import version

        terminal.write(f"lincharge {version('lincharge')}\n", sys.stdout)
        parser.exit()
    if extra and extra[0].startswith("-") and arguments.command:
        usage = commands.choices[arguments.command].format_usage()
        given, names = extra[0].partition("=")[0], re.findall(r"--[\w-]+", usage)
        raise InputError(f"{show(given)} is not an option{suggest(given, names)}")
    if extra:
        commands.choices.get(arguments.command, parser).error(f"{show(extra[0])} is not expected")
    if arguments.command is None:
        parser.error(f"name a command: {', '.join(commands.choices)}")
    return arguments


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
