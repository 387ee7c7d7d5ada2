"""The controller's SystemVerilog sources, shipped as package data."""

from pathlib import Path

FOLDER = Path(__file__).resolve().parent


def sources(*extras: str) -> tuple[Path, ...]:
    """The core's sources, then those of the named subfolders, in the order that the tools need."""
    folders = (FOLDER, *(FOLDER / name for name in extras))
    return tuple(
        folder / name
        for folder in folders
        for name in (folder / "files.f").read_text("ascii").split()
    )
