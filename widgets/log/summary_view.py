"""The log in a few lines: remarks by kind, worst first, then commands by line time."""

from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from ...protocol.i18n import tr
from ..common.plain import plain_tooltip
from ..theme import colour
from .store import LogStore

_ROW = Qt.ItemDataRole.UserRole


class SummaryView(QTreeWidget):
    row_wanted = Signal(int)

    def __init__(self, store: LogStore) -> None:
        super().__init__()
        self._store, self._seen = store, None
        self.setAccessibleName(tr("Summary"))
        self.setHeaderLabels([tr("Count"), tr("First row, or line time"), tr("Remark or command")])
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setAlternatingRowColors(True)
        self.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.itemClicked.connect(self._go)
        self.itemActivated.connect(self._go)

    def _go(self, item: QTreeWidgetItem) -> None:
        if (row := item.data(0, _ROW)) is not None:
            self.row_wanted.emit(row)

    def refresh(self) -> None:
        """Items are reused, so that the selection and the scrolling stay."""
        store, rows = self._store, self._store.rows
        if self._seen == (look := (rows, rows.summary.frames, store.baud)):
            return
        self._seen = look
        lines: list[tuple[int, str, str, str, int | None]] = [
            (
                each.count,
                tr("row {row}", row=each.row + 1),
                replace(each, text=rows.translated(each.text, each.row)).words(),
                ("bad", "warning", "muted")[each.rank],
                each.row,
            )
            for each in rows.summary.remarks()
        ]
        for use in rows.summary.uses():
            seconds = f"{store.family.wire_time(use.size, store.baud):.3f} s" if store.family else ""
            lines.append((use.count, seconds, use.words(), "text", None))
        while self.topLevelItemCount() > len(lines):
            self.takeTopLevelItem(len(lines))
        for number, (count, place, words, ink, row) in enumerate(lines):
            item = self.topLevelItem(number) or QTreeWidgetItem(self)
            for column, text in enumerate((str(count), place, words)):
                item.setText(column, text)
            item.setForeground(2, colour(ink))
            item.setToolTip(2, plain_tooltip(words))
            item.setData(0, _ROW, row)
