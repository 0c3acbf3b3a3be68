"""What stands in the console's place while the window serves an emulator."""

from PySide6.QtWidgets import QApplication, QLineEdit, QSpinBox, QWidget

from ....protocol.cards.kinds import FONT
from ....protocol.errors import InputError
from ....protocol.i18n import tr
from ....protocol.screen.flash import Overlay
from ....widgets.common.controls import ElidedLabel, caption, make_action, row_of, tool_button
from ....widgets.common.layout import button, column
from ....widgets.console.lamp import Lamp
from ....widgets.theme import code_font
from ...disk.flash_folder import FlashFolder
from ...serving.server import Server
from ..common.canvas_and_log import CanvasAndLog
from ..services.window_services import WindowServices

_WIDEST_ADDRESS = 360


class ServingBar(QWidget):
    def __init__(self, server: Server, services: WindowServices, area: CanvasAndLog) -> None:
        super().__init__()
        self.server, self._services = server, services
        family, flash = server.family, server.emulator.flash
        self.address = QLineEdit(server.address, readOnly=True)
        self.address.setFont(code_font())
        width = self.address.fontMetrics().horizontalAdvance(server.address) + 24
        self.address.setFixedWidth(min(width, _WIDEST_ADDRESS))
        copy = make_action(self, tr("Copy the address"), self._copy_address, "", "copy")
        self.lamp, self.words, kept = Lamp(), ElidedLabel(), ElidedLabel()
        self.stop = button(tr("Stop serving"), tr("Go back to the console"), services.connection.close)
        above = row_of(
            caption(tr("Address"), self.address), self.address, tool_button(copy), 6, self.lamp, self.words
        )
        above.setStretchFactor(self.words, 1)
        above.addWidget(self.stop)

        kept.setProperty("muted", True)
        is_kept = isinstance(flash, FlashFolder)
        kept.say(tr("Flash folder: {path}", path=flash.folder) if is_kept else tr("The flash is not kept."))
        title = tr("Load a folder into the flash…")
        self.load = make_action(self, title, lambda: area.load_folder(flash, family), "", "folder")
        self.page = QSpinBox(maximum=0xFFFF)
        self.page.setToolTip(tr("The page to start on"))
        self.switch_pages = make_action(self, tr("Switch pages by touch"), self._switch_pages, "", "touch")
        self.switch_pages.setToolTip(tr("Show this page, and follow the touch file in the flash from there"))
        below = row_of(kept)
        below.setStretchFactor(kept, 1)
        if family.touch_maps and server.answers:
            for widget in caption(tr("Page"), self.page), self.page, tool_button(self.switch_pages, True):
                below.addWidget(widget)
        below.addWidget(tool_button(self.load, True))
        column(self, above, below)
        services.connection.changed.connect(self._show_state)
        self._show_state()

    def _show_state(self) -> None:
        self.lamp.show_state(state := self._services.connection.state)
        self.words.say(state.words)

    def _copy_address(self) -> None:
        QApplication.clipboard().setText(self.server.address)

    def _switch_pages(self) -> None:
        server, services, page = self.server, self._services, self.page.value()
        emulator, maps = server.emulator, server.family.touch_maps
        assert maps

        def switch(report: object) -> None:
            with server.lock:
                flash = emulator.flash
                if not (touch_file := flash.get(FONT, maps.touch_slot)):
                    raise InputError(tr("The flash holds no touch file; load a folder that has one."))
                emulator.flash = Overlay(flash)  # or a copy of the file would hide the user's own
                try:
                    maps.try_out(emulator, touch_file, page)
                finally:
                    emulator.flash = flash

        text = tr("Page switching is on until the firmware turns it off or serving stops.")
        services.own_work.start(switch, lambda result: services.tell(text))
