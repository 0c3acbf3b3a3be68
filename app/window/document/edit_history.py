"""Every state that the open project has had, to undo and redo."""

from collections.abc import Hashable
from typing import NamedTuple

from ....protocol.families.base.editing import EditableProject

MAX_STEPS = 500


class _Step(NamedTuple):
    title: str  # of the edit that led here
    project: EditableProject


class EditHistory:
    """No state is ever changed, and each shares nearly all with the one before it."""

    def __init__(self, project: EditableProject) -> None:
        self._steps, self._at = [_Step("", project)], 0
        self._merge: Hashable = None
        self.saved: EditableProject | None = project  # the state that the disk holds

    @property
    def project(self) -> EditableProject:
        return self._steps[self._at].project

    @property
    def modified(self) -> bool:
        return self.project is not self.saved

    @property
    def undo_title(self) -> str:
        """Empty if there is nothing to undo."""
        return self._steps[self._at].title if self._at else ""

    @property
    def redo_title(self) -> str:
        return self._steps[self._at + 1].title if self._at + 1 < len(self._steps) else ""

    def add(self, title: str, project: EditableProject, merge: Hashable = None) -> None:
        """Edits in a row with the same `merge`, such as the keys of one number, are one step."""
        merges = merge is not None and merge == self._merge and self.modified
        self._steps = [*self._steps[: self._at + (not merges)], _Step(title, project)][-MAX_STEPS:]
        self._at, self._merge = len(self._steps) - 1, merge

    def step(self, by: int) -> None:
        self._at, self._merge = min(max(self._at + by, 0), len(self._steps) - 1), None

    def drop_latest(self) -> None:
        """Take back an edit, so that it cannot be redone either."""
        self.step(-1)
        del self._steps[self._at + 1 :]
