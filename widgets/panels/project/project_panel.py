"""The base of the panels that show the open project."""

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QWidget

from ....protocol.families.base.editing import EditableProject
from ....protocol.i18n import tr
from ...common.layout import button, column, row
from ...common.plain import Note
from ...services import Services
from ..base import Panel


class ProjectPanel(Panel):
    """A subclass lays out `body`. While no project is open, the ways to get one stand in its place."""

    def __init__(self, services: Services) -> None:
        super().__init__(services)
        self.body, self._offer = QWidget(), QWidget()
        self.open_button = button(tr("Open project…"), tr("Open a project's folder"), services.project.choose)
        self.new_button = button(tr("New project"), tr("Start with one empty page"), services.project.new)
        hint = Note(tr("No project is open."), quiet=True)
        column(self._offer, hint, row(self.open_button, self.new_button, None), None)
        column(self, self._offer, self.body, margin=8)
        services.project_edited.connect(self._follow)

    def show_project(self, project: EditableProject) -> None:
        """Called when the panel comes to the front, and after each edit while it is there."""
        raise NotImplementedError

    def showEvent(self, event: QEvent) -> None:
        self._follow()

    def _follow(self) -> None:
        if self.isVisible():
            project = self.services.project.draft
            self._offer.setVisible(project is None)
            self.body.setVisible(project is not None)
            if project:
                self.show_project(project)
