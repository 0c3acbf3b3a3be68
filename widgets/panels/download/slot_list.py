"""A list of files, each with the slot it goes to: the batch of pictures, and the batch of fonts."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QEvent, QModelIndex, QPersistentModelIndex, QSize, Qt, Signal
from PySide6.QtGui import QDropEvent, QIcon, QImage, QKeyEvent, QKeySequence, QPixmap
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTreeWidget, QTreeWidgetItem

from ....protocol.errors import DwinError, InputError
from ....protocol.i18n import tr
from ....protocol.textfile import one_line, parse_number
from ...common.callbacks import Latest
from ...common.plain import error_colour, plain_tooltip
from ...services import Services

MAX_ROWS = 4096
NAME, SLOT, STATE = range(3)
THUMBNAIL = QSize(56, 34)

_Trigger = QAbstractItemView.EditTrigger
_EDITS = _Trigger.DoubleClicked | _Trigger.EditKeyPressed | _Trigger.AnyKeyPressed


@dataclass(frozen=True)
class Facts:
    """What reading a file showed."""

    size: tuple[int, ...] = ()  # a picture's width and height, or a font's length
    thumbnail: QImage | None = None
    problem: str = ""


@dataclass(frozen=True)
class Verdict:
    words: str
    detail: str = ""
    bad: bool = False


class Row(QTreeWidgetItem):
    def __init__(self, path: Path, slot: str) -> None:
        super().__init__([one_line(path.name), slot])
        self.path, self.outcome, self.stale = path, "", True
        self.facts: Facts | None = None
        self.reason = ""  # why it is refused
        self.setFlags((self.flags() | Qt.ItemFlag.ItemIsEditable) & ~Qt.ItemFlag.ItemIsDropEnabled)
        self.setSizeHint(STATE, QSize(0, THUMBNAIL.height() + 4))
        self.setToolTip(NAME, plain_tooltip(one_line(str(path))))
        self.setToolTip(SLOT, tr("Double-click, or just type, to change the slot"))

    @property
    def slot(self) -> int | None:
        return parse_number(self.text(SLOT))

    def need_slot(self) -> int:
        if (slot := self.slot) is None:
            raise InputError(tr("{name} has no slot; type a number in its row.", name=self.text(NAME)))
        return slot


class SlotList(QTreeWidget):
    """`inspect` reads one file off the window's thread. `judge` gives a verdict on each of the rows."""

    changed = Signal()
    reviewed = Signal()

    def __init__(
        self,
        services: Services,
        inspect: Callable[[Path], Facts],
        judge: Callable[[Sequence[Row]], Iterable[Verdict]],
    ) -> None:
        super().__init__()
        self.services, self._inspect, self._judge = services, inspect, judge
        self._reader = Latest(self, services)
        self._rows: list[Row] = []
        self._shown: dict[int, Verdict] = {}
        self.setHeaderLabels([tr("File"), tr("To slot"), tr("State")])
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setAllColumnsShowFocus(True)
        self.setIconSize(THUMBNAIL)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.setDragDropMode(QAbstractItemView.DragDropMode.InternalMove)
        self.setEditTriggers(_EDITS)
        header = self.header()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(NAME, QHeaderView.ResizeMode.Stretch)
        header.resizeSection(SLOT, 58)
        header.resizeSection(STATE, 118)
        self.itemChanged.connect(self._slot_edited)
        services.reconnected.connect(self.reread)

    def rows(self) -> list[Row]:
        return list(self._rows)

    def chosen(self) -> list[Row]:
        return [row for row in self._rows if row.isSelected()]

    def entries(self) -> list[tuple[str, str]]:
        return [(row.text(SLOT), str(row.path)) for row in self._rows]

    def add(self, entries: Iterable[tuple[int | str | None, Path | str]], replace: bool = False) -> None:
        entries = list(entries)
        if (count := len(entries) + (0 if replace else len(self._rows))) > MAX_ROWS:
            problem = tr("The list takes at most {limit} files, not {count}.", limit=MAX_ROWS, count=count)
            return self.services.complain(problem)
        if replace:
            self.clear()
        self.addTopLevelItems([Row(Path(path), "" if slot is None else str(slot)) for slot, path in entries])
        self._rearranged()

    def remove(self, rows: Sequence[Row]) -> None:
        for row in reversed(rows):
            self.takeTopLevelItem(self.indexOfTopLevelItem(row))
        self._rearranged()

    def shift(self, step: int) -> None:
        """Move the selected rows one up (-1) or down (1)."""
        chosen = self.chosen()
        if not chosen or self._rows[0 if step < 0 else -1].isSelected():
            return
        for row in chosen[::-step]:
            # Moving the neighbour instead keeps the selection and the focus.
            at = self.indexOfTopLevelItem(row)
            if neighbour := self.takeTopLevelItem(at + step):
                self.insertTopLevelItem(at, neighbour)
        self.scrollToItem(chosen[0 if step < 0 else -1])
        self._rearranged()

    def number_on(self, first: int) -> None:
        """Give consecutive slots from the first selected row down, starting with its own or else `first`."""
        rows = self._rows[self._rows.index(chosen[0]) :] if (chosen := self.chosen()) else self._rows
        start = rows[0].slot if rows else None
        self.blockSignals(True)
        for slot, row in enumerate(rows, first if start is None else start):
            row.setText(SLOT, str(slot))
            row.outcome = ""
        self.blockSignals(False)
        self._rearranged()

    def mark(self, slot: int | None, outcome: str) -> None:
        """Show what became of the last row with this slot."""
        if rows := [row for row in self._rows if row.slot == slot]:
            rows[-1].outcome = outcome
            self.review()

    def reread(self) -> None:
        """Forget earlier outcomes, and look at every file again."""
        for row in self._rows:
            row.outcome, row.stale = "", True
        self.review()
        self._read_on()

    def review(self) -> None:
        self.blockSignals(True)
        for row, verdict in zip(self._rows, self._judge(self._rows), strict=True):
            if row.outcome and not verdict.bad:
                verdict = Verdict(row.outcome, verdict.detail)
            if self._shown.get(id(row)) != verdict:
                self._shown[id(row)], row.reason = verdict, verdict.detail if verdict.bad else ""
                row.setText(STATE, verdict.words)
                row.setToolTip(STATE, plain_tooltip(verdict.detail or verdict.words))
                row.setData(STATE, Qt.ItemDataRole.ForegroundRole, error_colour() if verdict.bad else None)
        self.blockSignals(False)
        self.reviewed.emit()

    def _rearranged(self) -> None:
        items = map(self.topLevelItem, range(self.topLevelItemCount()))
        self._rows = [item for item in items if isinstance(item, Row)]
        self._shown.clear()
        self.review()
        self._read_on()
        self.changed.emit()

    def _slot_edited(self, row: QTreeWidgetItem, column: int) -> None:
        if column == SLOT and isinstance(row, Row):
            row.outcome = ""
            self.review()
            self.changed.emit()

    def _read_on(self) -> None:
        # A share of a long list at a time, since every round reviews all of it.
        rows = [row for row in self._rows if row.stale][: max(4, len(self._rows) // 32)]
        if rows and not self._reader.running:
            paths = [row.path for row in rows]
            self._reader.start(lambda _: list(map(self._facts, paths)), lambda found: self._take(rows, found))

    def _facts(self, path: Path) -> Facts:
        try:
            return self._inspect(path)
        except DwinError as error:
            return Facts(problem=str(error))

    def _take(self, rows: Sequence[Row], found: Sequence[Facts]) -> None:
        listed = set(map(id, self._rows))
        self.blockSignals(True)
        for row, facts in zip(rows, found, strict=True):
            if id(row) in listed:
                row.facts, row.stale = facts, False
                row.setIcon(NAME, QIcon(QPixmap.fromImage(facts.thumbnail)) if facts.thumbnail else QIcon())
        self.blockSignals(False)
        self.review()
        self._read_on()

    def edit(  # pyright: ignore[reportIncompatibleMethodOverride]
        self, index: QModelIndex | QPersistentModelIndex, trigger: _Trigger, event: QEvent
    ) -> bool:
        """Wherever in a row editing starts, it is the slot that is edited."""
        if trigger & _EDITS:
            index = index.sibling(index.row(), SLOT)
        return super().edit(index, trigger, event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Delete):
            self.remove(self.chosen())
        else:
            super().keyPressEvent(event)

    def dropEvent(self, event: QDropEvent) -> None:
        super().dropEvent(event)
        self._rearranged()
