"""The user's own controller in the loop, against our cell and front end."""

import shutil
from pathlib import Path

import pytest

from lincharge import rtl
from lincharge.sim import InputError, MismatchError, OwnRtl, make_scenario, simulate
from lincharge.sim.cli import main

EXAMPLE = Path(__file__).parents[1] / "examples" / "my_charger.sv"
SHORT = make_scenario({"part": "sm5201", "duration": 1})


def edited(folder, right, wrong, source=EXAMPLE):
    text = source.read_text()
    assert right in text
    (folder / source.name).write_text(text.replace(right, wrong, 1))
    return folder / source.name


def test_the_example_charges_a_cell_as_the_part_would():
    scenario = make_scenario({"part": "sm5201"})
    own = simulate(scenario, engine="verilator", rtl=OwnRtl(sources=[EXAMPLE]))
    part = simulate(scenario, engine="model")
    assert [phase.state.label for phase in own.phases] == ["off", "precharge", "cc", "cv", "done"]
    assert own.totals.charge_ah == pytest.approx(part.totals.charge_ah, rel=1e-3)
    assert own.totals.compared_changes == 0


def test_both_simulators_run_it_alike_from_a_list(tmp_path, capsys):
    folder = tmp_path / "my design"
    folder.mkdir()
    shutil.copy(EXAMPLE, folder)
    (folder / "files.f").write_text("// sources\r\nmy_charger.sv  # the top\r\n", "utf-16")
    (tmp_path / "run.toml").write_text(
        'part = "sm5201"\nduration = 3\nat = [{time = 1, vin = 0}, {time = 2, vin = 5}]'
    )
    for engine in ("icarus", "verilator"):
        options = ["--rtl", folder / "files.f", "--engine", engine, "--out", tmp_path / engine]
        assert main(["sim", str(tmp_path / "run.toml"), "--no-plot", *map(str, options)]) == 0
        assert "Your RTL, my_charger, ran with no check" in capsys.readouterr().out
    events = (tmp_path / "icarus" / "events.csv").read_text()
    assert events.count("state,cc") == 2
    assert events == (tmp_path / "verilator" / "events.csv").read_text()


def test_a_check_holds_it_to_the_golden_model():
    with pytest.raises(MismatchError, match="differs from the golden model"):
        simulate(SHORT, rtl=OwnRtl(sources=[EXAMPLE], check=True))


def test_an_edited_copy_takes_the_place_of_a_core_file(tmp_path):
    profile = rtl.FOLDER / "lincharge_profile.sv"
    copy = edited(tmp_path, "ActivationUs(20_000)", "ActivationUs(30_000)", profile)
    scenario = make_scenario({"part": "sgm40567", "duration": 1})
    result = simulate(scenario, rtl=OwnRtl(sources=[copy], top="lincharge"))
    assert (result.phases[1].state.label, result.phases[1].duration_s) == ("activate", 0.03)


def test_a_code_with_no_meaning_fails_the_run(tmp_path):
    source = edited(tmp_path, "state_d = lincharge_pkg::StateCc", "state_d = 4'd15")
    with pytest.raises(MismatchError, match="state_o is 15, which has no meaning"):
        simulate(SHORT, rtl=OwnRtl(sources=[source]))


def test_an_included_file_is_part_of_the_build_and_a_fatal_is_survived(tmp_path):
    source = edited(tmp_path, "endmodule", '`include "check.svh"\nendmodule')
    own = OwnRtl(sources=[source])
    (tmp_path / "check.svh").write_text("\n")
    assert simulate(SHORT, engine="verilator", rtl=own).totals.final_state.label == "cc"
    (tmp_path / "check.svh").write_text("always @(posedge clk_i) if (fet_on_o) $fatal;\n")
    with pytest.raises(MismatchError, match=r"the RTL stopped after .*check\.svh:1"):
        simulate(SHORT, engine="verilator", rtl=own)


@pytest.mark.parametrize(
    ("engine", "own", "message"),
    [
        ("model", OwnRtl(sources=[EXAMPLE]), "runs no RTL"),
        ("icarus", OwnRtl(sources=[]), "no source file"),
        ("icarus", OwnRtl(sources=["absent.sv"]), "absent.sv: No such file"),
        ("icarus", OwnRtl(sources=[EXAMPLE], top="my_chargr"), 'did you mean "my_charger"'),
        (
            "icarus",
            OwnRtl(sources=[EXAMPLE, EXAMPLE.with_name("wearable_charger.sv")]),
            "--top; the sources hold my_charger, wearable_charger",
        ),
    ],
)
def test_a_bad_request_is_refused(engine, own, message):
    with pytest.raises(InputError, match=message):
        simulate(SHORT, engine=engine, rtl=own)
