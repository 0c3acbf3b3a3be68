"""The main window's byte counters, and its switch for logging to a file."""

from datetime import datetime

from PySide6.QtCore import QObject, QTimer

from ....protocol.errors import InputError
from ....protocol.i18n import tr
from ....widgets.common.controls import make_action, tool_button
from ....widgets.common.plain import plain_tooltip
from ....widgets.log.view import LogView
from ....widgets.messages.statusbar import StatusBar
from ...disk.files import shown
from ..services.window_services import WindowServices

_COUNT_EVERY = 200  # ms


class TrafficTools(QObject):
    """Lives and dies with the log's view."""

    def __init__(self, services: WindowServices, log: LogView, status: StatusBar) -> None:
        super().__init__(log)
        self._services, self._recorder = services, services.log_recorder
        self.record = make_action(log, tr("Log to a file…"), self._toggle, "Ctrl+Shift+L", "record", "", True)
        self._record_tip = self.record.toolTip()
        log.add_tool(self.record)
        tip = tr("Bytes to the terminal (TX) and from it (RX). A click sets both to zero.")
        self._reset = make_action(status, tr("Byte counters"), self._reset_counts, tip=tip)
        self.counters = tool_button(self._reset)
        self.counters.setStyleSheet("padding: 0 4px;")
        status.add_beside_port(self.counters)
        timer = QTimer(self, interval=_COUNT_EVERY)
        timer.timeout.connect(self._show_counts)
        timer.start()
        self._recorder.changed.connect(self._show_recording)
        self._show_recording()
        self._show_counts()

    def _show_counts(self) -> None:
        self._reset.setText("TX {TX:,}   RX {RX:,}".format(**self._services.connection.byte_counts))

    def _reset_counts(self) -> None:
        self._services.connection.byte_counts = {"TX": 0, "RX": 0}
        self._show_counts()

    def _toggle(self) -> None:
        services, name = self._services, f"{datetime.now():%Y%m%d-%H%M%S}.log"
        if path := self._recorder.path:
            self._recorder.stop()
            services.tell(tr("Saved {path}.", path=shown(path)))
        elif path := services.dialogs.choose_target(tr("Log to a file"), tr("Logs (*.log)"), name):
            try:
                self._recorder.start(path)
                services.tell(tr("From now on, each row is written to {path}.", path=shown(path)))
            except InputError as error:
                services.complain(error)
        self._show_recording()

    def _show_recording(self) -> None:
        path = self._recorder.path
        self.record.setChecked(path is not None)
        tip = plain_tooltip(tr("Stop logging to {path}", path=shown(path))) if path else self._record_tip
        self.record.setToolTip(tip)
