"""Replaces the results in a folder only once the new ones are all written."""

import contextlib
import errno
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterator, Sequence
from pathlib import Path

from lincharge.sim.errors import InputError

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class ResultFolder:
    """A folder in which a run owns the files in `names`, and touches no other."""

    def __init__(self, path: Path, names: Sequence[str]) -> None:
        self.path = path
        self._names = names
        self._aside: Path | None = None
        self._made: list[Path] = []
        try:
            self._prepare()
        except OSError as error:
            self.close()
            raise InputError(f"cannot write results to {path}: {error.strerror}") from None

    def _prepare(self) -> None:
        if self.path.exists() and not self.path.is_dir():
            raise InputError(f"cannot write results to {self.path}: it is not a folder")
        self._made = [path for path in (self.path, *self.path.parents) if not path.exists()]
        self.path.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=self.path).close()
        for name in self._names:
            if (self.path / name).is_dir():
                raise InputError(f"cannot write {self.path / name}: a folder has that name")

    def aside(self, name: str) -> Path:
        """Where to write `name` until `commit`; on the same file system, to be moved at once."""
        if self._aside is None:
            self._aside = Path(tempfile.mkdtemp(prefix=".partial-", dir=self.path)).absolute()
        return self._aside / name

    def commit(self) -> None:
        """Moves in what was written aside, and removes older results that it does not replace."""
        with _signals_deferred():
            for name in self._names:
                if self.aside(name).exists():
                    self.aside(name).replace(self.path / name)
                else:
                    (self.path / name).unlink(missing_ok=True)

    def close(self) -> None:
        """Drops what was not committed, and any folder that was made for nothing."""
        with _signals_deferred():
            if self._aside:
                shutil.rmtree(self._aside, ignore_errors=True)
            for path in self._made:
                with contextlib.suppress(OSError):
                    path.rmdir()


@contextlib.contextmanager
def explain_full_disk(path: Path) -> Iterator[None]:
    """The system's own error for a failed write names no file."""
    try:
        yield
    except OSError as error:
        if error.errno not in _NO_ROOM:
            raise
        raise InputError(f"cannot write results to {path}: {error.strerror}") from None


@contextlib.contextmanager
def _signals_deferred() -> Iterator[None]:
    """Holds back Ctrl-C and termination. A signal mask would not do: any thread may take one."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    pending: list[int] = []
    handlers = {
        number: signal.signal(number, lambda received, _: pending.append(received))
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
        if signal.getsignal(number) is not None
    }
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for received in pending:
            signal.raise_signal(received)
