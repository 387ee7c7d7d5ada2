"""Runs one SymbiYosys job on the programmable top."""

import re
import shutil
import time
from collections.abc import Sequence
from pathlib import Path

from tb.formal import runner
from tb.formal.report import HOSTS, Outcome

HARNESS = Path(__file__).resolve().with_name("harness.svh")
_PROBES = (
    "u_profile.host_i u_profile.tick_i u_host.expired u_host.key u_host.watchdog_s "
    "i2c_req i2c_write i2c_index i2c_wdata i2c_ack i2c_error"
)
# Each job's mode, depth in clocks, and engine options. `refute` names all that fails near reset.
_SETTINGS = {
    "prove": ("prove", 2, ""),
    "reach": ("cover", 64, ""),  # APB has to wait only after a whole I2C address
    "refute": ("bmc", 7, "--keep-going"),
}


def run_job(name: str, job: str, sources: Sequence[Path], folder: Path) -> Outcome:
    start_s = time.monotonic()
    mode, depth, engine = _SETTINGS[job]
    folder.mkdir(parents=True, exist_ok=True)
    floor_c = HOSTS[name]
    # Yosys takes no minus sign in a parameter's value.
    top = f"lincharge_programmable -chparam MinBatteryC 32'sh{floor_c & 0xFFFFFFFF:x}"
    names = [Path(shutil.copy(path, folder / f"{job}_{path.name}")).name for path in sources]
    shutil.copy(HARNESS, folder / f"{job}_harness.sv")
    lines = (
        *("[options]", f"mode {mode}", f"depth {depth}"),
        f"vcd {'on' if mode == 'prove' else 'off'}",
        *("[engines]", f"smtbmc {engine} yices"),
        "[script]",
        f"read_verilog -sv -defer {' '.join(names)}",
        *(f"hierarchy -check -top {top}", "proc", "flatten"),
        "rename -top flat_top",
        f"expose {' '.join(f'flat_top/w:{probe}' for probe in _PROBES.split())}",
        f"read_verilog -sv -formal -D{job.upper()} -DFLOOR_C={floor_c} {job}_harness.sv",
        *("hierarchy -check -top host_harness", "proc", "flatten", "opt_clean", "check -assert"),
        "tee -q -o checks.txt select -list t:$check",
        *("[files]", f"{job}_harness.sv", *names),
    )
    (folder / f"{job}.sby").write_text("\n".join(lines) + "\n", "utf-8")
    tags = re.findall(r'^`PROPERTY\((\w+), "([^"]*)"', HARNESS.read_text("utf-8"), re.MULTILINE)
    return runner.run_sby(name, job, folder, {label: ids.split() for label, ids in tags}, start_s)
