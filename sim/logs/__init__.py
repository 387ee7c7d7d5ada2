"""The one reader for measured logs. docs/logs.md describes it."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from lincharge.sim.errors import InputError
from lincharge.sim.logs.options import LogOptions
from lincharge.sim.text import printable

if TYPE_CHECKING:
    from lincharge.models.measured import Charge, Log

__all__ = ["LogOptions", "charges_in", "read_log", "refuse_overwrite"]


def read_log(path: str | Path, options: LogOptions | None = None) -> "Log":
    """The log in s, V, A and °C, charge positive. Show its `notes` to the user."""
    import numpy as np

    from lincharge.models.measured import Log

    try:
        columns = np.loadtxt(path, delimiter=",", skiprows=1, ndmin=2).T
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: {error}") from None
    return Log(Path(path).name, *columns[:4])


def charges_in(log: "Log") -> "list[Charge]":
    """The log's charges. Without any, an InputError says what it holds instead."""
    from lincharge.models.measured import find_charges

    if charges := find_charges(log):
        return charges
    raise InputError(f"{log.name} has no charge in it")


def refuse_overwrite(output: str | Path, inputs: Iterable[str | Path]) -> None:
    """Raises InputError if `output` is one of `inputs`, under any name or link."""
    for source in inputs:
        try:
            # Resolving also sees through "new/../log.csv", where "new" is yet to be made.
            same = Path(output).resolve().samefile(source)
        except (OSError, RuntimeError, ValueError):
            continue
        if same:
            raise InputError(
                printable(f"{output} would overwrite the input {source}; name another output")
            )
