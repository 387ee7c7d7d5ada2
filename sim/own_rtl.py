"""Checks the request to run the user's own controller, before any tool sees it."""

import re
from collections.abc import Iterator
from pathlib import Path

from lincharge.models.text import read_text
from lincharge.sim.errors import InputError
from lincharge.sim.messages import show, suggest
from lincharge.sim.records import OwnRtl
from lincharge.sim.text import printable

_COMMENT = re.compile(r"//[^\n]*|/\*.*?\*/", re.DOTALL)
_MODULE = re.compile(r"\bmodule\s+([A-Za-z_][\w$]*)", re.ASCII)


def checked_rtl(rtl: OwnRtl) -> OwnRtl:
    """With each `.f` list replaced by the files that it names, and the top found if none is."""
    sources = [source for path in rtl.sources for source in _expand(Path(path))]
    if not sources:
        raise InputError("rtl: no source file is named")
    code = "\n".join(_COMMENT.sub(" ", _read(source)) for source in sources)
    modules = _MODULE.findall(code)
    top = rtl.top
    if top is None:
        tops = [name for name in modules if len(re.findall(rf"\b{re.escape(name)}\b", code)) == 1]
        if len(tops) != 1:
            held = ", ".join(modules) or "no module"
            raise InputError(f"rtl: name the top module with --top; the sources hold {held}")
        top = tops[0]
    elif top != "lincharge" and top not in modules:
        raise InputError(f"top: {show(top)} is no module of the sources{suggest(top, modules)}")
    return OwnRtl(top=top, sources=tuple(sources), check=rtl.check)


def _expand(path: Path) -> Iterator[Path]:
    if path.suffix.lower() != ".f":
        yield path
        return
    try:
        text = read_text(path)
    except ValueError as error:
        raise InputError(f"rtl: {printable(str(path))}: {error}") from None
    for line in text.splitlines():
        name = re.sub(r"^\s*(#|//).*|\s(#|//).*", "", line).strip()
        if name.startswith(("-", "+")):
            raise InputError(f"{printable(str(path))}: {show(name)} is an option; list only files")
        if name:
            yield path.parent / name.replace("\\", "/")


def _read(path: Path) -> str:
    try:
        return path.read_text("latin-1")  # only its names are wanted, and they are ASCII
    except OSError as error:
        raise InputError(f"rtl: {printable(str(path))}: {error.strerror}") from None
