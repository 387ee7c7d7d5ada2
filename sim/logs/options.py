"""What a user can say about a log where the file does not settle it."""

import re
from dataclasses import dataclass

from lincharge.sim.errors import InputError
from lincharge.sim.messages import show, suggest

ROLES = ("time", "voltage", "current", "temperature", "state")


@dataclass(frozen=True)
class LogOptions:
    """Each field is the command-line option of the same name. None leaves it to the reader."""

    columns: str | None = None  # "time=2,voltage=3,current=I/mA": names, or numbers from 1
    time_unit: str | None = None
    voltage_unit: str | None = None
    current_unit: str | None = None
    temperature_unit: str | None = None
    charge_sign: str | None = None
    sheet: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    time_backwards: str | None = None

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) not in (None, *choices):
                option = "--" + name.replace("_", "-")
                raise InputError(
                    f"{option}: {show(value)} is unknown{suggest(str(value), choices)}"
                )
        self.chosen_columns()

    def chosen_columns(self) -> dict[str, str]:
        """The name or number of the column for each role that `columns` lists."""
        chosen: dict[str, str] = {}
        # A heading may have a comma of its own, as in "Current, A".
        for item in re.split(r",(?=\s*\w+\s*=)", self.columns) if self.columns else ():
            role, _, column = (part.strip() for part in item.partition("="))
            if not column:
                raise InputError(
                    f"--columns: {show(item)} is not ROLE=COLUMN; "
                    "write it as in --columns time=2,voltage=3,current=4"
                )
            if (role := role.lower()) not in ROLES:
                raise InputError(f"--columns: {show(role)} is no role{suggest(role, ROLES)}")
            if role in chosen:
                raise InputError(f"--columns: {role} is given twice")
            chosen[role] = column
        return chosen


CHOICES = {
    "time_unit": ("us", "ms", "s", "min", "h", "d"),
    "voltage_unit": ("V", "mV", "uV"),
    "current_unit": ("A", "mA", "uA"),
    "temperature_unit": ("C", "K", "F"),
    "charge_sign": ("positive", "negative"),
    "decimal": ("point", "comma"),
    "date_order": ("dmy", "mdy", "ymd"),
    "time_backwards": ("drop", "continue", "sort", "refuse"),
}
