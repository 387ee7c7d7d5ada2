"""The published measurements behind the built-in cells, which are not part of this repository."""

import os
from pathlib import Path
from typing import NamedTuple

from lincharge.sim import CellFit, fit_cell

_BESIDE = Path(__file__).resolve().parents[3] / "shared" / "data"
DATA = Path(os.environ.get("LINCHARGE_DATA") or _BESIDE)
ABSENT = f"no measurements at {DATA}; LINCHARGE_DATA names their folder"


class Recipe(NamedTuple):
    """The arguments of `lincharge fit` that docs/cells.md gives."""

    capacity_ah: float
    charges: tuple[str, ...]
    slow: tuple[str, ...]

    @property
    def logs(self) -> list[Path]:
        charges = [DATA / "charges" / f"{name}.csv" for name in self.charges]
        return charges + [DATA / "slow" / f"{name}.csv" for name in self.slow]

    @property
    def temperatures_c(self) -> list[float]:
        """The chambers' settings."""
        return [0.0 if path.stem.endswith("_0degC") else 25.0 for path in self.logs]

    def fit(self, leave_one_out: bool = False) -> CellFit:
        return fit_cell(
            self.logs,
            capacity_ah=self.capacity_ah,
            temperature_c=self.temperatures_c,
            leave_one_out=leave_one_out,
        )


RECIPES = {
    "lg-m50": Recipe(
        5.0,
        ("lgm50_cell781_25degC", "lgm50_cell785_0degC", "lgm50t_0p3C"),
        ("lgm50_cell781_c10_discharge", "lgm50t_c10_charge"),
    ),
    "panasonic-18650pf": Recipe(
        2.9, ("pan18650pf_1C_new_a",), ("pan18650pf_c20_charge", "pan18650pf_c20_discharge")
    ),
    "a123-26650": Recipe(
        2.5,
        ("a123_26650_1C", "a123_26650_2C"),
        ("a123_26650_c30_charge", "a123_26650_c30_discharge"),
    ),
}
