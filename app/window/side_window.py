"""A window beside the main one: a row of controls above a canvas and a log."""

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from ...protocol.errors import DwinError
from ...protocol.i18n import tr
from ...widgets.controls import make_action
from ...widgets.dialogs import Dialogs
from ...widgets.log.view import LogView
from ...widgets.stage import Stage
from ..settings import Settings
from .menus import Items, menu_bar, view_items
from .screen_area import ScreenArea
from .shell import Shell
from .tasks import Tasks


class SideWindow(Shell):
    def __init__(self, settings: Settings, name: str, stage: Stage, log: LogView) -> None:
        super().__init__(settings, name, (1080, 700))
        self.tasks = Tasks(self.complain)
        self.area = ScreenArea(stage, log, self.tasks, Dialogs(self, settings))
        self.closed.connect(self.tasks.close)

    def complain(self, problem: DwinError) -> None:
        self.area.notice.complain(str(problem))

    def arrange(self, top: QHBoxLayout, file_items: Items) -> None:
        whole = QWidget()
        layout = QVBoxLayout(whole)
        layout.setContentsMargins(10, 6, 10, 6)
        layout.addLayout(top)
        layout.addWidget(self.area, 1)
        self.setCentralWidget(whole)
        self.setStatusBar(self.area.status)
        stage, close = self.area.stage, make_action(self, tr("Close"), self.close, "Ctrl+W")
        files = [*file_items, stage.screenshot, None, close]
        self.setMenuBar(menu_bar({tr("&File"): files, tr("&View"): view_items(stage, self.area.log)}))
