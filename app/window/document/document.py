"""The open project as it is being edited, and the slow work that follows each edit."""

import time
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QObject, Signal

from ....protocol.errors import DwinError
from ....protocol.families.base.editing import EditableProject
from ....protocol.families.base.family import Family
from ....protocol.i18n import tr
from ...disk.files import shown
from ..common.background import Background
from .edit_history import EditHistory

T = TypeVar("T")
_REST = 0.15  # seconds without an edit or a drag before the slow work starts


class Document(QObject):
    """An edit makes a new `draft` at once. `current` follows when that draft's files have been written."""

    edited = Signal()  # the draft, or whether it is saved
    caught_up = Signal()
    refused = Signal(object)  # why an edit was taken back

    def __init__(self, family: Family, project: EditableProject, path: Path | None, work: Background) -> None:
        super().__init__()
        self.family, self.path, self._work = family, path, work
        self.history, self.current = EditHistory(project), project
        self._written, self._writing = project, False  # the draft that `current` was made from
        self.is_closed = False
        self._rests_at = 0.0

    @property
    def draft(self) -> EditableProject:
        return self.history.project

    @property
    def has_caught_up(self) -> bool:
        return self._written is self.draft

    @property
    def name(self) -> str:
        """Every card's folder has the same name, so the one above it is given too."""
        if self.path is None:
            return tr("untitled")
        count = 2 if self.path.name.upper() == self.family.card_folder else 1
        return shown("/".join(self.path.parts[-count:]))

    def edit(self, title: str, change: Callable[[EditableProject], object], merge: Hashable = None) -> None:
        change(draft := self.draft.fork())
        self.become(title, draft, merge)

    def edit_aside(
        self,
        title: str,
        change: Callable[[EditableProject], T],
        done: Callable[[T], object] | None = None,
        failed: Callable[[DwinError], None] | None = None,
    ) -> None:
        base = self.draft
        draft = base.fork()

        def made(result: T) -> None:
            if self.is_closed:
                return
            if self.draft is not base:  # another edit came meanwhile, and must not be lost
                return self.edit_aside(title, change, done, failed)
            self.become(title, draft)
            if done:
                done(result)

        self._work.start(lambda report: change(draft), made, failed)

    def become(self, title: str, draft: EditableProject, merge: Hashable = None) -> None:
        self.history.add(title, draft, merge)
        self.put_off()
        self._follow()

    def put_off(self) -> None:
        """The user is in the middle of something, and another busy thread would make the window jerk."""
        self._rests_at = time.perf_counter() + _REST

    def step(self, by: int) -> None:
        """Undo with -1, and redo with 1."""
        self.history.step(by)
        self._follow()

    def note_saved(self, draft: EditableProject | None) -> None:
        self.history.saved = draft
        self._follow()

    def _follow(self) -> None:
        self.edited.emit()
        self._catch_up()

    def _catch_up(self) -> None:
        def rest(report: object) -> None:
            while (left := self._rests_at - time.perf_counter()) > 0:
                time.sleep(left)

        if not (self._writing or self.is_closed or self.has_caught_up):
            self._writing = True
            self._work.start(rest, lambda _: self._write(self.draft))

    def _write(self, draft: EditableProject) -> None:
        def write(report: object) -> EditableProject:
            current = draft.with_files({})
            current.listed_variables()  # worked out here, so that the window's thread need not
            return current

        def written(current: EditableProject) -> None:
            self._writing, self._written, self.current = False, draft, current
            if not self.is_closed:
                self.caught_up.emit()
            self._catch_up()

        def failed(error: DwinError) -> None:
            self._writing = False
            if self.draft is draft and self.history.undo_title:
                self.history.drop_latest()
                self.refused.emit(error)
            elif self.draft is draft:
                self._written = draft
            self._follow()

        self._work.start(write, written, failed)
