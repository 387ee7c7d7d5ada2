"""What a user can say about a log where the file does not settle it."""

from dataclasses import dataclass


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
