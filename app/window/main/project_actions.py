"""The main window's commands for the open project, and its title."""

from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu

from ....protocol.i18n import tr
from ....widgets.common.controls import make_action
from ...disk.files import shown
from ..common.menus import Items
from ..services.window_services import WindowServices
from .main_view import MainView

_SAVE_KEYS = "Ctrl+S"


def window_title(services: WindowServices) -> str:
    """A star marks unsaved edits, also while another family is chosen."""
    projects = services.projects
    document = projects.document if projects.is_open or projects.modified else None
    name = "*" * projects.modified + document.name if document else ""
    return " · ".join(filter(None, [name, services.family.model.name])) + " — dwin-da"


class ProjectActions(QObject):
    """Lives and dies with its view."""

    def __init__(self, view: MainView) -> None:
        super().__init__(view)
        self._view, self._projects = view, (projects := view.services.projects)
        self.recent = QMenu(tr("Recent projects"), view)
        self.recent.aboutToShow.connect(self._list_recent)
        self.opening: Items = [
            make_action(view, tr("New project"), projects.new, "Ctrl+N"),
            self.recent,
        ]
        self.save = make_action(view, tr("Save the project"), projects.save)
        self.save_as = make_action(view, tr("Save the project as…"), lambda: projects.save(elsewhere=True))
        self.build = make_action(view, tr("Build a card…"), projects.build, "Ctrl+Shift+B")
        self.send = make_action(view, tr("Send changes to the screen…"), projects.send_changes, "F9")
        self.close = make_action(view, tr("Close the project"), projects.close)
        self.on_project = self.save, self.save_as, self.build, self.send, self.close
        view.services.project_edited.connect(self._follow)
        view.services.family_changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        is_open = self._projects.is_open
        for action in self.on_project:
            action.setEnabled(is_open)
        self.recent.setEnabled(bool(self._projects.recent))
        self.save.setShortcut(QKeySequence(_SAVE_KEYS if is_open else ""))
        self._view.log.save_action.setShortcut(QKeySequence("" if is_open else _SAVE_KEYS))

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in self._projects.recent:
            self.recent.addAction(shown(path).replace("&", "&&"), partial(self._projects.open, path))
