"""Fonts and pictures that were built before. Losing the cache costs only time."""

import hashlib
import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from ..disk.files import MEGABYTE
from ..disk.folders import cache_folder

MAX_BYTES = 256 * MEGABYTE
_CHECK_LENGTH = 32  # each file starts with the SHA-256 of the rest


def cached(key: str, make: Callable[[], bytes]) -> bytes:
    path = cache_folder() / hashlib.sha256(key.encode()).hexdigest()[:32]
    with suppress(OSError):
        stored = path.read_bytes()
        if hashlib.sha256(data := stored[_CHECK_LENGTH:]).digest() == stored[:_CHECK_LENGTH]:
            return data
    data = make()
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(hashlib.sha256(data).digest() + data)
        if path.name.startswith("0") or len(data) > MEGABYTE:  # often enough, and a listing is slow
            _drop_oldest(path.parent)
    return data


def _drop_oldest(folder: Path) -> None:
    with os.scandir(folder) as entries:
        files = sorted(
            ((each.stat().st_mtime, each.stat().st_size, each.path) for each in entries), reverse=True
        )
    total = 0
    for _, size, path in files:
        if (total := total + size) > MAX_BYTES:
            os.remove(path)
