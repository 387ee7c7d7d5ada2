"""The design of each top, for a part on a board."""

from collections.abc import Callable, Mapping
from pathlib import Path

from fpga import demo
from fpga.boards import Board
from lincharge import rtl
from lincharge.models.parts.base import Part
from lincharge.sim.engines.simulator import Design

FOLDER = Path(__file__).resolve().with_name("rtl")


def _own_sources(*names: str) -> tuple[Path, ...]:
    return tuple(FOLDER / f"lincharge_{name}.sv" for name in names)


def demo_design(board: Board, part: Part) -> Design:
    own = _own_sources("board_reset", "uart_tx", "decimal", "csv", "demo_cell", "demo_user", "demo")
    return Design(
        top="lincharge_demo",
        sources=(*rtl.sources(), *own),
        parameters={**board.parameters, **demo.parameters(part)},
    )


TOPS: Mapping[str, Callable[[Board, Part], Design]] = {"demo": demo_design}
