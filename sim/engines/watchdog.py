"""Notices a simulator that has stopped reporting, as one does in a loop that takes no time."""

import threading
from collections.abc import Callable
from typing import Self

# A running simulator reports every few simulated seconds, which take it well under one.
PATIENCE_S = 60.0
_CHECKS = 60


class Watchdog:
    """Calls `bite`, from another thread, if it has been fed once and then not for `PATIENCE_S`."""

    def __init__(self, bite: Callable[[], None]) -> None:
        self.has_bitten = False
        self._bite = bite
        self._hungry_checks: int | None = None
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._watch, daemon=True)

    def feed(self) -> None:
        self._hungry_checks = 0

    def _watch(self) -> None:
        # Checks are counted and no clock is read, so that time spent suspended does not count.
        while not self._done.wait(PATIENCE_S / _CHECKS):
            if self._hungry_checks is not None:
                self._hungry_checks += 1
                if self._hungry_checks > _CHECKS:
                    self.has_bitten = True
                    self._bite()
                    return

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_error: object) -> None:
        self._done.set()
        self._thread.join()
