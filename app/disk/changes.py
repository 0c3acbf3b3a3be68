"""Noticing that a project was saved. It polls, which works alike on every system and on network drives."""

import os
import time
from collections.abc import Callable, Iterable
from contextlib import suppress

from ...protocol.formats.filenames import is_junk
from .files import StrPath

REST = 0.15  # seconds; an editor saves in several steps, and a build writes several files
_TEMPORARY = "~", ".tmp", ".swp", ".bak"

_State = dict[str, tuple[int, int, int]]  # by path: the size, and when content and entry last changed


class FolderWatch:
    """Of a folder with all that is in it, or of one file. Make it before the project is read."""

    def __init__(
        self, path: StrPath, ignore: Iterable[StrPath] = (), clock: Callable[[], float] = time.perf_counter
    ) -> None:
        self._path, self._clock = os.path.realpath(path), clock
        self._ignored = {os.path.normcase(os.path.realpath(each)) for each in ignore}
        self.accept()

    def accept(self) -> None:
        """Take the files as they are now for known, as after one's own save."""
        self._known = self._seen = self._state()
        self._seen_at = self._clock()

    def changed(self) -> bool:
        """True once for each change, when the files have come to rest."""
        if (state := self._state()) != self._seen:
            self._seen, self._seen_at = state, self._clock()
        elif state != self._known and self._clock() - self._seen_at >= REST:
            self._known = state
            return True
        return False

    def _state(self) -> _State:
        paths = [self._path] if os.path.isfile(self._path) else []
        for folder, inner, names in os.walk(self._path):
            inner[:] = [name for name in inner if self._counts(folder, name)]
            paths += [os.path.join(folder, name) for name in names if self._counts(folder, name)]
        state: _State = {}
        for path in paths:
            with suppress(OSError):  # it has just gone
                facts = os.stat(path)
                state[path] = facts.st_size, facts.st_mtime_ns, facts.st_ctime_ns
        return state

    def _counts(self, folder: str, name: str) -> bool:
        is_ignored = os.path.normcase(os.path.join(folder, name)) in self._ignored
        return not (is_ignored or is_junk(name) or name.lower().endswith(_TEMPORARY))
