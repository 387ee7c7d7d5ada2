"""What a simulator says of a module once it has elaborated it."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple


class Port(NamedTuple):
    direction: str  # input, output or inout
    width: int

    def __str__(self) -> str:
        return f"an {self.direction} of {self.width} bit{'s' * (self.width != 1)}"


class Elaborated(NamedTuple):
    ports: Mapping[str, Port]
    parameters: Mapping[str, float]  # the top's own, local ones too, where they are numbers
    inner_parameters: Sequence[tuple[str, float]]  # of all below it, as `u_inner.Name`
