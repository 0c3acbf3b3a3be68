"""A hex dump that draws only the rows in sight, so megabytes cost no more than a page. It can be typed in."""

import string

from PySide6.QtCore import QRect, QRectF, Qt, Signal
from PySide6.QtGui import (
    QFontMetricsF,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QApplication

from ....protocol.formats.hextext import format_hex
from ....protocol.i18n import tr
from ...common.controls import ARROWS
from ...theme import code_font

MAX_COPIED = 1 << 20  # bytes; more than this is for a file

_PRINTABLE = bytes(byte if 32 <= byte < 127 else ord(".") for byte in range(256))
_MARGIN = 4


class HexView(QAbstractScrollArea):
    refused = Signal(str)
    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.data, self.address, self.per_row = b"", 0, 8
        self._ends: tuple[int, int] | None = None  # the rows that the selection runs between
        self._digit = 0  # the cursor, two to a byte; just past the end, typing adds a byte
        self.setFont(code_font())
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setAccessibleName(tr("Hex view"))
        self.setToolTip(
            tr(
                "Type hex digits to change or add bytes. Drag over rows and press Ctrl+C to copy their "
                "bytes (1 MB at most)."
            )
        )

    def show_data(self, data: bytes, address: int) -> None:
        if data is not self.data:
            self._ends, self._digit = None, 0
            self.verticalScrollBar().setValue(0)
        self.data, self.address = data, address
        self._measure()

    def row_text(self, row: int) -> str:
        start = row * self.per_row
        piece = self.data[start : start + self.per_row]
        letters = piece.translate(_PRINTABLE).decode("ascii")
        return f"{self.address + start:08X}  {format_hex(piece):<{3 * self.per_row}} {letters}"

    def selected(self) -> bytes:
        """Everything, if no rows are selected."""
        first, last = sorted(self._ends or (0, self._rows()))
        return self.data[first * self.per_row : (last + 1) * self.per_row]

    def _rows(self) -> int:
        return -(-len(self.data) // self.per_row)

    def _measure(self) -> None:
        metrics, bar = self.fontMetrics(), self.verticalScrollBar()
        top, before = bar.value() * self.per_row, self.per_row
        letters = (self.viewport().width() - 2 * _MARGIN) // metrics.horizontalAdvance("0")
        self.per_row = next((count for count in (32, 16) if 11 + 4 * count <= letters), 8)
        if self.per_row != before:
            self._ends = None
        page = max(self.viewport().height() // metrics.height(), 1)
        bar.setRange(0, max(len(self.data) // self.per_row + 1 - page, 0))
        bar.setPageStep(page)
        bar.setValue(top // self.per_row)
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._measure()

    def paintEvent(self, event: QPaintEvent) -> None:
        painter, palette = QPainter(self.viewport()), self.palette()
        height, top = self.fontMetrics().height(), self.verticalScrollBar().value()
        first, last = sorted(self._ends or (-1, -1))
        for row in range(top, min(top + self.viewport().height() // height + 1, self._rows())):
            line = QRect(0, (row - top) * height, self.viewport().width(), height)
            if chosen := first <= row <= last:
                painter.fillRect(line, palette.highlight())
            painter.setPen((palette.highlightedText() if chosen else palette.text()).color())
            painter.drawText(_MARGIN, line.top() + self.fontMetrics().ascent(), self.row_text(row))
        if self.hasFocus():
            row, digit = divmod(self._digit, 2 * self.per_row)
            left = _MARGIN + (10 + digit // 2 * 3 + digit % 2) * self._letter()
            painter.fillRect(QRectF(left, (row - top + 1) * height - 2, self._letter(), 2), palette.text())
        painter.end()

    def _letter(self) -> float:
        return QFontMetricsF(self.font()).horizontalAdvance("0")

    def _go_to(self, digit: int) -> None:
        self._digit, bar = min(max(digit, 0), 2 * len(self.data)), self.verticalScrollBar()
        row = self._digit // 2 // self.per_row
        bar.setValue(min(max(bar.value(), row + 1 - bar.pageStep()), row))
        self.viewport().update()

    def _type(self, value: int) -> None:
        at, low = divmod(self._digit, 2)
        old = self.data[at] if at < len(self.data) else 0
        byte = old & 0xF0 | value if low else old & 0x0F | value << 4
        self._change(self.data[:at] + bytes([byte]) + self.data[at + 1 :], self._digit + 1)

    def _change(self, data: bytes, digit: int) -> None:
        self.data, self._ends = data, None
        self._measure()
        self._go_to(digit)
        self.edited.emit()

    def _row_at(self, event: QMouseEvent) -> int:
        row = self.verticalScrollBar().value() + int(event.position().y()) // self.fontMetrics().height()
        return max(min(row, self._rows() - 1), 0)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        extend = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        self._ends = self._ends[0] if self._ends and extend else self._row_at(event), self._row_at(event)
        byte, letter = divmod(int((event.position().x() - _MARGIN) / self._letter()) - 10, 3)
        self._go_to(
            2 * (self._row_at(event) * self.per_row + min(max(byte, 0), self.per_row - 1))
            + (letter > 0 <= byte)
        )

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._ends:
            self._ends = self._ends[0], self._row_at(event)
            self.viewport().update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            if len(chosen := self.selected()) <= MAX_COPIED:
                QApplication.clipboard().setText(format_hex(chosen))
            else:
                self.refused.emit(tr("That is more than 1 MB; save it to a file instead."))
        elif event.matches(QKeySequence.StandardKey.SelectAll):
            self._ends = 0, self._rows()
            self.viewport().update()
        elif event.key() in (Qt.Key.Key_Home, Qt.Key.Key_End):
            self._go_to(0 if event.key() == Qt.Key.Key_Home else 2 * len(self.data))
        elif step := ARROWS.get(event.key()):
            self._go_to(self._digit + step[0] + step[1] * 2 * self.per_row)
        elif event.key() == Qt.Key.Key_Backspace and self.data and self._digit >= 2 * len(self.data) - 1:
            self._change(self.data[:-1], 2 * len(self.data))
        elif len(event.text()) == 1 and event.text() in string.hexdigits:
            self._type(int(event.text(), 16))
        else:
            super().keyPressEvent(event)
