"""Checks a folder before it goes on an SD card."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from ....protocol.cards.findings import Finding, verdict
from ....protocol.errors import DwinError
from ....protocol.i18n import tr
from ...common.layout import button, column, elastic, row
from ...common.plain import Note, error_colour
from ...services import Services
from ..base import Panel


class CardPanel(Panel):
    def __init__(self, services: Services) -> None:
        super().__init__(services)
        self.folder: Path | None = None
        self.choose_button = button(tr("Choose folder…"), tr("Choose the folder to check"), self._choose)
        self.again_button = button(
            tr("Check again"), tr("Read the folder again"), lambda: self.restore(self.folder)
        )
        self.again_button.setEnabled(False)
        self.place, self.verdict = Note(quiet=True), Note()
        self.problems = QListWidget()
        self.problems.setAccessibleName(tr("Problems"))
        self.problems.setWordWrap(True)
        self.problems.setSpacing(3)
        self.problems.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.problems.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

        purpose = tr("Check a {name} folder before it goes on an SD card.", name=services.family.card_folder)
        buttons = row(self.choose_button, self.again_button)
        column(
            self,
            Note(purpose, quiet=True),
            buttons,
            self.place,
            self.verdict,
            elastic(self.problems, 90),
            margin=8,
        )

    def _choose(self) -> None:
        if folder := self.services.dialogs.choose_folder(tr("Choose the folder to check")):
            self.check(folder)

    def check(self, folder: Path) -> None:
        family, files = self.services.family, self.services.files
        self.folder = folder
        self.problems.clear()
        self.place.say(folder)
        self.verdict.say(tr("Checking…"))
        self._allow(False)
        self.services.background.start(
            lambda report: files.find_faults(family, folder, report), self._checked, self._failed
        )

    def _allow(self, allowed: bool) -> None:
        self.choose_button.setEnabled(allowed)
        self.again_button.setEnabled(allowed)

    def _checked(self, result: tuple[Path, list[Finding]]) -> None:
        folder, findings = result
        self._allow(True)
        self.place.say(folder)
        for finding in findings:
            item = QListWidgetItem(finding.words, self.problems)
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
