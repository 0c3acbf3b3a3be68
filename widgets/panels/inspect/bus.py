"""Terminals that share a line: find them, choose one, give it an address, and poll its keys."""

from collections.abc import Callable, Iterable
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from ....protocol.commands.fields import Int
from ....protocol.errors import DwinError, InputError
from ....protocol.families.base.features import Bus, Found
from ....protocol.i18n import tr
from ....protocol.steps import Event, Job
from ...common.callbacks import while_alive
from ...common.layout import EmptyHint, button, check_box, column, elastic, main_button, row
from ...common.plain import Note
from ...common.progress import ProgressView
from ...forms.number import NumberBox
from ...services import Services, Task
from ..base import Panel
from .key_lamps import KeyLamps

_POLL_EVERY = 250  # ms
_FIRST_SCAN = 32  # addresses, as many as one RS-485 line usually carries
_ADDRESS = Qt.ItemDataRole.UserRole


class BusPanel(Panel):
    def __init__(self, services: Services) -> None:
        super().__init__(services)
        self._task: Task | None = None
        self.first, self.last, self.new_address = self._box(0), self._box(_FIRST_SCAN - 1), self._box(0)
        self.scan_button = main_button(tr("Scan"), tr("Ask each address in turn who is there"), self.scan)
        self.use_button = button(tr("Use address"), tr("Speak to the chosen terminal from now on"), self.use)
        self.set_button = button(
            tr("Set address"), tr("Give the terminal that is spoken to this address"), self.set_address
        )
        self.read_button = button(tr("Read keys"), tr("Ask once which keys are down"), self.read_keys)
        self.polling = check_box(tr("Keep polling"), tr("Ask four times a second while this panel is shown"))
        self.found = elastic(QListWidget(), 48)
        self.found.setFlow(QListWidget.Flow.LeftToRight)
        self.found.setWrapping(True)
        self.found.setSpacing(3)
        self.found.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.found.setAccessibleName(tr("Terminals found"))
        self.found.setToolTip(tr("Terminals found"))
        EmptyHint(self.found, tr("A scan lists the terminals that answer."))
        self.target, self.progress = Note(), ProgressView()
        self.lamps = KeyLamps(*services.family.keypad or (0, 0))
        column(
            self,
            row(tr("Addresses"), self.first, "–", self.last, self.scan_button),
            self.found,
            row(self.target, self.use_button),
            row(tr("New address"), self.new_address, self.set_button),
            self.progress,
            row(self.read_button, self.polling, None),
            self.lamps,
            margin=8,
        )
        if not services.family.keypad:
            for widget in self.read_button, self.polling, self.lamps:
                widget.hide()
        self._timer = QTimer(self, interval=_POLL_EVERY)
        self._timer.timeout.connect(self._poll)
        self.polling.toggled.connect(lambda on: self._timer.start() if on else self._timer.stop())
        self.found.itemSelectionChanged.connect(self._refresh)
        self.found.itemActivated.connect(self.use)
        self.progress.cancelled.connect(lambda: self._task and self._task.cancel())
        services.link_changed.connect(self._refresh)
        self._refresh()

    def _bus(self) -> Bus:
        assert self.services.family.bus
        return self.services.family.bus

    def _box(self, start: int) -> NumberBox:
        known = self._bus().addresses
        default = known[min(start, len(known) - 1)]
        return NumberBox(Int("address", 2, known[0], known[-1], default=default, hexadecimal=True))

    def _spoken_to(self) -> int | None:
        """None while every terminal is."""
        address = self.services.family.options["address"]
        return address if address in self._bus().addresses else None

    def _refresh(self) -> None:
        if not self.services.family.bus:  # the panel is about to be replaced
            return
        idle, address = self._task is None, self._spoken_to()
        self.scan_button.setEnabled(idle)
        self.set_button.setEnabled(idle)
        self.use_button.setEnabled(idle and bool(self.found.selectedItems()))
        if address is None:
            self.target.say(tr("Speaking to every terminal (broadcast)."))
        else:
            self.target.say(tr("Speaking to terminal 0x{address:04X}.", address=address))

    def addresses(self) -> list[int]:
        return [self.found.item(index).data(_ADDRESS) for index in range(self.found.count())]

    def _list(self, addresses: Iterable[int]) -> None:
        self.found.clear()
        for address in sorted(set(addresses)):
            QListWidgetItem(f"0x{address:04X}", self.found).setData(_ADDRESS, address)
        self.found.setCurrentRow(0)

    # Jobs

    def _run(self, job: Job[Any], title: str, done: Callable[[Any], None]) -> None:
        self.progress.begin()
        ends = while_alive(self, done), while_alive(self, self._end)
        self._task = self.services.line.run(job, title, *ends, while_alive(self, self._note), fold=True)
        self._refresh()

    def _note(self, event: Event) -> None:
        if isinstance(event, Found):
            self._list([*self.addresses(), event.address])
        else:
            self.progress.note(event)

    def _end(self, result: DwinError | str) -> None:
        self._task = None
        self.progress.end(result, error=isinstance(result, DwinError))
        self._refresh()

    def scan(self) -> None:
        try:
            first, last = self.first.value(), self.last.value()
            if first > last:
                raise InputError(tr("The first address is above the last; swap them."))
        except InputError as error:
            return self._end(error)

        def done(found: list[int]) -> None:
            nobody = tr("No terminal answered; check the range, the power and the A and B wires.")
            self._end(tr("Terminals found: {count}.", count=len(found)) if found else nobody)

        self._list([])
        self._run(self._bus().scan(range(first, last + 1)), tr("Scan"), done)

    def use(self) -> None:
        if self._task is None and (chosen := self.found.selectedItems()):
            self.services.set_option("address", chosen[0].data(_ADDRESS))

    def set_address(self) -> None:
        try:
            old, new = self._spoken_to(), self.new_address.value()
        except InputError as error:
            return self._end(error)
        question = tr(
            "Every terminal on the bus will take the address 0x{address:04X}. Is only one connected?"
        )
        if old is None and not self.services.dialogs.confirm(question.format(address=new), tr("Set address")):
            return

        def done(answered: bool) -> None:
            if answered:
                self._list([new, *(other for other in self.addresses() if old not in (None, other))])
                words = tr("The terminal now answers at 0x{address:04X}.", address=new)
            else:
                words = tr("The address was sent, but nothing answers at 0x{address:04X}.", address=new)
            self._end(words)
            self.services.set_option("address", new)  # last, since it may replace this panel

        self._run(self._bus().set_address(new), tr("Set address"), done)

    def _poll(self) -> None:
        if self.isVisible() and self.services.line.port and not self.services.line.busy:
            self.read_keys()

    def read_keys(self) -> None:
        def failed(error: DwinError) -> None:
            self.polling.setChecked(False)
            self.lamps.light(set())
            self.services.complain(error)

        lit = while_alive(self, self.lamps.light)
        self.services.line.run(self._bus().poll_keys(), "", lit, while_alive(self, failed))

    def state(self) -> object:
        boxes = [box.text() for box in (self.first, self.last, self.new_address)]
        return boxes, self.addresses(), self.polling.isChecked()

    def restore(self, state: object) -> None:
        if isinstance(state, tuple):
            for box, text in zip((self.first, self.last, self.new_address), state[0], strict=True):
                box.set_text(text)
            self._list(state[1])
            self.polling.setChecked(state[2])
