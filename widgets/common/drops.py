"""Files and folders dragged onto a panel."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QWidget

_DRAGS = QEvent.Type.DragEnter, QEvent.Type.DragMove, QEvent.Type.Drop


class FileDrops(QObject):
    """Hands `take` the paths dropped on `widget`. With `placed`, also where. Other drags pass by."""

    def __init__(
        self,
        widget: QWidget,
        take: Callable[..., object],
        placed: bool = False,
        wanted: Callable[[list[Path]], bool] = bool,
    ) -> None:
        super().__init__(widget)
        self._take, self._placed, self._wanted = take, placed, wanted
        widget.setAcceptDrops(True)
        widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() not in _DRAGS or not isinstance(event, QDropEvent):
            return False
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        if not (paths and self._wanted(paths)):
            return False
        event.setDropAction(Qt.DropAction.CopyAction)  # after a move, the file manager would delete them
        event.accept()
        if event.type() == QEvent.Type.Drop:
            self._take(paths, event.position().toPoint()) if self._placed else self._take(paths)
        return True
