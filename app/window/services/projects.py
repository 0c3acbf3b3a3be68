"""The project that the window runs, for terminals that have one."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Protocol, TypeVar

from ....protocol.cards.card import Card
from ....protocol.errors import InputError
from ....protocol.families.base.family import Family
from ....protocol.families.base.variables import VariableEmulator
from ....protocol.families.registry import open_family
from ....protocol.i18n import tr
from ....protocol.screen.flash import Flash
from ....widgets.messages.dialogs import Dialogs
from ....widgets.services import Task, reshapes
from ...disk import cards
from ...disk.card_loader import load_any_project
from ...disk.files import shown
from ...disk.settings import Settings
from ..common.background import Background
from .connection import Connection
from .mirrors import Mirrors

T = TypeVar("T")
_SECTION = "Project"
_LOCK_WAIT = 0.005  # seconds; a busy emulator is looked at next time


class _Services(Protocol):
    """What `Projects` needs of the window's services."""

    family: Family
    flash: Flash
    connection: Connection
    mirrors: Mirrors
    dialogs: Dialogs
    settings: Settings
    own_work: Background
    transfers: set[Task]

    def set_family(self, family: Family) -> None: ...
    def tell(self, text: str) -> None: ...


class Projects:
    """Holds the one open project. Its files are only read."""

    def __init__(
        self,
        services: _Services,
        keep: bool,
        on_flash_changed: Callable[[], None],
        on_opened: Callable[[], None],
    ) -> None:
        self._services, self._keep = services, keep
        self._on_flash_changed, self._on_opened = on_flash_changed, on_opened
        self._folder: Path | None = None
        self._card: Card | None = None
        self.may_replace_panels: Callable[[], bool] = lambda: True

    @property
    def is_open(self) -> bool:
        return self._services.mirrors.has_project(self._services.family)

    @property
    def folder(self) -> Path | None:
        return self._folder if self.is_open else None

    @property
    def current(self) -> Card | None:
        return self._card if self.is_open else None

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

    def choose(self) -> None:
        if folder := self._services.dialogs.choose_folder(tr("Open a project: its DWIN_SET folder")):
            self.open(folder)

    def open(self, folder: Path, then: Callable[[], None] = lambda: None) -> None:
        present = self._services.family

        def read(found: tuple[Family, Card]) -> None:
            if self._use(*found, folder):
                then()

        self._services.own_work.start(lambda report: load_any_project(present, folder), read)

    def open_last(self) -> None:
        if (name := self._services.settings.get(_SECTION, "folder", "")) and self._services.family.variables:
            self.open(Path(name))

    def open_files(self, files: Mapping[str, bytes]) -> None:
        family = self._services.family
        card = family.open_card(files)
        self._use(open_family(family.model.family).for_flash(family.flash_from(card)), card, None)

    def close(self) -> None:
        self._use(self._services.family, None, None)

    def _use(self, family: Family, card: Card | None, folder: Path | None) -> bool:
        services = self._services
        if services.transfers:
            raise InputError(tr("A transfer is under way; try again when it has ended."))
        if reshapes(services.family, family) and not self.may_replace_panels():
            return False
        self._folder, self._card = folder, card
        if self._keep:
            services.settings.set(_SECTION, "folder", str(folder or ""))
        services.mirrors.use_project(family, card)
        services.set_family(family)
        self._on_flash_changed()
        if card:
            self._on_opened()
        return True

    def save_card(self) -> None:
        """The project with what has been downloaded over it."""
        services = self._services
        family, flash = services.family, services.flash

        def save(target: Path) -> Path:
            if not (files := family.card_in(flash).write()):
                raise InputError(tr("There is nothing to save; open a project first."))
            return cards.save_card(family, files, target)

        if target := services.dialogs.choose_folder(tr("Save the project as a card")):
            services.own_work.start(
                lambda report: save(target), lambda path: services.tell(tr("Saved {path}.", path=shown(path)))
            )
