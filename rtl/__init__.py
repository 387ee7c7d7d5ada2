"""The controller's SystemVerilog sources, shipped as package data."""

from pathlib import Path

FOLDER = Path(__file__).resolve().parent


def sources() -> tuple[Path, ...]:
    """Every source, in the order that the tools need."""
    return tuple(FOLDER / name for name in (FOLDER / "files.f").read_text("ascii").split())
