"""The state of a port, as a coloured lamp and in words."""

from enum import Enum

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from ...protocol.i18n import mark, tr

_GREY, _GREEN, _YELLOW, _RED, _BLUE = "#8b94a3", "#22b357", "#f0b400", "#e5484d", "#3b93f0"


class State(Enum):
    CLOSED = mark("Closed"), _GREY
    OPENING = mark("Opening…"), _GREY
    CONNECTED = mark("Connected"), _GREEN
    UNCHECKED = mark("Open, not checked"), _BLUE
    SILENT = mark("Open, handshake failed"), _YELLOW
    WAITING = mark("Waiting for a connection"), _BLUE
    SERVING = mark("Serving"), _GREEN
    LOST = mark("Lost; waiting for it"), _RED

    @property
    def words(self) -> str:
        return tr(self.value[0])


class Lamp(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.state = State.CLOSED
        self.setFixedSize(14, 14)

    def show_state(self, state: State) -> None:
        if state is not self.state:
            self.state = state
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(self.state.value[1]))
            painter.drawEllipse(QRectF(1.5, 1.5, 11, 11))
