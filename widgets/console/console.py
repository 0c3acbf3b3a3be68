"""The console: port, baud rate and lamp above; model, orientation and palette below."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QComboBox, QGridLayout, QMenu, QPushButton, QToolButton, QWidget, QWidgetAction

from ...protocol.families.base.family import Family
from ...protocol.i18n import tr
from ..common.controls import ElidedLabel, caption, make_action, row_of, tool_button
from ..common.layout import column
from ..common.symbols import symbol
from ..forms.colour import ColourButton
from ..forms.form import Form
from .choosers import BAUD_PATTERN, ModelBox, TypedBox
from .lamp import Lamp, State

ROTATIONS = 0, 90, 180, 270
_INLINE_OPTIONS = 2  # more would widen the window


class Console(QWidget):
    """It only shows and reports. `line_changed` is for the port, the baud rate and the port options."""

    line_changed = Signal()
    colours_changed = Signal(int, int)
    options_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.port, self.baud, self.model = TypedBox(18), TypedBox(6, BAUD_PATTERN), ModelBox()
        self.port.setToolTip(tr("A serial port, virtual, socket://HOST:PORT or rfc2217://HOST:PORT"))
        self.rescan = make_action(self, tr("Look for ports again"), None, "F5", "rescan")
        self.open_action = make_action(self, tr("Open or close the port"), None, "F2")
        self.find_baud = make_action(self, tr("Find the baud rate"))
        self.add_size = make_action(self, tr("Add a resolution…"), None, "", "add")
        self.open_button = QPushButton()
        self.open_button.setToolTip(self.open_action.toolTip())
        self.open_button.setMinimumWidth(76)
        self.open_button.clicked.connect(self.open_action.trigger)
        self.lamp, self.words = Lamp(), ElidedLabel()
        self.rotation = QComboBox()
        self.rotation.setToolTip(tr("Pictures are turned clockwise by this before they are sent"))
        for degrees in ROTATIONS:
            self.rotation.addItem(f"{degrees}°", degrees)
        self.swatches: list[ColourButton] = []
        self.forms: list[Form] = []  # one for each of the family's options
        self._family_parts: list[QWidget] = []

        above = row_of(self.port, tool_button(self.rescan), 8, caption(tr("Baud rate"), self.baud), self.baud)
        for widget in self._line_button(), self.open_button, self.lamp, self.words:
            above.addWidget(widget)
        above.insertSpacing(above.count() - 2, 4)
        above.setStretchFactor(self.port, 4)
        above.setStretchFactor(self.words, 3)
        turn, self.turned = caption(tr("Turn pictures"), self.rotation), caption("")
        above.addWidget(self.turned)
        self._below = row_of(self.model, tool_button(self.add_size), 8, turn, self.rotation, 8, None)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(caption(tr("Port"), self.port), 0, 0)
        grid.addLayout(above, 0, 1)
        grid.addWidget(caption(tr("Model"), self.model), 1, 0)
        grid.addLayout(self._below, 1, 1)
        self.port.chosen.connect(self.line_changed)
        self.baud.chosen.connect(self.line_changed)

    def _line_button(self) -> QToolButton:
        changed = self.line_changed.emit
        self.flows = self._one_of(
            {
                "off": tr("No flow control"),
                "dsr": tr("BUSY on DSR: send while it is on"),
                "dsr-inverted": tr("BUSY on DSR: send while it is off"),
            }
        )
        self.parities = self._one_of(
            {
                None: tr("The model's own parity"),
                "none": tr("No parity"),
                "even": tr("Even parity"),
                "odd": tr("Odd parity"),
                "mark": tr("Mark parity"),
                "space": tr("Space parity"),
            }
        )
        self.stop_bits = self._one_of({1: tr("1 stop bit"), 2: tr("2 stop bits")})
        self.dtr = make_action(self, tr("DTR on"), changed, checkable=True)
        self.rts = make_action(self, tr("RTS on"), changed, checkable=True)
        self.line_menu = menu = QMenu(tr("Port options"), self)
        groups = [list(group.values()) for group in (self.parities, self.stop_bits, self.flows)]
        for actions in [self.find_baud], *groups, [self.dtr, self.rts]:
            menu.addActions(actions)
            menu.addSeparator()
        tip = tr("Find the baud rate; parity, stop bits, flow control, DTR and RTS")
        button = tool_button(make_action(self, tr("Port options"), None, "", "line", tip), labelled=True)
        button.setMenu(menu)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        return button

    def _one_of(self, titles: Mapping[Any, str]) -> dict[Any, QAction]:
        group = QActionGroup(self)
        return {
            value: group.addAction(make_action(self, title, self.line_changed.emit, checkable=True))
            for value, title in titles.items()
        }

    def port_options(self) -> dict[str, Any]:
        """By the names that `show_line` takes."""
        groups = {"flow": self.flows, "parity": self.parities, "stop_bits": self.stop_bits}
        chosen = {
            name: value for name, group in groups.items() for value in group if group[value].isChecked()
        }
        return chosen | {"dtr": self.dtr.isChecked(), "rts": self.rts.isChecked()}

    def show_line(
        self, port: str, baud: int, flow: str, dtr: bool, rts: bool, parity: str | None, stop_bits: int
    ) -> None:
        self.port.set_value(port)
        self.baud.set_value(str(baud))
        self.flows[flow].setChecked(True)
        self.parities[parity].setChecked(True)
        self.stop_bits[stop_bits].setChecked(True)
        self.dtr.setChecked(dtr)
        self.rts.setChecked(rts)

    def show_state(self, state: State) -> None:
        if state is self.lamp.state and self.words.text():
            return
        self.lamp.show_state(state)
        self.words.say(state.words)
        self.open_button.setText(tr("Open") if state is State.CLOSED else tr("Close"))
        self.open_button.setProperty("primary", state is State.CLOSED)
        self.style().polish(self.open_button)

    def show_turn(self, degrees: int) -> None:
        self.turned.setText(tr("Screen turned {degrees}°", degrees=degrees) if degrees else "")

    def show_family(self, family: Family, colours: tuple[int, int]) -> None:
        self.model.show_model(family.model)
        self.baud.offer([(str(baud), "") for baud in family.bauds])
        self.add_size.setEnabled(bool(family.sizes))
        self.find_baud.setEnabled(bool(family.hello()))
        for widget in self._family_parts:
            widget.hide()
            widget.deleteLater()
        self.swatches = [ColourButton(family.palette, value) for value in colours] if family.colours else []
        self._family_parts = [caption(tr("Palette")), *self.swatches] if self.swatches else []
        for swatch, name in zip(self.swatches, (tr("Foreground"), tr("Background")), strict=False):
            swatch.setToolTip(name)
            swatch.setAccessibleName(name)
            swatch.changed.connect(self._swatch_changed)
        self.forms = [Form([field]) for field in family.option_fields]
        self.show_options(family.options)
        for form in self.forms:
            form.setContentsMargins(6, 0, 0, 0)
            form.changed.connect(self.options_changed)
        self._family_parts += [self._options_button()] if len(self.forms) > _INLINE_OPTIONS else self.forms
        previous: QWidget = self.rotation
        for widget in self._family_parts:
            self._below.insertWidget(self._below.count() - 1, widget, 0, Qt.AlignmentFlag.AlignVCenter)
            for part in widget, *widget.findChildren(QWidget):
                takes_focus = part.focusPolicy() & Qt.FocusPolicy.TabFocus and not part.focusProxy()
                if takes_focus and part.window() is self.window():  # a combo box's list is a window
                    self.setTabOrder(previous, previous := part)

    def _options_button(self) -> QToolButton:
        made = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        made.setText(tr("Options"))
        made.setToolTip(tr("Model options"))
        made.setIcon(symbol("line"))
        made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        made.setMenu(menu := QMenu(made))
        column(sheet := QWidget(), *self.forms, margin=6)
        holder = QWidgetAction(menu)
        holder.setDefaultWidget(sheet)
        menu.addAction(holder)
        return made

    def options(self) -> dict[str, int]:
        return {name: value for form in self.forms for name, value in form.values().items()}

    def show_options(self, options: Mapping[str, int]) -> None:
        for form in self.forms:
            form.blockSignals(True)
            form.set_values(options)
            form.blockSignals(False)

    def show_colours(self, colours: tuple[int, int]) -> None:
        for swatch, value in zip(self.swatches, colours, strict=False):
            swatch.blockSignals(True)
            swatch.set_value(value)
            swatch.blockSignals(False)

    def _swatch_changed(self) -> None:
        self.colours_changed.emit(*(swatch.value for swatch in self.swatches))
