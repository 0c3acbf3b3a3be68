"""Opening whatever is named, chosen or dropped, in the place that suits it."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, QTimer, Signal

from ....protocol.families.base.family import Family
from ....protocol.formats.filenames import is_picture_name
from ....protocol.i18n import tr
from ...disk.files import shown
from ...links.ports import is_virtual
from .main_view import MainView

if TYPE_CHECKING:
    from ...source.recognising import Recognised


class Opener(QObject):
    """Lives and dies with its view."""

    opened = Signal()

    def __init__(self, view: MainView, open_capture: Callable[[Path], None]) -> None:
        super().__init__(view)
        self._view, self._services, self._open_capture = view, view.services, open_capture

    def choose_file(self) -> None:
        pattern = tr(
            "Projects, logs and captures (*.zip *.img screen.toml *.hmi *.log *.bin *.hex *.txt *.csv);;"
            "All files (*)"
        )
        for path in self._services.dialogs.choose_files(tr("Open"), pattern):
            self.open(path)

    def choose_folder(self) -> None:
        if folder := self._services.dialogs.choose_folder(tr("Choose the project's folder")):
            self.open(folder)

    def open_at_start(self, path: Path) -> None:
        """After the last run's project has been read, which would otherwise take its place."""
        if self._services.own_work.busy:
            QTimer.singleShot(20, self, lambda: self.open_at_start(path))
        else:
            self.open(path)

    def dropped(self, paths: list[Path]) -> None:
        # Later: the file manager waits for the drop to end, and opening may ask a question.
        if len(paths) == 1:
            QTimer.singleShot(0, self, lambda: self.open(paths[0]))
        else:
            self._services.complain(tr("Drop one file or folder here, or several on a download panel."))

    def open(self, path: Path) -> None:
        from ...source.recognising import recognise

        present, port = self._services.family, self._services.line.port
        in_use = bool(port) and not is_virtual(port)

        def use(found: "Recognised | None") -> None:
            self.opened.emit()
            if found is None:
                (self._view.show_picture if is_picture_name(path.name) else self._open_capture)(path)
            elif found.family.variables:
                self._services.projects.open(found.path)
            else:
                self._open_for_download(found.path, found.family)

        self._services.own_work.start(lambda report: recognise(path, present, in_use), use)

    def _open_for_download(self, path: Path, family: Family) -> None:
        """A terminal with no variables runs no project. Its files are checked, or listed for sending."""
        view, services = self._view, self._services
        if not view.control.choose_model(family.model.name, family.given_options):
            return
        text = tr("{name} is open as {model}.", name=shown(path.name), model=family.model.name)
        sending: Any = view.stack.panel("project")
        checking: Any = view.stack.panel("card")
        if sending:
            sending.open(path)
        if checking:
            checking.check(path)
        view.stack.open("card" if checking else "project")
        view.stack.fold(False)
        offers = [(tr("Put it in the emulator"), lambda: self._load(path))]
        view.notice.ask(text, offers if is_virtual(services.connection.settings.port) else [])

    def _load(self, path: Path) -> None:
        """Only when asked, since it replaces what the emulator has kept in those slots."""
        from ...disk.card_loader import load_project

        services, family, flash = self._services, self._services.family, self._services.flash
        if not is_virtual(services.connection.settings.port):
            return services.complain(tr("Choose the port “virtual” first."))

        def load(report: object) -> tuple[int, list[str]]:
            source = family.flash_from(load_project(family, path))
            return flash.copy_from(source), source.take_problems()

        def loaded(result: tuple[int, list[str]]) -> None:
            services.flash_changed.emit()
            self._view.stack.open("memory")
            self._view.area.tell_loaded(result)

        services.own_work.start(load, loaded)
