"""Checks the open project, or a folder, before it goes on an SD card."""

from pathlib import Path

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QPlainTextEdit

from ....protocol.cards.findings import CardReport, verdict
from ....protocol.errors import DwinError
from ....protocol.families.base.editing import EditableProject
from ....protocol.i18n import tr
from ...common.callbacks import Latest
from ...common.layout import button, column, elastic, row
from ...common.plain import Note, error_colour
from ...common.symbols import symbol
from ...services import Services
from ..base import Panel

_PLACE = Qt.ItemDataRole.UserRole  # a finding's page, and the index of its control


class CardPanel(Panel):
    def __init__(self, services: Services) -> None:
        super().__init__(services)
        self.folder: Path | None = None
        self._project: EditableProject | None = None  # the one that the list is about
        self._checking = Latest(self, services)
        self.choose_button = button(tr("Choose folder…"), tr("Choose the folder to check"), self._choose)
        self.again_button = button(
            tr("Check again"), tr("Read the folder again"), lambda: self.restore(self.folder)
        )
        self.again_button.setEnabled(False)
        self.project_button = button(
            tr("Back to the project"), tr("Check the open project"), self._check_project
        )
        self.place, self.verdict = Note(quiet=True), Note()
        self.summary = QPlainTextEdit()
        self.summary.setReadOnly(True)
        self.summary.setAccessibleName(tr("What the card will do"))
        self.summary.setPlaceholderText(tr("What the card will do"))
        self.problems = QListWidget()
        self.problems.setAccessibleName(tr("Problems"))
        self.problems.setWordWrap(True)
        self.problems.setSpacing(3)
        self.problems.setIconSize(QSize(16, 16))
        self.problems.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.problems.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

        purpose = tr("Check a {name} folder before it goes on an SD card.", name=services.family.card_folder)
        self.purpose = Note(purpose, quiet=True)
        buttons = row(self.project_button, self.choose_button, self.again_button)
        column(
            self,
            self.purpose,
            buttons,
            self.place,
            elastic(self.summary, 60),
            self.verdict,
            elastic(self.problems, 90),
            margin=8,
        )
        self.problems.itemClicked.connect(self._go_to)
        self.problems.itemActivated.connect(self._go_to)
        services.project_changed.connect(self._follow_project)

    def showEvent(self, event: QEvent) -> None:
        self._follow_project()

    def _follow_project(self) -> None:
        project = self.services.project.current
        if self.isVisible() and project is not self._project and (self.folder is None or project):
            self._check_project()
        self._offer()

    def _offer(self) -> None:
        is_open = self.services.project.current is not None
        self.project_button.setVisible(is_open and self.folder is not None)
        self.again_button.setVisible(not is_open or self.folder is not None)
        self.choose_button.setText(tr("Check an SD card…") if is_open else tr("Choose folder…"))
        self.purpose.setVisible(not is_open)

    def _check_project(self) -> None:
        project, family = self.services.project.current, self.services.family
        self._checking.cancel()
        self._project, self.folder = project, None
        self.summary.clear()
        self.problems.clear()
        self.place.say(tr("The open project. A click on a finding leads to its control.") if project else "")
        self.verdict.say(tr("Checking…") if project else "")
        self._offer()
        if project and (check := family.check_card) and (describe := family.describe_card):
            self._checking.start(
                lambda report: CardReport.of(Path(), describe(project), check(project)),
                self._list,
                self._failed,
            )

    def _go_to(self, item: QListWidgetItem) -> None:
        if place := item.data(_PLACE):
            self.services.views.show_control.emit(*place)

    def _choose(self) -> None:
        if folder := self.services.dialogs.choose_folder(tr("Choose the folder to check")):
            self.check(folder)

    def check(self, folder: Path) -> None:
        family, files = self.services.family, self.services.files
        self.folder = folder
        self.summary.clear()
        self.problems.clear()
        self.place.say(folder)
        self.verdict.say(tr("Checking…"))
        self._allow(False)
        self._offer()
        self._checking.start(
            lambda report: files.check_path(family, folder, report), self._checked, self._failed
        )

    def _allow(self, allowed: bool) -> None:
        self.choose_button.setEnabled(allowed)
        self.again_button.setEnabled(allowed)

    def _checked(self, report: CardReport) -> None:
        self.place.say(report.path)
        self._list(report)

    def _list(self, report: CardReport) -> None:
        _, summary, findings = report
        self._allow(True)
        self.summary.setPlainText("\n".join(summary))
        for finding in findings:
            item = QListWidgetItem(finding.words, self.problems)
            if self._project and self.folder is None and finding.page is not None:
                controls = self._project.controls_on(finding.page)
                index = next((at for at, each in enumerate(controls) if each is finding.control), None)
                item.setData(_PLACE, (finding.page, index))
                item.setIcon(symbol("select"))
            if finding.fault:
                item.setForeground(error_colour())
        self.verdict.say(verdict(findings), error=any(finding.fault for finding in findings))

    def _failed(self, error: DwinError) -> None:
        self._allow(True)
        self.verdict.say(error, error=True)

    def state(self) -> object:
        return self.folder

    def restore(self, state: object) -> None:
        if isinstance(state, Path):
            self.check(state)
