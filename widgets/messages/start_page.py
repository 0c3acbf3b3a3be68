"""What a new user may have come for, on a card over the canvas."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QPushButton

from ...protocol.i18n import tr
from ..common.controls import caption, heading
from ..common.layout import button, column, row
from ..common.symbols import symbol


class Choice(NamedTuple):
    icon: str
    title: str
    about: str
    act: Callable[[], object]


class StartPage(QFrame):
    """A click beside its buttons goes through to the canvas."""

    def __init__(self, choices: Sequence[Choice], leave: Callable[[], object]) -> None:
        super().__init__()
        self.setObjectName("start")
        self.buttons: dict[str, QPushButton] = {}  # by icon
        grid = QGridLayout()
        grid.setHorizontalSpacing(14)
        for line, choice in enumerate(choices):
            self.buttons[choice.icon] = made = button(f" {choice.title}", choice.about, choice.act)
            made.setIcon(symbol(choice.icon))
            made.setIconSize(QSize(16, 16))
            grid.addWidget(made, line, 0)
            grid.addWidget(caption(choice.about), line, 1)
        self.leave = button(tr("Just draw"), tr("Close this page; the File menu brings it back"), leave)
        self.leave.setProperty("primary", True)
        foot = row(caption(tr("You can also drop a folder or a file on this window.")), 14, None, self.leave)
        column(self, heading(tr("What would you like to do?")), grid, foot, margin=16).setSpacing(12)
        self.setCursor(Qt.CursorShape.ArrowCursor)
