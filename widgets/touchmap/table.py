"""The records of one page as a table whose cells can be edited."""

from collections.abc import Collection

from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
    Signal,
)
from PySide6.QtWidgets import QTableView

from ...protocol.errors import InputError
from ...protocol.i18n import tr
from .document import Document

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole


class _Records(QAbstractTableModel):
    refused = Signal(object)

    def __init__(self, parent: QTableView, document: Document) -> None:
        super().__init__(parent)
        self.document = document
        self.rows: list[int] = []  # of the records shown

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.document.kind.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> object:
        if role != Role.DisplayRole:
            return None
        if orientation == Qt.Orientation.Vertical:
            return self.rows[section] if section < len(self.rows) else None
        return tr(self.document.kind.columns[section].title)

    def data(self, index: Index, role: int = Role.DisplayRole) -> object:
        if role not in (Role.DisplayRole, Role.EditRole) or self.rows[index.row()] >= len(
            self.document.records
        ):
            return None
        column = self.document.kind.columns[index.column()]
        text = column.text(self.document.records[self.rows[index.row()]])
        return text or ("–" if role == Role.DisplayRole and column.field != "name" else "")

    def setData(self, index: Index, value: str, role: int = Role.EditRole) -> bool:
        row, column = self.rows[index.row()], self.document.kind.columns[index.column()]
        try:
            self.document.update({row: column.changed(self.document.records[row], value)})
        except InputError as error:
            self.refused.emit(error)
            return False
        return True


class RecordTable(QTableView):
    """Its selection is the editor's selection."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.records = _Records(self, document)
        self.setModel(self.records)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setAccessibleName(tr("Records on this page"))
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setHighlightSections(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self._fit_columns()

    def _fit_columns(self) -> None:
        for number, column in enumerate(self.records.document.kind.columns):
            texts = tr(column.title), "0x0000" if column.field == "code" else "65535"
            self.setColumnWidth(number, max(map(self.fontMetrics().horizontalAdvance, texts)) + 14)

    def show_page(self, document: Document, page: int) -> None:
        model, rows = self.records, document.rows_on(page)
        if (document, rows) != (model.document, model.rows):
            other = document is not model.document
            model.beginResetModel()
            model.document, model.rows = document, rows
            model.endResetModel()
            if other:
                self._fit_columns()
        self.viewport().update()

    def chosen(self) -> set[int]:
        return {self.records.rows[index.row()] for index in self.selectionModel().selectedRows()}

    def choose(self, rows: Collection[int]) -> None:
        selection, flags = QItemSelection(), QItemSelectionModel.SelectionFlag
        column = max(0, self.currentIndex().column())
        for line, row in enumerate(self.records.rows):
            if row in rows:
                selection.select(index := self.records.index(line, column), index)
        if not selection.isEmpty():
            self.selectionModel().setCurrentIndex(first := selection.indexes()[0], flags.NoUpdate)
            self.scrollTo(first)
        self.selectionModel().select(selection, flags.ClearAndSelect | flags.Rows)
