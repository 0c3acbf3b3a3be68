"""The one open project, for terminals that run one: opening and leaving it, and running it in the mirror."""

from collections.abc import Callable, Hashable
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, TypeVar, cast

from ....protocol.cards.card import Card
from ....protocol.errors import DwinError, InputError
from ....protocol.families.base.editing import EditableProject
from ....protocol.families.base.family import Family
from ....protocol.families.base.variables import VariableEmulator
from ....protocol.families.registry import FAMILIES, open_family
from ....protocol.i18n import tr
from ....widgets.common.callbacks import may_leave
from ....widgets.messages.dialogs import Dialogs
from ....widgets.services import Services, Task, reshapes
from ...disk.changes import FolderWatch
from ...disk.settings import Settings
from ...links.ports import is_virtual
from ..common.background import Background
from ..document.document import Document
from ..document.recovery import Recovery, Unsaved, fingerprint
from .connection import Connection
from .mirrors import Mirrors

if TYPE_CHECKING:
    from ..document.sending import Sender
    from ..document.storage import Storage

T = TypeVar("T")
MAX_RECENT = 10
_SECTION = "Project"
_LOCK_WAIT = 0.005  # seconds; a busy emulator is looked at next time


class _Services(Protocol):
    """What `Projects` needs of the window's services."""

    family: Family
    connection: Connection
    mirrors: Mirrors
    dialogs: Dialogs
    settings: Settings
    own_work: Background
    transfers: set[Task]
    flash_changed: Any  # this and the next three are signals
    project_opened: Any
    project_edited: Any
    project_changed: Any

    def set_family(self, family: Family) -> None: ...
    def complain(self, problem: DwinError | str) -> None: ...


