"""Writes the files that follow from rtl/host/lincharge.rdl. `make registers` runs it."""

from pathlib import Path
from tempfile import TemporaryDirectory

from peakrdl_cheader.exporter import CHeaderExporter
from systemrdl.node import FieldNode, RegNode

from tb.host import description, generate_rtl
from tb.host.generate_rtl import NOTICE

ROOT = Path(__file__).resolve().parents[2]
HEADER = "rtl/host/lincharge_registers.h"


def _header(folder: Path) -> str:
    """PeakRDL-cheader's header, plus the indices, ranges and named values that it leaves out."""
    path = folder / Path(HEADER).name
    CHeaderExporter().export(description.address_map(), str(path))
    lines = ["// I2C indices, and the values that a write may have in any build"]
    for name, register in description.registers().items():
        prefix = f"#define LINCHARGE__{name.upper()}"
        lines.append(f"{prefix}_index {description.index(register):#04x}")
        if limits := description.limits(register):
            lines += [f"{prefix}_min ({limits[0]})", f"{prefix}_max ({limits[1]})"]
    for field, items in description.encodings().items():
        lines += ["", f"enum lincharge_{field} {{"]
        lines += [f"    LINCHARGE_{field.upper()}_{n} = {item[0]}," for n, item in items.items()]
        lines.append("};")
    head, mark, tail = path.read_text("utf-8").rpartition("#ifdef __cplusplus")
    return "\n".join([f"// {NOTICE}", head.rstrip(), "", *lines, "", mark + tail.rstrip(), ""])


def _row(*cells: object) -> str:
    return f"| {' | '.join(map(str, cells))} |"


def _heading(*titles: str) -> list[str]:
    return [_row(*titles), "|---" * len(titles) + "|"]


def _field_row(field: FieldNode) -> str:
    access = "write 1 to clear" if field.get_property("woclr") else "read, write"
    reset, parameter = description.reset(field), field.get_property("default_parameter")
    shown = "" if reset is None else f"0x{reset:X}" if reset else "0"
    meaning = field.get_property("desc")
    return _row(
        field.lsb if field.width == 1 else f"{field.msb}:{field.lsb}",
        f"`{field.inst_name}`",
        access if field.is_sw_writable else "read",
        f"`{parameter}`, {reset}" if parameter else shown,
        f"{meaning}; see [values](#values)" if field.get_property("encode") else meaning,
    )


def _register_row(register: RegNode) -> str:
    limits = description.limits(register)
    span = " to ".join(map(str, dict.fromkeys(limits or ())))
    return _row(
        f"0x{register.absolute_address:02X}",
        f"0x{description.index(register):02X}",
        f"[`{register.inst_name}`](#{register.inst_name})",
        span or ("a key" if register.has_sw_writable else "read only"),
    )


def _page() -> str:
    registers = description.registers()
    lines = [
        f"<!-- {NOTICE} -->",
        "# Registers",
        "",
        "The registers of `lincharge_programmable`; the [programmer's guide](programming.md) shows",
        "their use. Bits that are not listed read 0 and must be written 0. A negative value is",
        "two's complement in its field. A build's [ceilings](programming.md#parameters) narrow the",
        "ranges.",
        "",
        *_heading("APB offset", "I2C index", "Register", "Takes"),
        *map(_register_row, registers.values()),
    ]
    for name, register in registers.items():
        lines += ["", f"## {name}", "", str(register.get_property("desc")), ""]
        lines += _heading("Bits", "Field", "Access", "After reset", "Meaning")
        lines += map(_field_row, register.fields())
    lines += ["", "## Values", "", *_heading("Field", "Value", "Name", "Meaning")]
    for field, items in description.encodings().items():
        lines += [_row(f"`{field}`", value, name, text) for name, (value, text) in items.items()]
    return "\n".join(lines) + "\n"


def generated() -> dict[str, str]:
    """Each file's path in the project, and the text that it should have."""
    with TemporaryDirectory() as folder:
        return {
            f"rtl/host/{generate_rtl.PACKAGE}.sv": generate_rtl.package(),
            f"rtl/host/{generate_rtl.BLOCK}.sv": generate_rtl.block(Path(folder)),
            HEADER: _header(Path(folder)),
            "docs/registers.md": _page(),
        }


def stale(root: Path = ROOT) -> list[str]:
    return [
        name
        for name, text in generated().items()
        if not (root / name).exists() or (root / name).read_text("utf-8") != text
    ]


if __name__ == "__main__":
    for file_name, file_text in generated().items():
        (ROOT / file_name).write_text(file_text, "utf-8")
        print(f"wrote {file_name}")
