"""Opens a log as rows of text cells, in each way that it might be meant."""

import codecs
import csv
import json
import re
import stat
from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path

from lincharge.sim.errors import InputError

MAX_BYTES = 2**30
MAX_LINES = 10_000_000
_MAX_LINE_CHARACTERS = 100_000
_SNIFF_BYTES = 2**16

NumberedRow = tuple[int, list[str]]

# Only headings and units depend on the code page, so the one in which they read best is taken.
_CODE_PAGES = ("cp1252", "gb18030", "cp932", "cp1251", "cp850", "mac_roman", "cp949", "big5")
_NOT_TEXT = re.compile(r"[\x01-\x08\x0e-\x19\x1c-\x1f]")
_SPACES = (
    re.compile(r"\s{2,}|\t"),
    re.compile(r"\s+(?![\s(\[])"),  # "Time (s)" is one heading
    re.compile(r"\s+(?![\s(\[]|\d\d?:\d\d|[AP]M\b)"),  # and a date with its time one cell
)


@dataclass(frozen=True)
class Source:
    rows: Callable[[], Generator[NumberedRow, None, None]]
    sheet: str | None = None
    delimiter: str | None = None  # " " stands for any run of spaces
    code_page: str | None = None
    ends_in_mid_line: bool = False

    def place(self, line: int) -> str:
        return f"line {line}" if self.sheet is None else f"row {line}"


def first_bytes(path: Path) -> bytes:
    """The start of the file, once it is known to be a file within the size limit."""
    status = path.stat()
    if stat.S_ISDIR(status.st_mode):
        raise InputError("it is a folder; name the logs in it")
    if not stat.S_ISREG(status.st_mode):
        raise InputError("it is a pipe or a device; save the log to a file")
    if status.st_size > MAX_BYTES:
        raise too_large("it is")
    with path.open("rb") as file:
        return file.read(_SNIFF_BYTES)


def too_large(subject: str) -> InputError:
    return InputError(
        f"{subject} larger than the limit of {MAX_BYTES / 2**30:g} GiB; "
        "export fewer cycles or columns"
    )


def text_sources(path: Path, start: bytes) -> Iterator[Source]:
    """The file under each likely encoding and delimiter, the likeliest first."""
    encoding = json.detect_encoding(start)  # by byte-order mark, or by UTF-16's zero bytes
    text = start.decode(encoding, "replace")
    if not text.strip("\ufeff \t\r\n"):
        raise InputError("it is empty")
    if len(_NOT_TEXT.findall(text)) > len(text) / 200 or "\0" in text[:16]:
        raise InputError(
            "it is neither text nor a workbook; export it from the instrument's software as CSV"
        )
    _check_line_count(path)
    legacy = encoding == "utf-8" and not _is_utf8(start)
    cut = _ends_in_mid_line(path, encoding)
    for page in _CODE_PAGES if legacy else (None,):
        lines = partial(_lines, path, page or encoding)
        for delimiter in "\t;,|":
            if delimiter in text:
                yield Source(partial(_delimited, lines, delimiter), None, delimiter, page, cut)
        for spaces in _SPACES:
            yield Source(partial(_spaced, lines, spaces), None, " ", page, cut)


def _check_line_count(path: Path) -> None:
    if path.stat().st_size <= MAX_LINES:
        return
    feeds = returns = 0
    with path.open("rb") as file:
        while block := file.read(2**20):
            feeds, returns = feeds + block.count(b"\n"), returns + block.count(b"\r")
            if max(feeds, returns) > MAX_LINES:
                raise InputError(
                    f"it has more than the limit of {MAX_LINES:,} lines; export fewer cycles"
                )


def _is_utf8(start: bytes) -> bool:
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        return False
    return True


def _ends_in_mid_line(path: Path, encoding: str) -> bool:
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 8, 0))
        end = file.read()
    if not encoding.startswith("utf-8"):
        end = end.replace(b"\0", b"")
    return not end.rstrip(b"\x1a ").endswith((b"\n", b"\r"))


def _lines(path: Path, encoding: str) -> Iterator[str]:
    with path.open(encoding=encoding, errors="replace") as file:
        while line := file.readline(_MAX_LINE_CHARACTERS):
            if len(line) == _MAX_LINE_CHARACTERS and line.count("\0") < len(line) / 2:
                raise InputError(
                    f"it has a line of over {_MAX_LINE_CHARACTERS} characters; "
                    "a log has one line for each sample"
                )
            # A card that lost power leaves zeros, and DOS an end-of-file mark.
            yield line.rstrip("\0\x1a")


def _delimited(
    lines: Callable[[], Iterator[str]], delimiter: str
) -> Generator[NumberedRow, None, None]:
    reader = csv.reader(_closed_quotes(lines()), delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            yield reader.line_num, row
    except csv.Error:
        raise InputError(f"line {reader.line_num}: a quote is never closed; remove it") from None


def _closed_quotes(lines: Iterable[str]) -> Iterator[str]:
    """Drops a quote that the next lines do not close, lest it swallow the rest of the file."""
    lines = iter(lines)
    for line in lines:
        if '"' not in line or line.count('"') % 2 == 0:
            yield line
            continue
        ahead = []
        for following in islice(lines, 10):
            ahead.append(following)
            if following.count('"') % 2:
                yield line
                break
        else:
            yield line.replace('"', "")
        yield from ahead


def _spaced(
    lines: Callable[[], Iterator[str]], spaces: re.Pattern[str]
) -> Generator[NumberedRow, None, None]:
    for number, line in enumerate(lines(), 1):
        yield number, spaces.split(line.replace('"', "").lstrip("#% ").strip())
