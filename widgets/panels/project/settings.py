"""The settings file of the open project, as a form."""

from typing import Any

from ....protocol.cards.settings import Settings
from ....protocol.families.base.editing import EditableProject
from ....protocol.i18n import tr
from ...common.layout import Scroller, column
from ...common.plain import Note
from ...forms.record_form import RecordForm
from ...services import Services
from .project_panel import ProjectPanel

_USUAL = tuple(Settings.__annotations__)[: tuple(Settings.__annotations__).index("formats_flash")]


class SettingsPanel(ProjectPanel):
    def __init__(self, services: Services) -> None:
        super().__init__(services)
        self.form: RecordForm | None = None
        self._kind: type[Settings] | None = None
        self.problem, self._scroller = Note(), Scroller()
        self.missing = Note(tr("The project has no settings file, so these are assumed. A change adds one."))
        hint = Note(tr("A screen takes its settings only from an SD card; build one to apply them."), True)
        column(self.body, hint, self.missing, self._scroller, self.problem, None)
        services.project_changed.connect(self._show_missing)

    def _show_missing(self) -> None:
        project = self.services.project.current
        self.missing.setVisible(project is not None and not project.has_settings)

    def show_project(self, project: EditableProject) -> None:
        if self.form is None or type(project.settings) is not self._kind:
            self._kind = type(project.settings)
            self.form = RecordForm(self._kind, self.services.family.palette, _USUAL)
            self.form.edited.connect(self._set)
            self.form.refused.connect(lambda problem: self.problem.say(problem, error=True))
            self._scroller.hold(self.form)
        self.problem.say("")
        self._show_missing()
        self.form.show_record(project.settings, {}, project.page_names(), project.eight_bit)

    def _set(self, name: str, value: Any) -> None:
        self.services.project.edit(
            tr("Change a setting"), lambda project: setattr(project.settings, name, value), ("setting", name)
        )
