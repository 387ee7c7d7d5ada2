"""Reads what a scenario connects to the charger: its `[cell]` and its `[supply]`."""

import os
from pathlib import Path

from lincharge.models.cell_file import BUILT_IN_CELLS, CellFileError, load_cell
from lincharge.models.parts.base import Part
from lincharge.sim.messages import show, suggest
from lincharge.sim.scenario import CellSetup, SupplySetup
from lincharge.sim.scenario_table import Range, Table, fold

SUPPLY_VOLTAGE = Range(0.0, 40.0, "V")
SOURCE_VOLTAGE = Range(0.0, 30.0, "V")
_SUPPLY_RESISTANCE = Range(0.0, 100e3, "ohm")
_CELL_RESISTANCE = Range(0.0, 10e3, "ohm")
_CAPACITY = Range(1e-4, 100.0, "Ah")
_SOC = Range(0.0, 1.0, "")
_MAX_SERIES = 6

_DEFAULT_CELL = "lg-m50"
_DEFAULT_SOC = 0.05
_DEFAULT_SOURCE_V_PER_CELL = 3.7
_DEFAULT_SOURCE_OHM = 0.1

_CELL_NAMES = (*BUILT_IN_CELLS, "source", "none")
_SUPPLY_KINDS = ("dc", "rectified")
_UNMODELLED_SUPPLY_KINDS = ("solar", "coil", "dynamo")
_MAINS_HZ = (50.0, 60.0)


def read_cell(part: Part, table: Table, folder: Path) -> CellSetup:
    """The `[cell]` table. A cell file's path is relative to `folder`."""
    model = _read_model(table, folder)
    if model == "none":
        table.allow_only(("model",), scope='the model "none"')
        return CellSetup(model=model)
    if model == "source":
        table.allow_only(("model", "voltage", "resistance"), scope='the model "source"')
        default_v = _DEFAULT_SOURCE_V_PER_CELL * part.cell_series
        return CellSetup(
            model=model,
            voltage_v=table.quantity("voltage", SOURCE_VOLTAGE, default_v),
            resistance_ohm=table.quantity("resistance", _CELL_RESISTANCE, _DEFAULT_SOURCE_OHM),
        )
    return _read_real_cell(part, table, model)


def read_supply(part: Part, table: Table) -> SupplySetup:
    """The `[supply]` table."""
    kind = table.text("kind", "dc")
    if fold(kind) in _UNMODELLED_SUPPLY_KINDS:
        raise table.error("kind", f"{show(kind)} is not modelled yet{suggest('', _SUPPLY_KINDS)}")
    kind = table.word("kind", kind, _SUPPLY_KINDS)
    table.allow_only(("kind", "voltage", "resistance", "frequency"))
    frequency_hz = _MAINS_HZ[0]
    if "frequency" in table:
        if kind != "rectified":
            raise table.error("frequency", 'needs kind = "rectified"')
        frequency_hz = table.number("frequency", table["frequency"], "Hz")
        if frequency_hz not in _MAINS_HZ:
            raise table.out_of_range("frequency", frequency_hz, "Hz", "50 Hz, 60 Hz")
    return SupplySetup(
        kind=kind,
        voltage_v=table.quantity("voltage", SUPPLY_VOLTAGE, part.supply_v),
        resistance_ohm=table.quantity("resistance", _SUPPLY_RESISTANCE, 0.0),
        frequency_hz=frequency_hz,
    )


def _read_model(table: Table, folder: Path) -> str:
    """One of the names, or the absolute path of a cell file."""
    given = table.text("model", _DEFAULT_CELL).strip()
    if fold(given) in _CELL_NAMES:
        return fold(given)
    if fold(given) == "capacitor":
        raise table.error("model", f"{show(given)} is not modelled yet{suggest('', _CELL_NAMES)}")
    try:
        path = (folder / Path(given).expanduser()).resolve()
        if path.is_file():
            return str(path)
    except (OSError, RuntimeError, ValueError):
        raise table.error("model", f"{show(given)} is not a usable name or path") from None
    if os.sep in given or Path(given).suffix:
        problem = f"there is no cell file {show(given)} in {folder.resolve()}"
    else:
        problem = f"{show(given)} is unknown"
    raise table.error("model", f"{problem}{suggest(given, _CELL_NAMES)}, or a cell file's path")


def _read_real_cell(part: Part, table: Table, model: str) -> CellSetup:
    table.allow_only(("model", "capacity", "series", "soc", "voltage", "resistance"))
    try:
        parameters = load_cell(model)
    except CellFileError as error:
        raise table.error("model", str(error)) from None

    series = _read_series(table) if "series" in table else part.cell_series
    capacity_ah = None if "model" in table else part.cell_capacity_ah
    if "capacity" in table:
        capacity_ah = table.quantity("capacity", _CAPACITY)

    soc = voltage_v = None
    if "voltage" not in table:
        soc = _read_soc(table)
    elif "soc" in table:
        raise table.error("", "soc and voltage both set the starting charge; keep one")
    else:
        low_v, high_v = (series * limit_v for limit_v in parameters.rest_voltage_range_v())
        # Limits are printed and checked to the millivolt, so a printed limit is accepted.
        voltage_v = table.quantity("voltage", Range(round(low_v, 3), round(high_v, 3), "V"))
        voltage_v = min(max(voltage_v, low_v), high_v)
    return CellSetup(
        model=model,
        series=series,
        capacity_ah=capacity_ah,
        soc=soc,
        voltage_v=voltage_v,
        resistance_ohm=table.quantity("resistance", _CELL_RESISTANCE, 0.0),
    )


def _read_series(table: Table) -> int:
    series = table.number("series", table["series"], "")
    if series not in range(1, _MAX_SERIES + 1):
        raise table.out_of_range("series", series, "", f"a whole number from 1 to {_MAX_SERIES}")
    return int(series)


def _read_soc(table: Table) -> float:
    soc = table.number("soc", table["soc"], "") if "soc" in table else _DEFAULT_SOC
    if not _SOC.low <= soc <= _SOC.high:
        raise table.out_of_range("soc", soc, "", f'{_SOC}, or "0%" to "100%"')
    return soc
