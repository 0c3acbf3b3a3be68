"""What every window starts as. It can be painted before anything slow has been loaded."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, Qt, Signal
from PySide6.QtGui import QCloseEvent, QIcon, QPaintEvent
from PySide6.QtWidgets import QLabel, QMainWindow

from ....protocol.i18n import tr
from ....resources import FOLDER
from ...disk.settings import Settings

if TYPE_CHECKING:
    from ....widgets.messages.dialogs import Dialogs

_USUAL_DESKTOP, _MOST_GROWTH = (1440, 810), 1.6


def stored_bytes(settings: Settings, key: str) -> QByteArray:
    """Qt checks what it is given to restore, so any text will do."""
    return QByteArray.fromHex(settings.get("Layout", key, "")[:4096].encode("ascii", "ignore"))


def store_bytes(settings: Settings, key: str, data: QByteArray) -> None:
    settings.set("Layout", key, bytes(data.data()).hex())


def close_unsaved(dialogs: "Dialogs", problem: str) -> bool:
    question = tr("What has changed since the last save will be lost. Close anyway?")
    return dialogs.confirm(f"{problem}\n\n{question}", tr("Close without saving"))


class BaseWindow(QMainWindow):
    """`name` is the key that its place on the desktop is remembered under."""

    closed = Signal()

    def __init__(self, settings: Settings, name: str, size: tuple[int, int]) -> None:
        super().__init__()
        self._settings, self._name = settings, name
        self.may_close: Callable[[], bool] = lambda: True
        self.painted = self.is_closed = False
        self.setWindowTitle("dwin-da")
        self.setWindowIcon(QIcon(str(FOLDER / "icon.svg")))
        self.setCentralWidget(QLabel(tr("Starting…"), alignment=Qt.AlignmentFlag.AlignCenter))
        if not self.restoreGeometry(stored_bytes(settings, name)):
            room = self.screen().availableGeometry()
            # It grows with a desktop that is larger than usual.
            growth = min(room.width() / _USUAL_DESKTOP[0], room.height() / _USUAL_DESKTOP[1], _MOST_GROWTH)
            width, height = (round(side * max(growth, 1)) for side in size)
            self.resize(min(width, room.width()), min(height, room.height() - 40))

    def paintEvent(self, event: QPaintEvent) -> None:
        self.painted = True

    def focusNextPrevChild(self, next: bool) -> bool:
        """The focus of a control that is disabled or hidden stays nearby. Qt would send it to the port."""
        widget = self.focusWidget()
        if not widget or (widget.isEnabled() and widget.isVisible()):
            return super().focusNextPrevChild(next)
        while widget and not (widget.isEnabled() and widget.isVisible()):
            widget = widget.parentWidget()
        (widget or self).setFocus()
        return True

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.is_closed:
            return
        if not self.may_close():
            event.ignore()
            return
        self.is_closed = True
        store_bytes(self._settings, self._name, self.saveGeometry())
        self.closed.emit()

    def force_close(self) -> None:
        self.may_close = lambda: True
        self.close()
