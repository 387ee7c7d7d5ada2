"""Takes out of a serial capture what the line and the terminal added to it."""

import re

DAMAGED = "\ufffd"
_ESCAPE = re.compile(
    r"(?:\x1b|␛|\^\[)(?:\[[0-9;?]*[A-Za-z]|\][^\x07\n]*\x07|[()][A-Z0-9]|[c78=>])"
    r"|[\x11\x13]"  # XON and XOFF come between the bytes of the data, and replace none
)
# The Arduino monitor shows a byte that it cannot decode as a reversed question mark or a box.
_STRAY = "\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ufffd\u2e2e\u25a1"
_STRAY_BYTE = re.compile(f"[{_STRAY}]")
_SUSPECT = re.compile(f"[{_STRAY}␛^]")
_STRAY_RUN = re.compile(f"[{_STRAY}]+")
_NOISE_RUNS = 3  # as many as this on a line are a boot message at another baud rate

_DATE = r"(?:\d{1,4}[-/.]\d\d?[-/.]\d{1,4}[ T_])?"
_CLOCK = r"\d{1,4}:\d\d:\d\d(?:[.:]\d+)?(?: ?[AP]M)?(?:Z|[-+]\d\d:\d\d)?"
_LEVEL = r"(?:INFO|DEBUG|WARN(?:ING)?|ERROR)"
_MARKED_STAMP = (
    rf"(?P<arrow>{_DATE}{_CLOCK}) ?(?:-?>|: )"  # Arduino, PlatformIO
    rf"|\[(?P<bracket>{_DATE}{_CLOCK})(?:,\d{{3}})?\]"  # minicom, tio, Tera Term, Zephyr
    rf"|(?P<logged>{_DATE}{_CLOCK}(?:,\d{{3}})?)[ -]+{_LEVEL}\b[ :-]*"  # Python's logging
    r"|[EWIDV] \((?P<ms>\d{1,12})\) [\w.-]+:"  # ESP-IDF
    r"|\[ *(?P<core_ms>\d{1,12})\](?=\[[EWIDV]\])"  # ESP32's Arduino core
    r"|\[ *(?P<s>\d{1,9}\.\d{3,6})\]"  # Linux
)
_TAGS = r"(?: *(?:\[[A-Za-z][\w.: -]*\]:?|<[a-z]{3}> [\w.-]+:|\w+\(\):))*"
_PREFIX = re.compile(rf" *(?:{_MARKED_STAMP}|(?P<bare>{_DATE}{_CLOCK})(?=[ \t,;|]))?{_TAGS} *")
# A time before a space is a cell like any other, unless the rest of the line has a delimiter.
_DELIMITED = re.compile(r"(?![AP]M|[A-Z]{3,4}[,;]|[-+]\d{4})[^\s,;]+[,;](?!.*\d\s+[-\d])")
_ROW_TAG = re.compile(r"(?:[A-Za-z]\w* ?[:>=]|[A-Z]{3,} |>+) *(?=[-\d][^:=]*[,;\t][^:=]*$)")
# Around the cells: brackets, Python's b'...', and after them a checksum or a lone semicolon.
_FRAME = re.compile(
    r"[<(\[]([^<>()\[\]]*[,;][^<>()\[\]]*)[>)\]]|b'(.*?)(?:\\r)?(?:\\n)?'"
    r"|(.*)\*[0-9A-F]{2}|([^;,]*,[^;]*);"
)


def cleaned(text: str) -> str:
    """Whole lines without escape codes and stray bytes. A number that one hit stays unreadable."""
    if not _SUSPECT.search(text):
        return text
    lines = _ESCAPE.sub("", text).split("\n")
    return "\n".join(_cleaned_line(line) if _STRAY_BYTE.search(line) else line for line in lines)


def _cleaned_line(line: str) -> str:
    parts = [part for part in _STRAY_RUN.split(line) if part]
    if len(parts) > _NOISE_RUNS and re.search("[\x00-\x08\x0e-\x1f\u2e2e]", line):
        return parts[-1]
    return DAMAGED.join(parts)


def is_mostly_text(text: str) -> bool:
    """Whether enough of it is lines of readings, whatever bytes lie between them."""
    lines = cleaned(text).splitlines()
    readings = (line for line in lines if DAMAGED not in line and re.search("[0-9].*[0-9]", line))
    return sum(len(line) for line in readings if len(line) < 1000) > len(text.replace("\0", "")) / 4


def without_prefix(line: str) -> tuple[str, str]:
    """The time that a terminal or a logging library put before a line, if any, and the line."""
    prefix = _PREFIX.match(line)
    assert prefix  # every part of it is optional
    stamp, kind = prefix[prefix.lastgroup] if prefix.lastgroup else "", prefix.lastgroup
    if kind in ("ms", "core_ms", "s"):
        minutes, seconds = divmod(float(stamp) / (1 if kind == "s" else 1000), 60)
        stamp = f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return stamp, line[prefix.end() :]


def bare_row(line: str) -> tuple[str, str]:
    """The time before a line of a table, and its cells without a tag or a frame."""
    stamp, rest = without_prefix(line)
    if frame := _FRAME.fullmatch(rest):
        rest = frame[frame.lastindex or 0]
    if tag := _ROW_TAG.match(rest):
        rest = rest[tag.end() :]
    return stamp, rest


def has_prefixes(text: str) -> bool:
    """Whether a good part of the lines have more on them than their cells."""
    lines = [line for line in text.splitlines()[:500] if line.strip()]
    return sum(map(_has_prefix, lines)) > len(lines) / 3


def _has_prefix(line: str) -> bool:
    prefix = _PREFIX.match(line)
    assert prefix
    if prefix.lastgroup == "bare":
        return prefix[0].endswith(" ") and bool(_DELIMITED.match(line, prefix.end()))
    return bool(prefix[0].strip() or _ROW_TAG.match(line) or _FRAME.fullmatch(line))
