"""An editor for each kind of field that holds numbers."""

import re
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QSlider, QWidget

from ...protocol.commands.fields import Choice, Colour, Field, Flag, Group, Int, Values
from ...protocol.i18n import tr
from ..common.plain import plain_label, plain_tooltip
from .colour import ColourButton
from .number import NumberBox, first_value

# Scripts use the short names. Other languages translate those, and need no such table.
_IN_FULL = {"ack": "Writes answer OK", "rect": "Area", "rects": "Areas", "ys": "Y values"}


def caption(field: Field) -> str:
    if field.label in _IN_FULL:
        return _IN_FULL[field.label]
    label = re.sub(r"\b(adc|ascii|crc|id|nand|os|pwm|rgb|sd|sp)\b", lambda word: word[0].upper(), field.label)
    return label[:1].upper() + label[1:]


def axes_of(parts: Sequence[Int]) -> str:
    return "".join(part.axis for part in parts)


def placed(parts: Sequence[Int], numbers: Sequence[int]) -> dict[int, int]:
    """Which part takes which of `numbers`, which are x, y, x, y…"""
    left = {"x": list(numbers[0::2]), "y": list(numbers[1::2])}
    return {i: left[part.axis].pop(0) for i, part in enumerate(parts) if left.get(part.axis)}


class Editor(QWidget):
    changed = Signal()

    wide = False  # takes the form's whole width, and shows its own caption
    axes = ""  # of the coordinates it holds, such as "xy"

    def __init__(self, field: Field) -> None:
        super().__init__()
        self.field = field
        self.labelled: QWidget = self  # what its label names, for screen readers

    def value(self, earlier: Values) -> Any:
        """Raises InputError. `earlier` holds the values of the fields before this one."""
        raise NotImplementedError

    def set_value(self, value: Any) -> None:
        raise NotImplementedError

    def entered(self) -> Any:
        """What is in the editor, right or wrong, as a plain value that `enter` takes."""
        return self.value({})

    def enter(self, entered: Any) -> None:
        self.set_value(entered)

    def kind(self) -> str:
        """Editors of one kind can take over each other's entry."""
        return type(self).__name__

    def place(self, numbers: Sequence[int]) -> None:
        """Take x, y, x, y… from the canvas."""

    def follow(self, colours: tuple[int, int]) -> None:
        """The swatches have changed."""

    def refresh(self, earlier: Values) -> None:
        """Some field of the form has changed."""

    def _row(self, *widgets: QWidget) -> QHBoxLayout:
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(4)
        for widget in widgets:
            row.addWidget(widget)
        if widgets:
            self.labelled = widgets[-1]
        return row


class NumberEditor(Editor):
    def __init__(self, field: Int, arrows: bool = True) -> None:
        super().__init__(field)
        self.axes, self.box, self.slider = field.axis, NumberBox(field, arrows), None
        row = self._row(self.box)
        if field.name == "level":
            self.slider = QSlider(Qt.Orientation.Horizontal)
            self.slider.setRange(field.low, field.high)
            self.slider.setValue(first_value(field))
            self.slider.setAccessibleName(field.label)
            self.slider.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
            self.slider.valueChanged.connect(self.box.set_value)
            self.box.setMaximumWidth(self.box.sizeHint().width())
            row.insertWidget(0, self.slider, 1)
        self.box.changed.connect(self._typed)

    def _typed(self) -> None:
        if self.slider and not self.box.problem():
            self.slider.blockSignals(True)
            self.slider.setValue(self.box.value())
            self.slider.blockSignals(False)
        self.changed.emit()

    def value(self, earlier: Values) -> int:
        return self.box.value()

    def set_value(self, value: int) -> None:
        self.box.set_value(value)

    def entered(self) -> str:
        return self.box.text()

    def enter(self, entered: str) -> None:
        self.box.set_text(entered)

    def place(self, numbers: Sequence[int]) -> None:
        self.set_value(numbers[self.axes == "y"])


def choice_box(field: Choice) -> QComboBox:
    box = QComboBox()
    box.setAccessibleName(field.label)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(4)
    for number in field.options:
        box.addItem(field.describe(number))
    return box


