"""The one panel behind Text, Graphics and Display: forms for the actions that a family declares."""

from collections.abc import Sequence
from itertools import groupby

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtWidgets import QComboBox, QFrame, QGridLayout, QGroupBox, QPushButton, QSlider, QWidget

from ....protocol.commands.actions import Action, Gesture
from ....protocol.commands.fields import Values
from ....protocol.commands.table import Message
from ....protocol.i18n import mark, tr
from ...common.layout import Scroller, button, column, combo_box, main_button, order_tabs, row
from ...common.plain import Note
from ...forms.form import Entries, Form
from ...services import Services
from ..base import Panel
from .sending import Outbox, make_form
from .shape_bar import ShapeBar

_HINTS = {
    Gesture.POLYLINE: mark("Click each point on the canvas; a double or right click ends the line."),
    Gesture.RECT: mark("Drag from corner to corner on the canvas."),
    Gesture.ELLIPSE: mark("Drag outwards from the centre on the canvas."),
    Gesture.CIRCLE: mark("Drag outwards from the centre on the canvas."),
    Gesture.LINE: mark("Drag from one end to the other on the canvas."),
    Gesture.POINT: mark("Click the position on the canvas."),
}
_ROOM = 340  # pixels across a group in a panel of the usual width


def grouped(actions: Sequence[Action]) -> list[tuple[str, list[Action]]]:
    """Groups in the order of their first action."""
    order = list(dict.fromkeys(action.group for action in actions))
    ordered = sorted(actions, key=lambda action: order.index(action.group))
    return [(group, list(members)) for group, members in groupby(ordered, lambda action: action.group)]


class ActionForm(QObject):
    """An action with its form. `entered` says that the user has turned to it."""

    entered = Signal(object)

    def __init__(self, services: Services, action: Action) -> None:
        self.action, self.form = action, make_form(services, action.fields)
        super().__init__(self.form)

    def messages(self) -> list[Message]:
        return self.action.messages(self.form.values())

    def watch(self, *widgets: QWidget) -> None:
        for widget in widgets:
            widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusIn:
            self.entered.emit(self)
        return False


class ActionPanel(Panel):
    """`card` is the action whose bytes are shown and whose form the canvas fills."""

    card: ActionForm

    def __init__(self, services: Services) -> None:
        super().__init__(services)
        self.scroller, self.outbox = Scroller(), Outbox(services)
        services.link_changed.connect(self.refresh)  # a bus address or a checksum is part of the bytes

    def refresh(self) -> None:
        self.outbox.offer(self.card.messages)

    def send(self) -> None:
        self.outbox.send(self.card.messages, tr(self.card.action.title))

    def gesture(self) -> Gesture:
        return self.card.form.gesture()

    def drawn(self, values: Values) -> None:
        self.card.form.drawn(values)

    def colour_form(self) -> Form | None:
        return self.card.form

    def submit(self) -> None:
        self.send()

    def lasting_state(self) -> object:
        return self.state()

    def showEvent(self, event: QEvent) -> None:
        self.refresh()


class OneActionPanel(ActionPanel):
    """One action at a time. What was entered carries over to fields of the same name.

    With a `label` it is chosen from a list, and otherwise by a tool button.
    """

    def __init__(
        self, services: Services, actions: Sequence[Action], label: str = "", extra: QWidget | None = None
    ) -> None:
        super().__init__(services)
        self._entries: Entries = {}
        self._listed = [action for _, members in grouped(actions) for action in members]
        self.chooser = combo_box(label) if label else ShapeBar(self._listed)
        if isinstance(self.chooser, QComboBox):
            self.chooser.setMaxVisibleItems(30)
            self.chooser.addItems([tr(action.title) for action in self._listed])
        self.note = Note(quiet=True)
        self.send_button = main_button(tr("Send"), tr("Send these bytes"), self.send)
        foot = row(extra, None, self.send_button) if extra else row(None, self.send_button)
        top = row(label, self.chooser) if label else self.chooser
        column(self, top, self.scroller, self.note, self.outbox, foot, None, margin=8)
        self._open()
        self.chooser.currentIndexChanged.connect(self._switch)

    def choose(self, title: str, group: str | None = None) -> bool:
        """Returns whether the family has an action of this (untranslated) title."""
        for index, action in enumerate(self._listed):
            if action.title == title and group in (None, action.group):
                self.chooser.setCurrentIndex(index)
                return True
        return False

    def _switch(self) -> None:
        self._entries |= self.card.form.entries()
        self._open()

    def _open(self) -> None:
        self.card = ActionForm(self.services, self._listed[self.chooser.currentIndex()])
        form = self.card.form
        form.take_over(self._entries)
        form.changed.connect(self.refresh)
        form.gesture_changed.connect(self._explain)
        self.scroller.hold(form)
        order_tabs(self)
        self.outbox.reply.say("")
        self._explain()
        self.refresh()

    def _explain(self) -> None:
        hint = _HINTS[self.gesture()] if self.card.form.places() else ""
        self.note.say(" ".join(tr(text) for text in (hint, self.card.action.note) if text))
        self.gesture_changed.emit()

    def refresh(self) -> None:
        self.send_button.setEnabled(self.outbox.offer(self.card.messages))

    def state(self) -> object:
        return self.card.action.title, self.card.action.group, self._entries | self.card.form.entries()

    def restore(self, state: object) -> None:
        if isinstance(state, tuple):
            title, group, entries = state
            self.choose(title, group)
            self.card.form.take_over(entries)
            self._entries |= entries


