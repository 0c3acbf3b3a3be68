"""Writing the window's log to a file as the traffic passes."""

import threading
from collections.abc import Callable
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from ....protocol.commands.table import Frame
from ....widgets.log.store import LogStore
from ...disk.log_file import LogFile
from ..common.background import Background


class LogRecorder(QObject):
    """Rows arrive in any thread. Clearing, pausing or filtering the log does not touch the file."""

    changed = Signal()

    def __init__(self, log: LogStore, background: Background, complain: Callable[[str], None]) -> None:
        super().__init__()
        self._background, self._complain = background, complain
        self._file: LogFile | None = None
        self._lock, self._row_time = threading.Lock(), datetime.now()
        log.listener = self._add

    @property
    def path(self) -> Path | None:
        return Path(self._file.path) if self._file else None

    def start(self, path: Path) -> None:
        """Raises InputError if the file cannot be made."""
        self.stop()
        self._file = LogFile(
            path, lambda problem: self._background.post(self._failed, problem), lambda: self._row_time
        )
        self.changed.emit()

    def stop(self) -> None:
        with self._lock:
            file, self._file = self._file, None
        if file:
            file.close()
            self.changed.emit()

    def _add(self, when: float | None, direction: str, frame: Frame) -> None:
        with self._lock:
            if self._file:
                self._row_time = datetime.now() if when is None else datetime.fromtimestamp(when)
                self._file.add(direction, frame)

    def _failed(self, problem: str) -> None:
        if self._file and self._file.failed:
            self.stop()
        self._complain(problem)
