"""`lincharge`, which ends by printing the CPU seconds that went into the engine alone."""

import os
import sys
from typing import Any
from unittest.mock import patch

from lincharge.sim import Totals, engines
from lincharge.sim.cli import main

run_engine = engines.run_engine
spent_s = 0.0


def timed_engine(*arguments: Any) -> Totals:
    global spent_s
    before_s = sum(os.times()[:4])
    totals = run_engine(*arguments)
    spent_s += sum(os.times()[:4]) - before_s
    return totals


if __name__ == "__main__":
    with patch.object(engines, "run_engine", timed_engine):
        status = main()
    print(spent_s)
    sys.exit(status)
