"""The simulators of one pytest process. A bench resets its RTL, so one serves many tests."""

from collections.abc import Callable
from pathlib import Path

from lincharge.sim.engines.simulator import Design, Setup, Simulator
from tb.in_simulator import Call

BUILD = Path(__file__).resolve().parents[1] / "build"


class Simulators:
    def __init__(self, make_folder: Callable[[], Path]) -> None:
        self._make_folder = make_folder
        self._running: dict[str, Simulator] = {}

    def run(self, simulator: str, design: Design, call: Call) -> None:
        setup = Setup(design=design, simulator=simulator, cache=BUILD / "verilator")
        if call.scenario is None:
            # Such a test may leave clocks and monitors running.
            with Simulator(setup, self._make_folder()) as own:
                own.call("tb.in_simulator:run", call)
            return
        key = repr(setup)
        if key not in self._running or not self._running[key].is_running:
            self._running[key] = Simulator(setup, self._make_folder())
        self._running[key].call("tb.in_simulator:run", call)

    def close(self) -> None:
        for simulator in self._running.values():
            simulator.close()
