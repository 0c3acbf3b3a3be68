"""The editor of a repeated field: a table with a row for each item."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractItemModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QHeaderView,
    QLineEdit,
    QPushButton,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ...protocol.commands.fields import Choice, Colour, Group, Int, Repeat, Values
from ...protocol.errors import InputError
from ...protocol.i18n import tr
from ..common.plain import error_colour, plain_label, plain_tooltip
from .colour import swatch
from .editors import Editor, axes_of, caption, choice_box, placed, swatch_for
from .number import first_value, need_number, range_hint, spell

Index = QModelIndex | QPersistentModelIndex
_VISIBLE_ROWS = 4


def _shown(part: Int, number: int) -> str:
    if isinstance(part, Colour) or (isinstance(part, Choice) and number in part.options):
        return part.describe(number)
    return spell(part, int(number))


def _read(part: Int, text: str) -> int:
    names = {part.describe(number): number for number in part.options} if isinstance(part, Choice) else {}
    return part.check(names[text] if text in names else need_number(text, part.label))


class _Cells(QStyledItemDelegate):
    """A list for a choice and a plain line for a number; either takes effect as it is edited."""

    def __init__(self, parts: Sequence[Int], parent: QWidget) -> None:
        super().__init__(parent)
        self.parts = parts

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        part = self.parts[index.column()]
        editor = choice_box(part) if isinstance(part, Choice) else QLineEdit()
        editor.setParent(parent)
        edited = editor.activated if isinstance(editor, QComboBox) else editor.textEdited
        edited.connect(lambda: self.commitData.emit(editor))
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if isinstance(editor, QComboBox):
            editor.setCurrentText(index.data())
        elif isinstance(editor, QLineEdit) and editor.text() != index.data():
            editor.setText(index.data())

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        assert isinstance(editor, QComboBox | QLineEdit)
        model.setData(index, editor.currentText() if isinstance(editor, QComboBox) else editor.text())


class RowsEditor(Editor):
    wide = True

    def __init__(self, field: Repeat, colours: tuple[int, int] | None) -> None:
        super().__init__(field)
        self.repeat, self.colours = field, colours
        self.parts = field.item.parts if isinstance(field.item, Group) else (field.item,)
        self.axes = axes_of(self.parts)
        self.table = table = QTableWidget(0, len(self.parts))
        table.setAccessibleName(field.label)
        table.setHorizontalHeaderLabels([part.label for part in self.parts])
        table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        table.horizontalHeader().setMinimumSectionSize(30)
        height = self.fontMetrics().height() + 6
        table.verticalHeader().setMinimumSectionSize(height)
        table.verticalHeader().setDefaultSectionSize(height)
        table.setFixedHeight(_VISIBLE_ROWS * height + table.horizontalHeader().sizeHint().height() + 4)
        table.setTabKeyNavigation(False)
        table.setItemDelegate(_Cells(self.parts, table))
        self.title = plain_label(wrap=False)
        self.add, self.remove = QPushButton(tr("Add row")), QPushButton(tr("Remove row"))
        self.add.setToolTip(tr("Add a row at the end"))
        self.remove.setToolTip(tr("Remove the selected rows, or else the last"))
        top = QHBoxLayout()
        top.addWidget(self.title, 1)
        top.addWidget(self.add)
        top.addWidget(self.remove)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addLayout(top)
        layout.addWidget(table)
        self.enter([self._new_row() for _ in range(field.least)])
        self._next = 0  # the row that the canvas fills next
        table.itemChanged.connect(self._edited)
        self.add.clicked.connect(self._add)
        self.remove.clicked.connect(self._remove)

    def value(self, earlier: Values) -> tuple[Any, ...]:
        items = []
        for number, row in enumerate(self.entered(), 1):
            try:
                item = tuple(_read(part, text) for part, text in zip(self.parts, row, strict=True))
            except InputError as error:
                raise InputError(tr("Row {number}: {problem}", number=number, problem=error)) from None
            items.append(item if isinstance(self.repeat.item, Group) else item[0])
        self.repeat.encode({self.repeat.name: items})  # checks their number
        return tuple(items)

    def set_value(self, value: Sequence[Any]) -> None:
        rows = value if isinstance(self.repeat.item, Group) else [[item] for item in value]
        self.enter([[_shown(part, n) for part, n in zip(self.parts, row, strict=True)] for row in rows])

    def entered(self) -> list[list[str]]:
        columns = range(len(self.parts))
        cell = self.table.model().index
        return [[cell(row, column).data() for column in columns] for row in range(self.table.rowCount())]

    def enter(self, entered: Sequence[Sequence[str]]) -> None:
        self.table.blockSignals(True)
        self.table.setRowCount(len(entered))
        for row, texts in enumerate(entered):
            for column, text in enumerate(texts):
                self.table.setItem(row, column, item := QTableWidgetItem(text))
                self._mark(item)
        self.table.blockSignals(False)
        self._next = len(entered)
        self.title.setText(f"{caption(self.field)} ({len(entered)})")
        self.remove.setEnabled(bool(entered))
        self.changed.emit()

    def kind(self) -> str:
        # Choices are held by their names, which change with the language.
        names = [_shown(part, part.low) if isinstance(part, Choice) else part.name for part in self.parts]
        return "rows of " + " ".join(names)

    def place(self, numbers: Sequence[int]) -> None:
        """Fill the rows that the form started with, and then add more."""
        rows, at = self.entered(), self._next
        if at >= len(rows):
            rows.append(list(rows[-1]) if rows else self._new_row())
        for column, number in placed(self.parts, numbers).items():
            rows[at][column] = str(number)
        self.enter(rows)
        self._next = at + 1
        self.table.scrollTo(self.table.model().index(at, 0))

    def follow(self, colours: tuple[int, int]) -> None:
        self.colours = colours

    def _new_row(self) -> list[str]:
        return [
            _shown(part, swatch_for(part, self.colours) if isinstance(part, Colour) else first_value(part))
            for part in self.parts
        ]

    def _add(self) -> None:
        waiting = self._next
        self.enter([*self.entered(), self._new_row()])
        self._next = waiting
        self.table.setCurrentCell(self.table.rowCount() - 1, 0)

    def _remove(self) -> None:
        gone = {index.row() for index in self.table.selectedIndexes()} or {self.table.rowCount() - 1}
        self.table.clearSelection()
        self.enter([row for number, row in enumerate(self.entered()) if number not in gone])

    def _edited(self, item: QTableWidgetItem) -> None:
        self.table.blockSignals(True)
        self._mark(item)
        self.table.blockSignals(False)
        if self.parts[item.column()].axis:
            self._next = max(self._next, item.row() + 1)
        self.changed.emit()

    def _mark(self, item: QTableWidgetItem) -> None:
        part = self.parts[item.column()]
        try:
            number = _read(part, item.text())
        except InputError as error:
            item.setForeground(error_colour())
            item.setToolTip(plain_tooltip(str(error)))
            item.setIcon(QIcon())
            return
        item.setData(Qt.ItemDataRole.ForegroundRole, None)
        item.setToolTip("" if isinstance(part, Choice) else plain_tooltip(range_hint(part)))
        if isinstance(part, Colour):
            item.setIcon(swatch(part.palette, number))
