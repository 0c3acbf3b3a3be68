"""A running project: its pages, where their controls lie, and its variables with their live values."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from PySide6.QtCore import QEvent, QModelIndex, QPoint, Qt, QTimer
from PySide6.QtWidgets import QLineEdit, QSplitter, QTreeView

from ....protocol.commands.fields import Values
from ....protocol.errors import InputError
from ....protocol.families.base.variables import KINDS, NUMBERS, Outline, ProjectView, Variable, Variables
from ....protocol.i18n import tr
from ....protocol.textfile import parse_number
from ...common.drops import FileDrops
from ...common.layout import EmptyHint, button, check_box, column, combo_box, elastic, named, row
from ...common.page_list import PageList
from ...common.plain import Note
from ...services import Services
from ..base import Panel
from ..project.page_pictures import are_pictures, put_pictures
from .sweep import Sweep
from .variable_table import NAME, VariableEditor, VariableModel, kind_name

if TYPE_CHECKING:
    from .plot import Recording, VariablePlot

_TICK = 100  # ms
_POLL_EVERY = 4  # ticks
_SECTION = "Variables"


def _unnamed(variable: Variable) -> Variable:
    return replace(variable, name="")


class VariablesPanel(Panel):
    def __init__(self, services: Services) -> None:
        super().__init__(services)
        self.project: ProjectView | None = None
        self.page, self._ticks = -1, 0
        self._outlines: list[Outline] = []
        self._chosen: Outline | None = None
        self.added = self._remembered()
        self.open_button = button(tr("Open project…"), tr("Run a DWIN_SET folder"), services.project.choose)
        self.outline = check_box(tr("Outline controls"), tr("A click on the canvas then says what one is"))
        self.poll = check_box(tr("Poll"), tr("Keep reading the listed variables from a real screen"))
        self.pages, self.about = PageList(services, one_row=True), Note()
        self.search = named(QLineEdit(placeholderText=tr("Filter"), clearButtonEnabled=True), tr("Filter"))
        self.this_page = check_box(tr("This page only"), tr("List only what the page on the canvas uses"))
        self.model, self.editor = VariableModel(self), VariableEditor(services)
        self.table = table = named(QTreeView(rootIsDecorated=False, uniformRowHeights=True), tr("Variables"))
        table.setModel(self.model)
        for place, width in enumerate((62, 84, 72, 100)):
            table.setColumnWidth(place, width)
        EmptyHint(table, tr("Open a project, or drop its folder here.\nWithout one, add addresses below."))
        self.address = named(QLineEdit(placeholderText=tr("Address, in hex")), tr("Address"))
        self.kind = combo_box(tr("How the address is read"))
        for kind in KINDS:
            self.kind.addItem(kind_name(kind), kind)
        self.add_button = button(tr("Add"), tr("List this address too"), self._add)
        self.remove_button = button(tr("Remove"), tr("Take an added address off the list"), self._remove)
        self.sweep = Sweep(services)
        self.plotted = check_box(tr("Plot"), tr("Draw this variable over time"))
        self.plot: VariablePlot | None = None
        self._split = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=6)
        self._split.addWidget(elastic(table, 90))
        column(
            self,
            row(self.open_button, None, self.outline),
            self.pages,
            self.about,
            row(self.search, self.this_page, self.poll),
            self._split,
            self.editor,
            row(self.sweep, self.plotted),
            row(self.address, self.kind, self.add_button, self.remove_button),
            margin=8,
        ).setStretchFactor(self._split, 1)
        self.plotted.clicked.connect(self._plot_chosen)
        FileDrops(self.pages.viewport(), self._replace_page, placed=True, wanted=are_pictures)
        self.model.named.connect(self._name)
        self.pages.chosen.connect(self._show_page)
        self.outline.toggled.connect(self._page_turned)
        self.search.textChanged.connect(self._list)
        self.this_page.toggled.connect(self._list)
        self.address.returnPressed.connect(self._add)
        table.selectionModel().currentRowChanged.connect(self._row_chosen)
        table.activated.connect(self._activated)
        self._timer = QTimer(self, interval=_TICK)
        self._timer.timeout.connect(self.refresh)
        self._timer.start()
        self._list()

    @property
    def _variables(self) -> Variables:
        assert self.services.family.variables
        return self.services.family.variables

    def _replace_page(self, paths: list[Path], at: QPoint) -> None:
        put_pictures(self.services, paths, self.pages.number_at(at), lambda page: None)

    # Following the screen

    def refresh(self) -> None:
        if not self.isVisible() or not self.services.family.variables:
            return
        words = len(self._variables.addresses)
        found = self.services.project.look(
            lambda runs: (runs.running_project, runs.page, runs.memory(0, words))
        )
        if found is None:
            return
        project, page, memory = found
        if project is not self.project and self.table.state() != QTreeView.State.EditingState:
            self.project, self.page, self.model.page_names = project, -1, project.page_names()
            self.model.takes_names = self.services.project.draft is not None
            self.pages.fill(self.model.page_names, project.page_picture)
            self.pages.setVisible(bool(self.model.page_names))
            self._list()
        if page != self.page:
            self.page = page
            self.pages.mark(page)
            self._page_turned()
            if self.this_page.isChecked():
                self._list()
        if memory != self.model.memory:
            self.model.memory = memory
            self.table.viewport().update()
        self._follow_chosen()
        self._ticks += 1
        if self.poll.isChecked() and self._ticks % _POLL_EVERY == 0:
            self.services.line.watch(self._variables.read_all(self._in_view()))

    def _follow_chosen(self) -> None:
        if variable := self.editor.variable:
            self.editor.follow(held := self.model.held(variable))
            self.sweep.follow(held)

    def _in_view(self) -> Sequence[Variable]:
        first, last = (
            self.table.indexAt(QPoint(1, y)).row() for y in (1, self.table.viewport().height() - 2)
        )
        return self.model.rows[max(first, 0) : last + 1 or None]

    def showEvent(self, event: QEvent) -> None:
        self.refresh()
        self._page_turned()

    def hideEvent(self, event: QEvent) -> None:
        self.services.views.outline.emit((), None)

    # Pages and their controls

    def _show_page(self, page: int) -> None:
        self.services.line.send([self._variables.show_page(page)])
        self.pages.mark(self.page)  # until the screen has turned

    def _page_turned(self) -> None:
        self._outlines = self.project.outlines(self.page) if self.project and self.outline.isChecked() else []
        self._point_at(None)

    def _point_at(self, outline: Outline | None) -> None:
        self._chosen = outline
        self.about.say((outline and "{}  ({}, {}) – ({}, {})".format(outline.words, *outline.rect)) or "")
        self.services.views.outline.emit(self._outlines, outline and outline.rect)

    def drawn(self, values: Values) -> None:
        """The smallest control under the click; another click goes to the next that lies there."""
        x, y = values["at"]
        hit = [
            each
            for each in self._outlines
            if each.rect[0] <= x <= each.rect[2] and each.rect[1] <= y <= each.rect[3]
        ]
        hit.sort(key=lambda each: (each.rect[2] - each.rect[0]) * (each.rect[3] - each.rect[1]))
        outline = hit[(hit.index(self._chosen) + 1) % len(hit) if self._chosen in hit else 0] if hit else None
        if outline and outline.address is not None:
            self.search.clear()
            self.select(outline.address)
        self._point_at(outline)

    # The list

    def _list(self) -> None:
        wanted, page, chosen = self.search.text().casefold().split(), self.page, self.editor.variable
        listed = [
            each
            for each in (self.project.listed_variables() if self.project else ())
            if page in each.pages or not self.this_page.isChecked()
        ]
        names = {each.address: each.name for each in listed}
        added = [replace(each, name=names.get(each.address, "")) for each in self.added]
        # An added address that has been named is in both lists, and the added row knows its kind.
        listed = [each for each in listed if each.uses or each.address not in {a.address for a in added}]
        rows = sorted([*listed, *added], key=lambda each: each.address)
        if self.plot:
            self.plot.follow_project(rows)
        words = (
            f"0x{each.address:04x} {each.name} {kind_name(each.kind)} {self.model.use(each)}".casefold()
            for each in rows
        )
        self.model.list(
            [each for each, text in zip(rows, words, strict=True) if all(word in text for word in wanted)]
        )
        if not (chosen and self._select_row(chosen)):
            self._row_chosen(QModelIndex())

    def _select_row(self, variable: Variable) -> bool:
        if found := _unnamed(variable) in (rows := [*map(_unnamed, self.model.rows)]):
            self.table.setCurrentIndex(self.model.index(rows.index(_unnamed(variable)), 0))
        return found

    def select(self, address: int) -> None:
        if found := [place for place, each in enumerate(self.model.rows) if each.address == address]:
            self.table.setCurrentIndex(self.model.index(found[0], 0))

    def _row_chosen(self, index: QModelIndex) -> None:
        variable = self.model.rows[index.row()] if index.isValid() else None
        self.remove_button.setEnabled(variable is not None and _unnamed(variable) in self.added)
        if variable != self.editor.variable or variable is None:
            self.editor.choose(variable, self.project)
            self.sweep.choose(variable)
        self._follow_chosen()
        self._follow_plot()
        if variable:
            self._point_at(next((each for each in self._outlines if each.address == variable.address), None))

    def _activated(self, index: QModelIndex) -> None:
        if index.column() != NAME or not self.model.takes_names:
            self._edit()
        elif self.table.state() != QTreeView.State.EditingState:
            self.table.edit(index)

    def _name(self, address: int, name: str) -> None:
        try:
            self.services.project.edit(
                tr("Name a variable"), lambda project: project.name_variable(address, name)
            )
        except InputError as error:
            self.services.complain(error)

    def _edit(self) -> None:
        self.editor.text.setFocus()
        self.editor.text.selectAll()

    def _add(self) -> None:
        try:
            variable = self._typed(self.address.text(), self.kind.currentData())
        except InputError as error:
            return self.services.complain(error)
        self.address.clear()
        self.search.clear()
        self._keep([*(each for each in self.added if each != variable), variable])
        self._select_row(variable)
        self._edit()

    def _remove(self) -> None:
        if variable := self.editor.variable:
            self._keep([each for each in self.added if each != _unnamed(variable)])

    def _typed(self, text: str, kind: str) -> Variable:
        address = parse_number("0x" + text.strip().lower().removeprefix("0x"))
        if address is None:
            raise InputError(tr("Write the address in hex, such as 1000."))
        self._variables.check(variable := Variable(address, kind), 1)
        return variable

    def _keep(self, added: list[Variable]) -> None:
        self.added = added
        self.services.settings.set(_SECTION, "added", [f"{each.address:04X} {each.kind}" for each in added])
        self._list()

    def _remembered(self) -> list[Variable]:
        added = []
        for entry in self.services.settings.get(_SECTION, "added", list[str]()):
            with suppress(InputError):
                added.append(self._typed(*entry.partition(" ")[::2]))
        return added

    # The plot

    def _make_plot(self, recording: "Recording | None" = None) -> "VariablePlot":
        from .plot import VariablePlot

        self.plot = plot = VariablePlot(self.services, recording)
        self._split.addWidget(plot)
        self._split.setSizes([2000, 3000])  # only their ratio counts
        plot.changed.connect(self._follow_plot)
        return plot

    def _plot_chosen(self, wanted: bool) -> None:
        if variable := self.editor.variable:
            plot = self.plot or self._make_plot()
            try:
                plot.add(variable) if wanted else plot.remove(variable)
            except InputError as error:
                self.services.complain(error)
        self._follow_plot()

    def _follow_plot(self) -> None:
        variable, plot = self.editor.variable, self.plot
        self.plotted.setEnabled(variable is not None and variable.kind in NUMBERS)
        self.plotted.setChecked(bool(variable and plot and plot.shows(variable)))
        if plot:
            plot.setVisible(bool(plot.variables))

    def state(self) -> object:
        recording = self.plot.recording if self.plot and self.plot.variables else None
        return *(box.isChecked() for box in (self.outline, self.poll, self.this_page)), recording

    def restore(self, state: object) -> None:
        *boxes, recording = cast(Sequence[Any], state)
        for box, checked in zip((self.outline, self.poll, self.this_page), boxes, strict=True):
            box.setChecked(checked)
        with suppress(InputError):  # this model has fewer addresses
            if recording:
                for trace in recording.traces.values():
                    self._variables.check(trace.variable, trace.variable.words)
                self._make_plot(recording)
