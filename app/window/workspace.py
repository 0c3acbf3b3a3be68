"""The main window's five areas, wired to the bench. A change of language makes a new one."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtWidgets import QSplitter, QVBoxLayout, QWidget

from ...protocol.family import Family
from ...protocol.fields import Point, Values
from ...protocol.i18n import tr
from ...protocol.jobs import Progress
from ...widgets.canvas import Mode
from ...widgets.console import Console
from ...widgets.controls import make_action
from ...widgets.log.store import LogStore
from ...widgets.log.view import LogView
from ...widgets.panel_frame import PANEL_WIDTH, PanelFrame
from ...widgets.stage import Source, Stage
from ..files import read_picture, shown
from ..links.ports import is_virtual
from ..settings import Settings
from .bench import WindowBench, reshapes
from .console_control import ConsoleControl
from .resend import send_again
from .screen_area import ScreenArea
from .shell import store_bytes, stored_bytes
from .tasks import Ticket


def retire(widget: QWidget, bench: WindowBench) -> None:
    """Take a view off the screen now, and delete it once no job or task can call back into it."""
    widget.hide()
    for running in widget.findChildren(QTimer):
        running.stop()
    timer = QTimer(widget, interval=20)
    timer.timeout.connect(lambda: bench.idle and widget.deleteLater())
    timer.start()


class Workspace(QSplitter):
    def __init__(
        self, bench: WindowBench, settings: Settings, log: LogStore, states: Mapping[str, object]
    ) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.bench, self.settings, self.connection = bench, settings, bench.connection
        self.console, self.stage, self.log = Console(), Stage(self._source()), LogView(log)
        self.area = ScreenArea(self.stage, self.log, bench.tasks, bench.dialogs)
        self.canvas, self.notice, self.status = self.stage.canvas, self.area.notice, self.area.status
        self.control = ConsoleControl(self.console, bench, settings, self.notice, self.can_close)
        self.open_picture = make_action(
            self, tr("Open a picture to pick from…"), self._choose_picture, "Ctrl+Shift+O", "picture"
        )
        self.stage.add_tool(self.open_picture)
        self.frame_steps = [
            make_action(self, tr("Next panel"), lambda: self.frame.step(1), "Ctrl+PgDown"),
            make_action(self, tr("Previous panel"), lambda: self.frame.step(-1), "Ctrl+PgUp"),
        ]
        left = QWidget()
        layout = QVBoxLayout(left)
        layout.setContentsMargins(10, 6, 2, 6)
        layout.setSpacing(8)
        layout.addWidget(self.console)
        layout.addWidget(self.area, 1)
        self.addWidget(left)
        self.frame = PanelFrame(bench, states)
        self.addWidget(self.frame)
        self.setStretchFactor(0, 1)
        self.setSizes([800, self.frame.navigation.width() + PANEL_WIDTH])
        self.restoreState(stored_bytes(settings, "across"))
        self.area.restoreState(stored_bytes(settings, "down"))
        for splitter, orientation in (self, Qt.Orientation.Horizontal), (self.area, Qt.Orientation.Vertical):
            splitter.setOrientation(orientation)  # a stored state holds these too
            splitter.setChildrenCollapsible(False)
            splitter.setHandleWidth(6)

        self._wires = [
            bench.told.connect(self.notice.tell),
            bench.complained.connect(self.notice.complain),
            bench.family_changed.connect(self._follow_family),
            bench.picture_shown.connect(self.stage.show_picture),
            bench.trying_out.connect(self.stage.try_out),
            bench.text_filled.connect(self._fill_text),
            bench.text_appended.connect(self._append_text),
            self.connection.changed.connect(self._follow_connection),
            self.connection.progressed.connect(self._show_progress),
        ]
        self.canvas.drawn.connect(self._drawn)
        self.canvas.picked.connect(self._picked)
        self.frame.gesture_changed.connect(self._follow_gesture)
        self.log.resend_wanted.connect(lambda: send_again(bench, self.log.selected()))
        self._follow_connection()

    def remember(self) -> None:
        store_bytes(self.settings, "across", self.saveState())
        store_bytes(self.settings, "down", self.area.saveState())
        self.settings.set("Layout", "panel", self.frame.name)

    def detach(self) -> None:
        """Hear no more of the bench: another workspace has taken over."""
        for wire in self._wires:
            QObject.disconnect(wire)

    def can_close(self) -> bool:
        return self.frame.can_close()

    def _source(self) -> Source:
        connection = self.connection
        return Source(connection.mirror, connection.lock, is_virtual(self.bench.port))

    def _follow_connection(self) -> None:
        connection, old, new = self.connection, self.stage.source, self._source()
        if (new.emulator, new.answers) != (old.emulator, old.answers):
            self.stage.follow(new)
        line = f"{connection.baud} 8{connection.family.parity}1"
        self.status.port.say(f"{connection.settings.port}  ·  {line}  ·  {connection.state.words}")

    def _show_progress(self, ticket: Ticket, progress: Progress | None) -> None:
        if ticket.title:
            self.status.show_progress(ticket, ticket.title, progress)

    def _follow_family(self, old: Family) -> None:
        if not reshapes(old, self.bench.family):
            return
        frame = self.frame
        self.stage.go_back()
        self.frame = PanelFrame(self.bench, frame.states())
        self.frame.gesture_changed.connect(self._follow_gesture)
        self.replaceWidget(1, self.frame)
        frame.setParent(self.widget(0))
        retire(frame, self.bench)
        self.frame.open(frame.name)

    # Between the canvas and the panel in front

    def _follow_gesture(self) -> None:
        if self.stage.trial:  # the user has turned to another panel, whose work the trial would hide
            self.stage.go_back()
        self.stage.set_gesture(self.frame.gesture())

    def _drawn(self, values: Values) -> None:
        if panel := self.frame.current:
            panel.drawn(values)

    def _picked(self, at: Point, value: int) -> None:
        shown_in, wanted = self.canvas.scene.palette, self.bench.family.palette
        if panel := self.frame.current:
            panel.picked(at, value if shown_in == wanted else wanted.value(*shown_in.rgb(value)))

    def _fill_text(self, title: str, values: Values) -> None:
        panel: Any = self.frame.panel("text")
        if panel:
            self.frame.open("text")
            panel.fill(title, values)

    def _append_text(self, text: str) -> None:
        panel: Any = self.frame.panel("text")
        if panel:
            panel.append(text)

    def _choose_picture(self) -> None:
        pattern = tr("Pictures (*.bmp *.png *.jpg *.jpeg *.gif);;All files (*)")
        for path in self.bench.choose_files(tr("Open a picture to pick from"), pattern):
            self._show_picture(path)

    def _show_picture(self, path: Path) -> None:
        def show(rgb: Any) -> None:
            self.stage.show_picture(rgb, shown(path.name))
            self.stage.modes[Mode.PICK].trigger()

        self.bench.tasks.start(lambda report: read_picture(path), show)
