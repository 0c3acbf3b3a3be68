"""A form generated from fields, which the keyboard or the canvas fills."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from itertools import pairwise
from typing import Any

from PySide6.QtCore import QEvent, QObject, Signal
from PySide6.QtWidgets import QFormLayout, QWidget

from ...protocol.commands.actions import Gesture
from ...protocol.commands.fields import Blob, Field, Group, Int, Repeat, Text, Values, inputs_of
from ...protocol.errors import InputError
from ..common.plain import plain_label
from .data import BytesEditor, FileSource, TextEditor
from .editors import ColourEditor, Editor, GroupEditor, caption, number_editor

Entries = dict[tuple[str, str], Any]  # by the field's name and the editor's kind


def _editor(field: Field, colours: tuple[int, int] | None, files: FileSource | None) -> Editor:
    if isinstance(field, Int):
        return number_editor(field, colours)
    if isinstance(field, Group):
        return GroupEditor(field, colours)
    if isinstance(field, Repeat):
        from .rows import RowsEditor  # Qt's table classes are slow to load

        return RowsEditor(field, colours)
    if isinstance(field, Text):
        return TextEditor(field)
    if isinstance(field, Blob):
        return BytesEditor(field, files)
    raise TypeError(f"No editor for {type(field).__name__}")


class Form(QWidget):
    """`colours` are the swatches that colour fields start from. With `files`, bytes can come from a file."""

    changed = Signal()
    gesture_changed = Signal()

    def __init__(
        self, fields: Sequence[Field], colours: tuple[int, int] | None = None, files: FileSource | None = None
    ) -> None:
        super().__init__()
        self.editors = {field.name: _editor(field, colours, files) for field in inputs_of(fields)}
        self._edited: set[str] = set()
        self._filling = False
        # The canvas fills the coordinates, and the picker the colour, that last had the focus.
        self._place = next((editor for editor in self.editors.values() if editor.axes), None)
        tints = [editor for editor in self.editors.values() if isinstance(editor, ColourEditor)]
        self._tint = min(tints, key=lambda editor: editor.field.name == "background", default=None)
        layout = QFormLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setVerticalSpacing(4)
        layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for editor in self.editors.values():
            if editor.wide:
                layout.addRow(editor)
            else:
                label = plain_label(caption(editor.field), wrap=False)
                label.setBuddy(editor.labelled)
                label.setMinimumHeight(editor.sizeHint().height())  # level with the editor's text
                layout.addRow(label, editor)
            editor.changed.connect(self._editor_changed)
            if editor.axes or editor in tints:
                for child in editor.findChildren(QWidget):
                    child.installEventFilter(self)
        self._refresh()

    def values(self) -> Values:
        """Raises InputError for the first value that is wrong."""
        values: Values = {}
        for name, editor in self.editors.items():
            values[name] = editor.value(values)
        return values

    def set_values(self, values: Mapping[str, Any]) -> None:
        """Names that the form does not have are passed over. A value out of range is shown as an error."""
        with self._one_change():
            for name in self.editors.keys() & values.keys():
                self.editors[name].set_value(values[name])
                self._edited.add(name)

    def start_from(self, values: Mapping[str, Any]) -> None:
        """Values for the fields that the user has not changed."""
        edited = set(self._edited)
        self.set_values({name: value for name, value in values.items() if name not in edited})
        self._edited = edited

    def set_colours(self, colours: tuple[int, int]) -> None:
        """Colours that the user has not chosen follow the swatches."""
        with self._one_change():
            for editor in self.editors.values():
                editor.follow(colours)

    def entries(self) -> Entries:
        """What was changed from the defaults, right or wrong, for another form to take over."""
        editors = ((name, self.editors[name]) for name in self._edited)
        return {(name, editor.kind()): editor.entered() for name, editor in editors}

    def take_over(self, entries: Entries) -> None:
        with self._one_change():
            for name, editor in self.editors.items():
                if (key := (name, editor.kind())) in entries:
                    editor.enter(entries[key])

    # The canvas

    def places(self) -> list[str]:
        """The names of the fields that hold coordinates."""
        return [name for name, editor in self.editors.items() if editor.axes]

    def gesture(self) -> Gesture:
        """The gesture that fills the coordinates which last had the focus."""
        if self._place is None:
            return Gesture.POINT
        for gesture in Gesture:
            if self._place.field.name in gesture.value and self.editors.keys() >= set(gesture.value):
                return gesture
        return Gesture.RECT if self._place.axes == "xyxy" else Gesture.POINT

    def drawn(self, values: Values) -> None:
        """Take the result of `gesture`."""
        place = self._place
        if place is None or place.field.name in values:
            self.set_values(values)
        elif numbers := values.get("rect") or values.get("at"):
            with self._one_change():
                for editor in self._with_partner(place):
                    editor.place(numbers)

    @property
    def colour_name(self) -> str:
        """Of the field that `picked` fills, if there is one."""
        return self._tint.field.label if self._tint else ""

    def picked(self, colour: int) -> None:
        if self._tint:
            self._tint.set_value(colour)

    def _with_partner(self, place: Editor) -> list[Editor]:
        """An x and a y that are separate fields, one after the other, are filled by one click."""
        editors = list(self.editors.values())
        for pair in pairwise(editors):
            if place in pair and [editor.axes for editor in pair if not editor.wide] == ["x", "y"]:
                return list(pair)
        return [place]

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusIn and isinstance(watched, QWidget):
            editor = next((each for each in self.editors.values() if each.isAncestorOf(watched)), None)
            if isinstance(editor, ColourEditor):
                self._tint = editor
            elif editor and editor is not self._place:
                self._place = editor
                self.gesture_changed.emit()
        return False

    # Changes

    @contextmanager
    def _one_change(self) -> Iterator[None]:
        self._filling = True
        try:
            yield
        finally:
            self._filling = False
            self._refresh()
            self.changed.emit()

    def _editor_changed(self) -> None:
        if isinstance(editor := self.sender(), Editor):
            self._edited.add(editor.field.name)
        if not self._filling:
            self._refresh()
            self.changed.emit()

    def _refresh(self) -> None:
        earlier: Values = {}
        for name, editor in self.editors.items():
            editor.refresh(earlier)
            with suppress(InputError):
                earlier[name] = editor.value(earlier)
