"""The controller of docs/timing.md in Python, written without sight of the RTL."""

from lincharge.models.golden.controller import GoldenController

__all__ = ["GoldenController"]
