"""The log as the user sees it: a table under a row of tools."""

from collections.abc import Callable, Iterator
from itertools import islice

from PySide6.QtCore import QItemSelectionModel, QModelIndex, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QFontMetrics, QKeyEvent, QKeySequence, QPainter, QPaintEvent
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
from ..common.symbols import symbol
from ..theme import code_font, colour
from .model import DATA, DIRECTION, OFFSET, TIME, WORDS, Filter, LogModel
from .store import LogStore, Row
from .summary_view import SummaryView

MAX_COPIED_ROWS = 20_000
_TICK = 50  # ms
_NO_ACKNOWLEDGEMENTS = "no acknowledgements"


class _Table(QTableView):
    toggled = Signal(QModelIndex)

    def __init__(self, model: LogModel) -> None:
        super().__init__()
        self._log, self._code = model, code_font()
        self.setModel(model)
        self.setAccessibleName(tr("Log"))
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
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
        if model.offsets:
            columns.moveSection(OFFSET, 0)
            rows = model.store.rows
            self.setColumnHidden(TIME, not rows.count or rows[0].time is None)
        for column, length in (TIME, 12), (DIRECTION, 2), (DATA, 33), (OFFSET, 11):
            self.setColumnWidth(column, QFontMetrics(code_font()).horizontalAdvance("0" * length) + 14)

    def paintEvent(self, event: QPaintEvent) -> None:
        """Qt's own painting asks the model seven things a cell, which in Python stalls the window."""
        height, width, top = (
            self.verticalHeader().defaultSectionSize(),
            self.viewport().width(),
            self.rowAt(0),
        )
        if top < 0:
            return
        lines = range(top, min(top + self.viewport().height() // height + 2, self._log.rowCount()))
        first, selected = self.rowViewportPosition(top), self.selectionModel().isSelected
        rows = [(first + (line - top) * height, self._log.cells(line)) for line in lines]
        with QPainter(self.viewport()) as painter:
            for line, (y, _) in zip(lines, rows, strict=True):
                chosen = selected(self._log.index(line, DATA))
                if chosen or line % 2:
                    painter.fillRect(0, y, width, height, colour("tinted" if chosen else "stripe"))
            for column in range(self._log.columnCount()):
                left, room = self.columnViewportPosition(column) + 4, self.columnWidth(column) - 8
                painter.setFont(self.font() if column == WORDS else self._code)
                metrics = painter.fontMetrics()
                for y, cells in rows if room > 0 else ():
                    text, ink = cells[column]
                    painter.setPen(colour(ink))
                    shown = (
                        metrics.elidedText(text, Qt.TextElideMode.ElideRight, room)
                        if column in (DATA, WORDS)
                        else text
                    )
                    painter.drawText(left, y + (height + metrics.ascent() - metrics.descent()) // 2, shown)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space):
            self.toggled.emit(self.currentIndex())
        else:
            super().keyPressEvent(event)


class LogView(QWidget):
    """A log that is not `live` is a capture: it stays where the user puts it, and shows byte offsets."""

    save_wanted = Signal()
    resend_wanted = Signal()
    export_wanted = Signal()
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
            (tr("No acknowledgements"), _NO_ACKNOWLEDGEMENTS),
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
        self.export = make_action(
            table, tr("Export the rows as code…"), self.export_wanted.emit, "", "export"
        )
        self.summarise = make_action(
            self,
            tr("Summary"),
            self._show_part,
            "Ctrl+G",
            "summary",
            tr("Remarks by kind, and commands by line time"),
            True,
        )
        self.fold = make_action(self, tr("Fold the log away"), None, "Ctrl+J", "fold_down", checkable=True)
        self.fold.toggled.connect(self._show_part)
        self.summary = SummaryView(store)
        self.summary.row_wanted.connect(self.choose_row)
        self._following = live
        self._on_selection = [
            self.copy_hex,
            self.copy_array,
            self.export,
            *([self.resend] if can_resend else []),
        ]
        for action in self._on_selection:
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.copy_hex.setShortcuts(QKeySequence.StandardKey.Copy)
        self.resend.setVisible(can_resend)
        for action in self.pause, self.clear_action, self.save_action:
            action.setVisible(live)

        tools = [*self._on_selection, *([self.pause, self.clear_action, self.save_action] if live else [])]
        bar = row_of(tool_button(self.fold), heading(tr("Log")), self.search, self.kinds, self.counter)
        self._bar = bar
        for button in tool_button(self.summarise, labelled=True), *map(tool_button, tools):
            bar.addWidget(button)
        bar.setStretchFactor(self.search, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addLayout(bar)
        layout.addWidget(table)
        layout.addWidget(self.summary)
        self.summary.hide()
        # Only the user ends the following: a table that shrinks also leaves its last row.
        scroller = table.verticalScrollBar()
        scroller.valueChanged.connect(self._scrolled)
        scroller.rangeChanged.connect(self._keep_up)

        self.search.textChanged.connect(self._filter)
        self.kinds.currentIndexChanged.connect(self._filter)
        table.clicked.connect(self._toggle)
        table.toggled.connect(self._toggle)
        table.selectionModel().currentRowChanged.connect(self._moved)
        table.selectionModel().selectionChanged.connect(self._enable)
        self.model.modelReset.connect(self._enable)
        self._enable()
        self._timer = QTimer(self, interval=_TICK)
        self._timer.timeout.connect(self.refresh)
        self._timer.start()

    def add_tool(self, action: QAction) -> None:
        self._bar.addWidget(tool_button(action))

    def refresh(self) -> None:
        if self.summary.isVisible():
            self.summary.refresh()
        if self.model.catch_up(self.pause.isChecked()):
            if self._following:
                self.table.scrollToBottom()
            self.table.viewport().update()  # a fold's heading counts on
        self._timer.setInterval(1 if self.model.behind else _TICK)
        total, shown = self.store.rows.count, self.model.rowCount()
        self.counter.setText(
            tr("{shown} of {total} {total:row|rows}", shown=shown, total=total)
            if self.model.filter or self.model.filter.hides_acknowledgements
            else tr("{total} {total:row|rows}", total=total)
        )

    def _scrolled(self, value: int) -> None:
        self._following = self.live and value >= self.table.verticalScrollBar().maximum()

    def _keep_up(self, first: int, last: int) -> None:
        if self._following:
            self.table.verticalScrollBar().setValue(last)

    def _show_part(self) -> None:
        folded, summed = self.fold.isChecked(), self.summarise.isChecked()
        self.table.setVisible(not folded and not summed)
        self.summary.setVisible(not folded and summed)
        self.fold.setIcon(symbol("fold_up" if folded else "fold_down"))
        self.refresh()

    def _toggle(self, index: QModelIndex) -> None:
        following, self._following = self._following, False  # or an opened fold would scroll to its end
        self.model.toggle(index.row())
        self.table.updateGeometries()
        if following:
            self._scrolled(self.table.verticalScrollBar().value())

    def _filter(self) -> None:
        self.summarise.setChecked(False)
        self.fold.setChecked(False)
        self._show_part()
        hides = (kind := self.kinds.currentData()) == _NO_ACKNOWLEDGEMENTS
        self.model.set_filter(Filter(self.search.text(), "" if hides else kind, hides))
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
            self.table.setCurrentIndex(self.model.index(min(max(line, 0), count - 1), DATA))

    def choose_row(self, index: int) -> None:
        """Go to this row, giving up a filter that hides it."""
        self.summarise.setChecked(False)
        self._show_part()
        self._following = False
        if self.model.line_of(index) is None:
            self.search.clear()
            self.kinds.setCurrentIndex(0)
            while self.model.catch_up():
                pass
            self.model.reveal(index)
        self.choose_line(self.model.line_of(index) or 0)

    def selected(self) -> Iterator[Row]:
        """Folded rows count as selected with their heading. Any thread may read the result."""
        selection = self.table.selectionModel().selection()
        spans = [(part.top(), part.bottom()) for part in map(selection.at, range(selection.size()))]
        rows = map(self.model.rows.__getitem__, self.model.indices(spans))
        return (row for row in rows if not row.event)

    def _copy(self, form: Callable[[Row, str], str]) -> None:
        rows = list(islice(self.selected(), MAX_COPIED_ROWS + 1))
        if len(rows) > MAX_COPIED_ROWS:
            self.troubled.emit(
                tr(
                    "At most {limit} rows can be copied; select fewer, or save the log.",
                    limit=MAX_COPIED_ROWS,
                )
            )
        else:
            names = [f"frame_{number + 1}" for number in range(len(rows))] if len(rows) > 1 else ["frame"]
            QApplication.clipboard().setText("\n".join(map(form, rows, names)))

    def _copy_hex(self) -> None:
        self._copy(lambda row, name: format_hex(row.data))

    def _copy_array(self) -> None:
        self._copy(lambda row, name: format_c_array(row.data, row.words, name))
