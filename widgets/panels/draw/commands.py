"""Every command of the family's table, each with a generated form."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QLineEdit, QTreeWidget, QTreeWidgetItem

from ....protocol.commands.actions import Gesture
from ....protocol.commands.fields import Values
from ....protocol.commands.table import Command, Message
from ....protocol.formats.hextext import format_hex
from ....protocol.i18n import tr
from ...common.layout import Scroller, column, elastic, main_button, order_tabs, row
from ...common.plain import Note, plain_tooltip
from ...forms.form import Entries, Form
from ...services import Services
from ..base import Panel
from .sending import Outbox, make_form

_LISTED_ROWS = 5, 16  # at least, and at most


class CommandsPanel(Panel):
    def __init__(self, services: Services) -> None:
        super().__init__(services)
        self.commands = list(services.family.commands)
        self._entries: dict[str, Entries] = {}  # by command: one name means many things across a table
        self.search = QLineEdit()
        self.search.setPlaceholderText(tr("Search by name or code"))
        self.search.setToolTip(tr("Every word must match the code, the title or the name used in scripts"))
        self.search.setClearButtonEnabled(True)
        self.list = QTreeWidget()
        self.list.setAccessibleName(tr("Commands"))
        self.list.setColumnCount(3)
        self.list.setHeaderHidden(True)
        self.list.setRootIsDecorated(False)
        self.list.setUniformRowHeights(True)
        self.list.setAllColumnsShowFocus(True)
        self.items = {command.name: self._item(command) for command in self.commands}
        header = self.list.header()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        header.resizeSection(2, 110)
        self.list.resizeColumnToContents(0)
        least, most = (count * self.list.sizeHintForRow(0) + 6 for count in _LISTED_ROWS)
        elastic(self.list, least).setMaximumHeight(most)
        self.title, self.note, self.lacks = Note(), Note(quiet=True), Note()
        self.scroller, self.outbox = Scroller(), Outbox(services)
        self.send_button = main_button(tr("Send"), tr("Send these bytes"), self.send)
        foot = row(self.title, self.send_button)
        parts = self.search, self.list, self.lacks, self.note, self.scroller, self.outbox, foot
        column(self, *parts, None, margin=8).setStretchFactor(self.scroller, 2)
        self._open(self.commands[0])
        self.list.setCurrentItem(self.items[self.command.name])
        self.list.currentItemChanged.connect(self._switch)
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self.list.setFocus)
        services.link_changed.connect(self._start_from_terminal)

    def _item(self, command: Command) -> QTreeWidgetItem:
        item = QTreeWidgetItem(self.list, [format_hex(command.code), tr(command.title), command.name])
        lacks = self.services.family.lacks(command)
        layout = " ".join([format_hex(command.code), *(field.layout() for field in command.fields)])
        tip = plain_tooltip("\n".join(filter(None, [f"{tr(command.title)} ({command.name})", layout, lacks])))
        for place in range(3):
            item.setToolTip(place, tip)
            if lacks or place == 2:
                item.setForeground(place, Qt.GlobalColor.darkGray)  # readable in both themes
        return item

    def choose(self, name: str) -> None:
        if name in self.items:
            self.list.setCurrentItem(self.items[name])

    def _filter(self) -> None:
        words = [word.removeprefix("0x") for word in self.search.text().casefold().split()]
        found = []
        for command in self.commands:
            known = f"{command.code.hex()} {command.name} {command.title} {tr(command.title)}".casefold()
            matches = all(word in known for word in words)
            self.items[command.name].setHidden(not matches)
            found += [command] * matches
        exact = [command for command in found if "".join(words) in (command.code.hex(), command.name)]
        if exact or (found and self.command not in found):
            self.choose((exact or found)[0].name)
        self.list.scrollToItem(self.items[self.command.name])

    def _switch(self, item: QTreeWidgetItem | None) -> None:
        if item:
            self._entries[self.command.name] = self._entered()
            self._open(self.services.family.commands[item.text(2)])

    def _entered(self) -> Entries:
        return self._entries.get(self.command.name, {}) | self.form.entries()

    def _open(self, command: Command) -> None:
        self.command, self.form = command, make_form(self.services, command.fields)
        self.form.take_over(self._entries.get(command.name, {}))
        self.form.changed.connect(self._refresh)
        self.form.gesture_changed.connect(self.gesture_changed)
        self.scroller.hold(self.form)
        order_tabs(self)
        self.title.say(tr(command.title))
        self.note.say(tr(command.note))
        self.lacks.say(self.services.family.lacks(command), error=True)
        self.outbox.reply.say("")
        self._start_from_terminal()
        self.gesture_changed.emit()

    def _start_from_terminal(self) -> None:
        self.form.start_from(self.services.line.reported.get(self.command.name, {}))

    def _messages(self) -> list[Message]:
        return [self.command(**self.form.values())]

    def _refresh(self) -> None:
        self.send_button.setEnabled(self.outbox.offer(self._messages))

    def send(self) -> None:
        self.outbox.send(self._messages, tr(self.command.title))

    def gesture(self) -> Gesture:
        return self.form.gesture()

    def drawn(self, values: Values) -> None:
        self.form.drawn(values)

    def colour_form(self) -> Form | None:
        return self.form

    def submit(self) -> None:
        self.send()

    def lasting_state(self) -> object:
        return self.state()

    def state(self) -> object:
        return self.command.name, self.search.text(), self._entries | {self.command.name: self._entered()}

    def restore(self, state: object) -> None:
        if isinstance(state, tuple):
            name, search, self._entries = state
            self.form.take_over(self._entries.get(self.command.name, {}))
            self.search.setText(search)
            self.choose(name)
