"""A window beside the main one: a row of controls above a canvas and a log."""

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from ....protocol.errors import DwinError
from ....protocol.i18n import tr
from ....widgets.canvas.canvas_area import CanvasArea
from ....widgets.common.controls import make_action
from ....widgets.log.view import LogView
from ....widgets.messages.dialogs import Dialogs
from ...disk.settings import Settings
from ..common.background import Background
from ..common.base_window import BaseWindow
from ..common.canvas_and_log import CanvasAndLog
from ..common.menus import menu_bar, view_items


class SideWindow(BaseWindow):
    def __init__(self, settings: Settings, name: str, canvas_area: CanvasArea, log: LogView) -> None:
        super().__init__(settings, name, (1080, 700))
        self.background = Background(self.complain)
        self.dialogs = Dialogs(self, settings)
        self.area = CanvasAndLog(canvas_area, log, self.background, self.dialogs)
        self.area.setSizes([330, 290])  # here the traffic matters as much as the screen
        self.closed.connect(self.background.close)

    def complain(self, problem: DwinError) -> None:
        self.area.notice.complain(str(problem))

    def arrange(self, top: QHBoxLayout, below: QWidget) -> None:
        whole = QWidget()
        layout = QVBoxLayout(whole)
        layout.setContentsMargins(10, 6, 10, 6)
        layout.addLayout(top)
        layout.addWidget(below)
        layout.addWidget(self.area, 1)
        self.setCentralWidget(whole)
        self.setStatusBar(self.area.status)
        canvas_area, close = self.area.canvas_area, make_action(self, tr("Close"), self.close, "Ctrl+W")
        files = [canvas_area.screenshot, None, close]
        self.setMenuBar(menu_bar({tr("&File"): files, tr("&View"): view_items(canvas_area, self.area.log)}))
