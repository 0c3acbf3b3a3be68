"""The window in which touch areas and icons are drawn on their pages."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QCloseEvent, QUndoGroup
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QComboBox,
    QHBoxLayout,
    QInputDialog,
    QListWidget,
    QSpinBox,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from ...protocol.errors import InputError
from ...protocol.formats.touchmap.files import MAX_NUMBER
from ...protocol.formats.touchmap.records import Rect
from ...protocol.formats.touchmap.sheets import parse_pages
from ...protocol.i18n import tr
from ..common.editing import EditorWindow, Keys
from ..common.layout import named, row
from ..common.page_list import PageList
from ..common.plain import plain_label
from .document import Document
from .open_maps import OpenMaps
from .page_view import Box, PageView
from .table import RecordTable

_LISTED_PROBLEMS = 200
_NUMBER = Qt.ItemDataRole.UserRole


class MapEditor(EditorWindow):
    def __init__(self, parent: QWidget, maps: OpenMaps) -> None:
        super().__init__(parent, 1300, 640)
        self.maps = maps
        self._history = QUndoGroup(self)
        self.kind = named(QComboBox(), tr("What to edit"))
        self.page = QSpinBox(maximum=MAX_NUMBER)
        self.page.setKeyboardTracking(False)
        self.pages = PageList(maps.services)
        self.view = PageView(maps.services.family.size)
        self.table = RecordTable(maps.areas)
        self.problems = named(QListWidget(), tr("Warnings"))
        self.problems.setWordWrap(True)
        for document in maps.documents:
            self.kind.addItem(tr(document.kind.title))
            self._history.addStack(document.history)
            document.changed.connect(self._refresh)
            document.checked.connect(self._show_problems)
        self._add_commands()
        self._lay_out()

        maps.pictures_changed.connect(self.pages.forget)
        maps.pictures_changed.connect(self._turn_page)
        maps.opened.connect(self.show_document)
        self.kind.currentIndexChanged.connect(self._turn_page)
        self.page.valueChanged.connect(self._turn_page)
        self.pages.currentItemChanged.connect(lambda item: item and self.page.setValue(item.data(_NUMBER)))
        self.problems.currentItemChanged.connect(self._go_to_problem)
        self.table.selectionModel().selectionChanged.connect(self._show_boxes)
        self.table.records.refused.connect(self.say)
        self.view.picked.connect(self.table.choose)
        self.view.drawn.connect(self._add)
        self.view.moved.connect(self._move)
        self._turn_page()

    @property
    def document(self) -> Document:
        return self.maps.documents[self.kind.currentIndex()]

    def _add_commands(self) -> None:
        maps, files, edits, add = self.maps, self.file_menu, self.edit_menu, self.command
        add(files, tr("New"), lambda: maps.new(self.document), Keys.New)
        add(files, tr("Open…"), lambda: maps.open(self.document), Keys.Open, tool=True)
        add(files, tr("Save"), lambda: maps.save(self.document), Keys.Save, tool=True)
        add(files, tr("Save as…"), lambda: maps.save(self.document, ask=True), "Ctrl+Shift+S")
        files.addSeparator()
        add(files, tr("Import CSV…"), lambda: maps.open(self.document, as_csv=True))
        add(files, tr("Export CSV…"), lambda: maps.export_csv(self.document))
        add(files, tr("Export C header…"), maps.export_header)
        files.addSeparator()
        add(files, tr("Pages from folder…"), maps.choose_pictures, tool=True)
        self.tools.addSeparator()
        self.add_undo(self._history)
        self.tools.addSeparator()
        edits.addSeparator()
        add(edits, tr("Add"), lambda: self._add((10, 10, 89, 49)), "Ins", tool=True)
        self._delete = add(edits, tr("Delete"), self._remove, Keys.Delete, tool=True)
        self._copy = add(edits, tr("Copy to pages…"), self._copy_to_pages, "Ctrl+D", tool=True)
        self.tools.addSeparator()
        self._try = add(files, tr("Try it"), self.try_out, "F5", tool=True)
        self._download = add(files, tr("Download"), maps.download, "F8", tool=True)
        files.addSeparator()
        add(files, tr("Close"), self.close, Keys.Close)

    def _lay_out(self) -> None:
        left, middle, right = (QVBoxLayout() for _ in range(3))
        left.addWidget(self.kind)
        left.addLayout(row(tr("Page"), self.page))
        left.addWidget(self.pages)
        self.pages.setFixedWidth(self.pages.gridSize().width() + 22)
        middle.addWidget(self.view, 1)
        hint = tr(
            "Drag to draw a box (with Shift, on top of another). Drag a box to move it, "
            "or its edge to resize it. Arrow keys move the selection; Shift resizes, Ctrl takes ten dots."
        )
        middle.addWidget(plain_label(hint))
        right.addWidget(self.table, 3)
        right.addWidget(plain_label(tr("Warnings")))
        right.addWidget(self.problems, 1)
        splitter = QSplitter(childrenCollapsible=False)
        for column in middle, right:
            column.setContentsMargins(0, 0, 0, 0)
            splitter.addWidget(holder := QWidget())
            holder.setLayout(column)
        splitter.setSizes([530, 610])
        splitter.setStretchFactor(0, 1)
        self.body.addLayout(across := QHBoxLayout())
        across.addLayout(left)
        across.addWidget(splitter, 1)
        for pair in pairwise((self.kind, self.page, self.pages, self.view, self.table, self.problems)):
            self.setTabOrder(*pair)

    def finish_typing(self) -> None:
        if cell := self.table.indexWidget(self.table.currentIndex()):
            self.table.commitData(cell)
            self.table.closeEditor(cell, QAbstractItemDelegate.EndEditHint.NoHint)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.finish_typing()
        event.setAccepted(self.maps.settle())

    def try_out(self) -> None:
        self.maps.try_out(self.page.value())
        self.hide()  # it would cover the canvas; the panel brings it back as it was

    # Showing

    def show_document(self, document: Document) -> None:
        self.kind.setCurrentIndex(self.maps.documents.index(document))
        used = {page for page in map(document.kind.page, document.records) if page is not None}
        if used and self.page.value() not in used:
            self.page.setValue(min(used))

    def _turn_page(self) -> None:
        picture = self.maps.picture(self.page.value())
        self.view.show_picture(
            None if picture is None else self.maps.services.family.screen_palette.to_rgb(picture)
        )
        self._history.setActiveStack(self.document.history)
        self._refresh()
        self._show_problems()

    def _refresh(self) -> None:
        document, page = self.document, self.page.value()
        name = document.name + (" *" if document.modified else "")
        self.setWindowTitle(f"{name} – {tr(document.kind.title)}")
        self.table.show_page(document, page)
        self._try.setEnabled(bool(self.maps.areas.records))
        self._download.setEnabled(any(document.records for document in self.maps.documents))
        self._list_pages(Counter(map(document.kind.page, document.records)), page)
        self._show_boxes()

    def _list_pages(self, counts: Counter[int | None], current: int) -> None:
        """Items are reused: this also runs inside a click on one of them."""
        pages = sorted({*self.maps.pages(), *(page for page in counts if page is not None), current})
        names = {
            page: (f"({counts[page]}) " if counts[page] else "") + self.maps.name(page) for page in pages
        }
        with QSignalBlocker(self.pages):
            if names.keys() <= self.pages.rows.keys():
                self.pages.rename(names)
            else:
                self.pages.fill(names, self.maps.picture)
            self.pages.mark(current)

    def _show_boxes(self) -> None:
        document, chosen = self.document, self.table.chosen()
        doubtful = {problem.row for problem in document.problems}
        records = {row: document.records[row] for row in self.table.records.rows}
        boxes = {
            row: Box(record.rect, document.kind.label(row, record), row in doubtful)
            for row, record in records.items()
        }
        self.view.show_boxes(boxes, chosen)
        self._delete.setEnabled(bool(chosen))
        self._copy.setEnabled(bool(boxes))

    def _show_problems(self) -> None:
        problems = self.document.problems
        texts = [problem.text for problem in problems[:_LISTED_PROBLEMS]] or [tr("No warnings.")]
        if len(problems) > _LISTED_PROBLEMS:
            texts.append(tr("… and {count} more.", count=len(problems) - _LISTED_PROBLEMS))
        if texts != [self.problems.item(line).text() for line in range(self.problems.count())]:
            with QSignalBlocker(self.problems):
                self.problems.clear()
                self.problems.addItems(texts)
        self._show_boxes()

    def _go_to_problem(self) -> None:
        document, line = self.document, self.problems.currentRow()
        if 0 <= line < len(document.problems) and (row := document.problems[line].row) < len(
            document.records
        ):
            self.page.setValue(document.kind.page(document.records[row]) or 0)
            self.table.choose({row})

    # Editing

    def _add(self, rect: Rect) -> None:
        document = self.document
        document.edit((*document.records, document.kind.new(document.records, self.page.value(), rect)))
        self.table.choose({len(document.records) - 1})
        self.view.setFocus()

    def _move(self, rects: dict[int, Rect]) -> None:
        self.document.update(
            {row: replace(self.document.records[row], rect=rect) for row, rect in rects.items()}
        )

    def _remove(self) -> None:
        self.document.edit(self.document.kind.without(self.document.records, self.table.chosen()))
        self.table.choose(())

    def _copy_to_pages(self) -> None:
        document, rows = self.document, sorted(self.table.chosen()) or self.table.records.rows
        prompt = tr("Boxes to copy: {count}. To which pages? For example: 2, 5-8", count=len(rows))
        answer, accepted = QInputDialog.getText(self, tr("Copy to pages…"), prompt)
        if not accepted:
            return
        try:
            pages = parse_pages(answer)
            if len(document.records) + len(rows) * len(pages) > document.kind.limit:
                problem = tr(
                    "That would make over {limit} records; copy to fewer pages.", limit=document.kind.limit
                )
                raise InputError(problem)
        except InputError as error:
            self.say(error)
            return
        present = set(document.records)
        copies = (document.kind.on_page(document.records[row], page) for page in pages for row in rows)
        new = [copy for copy in copies if copy not in present]
        document.edit((*document.records, *new))
        self.say(tr("Copies made: {count}.", count=len(new)))
