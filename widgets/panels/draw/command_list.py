"""Named lists of commands, sent one after the other with a delay after each."""

import json
from typing import NamedTuple

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from ....protocol.commands.table import Frame
from ....protocol.errors import DwinError, InputError
from ....protocol.i18n import tr
from ....protocol.textfile import parse_number
from ...common.callbacks import while_alive
from ...common.layout import button, check_box, column, combo_box, elastic, main_button, named, row
from ...common.plain import Note, error_colour, plain_label
from ...services import Services, Task
from ...theme import code_font
from ..base import Panel
from .custom import frames_of

HEX, DELAY, MEANING = range(3)
MAX_DELAY = 86_400_000  # ms
_USUAL_DELAY = "100"
_LONGEST_MEANING = 120
_SECTION = "Command lists"


class Entry(NamedTuple):
    """As it was typed, so that a half-made one is kept too."""

    hex: str = ""
    delay: str = _USUAL_DELAY
    is_on: bool = True


class Step(NamedTuple):
    row: int
    frames: list[Frame]
    delay: int


class CommandListPanel(Panel):
    """Every edit is kept at once. The table always ends in an empty row, for the next command."""

    def __init__(self, services: Services) -> None:
        super().__init__(services)
        self._steps: list[Step] = []  # empty unless it is running
        self._at, self._name, self._is_whole = 0, "", True
        self._task: Task | None = None
        self._options = services.family.options
        self._timer = QTimer(self, singleShot=True, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._send_next)
        self.names = combo_box(tr("The list to show"))
        self.new = button(tr("New…"), tr("Start another list"), self._new)
        self.delete = button(tr("Delete"), tr("Delete this list"), self._delete)
        self.table = table = named(QTableWidget(0, MEANING + 1), tr("Command list"))
        table.setHorizontalHeaderLabels([tr("Hex"), tr("Wait, ms"), tr("Meaning")])
        table.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        table.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        table.setEditTriggers(table.editTriggers() | QTableWidget.EditTrigger.SelectedClicked)
        table.setTabKeyNavigation(False)
        table.setCornerButtonEnabled(False)
        table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        table.horizontalHeader().setSectionResizeMode(DELAY, QHeaderView.ResizeMode.ResizeToContents)
        self.up = button(tr("Up"), tr("Move the row up"), lambda: self._move(-1))
        self.down = button(tr("Down"), tr("Move the row down"), lambda: self._move(1))
        self.remove = button(tr("Remove"), tr("Remove the row"), self._remove)
        self.send_row = button(tr("Send the row"), tr("Send only this row"), self._send_row)
        self.repeat = check_box(tr("Repeat"), tr("Start again after the last row, until stopped"))
        self.run = main_button(tr("Send the list"), tr("Send the ticked rows, or stop"), self._toggle)
        self.note = Note()
        hint = plain_label(tr("Type whole frames in hex, one row each. The wait follows its command."))
        hint.setProperty("muted", True)
        column(
            self,
            row(tr("List"), self.names, self.new, self.delete),
            hint,
            elastic(table, 120),
            row(self.up, self.down, self.remove, None, self.send_row),
            row(self.repeat, None, self.run),
            self.note,
            margin=8,
        )
        self._editors = self.names, self.new, self.delete, self.up, self.down, self.remove, self.send_row
        self._triggers = table.editTriggers()
        self.names.textActivated.connect(self._open)
        table.itemChanged.connect(self._edited)
        services.link_changed.connect(self._link_changed)
        self._open(services.settings.get(_SECTION, "shown", ""))

    # The lists

    def _lists(self) -> dict[str, str]:
        return self.services.settings.get(_SECTION, "lists", dict[str, str]())

    def _open(self, name: str) -> None:
        lists = self._lists() or {tr("List 1"): "[]"}
        self._name = name if name in lists else next(iter(lists))
        self.services.settings.set(_SECTION, "shown", self._name)
        self.names.clear()
        self.names.addItems(sorted(lists, key=str.casefold))
        self.names.setCurrentText(self._name)
        self.note.say("")
        try:
            self._fill([Entry(str(a), str(b), bool(c)) for a, b, c in json.loads(lists[self._name])])
        except (ValueError, TypeError, RecursionError):
            self._fill([])
            self.note.say(tr("This list is damaged in the settings file; an edit replaces it."), error=True)

    def _keep(self, name: str, entries: list[Entry]) -> None:
        text = json.dumps(entries, ensure_ascii=False)
        self.services.settings.set(_SECTION, "lists", self._lists() | {name: text})

    def _new(self) -> None:
        if name := (self.services.dialogs.ask_text(tr("Command list"), tr("Name"), "") or "").strip():
            if name not in self._lists():
                self._keep(name, [])
            self._open(name)

    def _delete(self) -> None:
        if self.services.dialogs.confirm(tr("Delete the list “{name}”?", name=self._name), tr("Delete")):
            left = {name: text for name, text in self._lists().items() if name != self._name}
            self.services.settings.set(_SECTION, "lists", left)
            self._open("")

    # The rows

    def _cell(self, number: int, place: int) -> QTableWidgetItem:
        item = self.table.item(number, place)
        assert item
        return item

    def entries(self) -> list[Entry]:
        entries = [
            Entry(
                self._cell(number, HEX).text(),
                self._cell(number, DELAY).text(),
                self._cell(number, HEX).checkState() == Qt.CheckState.Checked,
            )
            for number in range(self.table.rowCount())
        ]
        return entries[:-1] if entries[-1] == Entry() else entries

    def _fill(self, entries: list[Entry]) -> None:
        self.table.setRowCount(0)
        for entry in *entries, Entry():
            self._append(entry)
        self.table.setCurrentCell(0, HEX)

    def _append(self, entry: Entry) -> None:
        table, items = self.table, [QTableWidgetItem(text) for text in (entry.hex, entry.delay, "")]
        items[HEX].setFont(code_font())
        items[HEX].setCheckState(Qt.CheckState.Checked if entry.is_on else Qt.CheckState.Unchecked)
        items[MEANING].setFlags(Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable)
        table.blockSignals(True)
        table.insertRow(number := table.rowCount())
        for place, item in enumerate(items):
            table.setItem(number, place, item)
        table.blockSignals(False)
        self._explain(number, entry)

    def _step(self, number: int, entry: Entry) -> Step:
        delay = parse_number(entry.delay.strip() or "0")
        if delay is None or not 0 <= delay <= MAX_DELAY:
            raise InputError(tr("The wait must be from 0 to {most} ms.", most=MAX_DELAY))
        return Step(number, frames_of(self.services.family, entry.hex, False), delay)

    def _explain(self, number: int, entry: Entry) -> None:
        try:
            frames = self._step(number, entry).frames
            words, is_bad = "; ".join(frame.words() for frame in frames), any(each.error for each in frames)
        except InputError as error:
            words, is_bad = str(error), True
        item = self._cell(number, MEANING)
        self.table.blockSignals(True)
        item.setText(words if len(words) <= _LONGEST_MEANING else words[:_LONGEST_MEANING] + "…")
        item.setData(Qt.ItemDataRole.ForegroundRole, error_colour() if is_bad else None)
        self.table.blockSignals(False)

    def _edited(self, item: QTableWidgetItem) -> None:
        self._keep(self._name, entries := self.entries())
        if item.row() < len(entries):
            self._explain(item.row(), entries[item.row()])
        if len(entries) == self.table.rowCount():
            self._append(Entry())

    def _rearrange(self, entries: list[Entry], current: int) -> None:
        self._keep(self._name, entries)
        self._fill(entries)
        self.table.setCurrentCell(current, HEX)

    def _move(self, by: int) -> None:
        entries, number = self.entries(), self.table.currentRow()
        if 0 <= number < len(entries) and 0 <= number + by < len(entries):
            entries.insert(number + by, entries.pop(number))
            self._rearrange(entries, number + by)

    def _remove(self) -> None:
        entries, number = self.entries(), self.table.currentRow()
        if 0 <= number < len(entries):
            self._rearrange(entries[:number] + entries[number + 1 :], number)

    # Sending

    def _toggle(self) -> None:
        self.run.setFocus()  # which ends the typing in a cell
        if self._steps:
            return self._stop(tr("Stopped at row {row}.", row=self._steps[self._at].row + 1))
        self._start([number for number, entry in enumerate(self.entries()) if entry.is_on], True)

    def _send_row(self) -> None:
        self._start([self.table.currentRow()], False)

    def _start(self, numbers: list[int], is_whole: bool) -> None:
        """Nothing is sent unless every row can be read."""
        steps = []
        for number, entry in enumerate(self.entries()):
            try:
                steps += [self._step(number, entry)] if number in numbers else []
            except InputError as error:
                self.table.setCurrentCell(number, HEX)
                return self.note.say(tr("Row {row}: {problem}", row=number + 1, problem=error), error=True)
        if not any(step.frames for step in steps):
            return self.note.say(tr("There is nothing to send; type a command and tick it."), error=True)
        self._steps, self._at, self._is_whole = steps, -1, is_whole
        self.note.say("")
        self._show_running()
        self._send_next()

    def _send_next(self) -> None:
        """The line is free during a wait, for other panels and for polling."""
        steps, self._at = self._steps, (self._at + 1) % len(self._steps)

        def ended(error: DwinError | None) -> None:
            if steps is self._steps:
                self._sent(error)

        self.table.setCurrentCell(steps[self._at].row, HEX)
        job, callback = self.services.family.replay(steps[self._at].frames), while_alive(self, ended)
        self._task = self.services.line.run(job, "", callback, callback)

    def _sent(self, error: DwinError | None) -> None:
        step = self._steps[self._at]
        if error:
            self._stop(tr("Row {row}: {problem}", row=step.row + 1, problem=error), error=True)
        elif step is self._steps[-1] and not (self._is_whole and self.repeat.isChecked()):
            self._stop(tr("Rows sent: {count}.", count=len(self._steps)))
        else:
            self._timer.start(step.delay)

    def _stop(self, why: str, error: bool = False) -> None:
        self._steps = []
        self._timer.stop()
        if self._task:
            self._task.cancel()
        self.note.say(why, error=error)
        self._show_running()

    def _show_running(self) -> None:
        self.run.setText(tr("Stop") if self._steps else tr("Send the list"))
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers if self._steps else self._triggers)
        for widget in self._editors:
            widget.setEnabled(not self._steps)

    def _link_changed(self) -> None:
        is_reframed = self._options != self.services.family.options
        if self._steps and self._timer.isActive() and not self.services.line.port:
            self._stop(tr("The port is closed."), error=True)
        if is_reframed:
            self._options = self.services.family.options
            for number, entry in enumerate(self.entries()):
                self._explain(number, entry)

    def can_close(self) -> bool:
        """A panel that is being replaced must not go on sending to another model."""
        if self._steps:
            self._toggle()
        return True

    def may_quit(self) -> bool:
        return True
