"""Reads a scenario file as TOML, and explains the usual slips of syntax."""

import re
import tomllib
from pathlib import Path

from lincharge.models.text import read_text
from lincharge.sim.errors import InputError
from lincharge.sim.messages import show

MAX_FILE_BYTES = 8 * 2**20

# The first pattern found in the faulty line, less its comment, gives the hint.
_SYNTAX_HINTS = (
    (r'^[^"]*[\xa0\u2000-\u200b\u202f\u3000]', "replace the special space with a plain one"),
    (r"[\u2018\u2019\u201c\u201d\u201e]", "use straight quotes"),
    (r"(?i)^\[\s*(at|expect)\s*\]", "each step is headed [[at]], each expectation [[expect]]"),
    (r'=\s*".*\\', "write a path with / or in single quotes"),
    (r"=\s*(?!true|false)(?i:true|false)$", "true and false are written in lower case"),
    (r"=\s*[+-]?\d+,\d+$", "use a decimal point and no separators"),
    (r"=\s*[+-]?(\.\d+|\d+\.)$", "a decimal point needs a digit on each side"),
    (
        r"""=\s*(?!true$|false$)(?![\d.eE+-]*$)[^"'{=]+$""",
        'a name, or a number with a unit, needs quotes, as in "120k"',
    ),
)


def read_toml(path: Path) -> dict[str, object]:
    """The file's tables. An InputError leaves it to the caller to name the file."""
    try:
        text = read_text(path, max_bytes=MAX_FILE_BYTES)
    except ValueError as error:
        raise InputError(str(error)) from None
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"not valid TOML: {_explain(str(error), text)}") from None
    except RecursionError:
        raise InputError("not valid TOML: its values are nested too deeply") from None
    except ValueError:
        raise InputError("not valid TOML: a number has too many digits") from None


def _explain(problem: str, text: str) -> str:
    # Before Python 3.14 the line number is only in the message.
    place = re.search(r"\(at line (\d+), column \d+\)$", problem)
    line = text.split("\n")[int(place[1]) - 1 if place else -1].strip(" \t")
    if not line:
        return problem
    code = line.partition("#")[0].strip(" \t")[:200]
    hint = next((f"; {hint}" for pattern, hint in _SYNTAX_HINTS if re.search(pattern, code)), "")
    quoted = line if line.isprintable() and len(line) <= 80 else show(line)
    return f"{problem} in `{quoted}`{hint}"
