"""Checks a folder before it goes on an SD card."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget

from ....protocol.errors import DwinError, InputError
from ....protocol.families.base.family import Family
from ....protocol.i18n import tr
from ...common.layout import button, column, elastic, row
from ...common.plain import Note
from ...services import Files, Report, Services
from ..base import Panel

MAX_CARD_BYTES = 128 << 20  # hundreds of times what a screen holds


def find_problems(family: Family, files: Files, folder: Path, report: Report) -> tuple[Path, list[str]]:
    """Takes the card's own folder or its parent, and also returns the one that was checked."""
    assert family.check_card
    if (folder / family.card_folder).is_dir():
        folder /= family.card_folder
    paths, contents, problems, total = files.list_folder(folder), {}, [], 0
    for done, path in enumerate(paths):
        report(done, len(paths))
        try:
            contents[path.name] = data = files.read(path)
        except InputError as error:
            problems.append(str(error))
            continue
        if (total := total + len(data)) > MAX_CARD_BYTES:
            problem = tr("The folder holds over {limit} MB, far more than a screen takes; choose {name}.")
            raise InputError(problem.format(limit=MAX_CARD_BYTES >> 20, name=family.card_folder))
    if folder.name.upper() != family.card_folder:
        problems.append(tr("On the card, the folder must be named {name}.", name=family.card_folder))
    return folder, family.check_card(contents) + problems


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
            lambda report: find_problems(family, files, folder, report), self._checked, self._failed
        )

    def _allow(self, allowed: bool) -> None:
        self.choose_button.setEnabled(allowed)
        self.again_button.setEnabled(allowed)

    def _checked(self, result: tuple[Path, list[str]]) -> None:
        folder, problems = result
        self._allow(True)
        self.place.say(folder)
        self.problems.addItems(problems)
        found = tr("Problems found: {count}.", count=len(problems))
        self.verdict.say(found if problems else tr("No problems found."), error=bool(problems))

    def _failed(self, error: DwinError) -> None:
        self._allow(True)
        self.verdict.say(error, error=True)

    def state(self) -> object:
        return self.folder

    def restore(self, state: object) -> None:
        if isinstance(state, Path):
            self.check(state)
