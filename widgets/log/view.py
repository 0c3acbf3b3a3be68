"""The log as the user sees it: a table under a row of tools."""

from collections.abc import Callable, Iterator
from itertools import islice

from PySide6.QtCore import QItemSelectionModel, QModelIndex, Qt, QTimer, Signal
from PySide6.QtGui import QFontMetrics, QKeyEvent, QKeySequence, QPaintEvent
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from ...protocol.formats.hextext import format_c_array, format_hex
from ...protocol.i18n import tr
from ..common.controls import heading, make_action, row_of, tool_button
from ..common.plain import plain_label
from ..theme import code_font
from .model import DATA, DIRECTION, TIME, Filter, LogModel
from .store import LogStore, Row

MAX_COPIED_ROWS = 20_000
_TICK = 50  # ms


class _Table(QTableView):
    def __init__(self, model: LogModel) -> None:
        super().__init__()
        self.log = model
        self.setModel(model)
        self.setAccessibleName(tr("Log"))
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setAlternatingRowColors(True)
        lines, columns = self.verticalHeader(), self.horizontalHeader()
        lines.hide()
        lines.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        lines.setMinimumSectionSize(1)
        lines.setDefaultSectionSize(self.fontMetrics().height() + 4)
        # A header that shares the selection looks at every row to see whether its column is selected.
        for header in lines, columns:
            header.setSelectionModel(QItemSelectionModel(model, self))
        columns.setSectionsClickable(False)
        columns.setStretchLastSection(True)
        columns.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        for column, length in (TIME, 11 if model.offsets else 23), (DIRECTION, 2), (DATA, 33):
            self.setColumnWidth(column, QFontMetrics(code_font()).horizontalAdvance("0" * length) + 14)

    def paintEvent(self, event: QPaintEvent) -> None:
        # Coming through Python holds the GIL once; Qt would otherwise wait for it in every cell.
        super().paintEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space):
            self.log.toggle(self.currentIndex().row())
        else:
            super().keyPressEvent(event)


class LogView(QWidget):
    """A log that is not `live` is a capture: it stays where the user puts it, and shows byte offsets."""

    save_wanted = Signal()
    resend_wanted = Signal()
    row_chosen = Signal(int)  # a row of the store
    troubled = Signal(str)

    def __init__(self, store: LogStore, live: bool = True, can_resend: bool = True) -> None:
        super().__init__()
        self.store, self.live = store, live
        self.model = LogModel(store, not live, self)
        self.table = table = _Table(self.model)
        self.search = QLineEdit(placeholderText=tr("Filter by words or hex"), clearButtonEnabled=True)
        self.search.setAccessibleName(self.search.placeholderText())
        self.kinds = QComboBox()
        self.kinds.setAccessibleName(tr("Rows to show"))
        for title, kind in (
            (tr("All rows"), ""),
            (tr("To the terminal (TX)"), "TX"),
            (tr("From the terminal (RX)"), "RX"),
            (tr("Problems only"), "problems"),
        ):
            self.kinds.addItem(title, kind)
        self.counter = plain_label("")
        self.counter.setWordWrap(False)
        self.counter.setProperty("muted", True)

        self.find_action = make_action(self, tr("Filter the log"), self.search.setFocus, "Ctrl+F")
        self.pause = make_action(self, tr("Pause the log"), None, "Ctrl+P", "pause", checkable=True)
        self.clear_action = make_action(self, tr("Clear the log"), self.clear, "Ctrl+L", "bin")
        self.save_action = make_action(self, tr("Save the log…"), self.save_wanted.emit, "Ctrl+S", "save")
        self.copy_hex = make_action(table, tr("Copy as hex"), self._copy_hex, "Ctrl+C", "copy")
        self.copy_array = make_action(
            table, tr("Copy as a C array"), self._copy_array, "Ctrl+Shift+C", "code"
        )
        self.resend = make_action(table, tr("Send again"), self.resend_wanted.emit, "Ctrl+R", "send")
        self._on_selection = [self.copy_hex, self.copy_array, *([self.resend] if can_resend else [])]
        for action in self._on_selection:
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.copy_hex.setShortcuts(QKeySequence.StandardKey.Copy)
        self.resend.setVisible(can_resend)
        for action in self.pause, self.clear_action, self.save_action:
            action.setVisible(live)

        tools = [*self._on_selection, *([self.pause, self.clear_action, self.save_action] if live else [])]
        bar = row_of(heading(tr("Log")), self.search, self.kinds, self.counter, *map(tool_button, tools))
        bar.setStretchFactor(self.search, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addLayout(bar)
        layout.addWidget(table)

        self.search.textChanged.connect(self._filter)
        self.kinds.currentIndexChanged.connect(self._filter)
        table.clicked.connect(lambda index: self.model.toggle(index.row()))
        table.selectionModel().currentRowChanged.connect(self._moved)
        table.selectionModel().selectionChanged.connect(self._enable)
        self.model.modelReset.connect(self._enable)
        self._enable()
        self._timer = QTimer(self, interval=_TICK)
        self._timer.timeout.connect(self.refresh)
        self._timer.start()

    def refresh(self) -> None:
        bar = self.table.verticalScrollBar()
        following = self.live and bar.value() >= bar.maximum()
        if self.model.catch_up(self.pause.isChecked()):
            if following:
                self.table.scrollToBottom()
            self.table.viewport().update()  # a fold's heading counts on
        self._timer.setInterval(1 if self.model.behind else _TICK)
        total, shown = self.store.rows.count, self.model.rowCount()
        self.counter.setText(
            tr("{shown} of {total} rows", shown=shown, total=total)
            if self.model.filter
            else tr("{total} rows", total=total)
        )

    def _filter(self) -> None:
        self.model.set_filter(Filter(self.search.text(), self.kinds.currentData()))
        self.table.updateGeometries()
        self.refresh()

    def clear(self) -> None:
        self.store.clear()
        self.refresh()

    def _enable(self) -> None:
        for action in self._on_selection:
            action.setEnabled(not self.table.selectionModel().selection().isEmpty())

    def _moved(self, index: QModelIndex) -> None:
        if index.isValid():
            self.row_chosen.emit(self.model.index_on(index.row()))

    def choose_line(self, line: int) -> None:
        if count := self.model.rowCount():
            self.table.setCurrentIndex(self.model.index(min(max(line, 0), count - 1), 0))

    def choose_row(self, index: int) -> None:
        """Go to this row of a capture, giving up a filter that hides it."""
        if self.model.line_of(index) is None:
            self.search.clear()
            self.kinds.setCurrentIndex(0)
            while self.model.catch_up():
                pass
        self.choose_line(self.model.line_of(index) or 0)

    def selected(self) -> Iterator[Row]:
        """Folded rows count as selected with their heading. Any thread may read the result."""
        selection = self.table.selectionModel().selection()
        spans = [(part.top(), part.bottom()) for part in map(selection.at, range(selection.size()))]
        return map(self.model.rows.__getitem__, self.model.indices(spans))

    def _copy(self, form: Callable[[Row], str]) -> None:
        rows = list(islice(self.selected(), MAX_COPIED_ROWS + 1))
        if len(rows) > MAX_COPIED_ROWS:
            self.troubled.emit(
                tr(
                    "At most {limit} rows can be copied; select fewer, or save the log.",
                    limit=MAX_COPIED_ROWS,
                )
            )
        else:
            QApplication.clipboard().setText("\n".join(map(form, rows)))

    def _copy_hex(self) -> None:
        self._copy(lambda row: format_hex(row.data))

    def _copy_array(self) -> None:
        self._copy(lambda row: format_c_array(row.data, row.words))
