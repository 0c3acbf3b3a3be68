"""The variables of a project as rows, and the editor for the chosen one."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, QSize, Qt, Signal
from PySide6.QtGui import QIcon, QImage, QPixmap
from PySide6.QtWidgets import QLineEdit, QWidget

from ....protocol.analysis.variable_lists import kind_in_words
from ....protocol.errors import InputError
from ....protocol.families.base.variables import ProjectView, Variable
from ....protocol.i18n import tr
from ....protocol.textfile import one_line
from ...common.callbacks import Latest, while_alive
from ...common.images import thumbnail, to_qimage
from ...common.layout import column, combo_box, main_button, named, row
from ...common.plain import Note, plain_tooltip
from ...services import Report, Services
from ...theme import code_font

ADDRESS, NAME, VALUE, KIND, USE = range(5)
_TOP = QModelIndex()
_Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole


def kind_name(kind: str) -> str:
    return tr("raw bytes") if kind == "bytes" else tr(kind.replace("_", " "))


def kind_words(variable: Variable) -> str:
    """With its size or its decimals."""
    return kind_in_words(variable).replace(variable.kind, kind_name(variable.kind), 1)


class VariableModel(QAbstractTableModel):
    """`memory` is what the terminal is known to hold, from address 0."""

    named = Signal(int, str)  # an address, and the name that was typed in its row

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.takes_names = False
        self.rows: Sequence[Variable] = []
        self.memory, self.page_names = b"", dict[int, str]()

    def list(self, rows: Sequence[Variable]) -> None:
        self.beginResetModel()
        self.rows = rows
        self.endResetModel()

    def held(self, variable: Variable) -> bytes:
        return self.memory[2 * variable.address :][: 2 * variable.words].ljust(2 * variable.words, b"\0")

    def use(self, variable: Variable) -> str:
        pages = ", ".join(f"{page} {self.page_names.get(page, '')}".strip() for page in variable.pages)
        return " · ".join(filter(None, [", ".join(map(tr, variable.uses)), pages])) or tr("added by hand")

    def rowCount(self, parent: _Index = _TOP) -> int:
        return len(self.rows)

    def columnCount(self, parent: _Index = _TOP) -> int:
        return USE + 1

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        titles = tr("Address"), tr("Name"), tr("Value"), tr("Kind"), tr("Used by, pages")
        return (
            titles[section]
            if role == _Role.DisplayRole and orientation == Qt.Orientation.Horizontal
            else None
        )

    def flags(self, index: _Index) -> Qt.ItemFlag:
        is_name = index.column() == NAME and self.takes_names
        return super().flags(index) | (Qt.ItemFlag.ItemIsEditable if is_name else Qt.ItemFlag.NoItemFlags)

    def setData(self, index: _Index, value: Any, role: int = _Role.EditRole) -> bool:
        if (name := value.strip()) != (variable := self.rows[index.row()]).name:
            self.named.emit(variable.address, name)
        return True

    def data(self, index: _Index, role: int = _Role.DisplayRole) -> Any:
        if role == _Role.EditRole:
            return self.rows[index.row()].name
        if role == _Role.ToolTipRole and index.column() == NAME and self.takes_names:
            return tr("Double-click to name this variable")
        if role not in (_Role.DisplayRole, _Role.ToolTipRole):
            return code_font() if role == _Role.FontRole and index.column() == ADDRESS else None
        variable, column = self.rows[index.row()], index.column()
        if column == VALUE:
            text = one_line(variable.show(self.held(variable))[:200])
        elif column == NAME:
            text = one_line(variable.name)
        elif column == ADDRESS:
            text = f"{variable.address:04X}"
        else:
            text = self.use(variable) if column == USE else kind_words(variable)
        return text if role == _Role.DisplayRole else plain_tooltip(text)


class VariableEditor(QWidget):
    """A decimal, a text or an icon, whichever the project shows."""

    def __init__(self, services: Services) -> None:
        super().__init__()
        self.services, self._loading = services, Latest(self, services)
        self.variable: Variable | None = None
        self.text, self.icons = named(QLineEdit(), tr("Value")), combo_box(tr("The icon to show"))
        self.icons.setIconSize(QSize(40, 28))
        self.write_button = main_button(tr("Write"), tr("Write this value to the screen"), self._write)
        self.problem = Note()
        column(self, row(tr("Value"), self.text, self.icons, self.write_button), self.problem)
        self.text.returnPressed.connect(self._write)
        self.icons.activated.connect(self._icon_chosen)
        self.choose(None, None)

    def choose(self, variable: Variable | None, project: ProjectView | None) -> None:
        self.variable = variable
        self.setEnabled(variable is not None)
        self.text.setText("")  # clear() counts as typing, and `follow` would then leave the box blank
        self.problem.say("")
        self.icons.clear()
        self._loading.cancel()
        self.icons.setVisible(bool(variable and variable.icons))
        if variable and project and variable.icons:
            palette, size = self.services.family.screen_palette, self.icons.iconSize()
            for value in variable.icons:
                self.icons.addItem(str(value), value)

            def make(report: Report) -> list[QImage]:
                pictures = (project.icon_picture(*icon) for icon in variable.icons.values())
                return [
                    QImage() if each is None else thumbnail(to_qimage(palette.to_rgb(each)), size)
                    for each in pictures
                ]

            self._loading.start(make, self._show_icons)

    def _show_icons(self, images: Sequence[QImage]) -> None:
        for index, image in enumerate(images):
            self.icons.setItemIcon(index, QIcon(QPixmap.fromImage(image)))

    def follow(self, held: bytes) -> None:
        """Show the live value, unless the user is changing it."""
        if (
            self.variable
            and not self.text.isModified()
            and (text := self.variable.show(held)) != self.text.text()
        ):
            self.text.setText(text)
            self.icons.setCurrentIndex(self.icons.findData(self.variable.decode(held)))

    def _icon_chosen(self) -> None:
        self.text.setText(str(self.icons.currentData()))
        self._write()

    def _write(self) -> None:
        variable, variables = self.variable, self.services.family.variables
        assert variable and variables
        try:
            variable.encode(value := variable.parse(self.text.text()))
        except InputError as error:
            return self.problem.say(error, error=True)
        self.problem.say("")
        self.services.line.run(
            variables.write(variable, value),
            "",
            while_alive(self, lambda _: self.text.setModified(False)),
            while_alive(self, lambda error: self.problem.say(error, error=True)),
        )
