"""Fits the built-in cells to the published measurements, and prints their errors.

python -m lincharge.models.fit_cells DATA_FOLDER
"""

import argparse
from dataclasses import dataclass, replace
from pathlib import Path

from lincharge.models.cell import CellParameters
from lincharge.models.cell_file import BUILT_IN_FOLDER, format_cell
from lincharge.models.cell_fit import Measurement, fit_cell
from lincharge.models.cell_replay import charge_errors, read_log


@dataclass(frozen=True)
class Source:
    """A file of the data folder. The other fields are those of `Measurement`."""

    file: str
    temperature_c: float = 25.0
    weight: float = 1.0
    end_a: float | None = None
    other_cell: bool = False

    def read(self, folder: Path) -> Measurement:
        log = read_log(folder / self.file)
        return Measurement(log, self.temperature_c, self.weight, self.end_a, self.other_cell)


@dataclass(frozen=True)
class Recipe:
    """A built-in cell's ratings and the measurements that it is fitted to."""

    name: str
    capacity_ah: float
    max_voltage_v: float
    credit: str
    sources: tuple[Source, ...]

    def fit(self, folder: Path, without: Source | None = None) -> CellParameters:
        measurements = [source.read(folder) for source in self.sources if source != without]
        cell = fit_cell(self.name, self.capacity_ah, self.max_voltage_v, measurements)
        return replace(cell, credit=self.credit)


RECIPES = (
    Recipe(
        "lg-m50",
        5.0,
        4.2,
        "Fitted to measurements by Brosa Planella, Sheikh and Widanage, Electrochimica Acta 388 "
        "(2021) 138524, and by Imperial College London (PyProBE test data); both BSD-3-Clause",
        (
            Source("charges/lgm50_cell781_25degC.csv", end_a=0.25),
            Source("charges/lgm50_cell785_0degC.csv", temperature_c=0.0, end_a=0.25),
            Source("charges/lgm50t_0p3C.csv", weight=0.4, end_a=0.05),
            Source("slow/lgm50_cell781_c10_discharge.csv", weight=0.5),
            Source("slow/lgm50t_c10_charge.csv", weight=0.3, other_cell=True),
        ),
    ),
    Recipe(
        "panasonic-18650pf",
        2.9,
        4.2,
        "Fitted to measurements by Kollmeyer (2018), doi:10.17632/wykht8y7tg.1, CC BY 4.0",
        (
            Source("charges/pan18650pf_1C_new_a.csv", end_a=0.05),
            Source("slow/pan18650pf_c20_discharge.csv", weight=0.5),
            # It returns 13 % less charge than the discharge took.
            Source("slow/pan18650pf_c20_charge.csv", weight=0.3, other_cell=True),
        ),
    ),
    Recipe(
        "a123-26650",
        2.5,
        3.6,
        "Fitted to measurements by Kawakita de Souza (2021), doi:10.17632/p8kf893yv3.1, CC BY 4.0",
        (
            Source("charges/a123_26650_1C.csv", end_a=0.25),
            Source("charges/a123_26650_2C.csv", end_a=0.5),
            Source("slow/a123_26650_c30_discharge.csv", weight=0.3, other_cell=True),
            Source("slow/a123_26650_c30_charge.csv", weight=0.3, other_cell=True),
        ),
    ),
)


def _report(label: str, cell: CellParameters, source: Source, folder: Path) -> None:
    assert source.end_a is not None
    errors = charge_errors(cell, read_log(folder / source.file), source.temperature_c, source.end_a)
    print(
        f"{Path(source.file).stem:24} {label:8} {1000 * errors.rms_v:5.1f} mV RMS   "
        f"CC time {errors.cc_time:+6.2%}   end time {errors.end_time:+6.2%}"
    )


def main(argv: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description="Fit the built-in cells to their measurements.")
    parser.add_argument("data", type=Path, help="the folder that holds charges/ and slow/")
    parser.add_argument("--out", type=Path, default=BUILT_IN_FOLDER, help="where the cells go")
    parser.add_argument(
        "--leave-one-out", action="store_true", help="also predict each charge from the others"
    )
    args = parser.parse_args(argv)
    for source in (source for recipe in RECIPES for source in recipe.sources):
        if not (args.data / source.file).is_file():
            parser.error(f"{args.data / source.file} is missing")

    args.out.mkdir(parents=True, exist_ok=True)
    for recipe in RECIPES:
        cell = recipe.fit(args.data)
        header = "# Written by `python -m lincharge.models.fit_cells`.\n"
        (args.out / f"{recipe.name}.toml").write_text(header + format_cell(cell), encoding="utf-8")
        charges = [source for source in recipe.sources if source.end_a is not None]
        for source in charges:
            _report("fitted", cell, source, args.data)
            if args.leave_one_out and len(charges) > 1:
                _report("left out", recipe.fit(args.data, without=source), source, args.data)


if __name__ == "__main__":
    main()
