"""The main window's side of the `Services` that panels use."""

from dataclasses import replace
from typing import cast

from PySide6.QtCore import QMetaMethod, Signal

from ....protocol.errors import DwinError
from ....protocol.families.base.family import Family
from ....protocol.families.registry import open_family
from ....protocol.jobs.greeting import Answer, Greeting
from ....protocol.steps import Progress
from ....widgets.log.store import LogStore
from ....widgets.messages.dialogs import Dialogs
from ....widgets.services import Files, Services, Task, Views, reshapes
from ...disk.settings import Settings
from ...links.base import PortSettings
from ...links.ports import is_virtual
from ...serving.server import Server
from ..common.background import Background, is_news
from .connection import Connection
from .disk import Disk
from .downloads import Downloads
from .log_recorder import LogRecorder
from .mirrors import Mirrors
from .projects import Projects


class WindowServices(Services):
    """It outlives the views, which are made anew for another language; it reaches them by these signals."""

    told = Signal(str)
    complained = Signal(str)
    swatches_changed = Signal()
    project_opened = Signal()
    family_changed = Signal(object)  # the family before

    def __init__(
        self,
        family: Family,
        port: PortSettings,
        settings: Settings,
        dialogs: Dialogs,
        log: LogStore,
        keep_flash: bool,
    ) -> None:
        super().__init__()
        self.settings, self.dialogs, self.files = settings, dialogs, cast(Files, Disk())
        # The panels' slow work is given up with them; the window's own goes on.
        self.own_work, self._panel_work = Background(self.complain), Background(self.complain)
        self.mirrors = Mirrors(self.own_work, self.complain, keep_flash)
        self.connection = connection = Connection(family, port, self.own_work, self.mirrors, log)
        self.log_recorder = LogRecorder(log, self.own_work, self.complain)
        self._downloads = Downloads(connection, self.own_work, lambda: self.colours)
        self.projects = Projects(self, keep_flash)
        self.line, self.downloads, self.project = connection, self._downloads, self.projects
        self.background, self.views = self._panel_work, Views()
        self.colours, self.rotation = _first_colours(family), 0
        self._palette_owed = False  # the terminal has not been told of the swatches
        self.transfers: set[Task] = set()  # jobs that have reported progress and not yet ended
        self._follow_connection()
        connection.progressed.connect(self._note_transfer)
        connection.changed.connect(self._follow_connection)
        connection.mirror_changed.connect(self._follow_mirror)
        connection.greeted.connect(self._greeted)
        connection.reconnected.connect(self.reconnected)
        connection.told.connect(self.tell)
        connection.troubled.connect(self.complain)
        self.mirrors.changed.connect(self.flash_changed)
        self.project_changed.connect(self._serve_project)

    def _follow_connection(self) -> None:
        self.family, self.flash = self.connection.family, self.connection.flash
        self.link_changed.emit()

    def _follow_mirror(self) -> None:
        self._palette_owed = True
        if self.family is self.connection.family:  # otherwise `set_family` is at work
            self.flash = self.connection.flash
            self.flash_changed.emit()

    def _greeted(self, greeting: Greeting) -> None:
        if self._palette_owed and greeting.answer in (Answer.FITS, Answer.NOT_ASKED):
            self._palette_owed = False
            frames, commands = self.connection.state_frames, self.family.commands
            if frames:
                self.line.send([commands[name](**frame.values or {}) for name, frame in frames.items()])
            # A terminal that stayed on has the old palette, and one that was switched off its first.
            if self.colours != _first_colours(self.family) or self.connection.openings > 1:
                self.set_colours(*self.colours)

    def _note_transfer(self, task: Task, progress: Progress | None) -> None:
        self.transfers.add(task) if progress else self.transfers.discard(task)

    def stop_transfers(self) -> None:
        for task in list(self.transfers):
            task.cancel()

    @property
    def idle(self) -> bool:
        return not (self.line.busy or self.own_work.busy or self._panel_work.busy)

    def set_family(self, family: Family) -> None:
        old, connection = self.family, self.connection
        # A rate that the user chose stays, and so does one that a real terminal is being spoken to at.
        in_use = connection.is_open and not is_virtual(connection.port)
        keep = connection.baud in family.bauds and (in_use or connection.baud != old.baud)
        if family.model.family != old.model.family and not keep:
            connection.settings = replace(connection.settings, baud=family.baud)
        if (family.palette, family.colours) != (old.palette, old.colours):
            self.colours = _first_colours(family)
        if reshapes(old, family):
            self.release_panels()
        connection.set_family(family)
        self.family_changed.emit(old)

    def serve(self, server: Server) -> None:
        if self.connection.served or not is_virtual(self.connection.settings.port):
            self.connection.close()
        if server.family is not self.family:
            self.set_family(server.family)
        self.connection.serve(server)
        self._serve_project()

    def _serve_project(self) -> None:
        served, project = self.connection.served, self.projects.current
        if served and project and project is not served.server.emulator.flash.card:
            from ...serving.reloading import switch_project

            switch_project(served.server, project)

    def release_panels(self) -> None:
        """The panels are about to be replaced: they hear no more, and what they began aside is given up."""
        for signal in (
            self.colours_changed,
            self.rotation_changed,
            self.link_changed,
            self.flash_changed,
            self.reconnected,
        ):
            if self.isSignalConnected(QMetaMethod.fromSignal(signal)):
                signal.disconnect()
        self._panel_work.cancel_all()
        self.line.sent_frames(None)

    def set_rotation(self, degrees: int) -> None:
        if degrees != self.rotation:
            self.rotation = degrees
            self.rotation_changed.emit()

    def close(self) -> None:
        self.stop_transfers()
        self.connection.shut_down()
        self.log_recorder.stop()
        self._panel_work.close()
        self.own_work.close()
        self._downloads.close()
        self.mirrors.close()

    def set_option(self, name: str, value: int) -> None:
        if self.family.options.get(name) != value:
            self.set_family(open_family(self.family.model, {**self.family.options, name: value}))

    def set_colours(self, foreground: int, background: int) -> None:
        self.colours = foreground, background
        self.swatches_changed.emit()
        self.colours_changed.emit()
        self._palette_owed = not self.line.port
        if self.line.port and (messages := self.family.set_colours(foreground, background)):
            self.line.send(messages)

    def choose_colours(self, foreground: int, background: int) -> None:
        """The user's choice. An empty canvas takes the new background (DWIN HMI guide v2.0, section 3.3)."""
        old, family = self.colours[1], self.family
        pixels, blank = (
            self.connection.mirror.screen.pixels,
            family.screen_palette.value(*family.palette.rgb(old)),
        )
        self.set_colours(foreground, background)
        if background != old and self.line.port and (pixels == blank).all():
            self.line.send(family.clear_to(foreground, background)[-1:])

    def tell(self, text: str) -> None:
        self.told.emit(text)

    def complain(self, problem: DwinError | str) -> None:
        if is_news(problem):
            self.complained.emit(str(problem))


def _first_colours(family: Family) -> tuple[int, int]:
    return family.colours or (family.palette.count - 1, 0)
