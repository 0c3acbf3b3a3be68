"""A slot list with the buttons that fill and arrange it."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QToolButton, QWidget

from ....protocol.i18n import tr
from ...common.callbacks import Latest
from ...common.drops import FileDrops
from ...common.layout import EmptyHint, button, column, elastic, row
from ...common.plain import Note
from ...services import Services
from .slot_list import NAME, SlotList

Entries = list[tuple[int | None, Path]]


class Batch(QWidget):
    """`gather` turns the files and folders that the user gave into entries, off the window's thread."""

    def __init__(
        self,
        services: Services,
        files: SlotList,
        gather: Callable[[Sequence[Path]], Entries],
        pattern: str,
        first_slot: int,
    ) -> None:
        super().__init__()
        self.services, self.files, self._gather, self._pattern = services, files, gather, pattern
        self.warning = Note()
        EmptyHint(files, tr("Drop files or a folder here.\nA number at the start of a name is its slot."))
        self.add_files = button(tr("Add files…"), tr("Add files to the list"), self._choose_files)
        self.add_folder = button(tr("Add folder…"), tr("Add the files of a folder"), self._choose_folder)
        self.up = self._arrow(Qt.ArrowType.UpArrow, tr("Move the selected rows up"), -1)
        self.down = self._arrow(Qt.ArrowType.DownArrow, tr("Move the selected rows down"), 1)
        self.more = button(tr("List"), tr("More things to do with the list"))
        self.menu = QMenu(self.more)
        self.more.setMenu(self.menu)
        self.remove = self.menu.addAction(
            tr("Remove the selected rows"), lambda: files.remove(files.chosen())
        )
        self.number = self.menu.addAction(
            tr("Number the slots on from here"), lambda: files.number_on(first_slot)
        )
        self.empty = self.menu.addAction(tr("Clear the list"), self._clear)
        files.addActions([self.remove, self.number])
        files.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.drop = QToolButton()
        self.drop.setText("✕")
        self.drop.setToolTip(self.remove.text())
        self.drop.setAccessibleName(self.remove.text())
        self.drop.clicked.connect(self.remove.trigger)
        top = row(self.add_files, self.add_folder, self.more, None, self.up, self.down, self.drop)
        top.setSpacing(3)
        self.reason = Note()
        column(self, top, elastic(files, 96), self.reason, self.warning)
        files.reviewed.connect(self._explain)
        files.itemSelectionChanged.connect(self._explain)
        FileDrops(self, self.add)
        FileDrops(files.viewport(), self.add)
        files.changed.connect(self._enable)
        files.itemSelectionChanged.connect(self._enable)
        self._enable()

    def _arrow(self, arrow: Qt.ArrowType, tip: str, step: int) -> QToolButton:
        made = QToolButton()
        made.setArrowType(arrow)
        made.setToolTip(tip)
        made.setAccessibleName(tip)
        made.clicked.connect(lambda: self.files.shift(step))
        return made

    def _explain(self) -> None:
        """Why the selected files are refused, or with none selected, every file."""
        rows = [row for row in self.files.chosen() or self.files.rows() if row.reason]
        lines = [
            row.reason if row.path.name in row.reason else f"{row.text(NAME)}: {row.reason}"
            for row in rows[:3]
        ]
        self.reason.say("\n".join(lines + ["…"] * (len(rows) > 3)), error=True)

    def _enable(self) -> None:
        filled, chosen = bool(self.files.rows()), bool(self.files.selectedItems())
        for control in self.up, self.down, self.drop, self.remove:
            control.setEnabled(chosen)
        for control in self.number, self.empty:
            control.setEnabled(filled)

    def add(self, paths: Sequence[Path]) -> None:
        if paths:
            Latest(self, self.services).start(
                lambda _: self._collect(paths), lambda found: self._found(*found)
            )

    def _collect(self, paths: Sequence[Path]) -> tuple[Entries, list[str]]:
        """As on the command line, a folder's unnumbered files are passed over if it has numbered ones."""
        entries, named = self._gather(paths), set(paths)
        numbered = {path.parent for slot, path in entries if slot is not None}
        passed = {path for slot, path in entries if slot is None and path.parent in numbered} - named
        return [entry for entry in entries if entry[1] not in passed], sorted(path.name for path in passed)

    def _found(self, entries: Entries, passed: Sequence[str]) -> None:
        if passed:
            names = ", ".join(passed[:5]) + (", …" if len(passed) > 5 else "")
            self.services.tell(
                tr("Left out, having no number: {names}. “Add files” takes any file.", names=names)
            )
        listed = {row.path for row in self.files.rows()}
        if not entries:
            self.services.complain(tr("The folder holds no file of the right kind; choose another."))
        elif len(entries) > 1 and all(path in listed for _, path in entries):
            self.services.tell(tr("These files are in the list already."))
        else:
            # One file may be wanted twice, in two slots; a folder added again only brings what is new.
            self.files.add(entry for entry in entries if len(entries) == 1 or entry[1] not in listed)

    def _choose_files(self) -> None:
        self.add(self.services.dialogs.choose_files(tr("Add files to the list"), self._pattern, several=True))

    def _choose_folder(self) -> None:
        if folder := self.services.dialogs.choose_folder(tr("Add the files of a folder")):
            self.add([folder])

    def _clear(self) -> None:
        if self.services.dialogs.confirm(tr("Remove every file from the list?"), tr("Clear the list")):
            self.files.add([], replace=True)

    def state(self) -> list[tuple[str, str]]:
        return self.files.entries()

    def restore(self, state: list[tuple[str, str]]) -> None:
        self.files.add(state, replace=True)
