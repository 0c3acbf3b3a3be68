"""A touch map or an icon table being edited: its records, their history, and what of them is on disk."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from ...protocol.formats.touchmap.checks import Problem
from ...protocol.formats.touchmap.kinds import Kind
from ...protocol.i18n import tr

Records = tuple[Any, ...]

_UNDO_STEPS = 500


class _Change(QUndoCommand):
    def __init__(self, document: "Document", after: Records) -> None:
        super().__init__()
        self._document, self._before, self._after = document, document.records, after

    def redo(self) -> None:
        self._document.become(self._after)

    def undo(self) -> None:
        self._document.become(self._before)


class Document(QObject):
    changed = Signal()
    checked = Signal()

    def __init__(self, parent: QObject, kind: Kind[Any]) -> None:
        super().__init__(parent)
        self.kind = kind
        self.records: Records = ()
        self.tail = b""
        self.path: Path | None = None  # of the binary file
        self.on_disk: dict[str, Records] = {"binary": ()}  # by format, the latest last
        self.problems: Sequence[Problem] = ()
        self.history = QUndoStack(self, undoLimit=_UNDO_STEPS)

    @property
    def name(self) -> str:
        return self.path.name if self.path else tr("untitled")

    @property
    def modified(self) -> bool:
        return self.records not in self.on_disk.values()

    def rows_on(self, page: int) -> list[int]:
        return [row for row, record in enumerate(self.records) if self.kind.page(record) == page]

    def become(self, records: Records) -> None:
        self.records = records
        self.changed.emit()

    def edit(self, records: Records) -> None:
        """One step that can be undone."""
        if records != self.records:
            self.history.push(_Change(self, records))

    def update(self, changes: Mapping[int, Any]) -> None:
        self.edit(tuple(changes.get(row, record) for row, record in enumerate(self.records)))

    def load(self, records: Records, tail: bytes = b"", path: Path | None = None) -> None:
        """Start afresh from a binary file at `path`, or else from CSV or nothing."""
        self.tail, self.path, self.on_disk = tail, path, {"binary" if path else "csv": records}
        self.history.clear()
        self.become(records)

    def written(self, records: Records, binary: Path | None) -> None:
        """Note a save. A binary file holds no names, so names keep the document modified until exported."""
        if binary:
            self.path, records = binary, tuple(replace(record, name="") for record in records)
        self.on_disk.pop(key := "binary" if binary else "csv", None)
        self.on_disk[key] = records
        self.changed.emit()

    def discard(self) -> None:
        self.edit(list(self.on_disk.values())[-1])
