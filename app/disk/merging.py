"""Files that two programs share. Each puts only its own changes into what is on the disk by now."""

import os
import time
from collections.abc import Generator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

_STALE = 5.0  # seconds; a lock is held for one read and one write, so after this its owner has died
_ABSENT = object()


@contextmanager
def locked(path: Path) -> Generator[None]:
    """Keep our other programs from changing a file between reading it and replacing it."""
    lock, deadline, held = path.with_name(f".{path.name}.lock"), time.perf_counter() + _STALE, False
    while not held:
        try:
            lock.touch(exist_ok=False)
            held = True
        except FileExistsError:
            with suppress(OSError):
                held = time.perf_counter() > deadline or time.time() - lock.stat().st_mtime > _STALE
                if held:
                    os.utime(lock)
            time.sleep(0.01)
        except OSError:  # the write says what is wrong
            break
    try:
        yield
    finally:
        if held:
            with suppress(OSError):
                lock.unlink()


def merge(before: Any, ours: Any, theirs: Any) -> Any:
    """Tables merge by key. Where both have changed one value, ours is the later and counts."""
    if ours == before:
        return theirs
    if not (isinstance(ours, dict) and isinstance(theirs, dict)):
        return ours
    before = before if isinstance(before, dict) else {}
    merged = {
        key: merge(before.get(key, _ABSENT), ours.get(key, _ABSENT), theirs.get(key, _ABSENT))
        for key in ours | theirs
    }
    return {key: value for key, value in merged.items() if value is not _ABSENT}


def merge_lists(before: list[str], ours: list[str], theirs: list[str]) -> list[str]:
    """In our order, less what they removed, and then what they added."""
    removed, known = set(before) - set(theirs), {*before, *ours}
    return [item for item in ours if item not in removed] + [item for item in theirs if item not in known]


def merge_bytes(before: bytes, ours: bytes, theirs: bytes, blank: bytes) -> bytes:
    import numpy as np  # here, because the settings are read before the window's first paint

    size = max(len(ours), len(theirs))
    old, new, other = (
        np.frombuffer(data.ljust(size, blank), np.uint8, size) for data in (before, ours, theirs)
    )
    return np.where(new == old, other, new).tobytes()
