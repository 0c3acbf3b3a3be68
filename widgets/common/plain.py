"""Text from users, files and terminals is shown as it is, never as markup."""

import html

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QLabel, QSizePolicy

from .. import theme


def plain_label(text: str = "", wrap: bool = True) -> QLabel:
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(wrap)
    label.setText(text)
    return label


def plain_tooltip(text: str) -> str:
    """Qt guesses whether a tooltip is markup, so it is given markup that spells out the text."""
    return f'<span style="white-space:pre-wrap">{html.escape(text)}</span>' if text else ""


def error_colour() -> QColor:
    """Qt's palette has no role for errors, so this is the theme's."""
    return theme.colour("bad")


class Note(QLabel):
    """A line or two of plain text that takes no room while empty: a quiet remark, a result or an error."""

    def __init__(self, text: str = "", quiet: bool = False) -> None:
        super().__init__()
        self.is_error, self._quiet = False, quiet
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        # A long file name must not widen the panel.
        policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        self.say(text)

    def say(self, text: object, error: bool = False) -> None:
        self.setText(str(text))
        self.is_error = error and bool(self.text())
        self._recolour()
        if not self.text() or self.parentWidget():  # without a parent, showing would open a window
            self.setVisible(bool(self.text()))

    def _recolour(self) -> None:
        palette = QPalette()
        if self.is_error:
            palette.setColor(QPalette.ColorRole.WindowText, error_colour())
        elif self._quiet:
            palette.setColor(QPalette.ColorRole.WindowText, theme.colour("muted"))
        self.setPalette(palette)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:  # light to dark, or back
            self._recolour()