class ChoiceEditor(Editor):
    def __init__(self, field: Choice) -> None:
        super().__init__(field)
        self.choice, self.box = field, choice_box(field)
        self._numbers, self._stray = list(field.options), 0
        self._row(self.box)
        if field.default is not None:
            self.set_value(field.default)
        self.box.currentIndexChanged.connect(self.changed)

    def value(self, earlier: Values) -> int:
        return self.choice.check(self.entered())

    def entered(self) -> int:
        index = self.box.currentIndex()
        return self._numbers[index] if index >= 0 else self._stray

    def set_value(self, value: int) -> None:
        self._stray = value
        self.box.setCurrentIndex(self._numbers.index(value) if value in self._numbers else -1)

    def kind(self) -> str:
        return repr(dict(self.choice.options))


class FlagEditor(Editor):
    wide = True

    def __init__(self, field: Flag) -> None:
        super().__init__(field)
        self.box = QCheckBox(caption(field))
        self.box.setChecked(bool(field.default))
        self.box.toggled.connect(self.changed)
        self._row(self.box)

    def value(self, earlier: Values) -> bool:
        return self.box.isChecked()

    def set_value(self, value: bool) -> None:
        self.box.setChecked(bool(value))


def swatch_for(field: Colour, colours: tuple[int, int] | None) -> int:
    if colours:
        return colours[field.name == "background"]
    if field.default is not None:
        return field.default
    return field.low if field.name == "background" else field.high


class ColourEditor(Editor):
    def __init__(self, field: Colour, colours: tuple[int, int] | None) -> None:
        super().__init__(field)
        self.colour, self.following = field, True
        self.button = ColourButton(field.palette, swatch_for(field, colours))
        self.button.setAccessibleName(field.label)
        self.button.changed.connect(self._chosen)
        self._row(self.button)

    def _chosen(self) -> None:
        self.following = False
        self.changed.emit()

    def value(self, earlier: Values) -> int:
        return self.colour.check(self.button.value)

    def set_value(self, value: int) -> None:
        self.following = False
        self.button.set_value(value)

    def entered(self) -> int | None:
        return None if self.following else self.button.value

    def enter(self, entered: int | None) -> None:
        if entered is not None:
            self.set_value(entered)

    def kind(self) -> str:
        return self.colour.palette.name

    def follow(self, colours: tuple[int, int]) -> None:
        if self.following:
            self.button.blockSignals(True)
            self.button.set_value(swatch_for(self.colour, colours))
            self.button.blockSignals(False)


def number_editor(field: Int, colours: tuple[int, int] | None, arrows: bool = True) -> Editor:
    if isinstance(field, Colour):
        return ColourEditor(field, colours)
    if isinstance(field, Flag):
        return FlagEditor(field)
    return ChoiceEditor(field) if isinstance(field, Choice) else NumberEditor(field, arrows)


class GroupEditor(Editor):
    """A point, a rectangle or the like, in one row."""

    def __init__(self, field: Group, colours: tuple[int, int] | None) -> None:
        super().__init__(field)
        self.group, self.axes = field, axes_of(field.parts)
        self.parts = [number_editor(part, colours, arrows=len(field.parts) < 3) for part in field.parts]
        row = self._row()
        for part in self.parts:
            if not part.wide:
                row.addWidget(plain_label(part.field.label, wrap=False))
            row.addWidget(part, 1)
            part.changed.connect(self.changed)
        self.labelled = self.parts[0]
        if self.axes:
            self.setToolTip(plain_tooltip(tr("Type the numbers, or use the mouse on the canvas.")))

    def value(self, earlier: Values) -> tuple[int, ...]:
        return tuple(part.value(earlier) for part in self.parts)

    def set_value(self, value: Sequence[int]) -> None:
        if len(value) != len(self.parts):
            self.group.pack(value)  # raises, naming the numbers it takes
        for part, number in zip(self.parts, value, strict=True):
            part.set_value(number)

    def entered(self) -> list[Any]:
        return [part.entered() for part in self.parts]

    def enter(self, entered: Sequence[Any]) -> None:
        for part, entry in zip(self.parts, entered, strict=True):
            part.enter(entry)

    def kind(self) -> str:
        return " ".join(part.kind() for part in self.parts)

    def place(self, numbers: Sequence[int]) -> None:
        for index, number in placed(self.group.parts, numbers).items():
            self.parts[index].set_value(number)

    def follow(self, colours: tuple[int, int]) -> None:
        for part in self.parts:
            part.follow(colours)
