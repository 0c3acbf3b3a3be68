"""The files of the open project, and the ways to get them onto a screen."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from ....protocol.families.base.editing import EditableProject
from ....protocol.formats.filenames import natural_key
from ....protocol.i18n import tr
from ....protocol.textfile import naming, one_line
from ...common.amounts import size_words
from ...common.drops import FileDrops
from ...common.layout import button, column, elastic, main_button, named, row
from ...common.plain import Note
from ...services import Services
from .project_panel import ProjectPanel

_NAME = Qt.ItemDataRole.UserRole


class FilesPanel(ProjectPanel):
    def __init__(self, services: Services) -> None:
        super().__init__(services)
        self.table = table = named(QTreeWidget(), tr("Files"))
        table.setRootIsDecorated(False)
        table.setHeaderLabels([tr("File"), tr("Size")])
        table.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
        table.header().setStretchLastSection(False)
        table.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        project = services.project
        self.add_button = button(tr("Add…"), tr("Add fonts, libraries or sounds"), self._choose)
        self.remove_button = button(tr("Remove"), tr("Take the selected files out"), self._remove)
        self.build_button = button(tr("Build a card…"), tr("Write the files for an SD card"), project.build)
        self.send_button = main_button(
            tr("Send changes…"), tr("Send what the screen does not hold yet"), project.send_changes
        )
        column(
            self.body,
            Note(tr("Drop files here. The number that starts a name is its slot."), quiet=True),
            elastic(table, 110),
            row(self.add_button, self.remove_button, None),
            row(self.build_button, None, self.send_button),
        )
        FileDrops(self.body, self.add)
        table.itemSelectionChanged.connect(self._offer_removal)
        services.project_changed.connect(self._follow)

    def show_project(self, project: EditableProject) -> None:
        files = (self.services.project.current or project).files  # a draft's are not written yet
        self.table.clear()
        for name in sorted(files, key=natural_key):
            item = QTreeWidgetItem(self.table, [one_line(name), size_words(len(files[name]))])
            item.setData(0, _NAME, name)
        self._offer_removal()

    def _offer_removal(self) -> None:
        self.remove_button.setEnabled(bool(self.table.selectedItems()))

    def _choose(self) -> None:
        self.add(self.services.dialogs.choose_files(tr("Add files"), tr("All files (*)"), several=True))

    def add(self, paths: Sequence[Path]) -> None:
        read = self.services.files.read

        def put(project: EditableProject) -> None:
            for path in paths:
                data = read(path)
                with naming(path.name):
                    project.put_file(path.name, data)

        if paths:
            self.services.project.edit_aside(tr("Add files"), put)

    def _remove(self) -> None:
        names = [item.data(0, _NAME) for item in self.table.selectedItems()]
        self.services.project.edit_aside(
            tr("Remove files"), lambda project: [project.remove_file(name) for name in names]
        )
