"""The window of a served emulator: the mouse is its touch screen, and the log decodes both directions."""

import threading

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QLineEdit, QSpinBox

from ....protocol.cards.kinds import FONT
from ....protocol.commands.table import Frame
from ....protocol.errors import InputError
from ....protocol.formats.dump_lines import Direction
from ....protocol.i18n import tr
from ....protocol.screen.flash import Overlay
from ....widgets.canvas.canvas_area import CanvasArea, Source
from ....widgets.common.controls import ElidedLabel, caption, make_action, row_of, tool_button
from ....widgets.console.lamp import Lamp, State
from ....widgets.log.view import LogView
from ....widgets.theme import code_font
from ...disk.flash_folder import FlashFolder
from ...disk.settings import Settings
from ...serving.server import Server
from ..common.base_window import close_unsaved
from ..common.canvas_and_log import new_log
from ..common.faults import explain
from .side_window import SideWindow


class ServerWindow(SideWindow):
    """It runs the server from now until it is closed."""

    def __init__(self, server: Server, settings: Settings) -> None:
        self.server, self.log = server, new_log()
        canvas_area = CanvasArea(Source(server.emulator, server.lock, answers=server.answers), draws=False)
        super().__init__(settings, "server", canvas_area, LogView(self.log, can_resend=False))
        family, flash = server.family, server.emulator.flash
        self.setWindowTitle(f"{family.model.name} · {server.address} — dwin-da")
        self.area.status.port.say(
            tr("Flash folder: {path}", path=flash.folder)
            if isinstance(flash, FlashFolder)
            else tr("The flash is not kept.")
        )
        self.address = QLineEdit(server.address, readOnly=True)
        self.address.setFont(code_font())
        self.address.setFixedWidth(
            min(self.address.fontMetrics().horizontalAdvance(server.address) + 24, 360)
        )
        self.lamp, self.words = Lamp(), ElidedLabel()
        copy = make_action(self, tr("Copy the address"), self._copy_address, "", "copy")
        self.load = make_action(
            self,
            tr("Load a folder into the flash…"),
            lambda: self.area.load_folder(flash, family),
            "Ctrl+O",
            "folder",
        )
        top = row_of(
            caption(tr("Address"), self.address), self.address, tool_button(copy), 6, self.lamp, self.words
        )
        top.setStretchFactor(self.words, 1)
        self.page = QSpinBox(maximum=0xFFFF)
        self.page.setToolTip(tr("The page to start on"))
        self.switch_pages = make_action(self, tr("Switch pages by touch"), self._switch_pages, "", "touch")
        self.switch_pages.setToolTip(tr("Show this page, and follow the touch file in the flash from there"))
        if family.touch_maps and server.answers:
            for widget in caption(tr("Page"), self.page), self.page, tool_button(self.switch_pages, True):
                top.addWidget(widget)
        top.addWidget(tool_button(self.load, True))
        self.arrange(top, [self.load, None, self.area.log.save_action])

        self.log.follow(family)
        self._listener_before, self._notify_before = server.listener, server.notify
        server.listener, server.notify = self._heard, self._notify
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._serve, name="server", daemon=True)
        self._thread.start()
        self.may_close = self._flash_is_stored
        self.closed.connect(self._stop_serving)
        self._timer = QTimer(self, interval=200)
        self._timer.timeout.connect(self._show_state)
        self._timer.start()
        self._show_state()

    def _serve(self) -> None:
        try:
            self.server.serve(self._stop)
        except Exception as error:
            self._notify(str(explain(error)))

    def _heard(self, direction: Direction, frame: Frame) -> None:
        self.log.add_at(self.server.now().timestamp(), direction, frame)
        if self._listener_before:
            self._listener_before(direction, frame)

    def _notify(self, text: str) -> None:
        self._notify_before(text)
        self.background.post(self.area.notice.complain, text)

    def _flash_is_stored(self) -> bool:
        try:
            self.server.emulator.flash.sync()
        except InputError as error:
            return close_unsaved(self.dialogs, str(error))
        return True

    def _stop_serving(self) -> None:
        self._timer.stop()
        self._stop.set()
        self._thread.join()

    def _show_state(self) -> None:
        if not self._thread.is_alive():
            state, words = State.LOST, tr("Stopped")
        elif self.server.end.link is None:
            state, words = State.CLOSED, tr("Waiting for a connection")
        else:
            state, words = State.CONNECTED, tr("Serving")
        self.lamp.show_state(state)
        self.words.say(words)

    def _copy_address(self) -> None:
        QApplication.clipboard().setText(self.server.address)

    def _switch_pages(self) -> None:
        emulator, maps, page = self.server.emulator, self.server.family.touch_maps, self.page.value()
        assert maps

        def switch(report: object) -> None:
            with self.server.lock:
                flash = emulator.flash
                if not (touch_file := flash.get(FONT, maps.touch_slot)):
                    raise InputError(tr("The flash holds no touch file; load a folder that has one."))
                emulator.flash = Overlay(flash)  # or a copy of the file would hide the user's own
                try:
                    maps.try_out(emulator, touch_file, page)
                finally:
                    emulator.flash = flash

        text = tr("Page switching is on until the firmware turns it off or this window is closed.")
        self.background.start(switch, lambda result: self.area.notice.tell(text))
