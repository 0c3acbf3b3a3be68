"""The bytes that are about to be sent, or the reason they cannot be."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QContextMenuEvent, QTextCursor
from PySide6.QtWidgets import QApplication, QMenu, QPlainTextEdit, QSizePolicy, QTextEdit

from ...protocol.errors import DwinError
from ...protocol.formats.hextext import format_c_array, format_hex
from ...protocol.i18n import tr
from ..common.plain import error_colour
from ..theme import code_font

MAX_SHOWN = 1024  # bytes; the menu copies all of them


class BytesPreview(QPlainTextEdit):
    """`frames` is what it holds, and `problem` why it holds nothing."""

    def __init__(self, lines: int = 3) -> None:
        super().__init__()
        self.frames: list[bytes] = []
        self.problem = ""
        self.setReadOnly(True)
        self.setTabChangesFocus(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setTextInteractionFlags(
            Qt.TextInteractionFlag.TextSelectableByMouse | Qt.TextInteractionFlag.TextSelectableByKeyboard
        )
        self.setAccessibleName(tr("Bytes to send"))
        self.setPlaceholderText(tr("Bytes to send"))
        self.setToolTip(tr("The bytes that will be sent. The context menu copies them."))
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setStyleSheet("QPlainTextEdit { background: transparent; }")  # unlike a box to type in
        self.document().setDocumentMargin(2)
        self.setFixedHeight(lines * max(self.fontMetrics().lineSpacing(), 16) + 12)
        self._restyle()

    @property
    def data(self) -> bytes:
        return b"".join(self.frames)

    def show_bytes(self, frames: bytes | Sequence[bytes], more: bool = False) -> None:
        """One frame a line. With `more`, these are only the first of what will be sent."""
        self.frames, self.problem = [frames] if isinstance(frames, bytes) else list(frames), ""
        lines, room = [], MAX_SHOWN
        for frame in self.frames:
            lines.append(format_hex(frame[:room]))
            room -= len(frame)
            if room <= 0:
                break
        if more:
            lines.append("…")
        elif (total := sum(map(len, self.frames))) > MAX_SHOWN:
            lines.append(tr("… {count} {count:byte|bytes} in all", count=total))
        self.setPlainText("\n".join(lines))
        self._restyle()

    def show_error(self, problem: DwinError | str) -> None:
        self.frames, self.problem = [], str(problem)
        self.setPlainText(self.problem)
        self._restyle()

    def attempt(self, make: Callable[[], bytes | Sequence[bytes]]) -> bool:
        """Show what `make` returns, or the error it raises. Returns whether there was no error."""
        try:
            self.show_bytes(make())
        except DwinError as error:
            self.show_error(error)
        return not self.problem

    def copy_hex(self) -> None:
        QApplication.clipboard().setText("\n".join(map(format_hex, self.frames)))

    def copy_array(self) -> None:
        QApplication.clipboard().setText(format_c_array(self.data))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction(tr("Copy as hex"), self.copy_hex).setEnabled(bool(self.frames))
        menu.addAction(tr("Copy as C array"), self.copy_array).setEnabled(bool(self.frames))
        menu.popup(event.globalPos())

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:  # light to dark, or back
            self._restyle()

    def _restyle(self) -> None:
        # As a selection, because a theme's style sheet would overrule the widget's palette.
        marked = QTextEdit.ExtraSelection()
        cursor = self.textCursor()
        cursor.select(QTextCursor.SelectionType.Document)
        marked.cursor = cursor
        marked.format.setForeground(error_colour())
        self.setExtraSelections([marked] if self.problem else [])
        self.setFont(code_font() if self.frames else QApplication.font())
