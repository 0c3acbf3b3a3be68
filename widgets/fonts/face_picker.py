"""Choosing a face: the built-in one, an installed font or any font file."""

import os
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Signal
from PySide6.QtWidgets import QComboBox, QPushButton, QVBoxLayout, QWidget

from ...protocol.errors import DwinError
from ...protocol.fonts.faces import Face, builtin_face, face_names, open_face
from ...protocol.i18n import tr
from ..common.callbacks import Latest, while_alive
from ..common.editing import reader
from ..common.layout import named, row
from ..services import Services

_SUFFIXES = ".ttf", ".otf", ".ttc", ".otc", ".otb", ".woff", ".woff2", ".bdf", ".pcf", ".pcf.gz"


def _font_folders() -> list[Path]:
    place = QStandardPaths.StandardLocation
    own = Path(QStandardPaths.writableLocation(place.GenericDataLocation), "Microsoft", "Windows", "Fonts")
    return [*map(Path, QStandardPaths.standardLocations(place.FontsLocation)), own]


def _installed(folders: list[Path]) -> list[Path]:
    """Listed here because Windows' file dialog will not pick a file from the Fonts folder."""
    files = (Path(root, name) for folder in folders for root, _, names in os.walk(folder) for name in names)
    paths = {path for path in files if path.name.lower().endswith(_SUFFIXES)}
    return sorted(paths, key=lambda path: (".pcf" in path.suffixes, path.name.lower()))


def _narrow_box(name: str) -> QComboBox:
    box = named(QComboBox(minimumContentsLength=12, maxVisibleItems=20), name)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    return box


class FacePicker(QWidget):
    """`face` is None until the choice has loaded, and stays so if there is a `problem`."""

    changed = Signal()

    def __init__(self, services: Services) -> None:
        super().__init__()
        self.services = services
        self.face: Face | None = None
        self.problem: DwinError | None = None
        self.choice = "", 0  # path and face number
        self._loading = Latest(self, services)
        self.file, self.member = _narrow_box(tr("Font")), _narrow_box(tr("Face or weight"))
        self.file.addItem(tr("Built-in (Noto Sans Mono CJK SC)"), "")
        self.browse = QPushButton(tr("Browse…"))
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(line := row(self.file, self.browse))
        line.setStretch(0, 1)
        column.addWidget(self.member)

        self.file.activated.connect(lambda: self.load(self.file.currentData()))
        self.member.activated.connect(lambda number: self.load(self.file.currentData(), number))
        self.browse.clicked.connect(self._browse)
        folders = _font_folders()
        services.background.start(lambda _: _installed(folders), while_alive(self, self._list))
        self.load("")

    def _list(self, paths: list[Path]) -> None:
        for path in paths:
            self.file.addItem(path.name, str(path))

    def _browse(self) -> None:
        pattern = tr("Fonts ({patterns});;All files (*)", patterns="*" + " *".join(_SUFFIXES))
        for path in self.services.dialogs.choose_files(tr("Choose a font"), pattern):
            self.load(str(path))

    def load(self, path: str, number: int = 0) -> None:
        if self.file.findData(path) < 0:
            self.file.insertItem(1, Path(path).name, path)
        self.file.setCurrentIndex(self.file.findData(path))
        self.member.setVisible(path == self.choice[0] and self.member.count() > 1)
        self.face, self.problem, self.choice = None, None, (path, number)
        self.changed.emit()
        if path:
            work = reader(self.services, Path(path), lambda data: (open_face(data, number), face_names(data)))
            self._loading.start(work, self._loaded, self._refused)
        else:
            self._loading.start(lambda _: (builtin_face(), []), self._loaded, self._refused)

    def _loaded(self, result: tuple[Face, list[str]]) -> None:
        self.face, names = result
        self.member.clear()
        self.member.addItems(names)
        self.member.setCurrentIndex(self.choice[1])
        self.member.setVisible(len(names) > 1)
        self.changed.emit()

    def _refused(self, error: DwinError) -> None:
        self.problem = error
        self.changed.emit()
