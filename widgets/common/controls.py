"""Small parts that the window's areas share."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QToolButton, QWidget

from .layout import Item, row
from .plain import plain_label, plain_tooltip
from .symbols import symbol

ARROWS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}


def make_action(
    owner: QWidget,
    title: str,
    slot: Callable[[], object] | None = None,
    keys: str = "",
    icon: str = "",
    tip: str = "",
    checkable: bool = False,
) -> QAction:
    action = QAction(title, owner, checkable=checkable)
    action.setShortcut(QKeySequence(keys))
    keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    action.setToolTip((tip or title.rstrip("…")) + (f" ({keys})" if keys else ""))
    if icon:
        action.setIcon(symbol(icon))
        action.setIconVisibleInMenu(not checkable)
    if slot:
        action.triggered.connect(lambda: slot())
    owner.addAction(action)
    return action


def tool_button(action: QAction, labelled: bool = False) -> QToolButton:
    button = QToolButton()
    button.setDefaultAction(action)
    button.setAccessibleName(action.text())
    if labelled:
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return button


def row_of(*parts: Item) -> QHBoxLayout:
    """A tight row, for tools."""
    layout = row(*parts)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(4)
    return layout


def heading(text: str) -> QLabel:
    label = plain_label(text, wrap=False)
    label.setProperty("heading", True)
    return label


def caption(text: str, buddy: QWidget | None = None) -> QLabel:
    label = plain_label(text, wrap=False)
    label.setProperty("muted", True)
    if buddy:
        buddy.setAccessibleName(text)
    return label


class ElidedLabel(QLabel):
    """One line of plain text that gives way instead of widening the window."""

    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)

    def say(self, text: str, tip: str = "") -> None:
        if text != self.text() or tip:
            self.setText(text)
            self.setToolTip(plain_tooltip(tip or text))

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width() + 1)
        with QPainter(self) as painter:
            painter.drawText(self.rect(), self.alignment() | Qt.TextFlag.TextSingleLine, text)