class Projects:
    """With `keep` off, nothing of it is remembered. While another family is chosen, the project waits."""

    def __init__(self, services: _Services, keep: bool) -> None:
        self._services, self._keep = services, keep
        self.document: Document | None = None
        self._storage: Storage | None = None
        self._sender: Sender | None = None
        self._running: EditableProject | None = None  # in the mirrors
        self._request = 0  # counts the openings, of which only the last is wanted
        self.may_replace_panels: Callable[[], bool] = lambda: True
        services.connection.changed.connect(self._run_current)

    @property
    def is_open(self) -> bool:
        return self.document is not None and self._services.mirrors.has_project(self._services.family)

    @property
    def path(self) -> Path | None:
        return self.document.path if self.document and self.is_open else None

    @property
    def draft(self) -> EditableProject | None:
        return self.document.draft if self.document and self.is_open else None

    @property
    def current(self) -> EditableProject | None:
        return self.document.current if self.document and self.is_open else None

    @property
    def modified(self) -> bool:
        return bool(self.document and self.document.history.modified)

    @property
    def recent(self) -> list[Path]:
        return [
            Path(name) for name in self._services.settings.get(_SECTION, "recent", list[str]())[:MAX_RECENT]
        ]

    def look(self, read: Callable[[VariableEmulator], T]) -> T | None:
        connection = self._services.connection
        if (variables := connection.family.variables) is None or not connection.lock.acquire(
            timeout=_LOCK_WAIT
        ):
            return None
        try:
            return read(variables.running(connection.mirror))
        finally:
            connection.lock.release()

    # Opening

    def choose(self) -> None:
        if folder := self._services.dialogs.choose_folder(
            tr("Open a project: its DWIN_SET or source folder")
        ):
            self.open(folder)

    def open(self, path: Path, then: Callable[[], None] = lambda: None) -> None:
        from ..document.storage import project_root, read_project

        present, self._request = self._services.family, (request := self._request + 1)

        def read(report: object) -> tuple[Family, EditableProject, Path, FolderWatch]:
            watch = FolderWatch(root := project_root(path))
            return *read_project(present, root), root, watch

        def use(found: tuple[Family, EditableProject, Path, FolderWatch]) -> None:
            saved = self.document and self.document.history.saved
            if request != self._request or not self._may_change(found[0]):
                return
            if self.document and self.document.history.saved is not saved:  # what was read may be older
                return self.open(path, then)
            self._use(*found)
            then()

        self._services.own_work.start(read, use)

    def open_last(self) -> None:
        """What a crash has left, or else the project of the last run."""
        services, recovery = self._services, Recovery()
        if recovery.take_over():
            self._recover(recovery)
        elif (name := services.settings.get(_SECTION, "folder", "")) and services.family.variables:
            self.open(Path(name))

    def _recover(self, recovery: Recovery) -> None:
        from ..document.storage import read_project

        def read(report: object) -> tuple[Unsaved, EditableProject | None, FolderWatch | None, bool]:
            unsaved = recovery.read()
            try:
                if unsaved.path:
                    watch, project = FolderWatch(unsaved.path), read_project(unsaved.family, unsaved.path)[1]
                    unsaved.project.source, unsaved.project.opened_files = (
                        project.source,
                        project.opened_files,
                    )
                    return unsaved, project, watch, fingerprint(unsaved.family, project) != unsaved.on_disk
            except InputError:  # it is gone or damaged, and the copy is whole without it
                pass
            return unsaved, None, None, False

        def use(found: tuple[Unsaved, EditableProject | None, FolderWatch | None, bool]) -> None:
            unsaved, on_disk, watch, disk_differs = found
            if not self._may_change(unsaved.family):
                return recovery.store(unsaved, last=True)  # for the next run
            document = self._use(
                unsaved.family, on_disk or unsaved.project, on_disk and unsaved.path, watch, recovery
            )
            if on_disk:
                document.become(tr("Recover the unsaved edits"), unsaved.project)
            else:
                document.note_saved(None)
            self._services.complain(tr("The last run did not end properly. Its unsaved edits are back."))
            if on_disk and disk_differs and self._storage:
                self._storage.take_from_disk(on_disk, known=False)

        # A project that is named at the start is opened afterwards, and then asks about these edits.
        with self._services.own_work.awaited():
            self._services.own_work.start(read, use)

    def open_demo(self, project: Card) -> None:
        self._open_untitled(self._services.family, cast(EditableProject, project))

    def new(self) -> None:
        """For the chosen model, or else for the first family that runs projects."""
        families = (self._services.family, *map(open_family, FAMILIES))
        family = next(each for each in families if each.variables)
        project = cast(EditableProject, family.open_card({}))
        project.start(family.size)
        self._open_untitled(family, project)

    def _open_untitled(self, family: Family, project: EditableProject) -> None:
        family = open_family(family.model.family, family.given_options).for_flash(family.flash_from(project))
        self._request += 1
        if self._may_change(family):
            self._use(family, project, None, None)

    def _use(
        self,
        family: Family,
        project: EditableProject,
        path: Path | None,
        watch: FolderWatch | None,
        recovery: Recovery | None = None,
    ) -> Document:
        from ..document.sending import Sender
        from ..document.storage import Storage

        services, for_panels = self._services, cast(Services, self._services)
        self.leave(keep_unsaved=False)
        self.document = document = Document(family, project, path, services.own_work)
        self._storage = Storage(document, watch, recovery or Recovery(), for_panels, services.own_work)
        self._sender = Sender(document, for_panels, services.own_work)
        document.edited.connect(self._edited)
        document.caught_up.connect(self._caught_up)
        document.refused.connect(lambda error: services.complain(f"{tr('The edit was taken back.')} {error}"))
        self._start_running(family, project)
        services.project_opened.emit()
        return document

    def _start_running(self, family: Family, project: EditableProject | None) -> None:
        services, self._running = self._services, project
        services.mirrors.use_project(family, project)
        services.set_family(family)
        services.flash_changed.emit()
        self._edited()
        services.project_changed.emit()

    # Leaving

    def may_leave(self) -> bool:
        """Ask about unsaved edits. Nothing is discarded until the project is left."""
        document, services = self.document, cast(Services, self._services)
        if self._storage:
            self._storage.finish_saving()
        return document is None or may_leave(
            services, [document.name], self.save, lambda: self.modified, self._services.own_work
        )

    def _may_change(self, family: Family) -> bool:
        if self._services.transfers:
            raise InputError(tr("A transfer is under way; try again when it has ended."))
        return self.may_leave() and (not reshapes(self._services.family, family) or self.may_replace_panels())

    def close(self) -> None:
        if self._may_change(self._services.family):
            self.leave(keep_unsaved=False)
            self._start_running(self._services.family, None)

    def leave(self, keep_unsaved: bool) -> None:
        """With `keep_unsaved`, the next run takes up any edits."""
        storage, self.document, self._storage, self._sender = self._storage, None, None, None
        if storage:
            storage.close(keep_unsaved)

    # Editing

    def edit(self, title: str, change: Callable[[EditableProject], object], merge: Hashable = None) -> None:
        if self.document:
            self.document.edit(title, change, merge)

    def edit_aside(
        self,
        title: str,
        change: Callable[[EditableProject], T],
        done: Callable[[T], object] | None = None,
        failed: Callable[[DwinError], None] | None = None,
    ) -> None:
        if self.document:
            self.document.edit_aside(title, change, done, failed)

    def note_dragging(self) -> None:
        if self.document:
            self.document.put_off()

    def _edited(self) -> None:
        name, settings = str((self.document and self.document.path) or ""), self._services.settings
        if self._keep and name != settings.get(_SECTION, "folder", ""):
            settings.set(_SECTION, "folder", name)
        if self._keep and name and self.recent[:1] != [Path(name)]:
            settings.set(_SECTION, "recent", [*dict.fromkeys([name, *map(str, self.recent)])][:MAX_RECENT])
        self._services.project_edited.emit()

    def _caught_up(self) -> None:
        self._run_current()
        self._services.project_changed.emit()

    def _run_current(self) -> None:
        """The mirror keeps its page and its variables. It is left alone while a job is using it."""
        services, project, connection = self._services, self.current, self._services.connection
        if project and project is not self._running and not connection.busy and services.family.variables:
            self._running = project
            services.mirrors.use_project(services.family, project, is_edit=True)
            connection.flash = services.mirrors.flash(services.family, is_virtual(connection.settings.port))
            with connection.lock:
                services.family.variables.running(connection.mirror).switch_to(connection.flash)
            connection.changed.emit()
            services.flash_changed.emit()

    # The disk and the screen

    def save(self, elsewhere: bool = False) -> None:
        if self._storage:
            self._storage.save(elsewhere)

    def build(self) -> None:
        if self._storage:
            self._storage.build()

    def send_changes(self) -> None:
        if self._services.transfers or (self._sender and self._sender.busy):
            self._services.complain(tr("A transfer is under way; try again when it has ended."))
        elif self._sender:
            self._sender.send()
