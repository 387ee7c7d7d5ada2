"""Holds the RTL's outputs against the golden model's, change for change and to the tick."""

from functools import cache

from lincharge.models.golden import GoldenController
from lincharge.models.profile import Profile
from lincharge.models.signals import (
    TICK_S,
    Cause,
    CurrentSelect,
    Outputs,
    State,
    Strap,
    VoltageSelect,
)
from lincharge.sim.errors import MismatchError

# The fields of `Outputs` in one word, from bit 0 up: how each is read, and its width.
_FIELDS = (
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


@cache
def pack_outputs(outputs: Outputs) -> int:
    word = 0
    for value, (_, width) in zip(reversed(outputs), reversed(_FIELDS), strict=True):
        word = word << width | value
    return word


def _differences(word: int, golden: Outputs) -> str:
    differences = []
    for name, wanted, (kind, width) in zip(Outputs._fields, golden, _FIELDS, strict=True):
        word, value = divmod(word, 1 << width)
        if value != wanted:
            differences.append(f"{name} is {_show(kind, value)}, not {_show(kind, wanted)}")
    return "; ".join(differences)


def _show(kind: type, value: int) -> str:
    names = {member: name for name, member in getattr(kind, "__members__", {}).items()}
    return str(names.get(value, int(value))).lower()


class Checker:
    """The RTL runs first; the golden model then catches up on the same flags."""

    def __init__(self, profile: Profile, reset_word: int) -> None:
        self.golden = GoldenController(profile)
        self.compared_changes = 0
        self._word = reset_word
        self._compare()

    def check(self, pattern: tuple[int, ...], tick: int, word: int) -> None:
        """The RTL's outputs held until `tick`, and are `word` after it."""
        self.golden.advance(pattern, tick)
        if self.golden.tick == tick and word != self._word:
            self._word = word
            self.compared_changes += 1
        self._compare()

    def _compare(self) -> None:
        golden = self.golden
        if self._word != pack_outputs(golden.outputs):
            raise MismatchError(
                f"the RTL differs from the golden model at {golden.tick * TICK_S:.4f} s "
                f"(tick {golden.tick}): {_differences(self._word, golden.outputs)}"
            )
