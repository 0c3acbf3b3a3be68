"""What the font and touch-map editors share: a window of their own, and slow work on their behalf."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QKeySequence, QUndoGroup, QUndoStack
from PySide6.QtWidgets import (
    QHBoxLayout,
    QLabel,
    QMainWindow,
    QMenu,
    QSizePolicy,
    QToolBar,
    QToolButton,
    QVBoxLayout,
    QWidget,
)
from shiboken6 import isValid

from ..protocol.errors import Cancelled, DwinError, InputError
from ..protocol.i18n import tr
from .bench import Bench, Report, Task

T = TypeVar("T")
W = TypeVar("W", bound=QWidget)
Keys = QKeySequence.StandardKey

ARROWS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}


def plain_label(text: str = "") -> QLabel:
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    return label


def named(widget: W, name: str) -> W:
    """For screen readers, where no label stands beside the widget."""
    widget.setAccessibleName(name)
    return widget


def labelled_row(*parts: str | QWidget) -> QHBoxLayout:
    """Widgets in a row. A text labels the widget after it."""
    row = QHBoxLayout()
    for part, following in zip(parts, (*parts[1:], None), strict=True):
        if isinstance(part, QWidget):
            row.addWidget(part)
        elif isinstance(following, QWidget):
            row.addWidget(label := QLabel(part))
            label.setBuddy(following)
            label.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Preferred)
    return row


def while_alive(owner: QObject, callback: Callable[..., object]) -> Callable[..., None]:
    """A panel is replaced when the model changes, perhaps while its work is still running."""

    def call(*values: Any) -> None:
        if isValid(owner):
            callback(*values)

    return call


def reader(bench: Bench, path: Path, parse: Callable[[bytes], T]) -> Callable[[Report], T]:
    """Background work that reads and parses a file, and names it in any complaint about its contents."""

    def work(_report: Report) -> T:
        data = bench.files.read(path)
        try:
            return parse(data)
        except InputError as error:
            raise InputError(f"{path.name}: {error}") from None

    return work


class Latest(QObject):
    """Background work of which only the newest result matters."""

    def __init__(self, parent: QObject, bench: Bench) -> None:
        super().__init__(parent)
        self._bench = bench
        self._task: Task | None = None
        self._turn = 0

    def cancel(self) -> None:
        self._turn += 1
        task, self._task = self._task, None
        if task:
            task.cancel()

    def start(
        self,
        work: Callable[[Report], T],
        done: Callable[[T], object],
        failed: Callable[[DwinError], object],
        progress: Callable[[int, int], object] = lambda done, total: None,
    ) -> None:
        self.cancel()
        turn = self._turn

        def current(callback: Callable[..., object]) -> Callable[..., None]:
            def call(*values: Any) -> None:
                if turn == self._turn and not isinstance(values[0], Cancelled):
                    callback(*values)

            return while_alive(self, call)

        self._task = self._bench.background(work, current(done), current(failed), current(progress))


class EditorWindow(QMainWindow):
    """It has its own message line, since it may cover the main window's."""

    def __init__(self, parent: QWidget, width: int, height: int) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.tools = QToolBar(movable=False)
        self.addToolBar(self.tools)
        self.message = plain_label()
        self.statusBar().addWidget(self.message, 1)
        self.setCentralWidget(central := QWidget())
        self.body = QVBoxLayout(central)
        self.file_menu = self.menuBar().addMenu(tr("&File"))
        self.edit_menu = self.menuBar().addMenu(tr("&Edit"))
        room = self.screen().availableSize()
        self.resize(min(width, room.width() - 20), min(height, room.height() - 60))

    def command(
        self, menu: QMenu, text: str, run: Callable[[], object], keys: Keys | str = "", tool: bool = False
    ) -> QAction:
        action = menu.addAction(text)
        action.setShortcuts(
            QKeySequence.keyBindings(keys) if isinstance(keys, Keys) else [QKeySequence(keys)]
        )
        action.triggered.connect(lambda: run())
        if tool:
            self.tools.addAction(action)
            if isinstance(button := self.tools.widgetForAction(action), QToolButton):
                button.setAutoRaise(False)
        return action

    def add_undo(self, history: QUndoStack | QUndoGroup) -> None:
        for text, run, keys, possible in (
            (tr("Undo"), history.undo, Keys.Undo, history.canUndoChanged),
            (tr("Redo"), history.redo, Keys.Redo, history.canRedoChanged),
        ):
            action = self.command(self.edit_menu, text, run, keys, tool=True)
            action.setEnabled(history.canUndo() if keys == Keys.Undo else history.canRedo())
            possible.connect(action.setEnabled)

    def say(self, text: str | DwinError) -> None:
        problem = isinstance(text, DwinError)
        self.message.setStyleSheet("background: #b3261e; color: white; padding: 3px" if problem else "")
        self.message.setText(str(text))

    def present(self) -> None:
        self.setWindowState(self.windowState() & ~Qt.WindowState.WindowMinimized)
        self.show()
        self.raise_()
        self.activateWindow()
