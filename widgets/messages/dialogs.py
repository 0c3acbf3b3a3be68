"""Every question that stops the user, in one place."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QFileDialog, QInputDialog, QMessageBox, QWidget

from ...protocol.i18n import tr
from ..common.store import Store


class Dialogs:
    """File dialogs start in the folder that was used last."""

    def __init__(self, window: QWidget, settings: Store) -> None:
        self._window, self._settings = window, settings

    @property
    def _parent(self) -> QWidget:
        return QApplication.activeWindow() or self._window

    def _box(self, text: str, icon: QMessageBox.Icon) -> QMessageBox:
        box = QMessageBox(icon, "dwin-da", "", parent=self._parent)
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setText(text)
        return box

    def confirm(self, question: str, action: str) -> bool:
        """Ask before something is lost. `action` labels the button that goes ahead."""
        return self.choose(question, [action]) == 0

    def save_or_discard(self, names: Sequence[str]) -> bool | None:
        """Whether edits are to be saved before they are left; None for Cancel."""
        question = tr(
            "{names} {count:has|have} edits that are not saved.", names=", ".join(names), count=len(names)
        )
        answer = self.choose(question, [tr("Save"), tr("Discard")])
        return None if answer is None else answer == 0

    def choose(self, question: str, answers: Sequence[str]) -> int | None:
        """Which of the answers was given; None for Cancel."""
        box = self._box(question, QMessageBox.Icon.Question)
        role = QMessageBox.ButtonRole
        buttons: list[object] = [box.addButton(text.replace("&", "&&"), role.AcceptRole) for text in answers]
        box.setDefaultButton(box.addButton(tr("Cancel"), role.RejectRole))
        box.exec()
        box.deleteLater()
        return buttons.index(box.clickedButton()) if box.clickedButton() in buttons else None

    def inform(self, text: str) -> None:
        box = self._box(text, QMessageBox.Icon.Information)
        box.exec()
        box.deleteLater()

    def ask_text(self, title: str, question: str, text: str = "") -> str | None:
        """`question` must be one of our own texts."""
        answer, accepted = QInputDialog.getText(self._parent, title, question, text=text)
        return answer if accepted else None

    def _folder(self) -> str:
        folder = self._settings.get("Window", "folder", "")
        return folder if os.path.isdir(folder) else ""

    def _chosen(self, names: list[str]) -> list[Path]:
        paths = [Path(name) for name in names if name]
        if paths:
            self._settings.set("Window", "folder", str(paths[0].parent))
        return paths

    def choose_files(self, title: str, pattern: str, several: bool = False) -> list[Path]:
        if several:
            return self._chosen(QFileDialog.getOpenFileNames(self._parent, title, self._folder(), pattern)[0])
        return self._chosen([QFileDialog.getOpenFileName(self._parent, title, self._folder(), pattern)[0]])

    def choose_folder(self, title: str) -> Path | None:
        name = QFileDialog.getExistingDirectory(self._parent, title, self._folder())
        return next(iter(self._chosen([name])), None)

    def choose_target(self, title: str, pattern: str, suggested: str) -> Path | None:
        dialog = QFileDialog(self._parent, title, os.path.join(self._folder(), suggested), pattern)
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(Path(suggested).suffix.lstrip("."))

        def follow(chosen: str) -> None:
            if ending := re.search(r"\*\.(\w+)", chosen):
                dialog.setDefaultSuffix(ending[1])

        dialog.filterSelected.connect(follow)
        names = dialog.selectedFiles() if dialog.exec() else []
        dialog.deleteLater()
        return next(iter(self._chosen(names)), None)
