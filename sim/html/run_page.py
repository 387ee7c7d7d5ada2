"""report.html of `lincharge sim`."""

from dataclasses import fields
from functools import partial
from pathlib import Path

from lincharge.sim.describe import (
    describe_check,
    describe_outcome,
    describe_setup,
    describe_value,
    rounded,
)
from lincharge.sim.html.content import Cell, Figure
from lincharge.sim.html.page import Page
from lincharge.sim.html.run import write_run
from lincharge.sim.recording import Recording
from lincharge.sim.result import Result
from lincharge.sim.scenario import Scenario, Step
from lincharge.sim.text import format_duration

_UNITS = {"v": "V", "a": "A", "ah": "Ah", "ohm": "ohm", "hz": "Hz", "f": "F", "w": "W", "s": "s"}
_STEP_UNITS = {"vin": "V", "load": "A", "cell_voltage": "V", "sense_voltage": "V"}


def write_report(path: Path, result: Result, recording: Recording) -> None:
    scenario = result.scenario
    page = Page(scenario.title or scenario.part.title, describe_setup(scenario))
    page.text(f"{describe_outcome(result)} {describe_check(result)}")
    if count := len(scenario.expectations):
        held = count - len({failure.number for failure in result.failures})
        page.text(f"{held} of {count} expectation{'s' * (count != 1)} held.")
    for failure in result.failures:
        page.note(failure.message, "failure")
    for note in result.totals.notes:
        page.note(f"Note: {note}", "warning")
    page.stream(partial(write_run, result=result, recording=recording))
    _totals(page, result)
    _setup(page, scenario)
    page.write(path)


def _totals(page: Page, result: Result) -> None:
    totals = result.totals
    page.heading("Totals")
    page.facts(
        {
            "Duration": format_duration(result.duration_s),
            "Final state": totals.final_state.label,
            "Net charge into the cell": rounded(round(totals.charge_ah, 9), "Ah"),
            "Peak battery voltage": f"{totals.max_vbat_v:.3f} V",
            "Peak die temperature": f"{totals.max_die_c:z.1f} °C",
            "Engine": result.engine,
        }
    )
    rows: list[list[Cell]] = []
    for state, total in result.states.items():
        share = total.duration_s / result.duration_s if result.duration_s else 1.0
        percent = Figure(f"{100 * share:.1f} %", share)
        rows.append([state.label, total.entries, _time(total.duration_s), percent])
    page.table(["State", "Entered", "Time", "Share"], rows)


def _setup(page: Page, scenario: Scenario) -> None:
    part, settings = scenario.part, scenario.settings
    page.heading("Setup")
    page.facts(
        {"part": part.name}
        | {
            each.name: describe_value(each, settings.get(each.name, each.default))
            for each in part.settings
        }
    )
    for name, setup in (("cell", scenario.cell), ("supply", scenario.supply)):
        values = {field.name: getattr(setup, field.name) for field in fields(setup)}
        if name == "supply" and scenario.supply.kind == "dc":
            del values["frequency_hz"]
        page.facts(dict(_fact(name, *item) for item in values.items() if item[1] is not None))
    if scenario.steps:
        page.heading("Steps")
        page.table(["Time", "Sets", "Ramp", "Every", "Until"], map(_step, scenario.steps))


def _fact(owner: str, field: str, value: object) -> tuple[str, str]:
    name, _, suffix = field.rpartition("_")
    if isinstance(value, float | int) and suffix in _UNITS:
        return f"{owner} {name}", rounded(value, _UNITS[suffix])
    if field == "model":  # a page is sent to others, who need not see the user's folders
        value = Path(str(value)).name
    return f"{owner} {field}", f"{value:.4g}" if isinstance(value, float) else str(value)


def _step(step: Step) -> list[Cell]:
    values = ", ".join(f"{key} = {_step_value(key, value)}" for key, value in step.values.items())
    times_s = step.ramp_s, step.every_s, step.until_s
    return [_time(step.time_s), values, *(_time(each) if each else None for each in times_s)]


def _step_value(key: str, value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, float | int):
        return "the NTC's" if value is None else str(value).lower()
    if key == "temperature":
        return f"{value:g} °C"
    return rounded(value, _STEP_UNITS[key]) if key in _STEP_UNITS else f"{value:g}"


def _time(time_s: float) -> Figure:
    return Figure(format_duration(time_s), time_s)
