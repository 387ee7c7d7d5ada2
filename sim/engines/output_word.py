"""A chip's outputs as the one word that lincharge_packed.sv makes of them."""

from functools import cache
from typing import Any

from lincharge.models.signals import Cause, CurrentSelect, Outputs, State, Strap, VoltageSelect

# The fields of `Outputs` in one word, from bit 0 up: how each is read, and its width.
FIELDS = (
    (State, 4),
    (bool, 1),
    (bool, 1),
    (CurrentSelect, 2),
    (VoltageSelect, 2),
    (Strap, 2),
    (bool, 1),
    (bool, 1),
    (bool, 1),
    (bool, 1),
    (bool, 1),
    (bool, 1),
    (Cause, 3),
    (int, 2),
)
OUTPUT_BITS = sum(width for _, width in FIELDS)
ALL_OUTPUTS = (1 << OUTPUT_BITS) - 1


@cache
def pack_outputs(outputs: Outputs) -> int:
    word = 0
    for value, (_, width) in zip(reversed(outputs), reversed(FIELDS), strict=True):
        word = word << width | value
    return word


@cache
def unpack_outputs(word: int) -> Outputs:
    """Raises ValueError for a code that has no meaning."""
    values: list[Any] = []
    for name, (kind, width) in zip(Outputs._fields, FIELDS, strict=True):
        word, value = divmod(word, 1 << width)
        try:
            values.append(kind(value))
        except ValueError:
            raise ValueError(f"{name}_o is {value}, which has no meaning") from None
    return Outputs(*values)
