"""The main window's five areas, wired to the services. A change of language makes a new one."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QSplitter, QVBoxLayout, QWidget

from ....protocol.commands.fields import Point, Values
from ....protocol.families.base.family import Family
from ....protocol.formats.filenames import is_picture_name
from ....protocol.i18n import tr
from ....protocol.steps import Progress
from ....widgets.canvas.canvas import Mode
from ....widgets.canvas.canvas_area import CanvasArea, Source
from ....widgets.common.callbacks import while_alive
from ....widgets.common.controls import make_action
from ....widgets.common.drops import FileDrops
from ....widgets.console.console import Console
from ....widgets.log.store import LogStore
from ....widgets.log.view import LogView
from ....widgets.messages.notice import Offer
from ....widgets.panels.stack import PanelStack
from ....widgets.services import reshapes
from ...disk.files import read_picture, shown
from ...disk.settings import Settings
from ..common.background import Ticket
from ..common.base_window import store_bytes, stored_bytes
from ..common.canvas_and_log import CanvasAndLog
from ..common.resend import send_again
from ..services.window_services import WindowServices
from .console_control import ConsoleControl
from .preview import Preview
from .side_layout import SideLayout
from .traffic_tools import TrafficTools

if TYPE_CHECKING:
    from ...serving.server import Server
    from .serving_bar import ServingBar


def retire(widget: QWidget, services: WindowServices) -> None:
    """Take a view off the screen now, and delete it once no job or task can call back into it."""
    widget.hide()
    for running in widget.findChildren(QTimer):
        running.stop()
    timer = QTimer(widget, interval=20)
    timer.timeout.connect(lambda: services.idle and widget.deleteLater())
    timer.start()


class MainView(QSplitter):
    def __init__(
        self, services: WindowServices, settings: Settings, log: LogStore, states: Mapping[str, object]
    ) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.services, self.settings, self.connection = services, settings, services.connection
        self.console, self.canvas_area, self.log = Console(), CanvasArea(self._source()), LogView(log)
        self.area = CanvasAndLog(self.canvas_area, self.log, services.own_work, services.dialogs)
        self.canvas, self.notice, self.status = self.canvas_area.canvas, self.area.notice, self.area.status
        self.control = ConsoleControl(self.console, services, settings, self.notice, self.can_close)
        self.traffic = TrafficTools(services, self.log, self.status)
        self.open_picture = make_action(
            self, tr("Open a picture to pick from…"), self._choose_picture, "Ctrl+Shift+O", "picture"
        )
        self.canvas_area.add_tool(self.open_picture)
        self.undo = make_action(self, tr("Undo"), lambda: self._step(-1), "Ctrl+Z", "undo")
        self.redo = make_action(self, tr("Redo"), lambda: self._step(1), "", "redo", tr("Redo") + " (Ctrl+Y)")
        self.redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        self.export = make_action(
            self, tr("Export the drawing as code…"), self._export, "Ctrl+Shift+E", "export"
        )
        self.canvas_area.add_edit_tools(self.undo, self.redo, self.export)
        self.panel_steps = [
            make_action(self, tr("Next panel"), lambda: self.stack.step(1), "Ctrl+PgDown"),
            make_action(self, tr("Previous panel"), lambda: self.stack.step(-1), "Ctrl+PgUp"),
        ]
        self.serving_bar: ServingBar | None = None
        left = QWidget()
        self._left = layout = QVBoxLayout(left)
        layout.setContentsMargins(10, 6, 2, 3)
        layout.setSpacing(8)
        layout.addWidget(self.console)
        layout.addWidget(self.area, 1)
        self.addWidget(left)
        self.stack = PanelStack(services, states)
        self.addWidget(self.stack)
        self.setStretchFactor(0, 1)
        self.side = SideLayout(self, settings, self.stack)
        self.canvas_area.add_tool(self.side.fold)
        self.area.restoreState(stored_bytes(settings, "down"))
        for splitter, orientation in (self, Qt.Orientation.Horizontal), (self.area, Qt.Orientation.Vertical):
            splitter.setOrientation(orientation)  # a stored state holds these too
            splitter.setChildrenCollapsible(False)
            splitter.setHandleWidth(6)

        self.log.fold.setChecked(settings.get("Layout", "log_folded", False))
        self.side.fold.setChecked(settings.get("Layout", "panel_folded", False))

        self._wires = [
            services.views.preview.connect(Preview(self.canvas, services).show),
            services.told.connect(self.notice.tell),
            services.complained.connect(self.notice.complain),
            services.family_changed.connect(self._follow_family),
            services.views.show_picture.connect(self.canvas_area.show_picture),
            services.views.try_out.connect(self.canvas_area.try_out),
            services.views.outline.connect(self.canvas_area.outline),
            services.project_opened.connect(self._project_opened),
            services.project_edited.connect(self._follow_project),
            services.views.show_control.connect(self._show_control),
            services.views.fill_text.connect(self._fill_text),
            services.views.append_text.connect(self._append_text),
            self.connection.changed.connect(self._follow_connection),
            self.connection.progressed.connect(self._show_progress),
        ]
        services.projects.may_replace_panels = self.can_close
        self.canvas_area.tool_wanted.connect(lambda: self.stack.open("pages"))
        FileDrops(self.canvas.viewport(), self._replace_page, wanted=self._is_page)
        self.canvas.drawn.connect(self._drawn)
        self.canvas.picked.connect(self._picked)
        self.canvas_area.turned.connect(self.console.show_turn)
        self.console.show_turn(self.connection.mirror.turned)
        self._follow_stack()
        self.log.resend_wanted.connect(lambda: send_again(services, self.log.selected()))
        self._follow_connection()

    def remember(self) -> None:
        if not self.log.fold.isChecked():
            store_bytes(self.settings, "down", self.area.saveState())
        self.settings.set("Layout", "log_folded", self.log.fold.isChecked())
        self.settings.set("Layout", "panel_folded", self.side.fold.isChecked())
        self.settings.set("Layout", "panel", self.stack.name)

    def detach(self) -> None:
        """Hear no more of the services: another view has taken over."""
        for wire in self._wires:
            QObject.disconnect(wire)

    def can_close(self) -> bool:
        return self.stack.can_close()

    def _source(self) -> Source:
        connection = self.connection
        return Source(connection.mirror, connection.lock, connection.answers)

    def _follow_connection(self) -> None:
        connection, old, new = self.connection, self.canvas_area.source, self._source()
        if (new.emulator, new.answers) != (old.emulator, old.answers):
            self.canvas_area.follow(new)
        self._offer_undo()
        server = connection.served.server if connection.served else None
        if server is not (self.serving_bar.server if self.serving_bar else None):
            self._show_role(server)
        if server:
            return self.status.port.say(f"{server.address}  ·  {connection.state.words}")
        line = f"{connection.baud} {connection.settings.byte_format(connection.family)}"
        self.status.port.say(f"{connection.settings.port}  ·  {line}  ·  {connection.state.words}")

    def _show_role(self, server: "Server | None") -> None:
        from .serving_bar import ServingBar

        if self.serving_bar:
            self.serving_bar.hide()
            self.serving_bar.deleteLater()
        self.serving_bar = ServingBar(server, self.services, self.area) if server else None
        self.console.setVisible(server is None)
        if self.serving_bar:
            self._left.insertWidget(0, self.serving_bar)
            if (touch := self.canvas_area.modes[Mode.TOUCH]).isVisible() and not self.canvas.tool:
                touch.trigger()
        self.canvas.setFocus()

    def _offer_undo(self) -> None:
        """While a project is open, the history is that of its edits."""
        projects, drawing, is_open = (
            self.services.projects,
            self.connection.history.drawing,
            self.connection.is_open,
        )
        history = projects.document.history if projects.document and projects.is_open else None
        for action, verb, title, drawn in (
            (self.undo, tr("Undo"), history.undo_title if history else "", drawing.can_undo),
            (self.redo, tr("Redo"), history.redo_title if history else "", drawing.can_redo),
        ):
            action.setEnabled(bool(title) if history else is_open and drawn)
            action.setText(f"{verb}: {title}" if title else verb)

    def _step(self, by: int) -> None:
        if (projects := self.services.projects).document and projects.is_open:
            projects.document.step(by)
        else:
            self.connection.undo() if by < 0 else self.connection.redo()

    def _show_progress(self, ticket: Ticket, progress: Progress | None) -> None:
        if ticket.title:
            self.status.show_progress(ticket, ticket.title, progress)

    def _follow_family(self, old: Family) -> None:
        if not reshapes(old, self.services.family):
            return
        stack, had_focus = self.stack, self.stack.isAncestorOf(self.window().focusWidget() or self)
        self.canvas_area.offer_tool(False, None)
        self.canvas_area.go_back()
        self.stack = PanelStack(self.services, stack.states())
        self._follow_stack()
        self.replaceWidget(1, self.stack)
        self.side.follow(self.stack)
        stack.setParent(self.widget(0))
        retire(stack, self.services)
        self.stack.open(stack.name)
        if had_focus:
            self.stack.navigation.setFocus()

    def _follow_stack(self) -> None:
        self.stack.gesture_changed.connect(self._follow_gesture)
        self.stack.navigation.currentRowChanged.connect(self.canvas_area.end_picking)

    def _export(self) -> None:
        drawing = self.connection.history.drawing
        if drawing.can_undo:
            self.area.export(drawing.family, drawing.frames)
        else:
            self.services.complain(tr("Nothing is drawn yet. Rows of the log can be exported too."))

    # Between the canvas and the panel in front

    def _follow_gesture(self) -> None:
        if self.canvas_area.trial:  # the user has turned to another panel, whose work the trial would hide
            self.canvas_area.go_back()
        self.canvas_area.set_gesture(self.stack.gesture())
        self._follow_project()

    def _follow_project(self) -> None:
        panel = self.stack.current
        self.canvas_area.offer_tool(self.services.projects.is_open, panel.tool() if panel else None)
        self._offer_undo()

    def _project_opened(self) -> None:
        if self.stack.name != "pages":
            self.stack.open("variables")

    def _pages_panel(self) -> Any:
        self.stack.open("pages")
        self.stack.fold(False)
        return self.stack.current

    def _show_control(self, page: int, index: int | None) -> None:
        self._pages_panel().show_control(page, index)
        self.canvas_area.modes[Mode.SELECT].trigger()
        self.canvas.setFocus()

    def _is_page(self, paths: list[Path]) -> bool:
        return self.services.projects.is_open and all(is_picture_name(path.name) for path in paths)

    def _replace_page(self, paths: list[Path]) -> None:
        self._pages_panel().replace_picture(paths)

    def _drawn(self, values: Values) -> None:
        if panel := self.stack.current:
            panel.drawn(values)

    def _picked(self, at: Point, value: int) -> None:
        shown_in, wanted = self.canvas.snapshot.palette, self.services.family.palette
        text, services, panel = self.canvas_area.copy_colour(at, value), self.services, self.stack.current
        colour = value if shown_in == wanted else wanted.value(*shown_in.rgb(value))
        offers: list[Offer] = []
        if services.family.colours:
            offers += [
                (tr("As foreground"), lambda: services.set_colours(colour, services.colours[1])),
                (tr("As background"), lambda: services.choose_colours(services.colours[0], colour)),
            ]
        if panel:
            panel.picked(at, colour)
            if (form := panel.colour_form()) and form.colour_name:
                offers.append((tr("Into the form"), while_alive(form, lambda: form.picked(colour))))
        self.notice.ask(text, offers) if offers else self.notice.tell(text)

    def _fill_text(self, title: str, values: Values) -> None:
        panel: Any = self.stack.panel("text")
        if panel:
            self.stack.open("text")
            panel.fill(title, values)

    def _append_text(self, text: str) -> None:
        panel: Any = self.stack.panel("text")
        if panel:
            panel.append(text)

    def _choose_picture(self) -> None:
        pattern = tr("Pictures (*.bmp *.png *.jpg *.jpeg *.gif);;All files (*)")
        for path in self.services.dialogs.choose_files(tr("Open a picture to pick from"), pattern):
            self.show_picture(path)

    def show_picture(self, path: Path) -> None:
        def show(rgb: Any) -> None:
            self.canvas_area.show_picture(rgb, shown(path.name))
            self.canvas_area.modes[Mode.PICK].trigger()

        self.services.own_work.start(lambda report: read_picture(path), show)
