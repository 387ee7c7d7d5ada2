"""Build folders named by what goes into them, safe when runs start together."""

import fcntl
import hashlib
import shutil
from collections.abc import Callable, Iterable
from pathlib import Path


def cached_build(
    cache: Path, sources: Iterable[Path], settings: object, build: Callable[[Path], None]
) -> Path:
    """The folder that `build` has filled for these sources and the `repr` of these settings."""
    digest = hashlib.sha256(repr(settings).encode())
    for source in sources:
        digest.update(source.name.encode() + hashlib.sha256(source.read_bytes()).digest())
    folder = cache / digest.hexdigest()[:20]
    done = folder / ".built"
    if not done.exists():
        cache.mkdir(parents=True, exist_ok=True)
        with folder.with_suffix(".lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not done.exists():
                shutil.rmtree(folder, ignore_errors=True)  # left by a build that was stopped
                folder.mkdir()
                build(folder)
                done.touch()
    return folder
