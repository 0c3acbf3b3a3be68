"""A strip for results, errors and offers. It never stops the user."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFrame, QPushButton

from ...protocol.i18n import tr
from ..common.controls import make_action, row_of, tool_button
from ..common.plain import Note, plain_tooltip

_MAX_SHOWN = 360  # characters; the tooltip has the rest
_MAX_TIP = 4000

Offer = tuple[str, Callable[[], object]]


class NoticeBar(QFrame):
    """A result goes by itself; an error or an offer stays until it is closed or replaced."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("notice")
        self.text, self.is_error = "", False
        self.label = Note()
        self.buttons: list[QPushButton] = []
        close = make_action(self, tr("Dismiss"), self.dismiss, "", "close")
        self._row = row_of(self.label, tool_button(close))
        self._row.setContentsMargins(10, 3, 3, 3)
        self._row.setStretch(0, 1)
        self.setLayout(self._row)
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.dismiss)
        self.hide()

    def tell(self, text: str) -> None:
        self._show(text, False, ())
        self._timer.start(5000 + 60 * min(len(text), _MAX_SHOWN))

    def complain(self, text: str, offers: Sequence[Offer] = ()) -> None:
        self._show(text, True, offers)

    def ask(self, text: str, offers: Sequence[Offer]) -> None:
        self._show(text, False, offers)

    def dismiss(self) -> None:
        self._show("", False, ())

    def _show(self, text: str, error: bool, offers: Sequence[Offer]) -> None:
        self._timer.stop()
        self.text, self.is_error = text, error
        line = " ".join(text[:_MAX_TIP].split())
        self.label.say(line if len(line) <= _MAX_SHOWN else line[:_MAX_SHOWN] + "…")
        self.label.setToolTip(plain_tooltip(text[:_MAX_TIP] if len(line) > _MAX_SHOWN else ""))
        for button in self.buttons:
            button.hide()
            button.deleteLater()
        self.buttons = [QPushButton(title) for title, _ in offers]
        for button, (_, act) in zip(self.buttons, offers, strict=True):
            button.clicked.connect(self.dismiss)
            button.clicked.connect(lambda checked=False, act=act: act())
            self._row.insertWidget(self._row.count() - 1, button)
        self.setProperty("bad", error)
        self.style().polish(self)
        self.setVisible(bool(text))
        self.update()
