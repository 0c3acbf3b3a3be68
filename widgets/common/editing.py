"""What the font and touch-map editors share: a window of their own, and reading their files."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence, QUndoGroup, QUndoStack
from PySide6.QtWidgets import QMainWindow, QMenu, QToolBar, QToolButton, QVBoxLayout, QWidget

from ...protocol.errors import DwinError
from ...protocol.i18n import tr
from ...protocol.textfile import naming
from ..services import Report, Services
from .plain import plain_label

T = TypeVar("T")
Keys = QKeySequence.StandardKey


def reader(services: Services, path: Path, parse: Callable[[bytes], T]) -> Callable[[Report], T]:
    """Background work that reads and parses a file, and names it in any complaint about its contents."""

    def work(_report: Report) -> T:
        data = services.files.read(path)
        with naming(path.name):
            return parse(data)

    return work


def save_bytes(services: Services, path: Path, data: bytes) -> None:
    saved = tr("Saved {name}.", name=path.name)
    services.background.start(lambda _: services.files.write(path, data), lambda _: services.tell(saved))


class EditorWindow(QMainWindow):
    """It has its own message line, since it may cover the main window's."""

    def __init__(self, parent: QWidget, width: int, height: int) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.tools = QToolBar(movable=False)
        self.addToolBar(self.tools)
        self.message = plain_label()
        self.message.setIndent(8)
        self.statusBar().addWidget(self.message, 1)
        self.setCentralWidget(central := QWidget())
        self.body = QVBoxLayout(central)
        self.file_menu = self.menuBar().addMenu(tr("&File"))
        self.edit_menu = self.menuBar().addMenu(tr("&Edit"))
        room = self.screen().availableSize()
        self.resize(min(width, room.width() - 20), min(height, room.height() - 60))

    def finish_typing(self) -> None:
        """Called before every command, so that what is half entered counts."""

    def command(
        self, menu: QMenu, text: str, run: Callable[[], object], keys: Keys | str = "", tool: bool = False
    ) -> QAction:
        action = menu.addAction(text)
        action.setShortcuts(
            QKeySequence.keyBindings(keys) if isinstance(keys, Keys) else [QKeySequence(keys)]
        )
        action.triggered.connect(self.finish_typing)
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
