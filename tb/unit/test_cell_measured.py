"""The built-in cells, and the fit that makes them, against the published measurements."""

from pathlib import Path

import pytest

from lincharge.models.cell import Cell
from lincharge.models.cell_file import load_cell
from lincharge.models.cell_replay import charge_cc_cv, charge_errors, read_log
from lincharge.models.fit_cells import RECIPES

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"
pytestmark = pytest.mark.skipif(not DATA.is_dir(), reason=f"no measurements at {DATA}")


@pytest.mark.parametrize(
    ("name", "file", "temperature_c", "start_v", "cc_a", "cc_s", "end_a", "end_s"),
    [
        ("lg-m50", "lgm50_cell781_25degC", 25, 2.920, 1.67, 9510, 0.25, 11616),
        ("lg-m50", "lgm50_cell785_0degC", 0, 3.254, 1.67, 7804, 0.25, 12146),
        ("lg-m50", "lgm50t_0p3C", 25, 3.620, 1.5, 6447, 0.05, 9901),
        ("panasonic-18650pf", "pan18650pf_1C_new_a", 25, 3.221, 2.9, 2890, 0.05, 6050),
        ("a123-26650", "a123_26650_1C", 25, 2.942, 2.5, 3361, 0.25, 3669),
        ("a123-26650", "a123_26650_2C", 25, 2.862, 5.0, 1663, 0.5, 1887),
    ],
)
def test_fitted_charges(name, file, temperature_c, start_v, cc_a, cc_s, end_a, end_s):
    parameters = load_cell(name)
    cell = Cell(parameters, rest_voltage_v=start_v, temperature_c=temperature_c)
    model = charge_cc_cv(cell, cc_a, parameters.max_voltage_v, end_a)
    assert model.time_at_current_s(0.98 * cc_a) == pytest.approx(cc_s, rel=0.01)
    assert model.time_at_current_s(end_a) == pytest.approx(end_s, rel=0.01)
    log = read_log(DATA / "charges" / f"{file}.csv")
    assert charge_errors(parameters, log, temperature_c, end_a).rms_v < 0.005


def test_the_fit_predicts_a_rate_that_it_has_not_seen():
    recipe = next(recipe for recipe in RECIPES if recipe.name == "a123-26650")
    unseen = next(source for source in recipe.sources if source.file.endswith("2C.csv"))
    errors = charge_errors(recipe.fit(DATA, without=unseen), unseen.read(DATA).log, 25.0, 0.5)
    assert abs(errors.cc_time) < 0.03
    assert abs(errors.end_time) < 0.05