class AllActionsPanel(ActionPanel):
    """Every action at once, in its group, each with a button of its own."""

    def __init__(self, services: Services, actions: Sequence[Action]) -> None:
        super().__init__(services)
        self.cards: list[ActionForm] = []
        self.buttons: dict[str, QPushButton] = {}  # by the action's untranslated title
        content = QWidget()
        column(content, *(self._group(group, members) for group, members in grouped(actions)))
        self.card = next((card for card in self.cards if card.form.places()), self.cards[0])
        self.caption = Note(quiet=True)
        self.scroller.hold(content)
        column(self, self.scroller, self.caption, self.outbox, None, margin=8)
        order_tabs(self)
        self.refresh()

    def _group(self, group: str, actions: Sequence[Action]) -> QGroupBox:
        box = QGroupBox(tr(group))
        layout = column(box, margin=6)
        plain = QGridLayout()
        layout.addLayout(plain)
        cell = 0  # buttons without a form stand two to a row, unless one is too wide for that
        for action in actions:
            card = ActionForm(self.services, action)
            card.form.setParent(box)
            press = self._wire(card)
            width = max(press.sizeHint().width(), 128)
            if not card.form.editors:
                card.form.hide()
                span = 1 if width <= _ROOM // 2 else 2
                cell += cell % span
                plain.addWidget(press, *divmod(cell, 2), 1, span)
                cell += span
                continue
            if layout.count() > 1:  # so that it is clear which fields a button sends
                layout.addWidget(QFrame(frameShape=QFrame.Shape.HLine, frameShadow=QFrame.Shadow.Sunken))
            press.setMinimumWidth(width)
            if width + card.form.minimumSizeHint().width() <= _ROOM:
                line = row(card.form)
                line.setStretch(0, 1)
                line.addWidget(press, alignment=Qt.AlignmentFlag.AlignBottom)
                layout.addLayout(line)
            else:
                layout.addWidget(card.form)
                layout.addLayout(row(None, press))
        return box

    def _wire(self, card: ActionForm) -> QPushButton:
        def send() -> None:
            self._turn_to(card)
            self.send()

        action, form = card.action, card.form
        press = button(tr(action.title), tr(action.note) or tr("Send this now"), send)
        self.cards.append(card)
        self.buttons[action.title] = press
        card.watch(press, *form.findChildren(QWidget))
        card.entered.connect(self._turn_to)
        form.changed.connect(lambda: self._changed(card))
        form.gesture_changed.connect(self.gesture_changed)
        if len(form.editors) == 1:
            for slider in form.findChildren(QSlider):
                slider.sliderReleased.connect(send)
        return press

    def _changed(self, card: ActionForm) -> None:
        if card is self.card:
            self.refresh()

    def _turn_to(self, card: ActionForm) -> None:
        if card is not self.card:
            self.card = card
            self.refresh()
            self.gesture_changed.emit()

    def refresh(self) -> None:
        super().refresh()
        action = self.card.action
        self.caption.say(" — ".join(tr(text) for text in (action.title, action.note) if text))

    def drawn(self, values: Values) -> None:
        if not self.card.form.places():
            self._turn_to(next((card for card in self.cards if card.form.places()), self.card))
        super().drawn(values)

    def state(self) -> object:
        return {card.action.title: card.form.entries() for card in self.cards}

    def restore(self, state: object) -> None:
        for card in self.cards if isinstance(state, dict) else ():
            assert isinstance(state, dict)
            card.form.take_over(state.get(card.action.title, {}))
