"""The main window's side of the `Bench` that panels use."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar, cast
from weakref import WeakSet

from PySide6.QtCore import QMetaMethod, Signal

from ...protocol.download import Options
from ...protocol.emulator import Emulator
from ...protocol.errors import DwinError
from ...protocol.family import Family
from ...protocol.fields import Values
from ...protocol.greeting import Answer, Greeting
from ...protocol.jobs import Event, Job, Progress
from ...protocol.palette import Rgb
from ...protocol.project import Project
from ...protocol.registry import open_family
from ...widgets.bench import Bench, Files, PortResult, Prepared, Report, Task
from ...widgets.dialogs import Dialogs
from ...widgets.log.store import LogStore
from ..links.base import PortSettings
from ..links.ports import available_ports, is_virtual
from ..settings import Settings
from .connection import Connection
from .disk import Disk
from .downloads import Download, PreparedDownload
from .mirrors import Mirrors
from .tasks import Tasks, is_news

T = TypeVar("T")


class WindowBench(Bench):
    """It outlives the views, which are made anew for another language; it reaches them by these signals."""

    told = Signal(str)
    complained = Signal(str)
    swatches_changed = Signal()
    family_changed = Signal(object)  # the family before
    picture_shown = Signal(object, str)
    trying_out = Signal(object, str)
    text_filled = Signal(str, object)
    text_appended = Signal(str)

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
        self.tasks = Tasks(self.complain)
        self.mirrors = Mirrors(self.tasks, self.complain, keep_flash)
        self.connection = connection = Connection(family, port, self.tasks, self.mirrors, log)
        self.colours, self.rotation = _first_colours(family), 0
        self._palette_owed = False  # the terminal has not been told of the swatches
        self._prepared: WeakSet[PreparedDownload] = WeakSet()
        self._downloads: WeakSet[Download] = WeakSet()
        self._panel_tasks: WeakSet[Task] = WeakSet()
        self.transfers: set[Task] = set()  # jobs that have reported progress and not yet ended
        self._follow_connection()
        connection.progressed.connect(self._note_transfer)
        connection.changed.connect(self._follow_connection)
        connection.mirror_changed.connect(self._follow_mirror)
        connection.greeted.connect(self._greeted)
        connection.told.connect(self.tell)
        connection.troubled.connect(self.complain)
        self.mirrors.changed.connect(self.flash_changed)

    def _follow_connection(self) -> None:
        connection = self.connection
        self.family, self.flash, self.baud = connection.family, connection.flash, connection.baud
        self.port, self.busy = connection.settings.port if connection.is_open else "", connection.busy
        self.link_changed.emit()

    def _follow_mirror(self) -> None:
        self._palette_owed = True
        if self.family is self.connection.family:  # otherwise `set_family` is at work
            self.flash = self.connection.flash
            self.flash_changed.emit()

    def _greeted(self, greeting: Greeting) -> None:
        if self._palette_owed and greeting.answer in (Answer.FITS, Answer.NOT_ASKED):
            self._palette_owed = False
            if self.colours != _first_colours(self.family):
                self.set_colours(*self.colours)

    def _note_transfer(self, task: Task, progress: Progress | None) -> None:
        self.transfers.add(task) if progress else self.transfers.discard(task)

    def stop_transfers(self) -> None:
        for task in [*self.transfers, *self._downloads]:
            task.cancel()

    @property
    def idle(self) -> bool:
        return not (self.busy or self.tasks.busy)

    def set_family(self, family: Family) -> None:
        old, connection = self.family, self.connection
        # A rate that the user chose stays, and so does one that a real terminal is being spoken to at.
        in_use = connection.is_open and not is_virtual(self.port)
        keep = self.baud in family.bauds and (in_use or self.baud != old.baud)
        if family.model.family != old.model.family and not keep:
            connection.settings = replace(connection.settings, baud=family.baud)
        if (family.palette, family.colours) != (old.palette, old.colours):
            self.colours = _first_colours(family)
        if reshapes(old, family):
            self.release_panels()
        connection.set_family(family)
        self.family_changed.emit(old)

    def release_panels(self) -> None:
        """The panels are about to be replaced: they hear no more, and what they began aside is given up."""
        for signal in self.colours_changed, self.rotation_changed, self.link_changed, self.flash_changed:
            if self.isSignalConnected(QMetaMethod.fromSignal(signal)):
                signal.disconnect()
        for task in self._panel_tasks:
            task.cancel()
        self.sent_frames(None)

    def set_rotation(self, degrees: int) -> None:
        if degrees != self.rotation:
            self.rotation = degrees
            self.rotation_changed.emit()

    def close(self) -> None:
        self.stop_transfers()
        self.connection.shut_down()
        self.tasks.close()
        for prepared in self._prepared:
            prepared.users = 0
            prepared.discard()
        self.mirrors.close()

    # The line

    def run(
        self,
        job: Job[T],
        title: str,
        done: Callable[[T], None] | None = None,
        failed: Callable[[DwinError], None] | None = None,
        on_event: Callable[[Event], None] | None = None,
        fold: bool = False,
    ) -> Task:
        return self.connection.run(job, title, done, failed, on_event, fold)

    def prepare(self, project: Project, raw: bool = False, changes_only: bool = False) -> PreparedDownload:
        options = Options(raw, self.colours if self.family.colours else None)
        prepared = PreparedDownload(self.family, project, options, self.flash if changes_only else None)
        self._prepared.add(prepared)
        return prepared

    def download(
        self,
        prepared: Prepared,
        done: Callable[[list[PortResult]], None],
        on_event: Callable[[str, Event], None] | None = None,
        ports: Sequence[str] | None = None,
    ) -> Task:
        assert isinstance(prepared, PreparedDownload)
        # The mirror knows one terminal, so any other port gets whole pictures.
        changes_only = prepared.trusted is not None and set(ports or ()) <= {self.port}
        if fresh := self._out_of_date(prepared, changes_only):
            prepared = self.prepare(prepared.project, prepared.options.raw, changes_only)
        download = Download(self.connection, self.tasks, prepared, ports, done, on_event)
        self._downloads.add(download)
        if fresh:
            prepared.discard()
        return download

    def _out_of_date(self, prepared: PreparedDownload, changes_only: bool) -> bool:
        """Plans count on the options, the swatches and the saved pictures as they were."""
        return (
            prepared.stopped
            or prepared.family is not self.family
            or prepared.options.colours not in (None, self.colours)
            or prepared.trusted is not (self.flash if changes_only else None)
            or (changes_only and prepared.flash_changes != self.flash.changes)
        )

    def available_ports(self) -> list[tuple[str, str]]:
        return available_ports()

    def set_option(self, name: str, value: int) -> None:
        if self.family.options.get(name) != value:
            self.set_family(open_family(self.family.model, {**self.family.options, name: value}))

    def background(
        self,
        work: Callable[[Report], T],
        done: Callable[[T], None] | None = None,
        failed: Callable[[DwinError], None] | None = None,
        progress: Callable[[int, int], None] | None = None,
    ) -> Task:
        self._panel_tasks.add(task := self.tasks.start(work, done, failed, progress))
        return task

    # The rest of the window

    def set_colours(self, foreground: int, background: int) -> None:
        self.colours = foreground, background
        self.swatches_changed.emit()
        self.colours_changed.emit()
        self._palette_owed = not self.port
        if self.port and (messages := self.family.set_colours(foreground, background)):
            self.send(messages)

    def show_picture(self, rgb: Rgb, caption: str) -> None:
        self.picture_shown.emit(rgb, caption)

    def try_out(self, emulator: Emulator, caption: str) -> None:
        self.trying_out.emit(emulator, caption)

    def fill_text(self, title: str, values: Values) -> None:
        self.text_filled.emit(title, values)

    def append_text(self, text: str) -> None:
        self.text_appended.emit(text)

    def sent_frames(self, listener: Callable[[bytes], None] | None) -> None:
        self.connection.recorder = listener

    # Talking to the user

    def tell(self, text: str) -> None:
        self.told.emit(text)

    def complain(self, problem: DwinError | str) -> None:
        if is_news(problem):
            self.complained.emit(str(problem))

    def confirm(self, question: str, action: str) -> bool:
        return self.dialogs.confirm(question, action)

    def choose_files(self, title: str, pattern: str, several: bool = False) -> list[Path]:
        return self.dialogs.choose_files(title, pattern, several)

    def choose_folder(self, title: str) -> Path | None:
        return self.dialogs.choose_folder(title)

    def choose_target(self, title: str, pattern: str, suggested: str) -> Path | None:
        return self.dialogs.choose_target(title, pattern, suggested)


def reshapes(old: Family, new: Family) -> bool:
    """Whether panels made for one do not suit the other. Most options change only the frames."""
    return (old.model, old.palette) != (new.model, new.palette)


def _first_colours(family: Family) -> tuple[int, int]:
    return family.colours or (family.palette.count - 1, 0)
