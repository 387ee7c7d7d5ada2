"""The SystemRDL description of the registers, as its generators and tests need it."""

from functools import cache

from peakrdl_etana.udps import ALL_UDPS
from systemrdl.compiler import RDLCompiler
from systemrdl.node import AddrmapNode, FieldNode, RegNode

from lincharge import rtl

SOURCE = rtl.FOLDER / "host" / "lincharge.rdl"
STRIDE = 4


@cache
def address_map() -> AddrmapNode:
    compiler = RDLCompiler()
    for extension in ALL_UDPS:
        compiler.register_udp(extension)
    compiler.compile_file(str(SOURCE))
    return compiler.elaborate().top


def registers() -> dict[str, RegNode]:
    return {register.inst_name: register for register in address_map().registers()}


def index(register: RegNode) -> int:
    return register.absolute_address // STRIDE


def settings() -> dict[str, RegNode]:
    """The registers that have a default, which the watchdog restores."""
    return {name: reg for name, reg in registers().items() if reg.fields()[0].get_property("we")}


def limits(register: RegNode) -> tuple[int, int] | None:
    maximum = register.get_property("maximum")
    if maximum is None:
        return None
    return register.get_property("minimum") or -(register.get_property("below_zero") or 0), maximum


def reset(field: FieldNode) -> int | None:
    value = field.get_property("reset")
    return value if isinstance(value, int) else None


def reset_word(register: RegNode) -> int:
    return sum((reset(field) or 0) << field.lsb for field in register.fields())


def encodings() -> dict[str, dict[str, tuple[int, str]]]:
    """For each field that has named values: each name's value and meaning."""
    return {
        field.inst_name: {item.name: (item.value, item.rdl_desc or "") for item in encoding}
        for register in registers().values()
        for field in register.fields()
        if (encoding := field.get_property("encode"))
    }
