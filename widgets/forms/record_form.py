"""A form made from the fields of a record's class: a control, or a screen's settings."""

from collections import deque
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QWheelEvent
from PySide6.QtWidgets import QAbstractSpinBox, QComboBox, QFormLayout, QLineEdit, QWidget

from ...protocol.cards import fields as stored
from ...protocol.cards.record import Record
from ...protocol.commands.charsets import ASCII, Charset
from ...protocol.commands.fields import Colour, Flag, Group, Int, Values
from ...protocol.errors import InputError
from ...protocol.formats.hextext import format_hex, parse_hex
from ...protocol.i18n import tr
from ...protocol.palette import Palette
from ...protocol.textfile import parse_number
from ..common.controls import ElidedLabel
from ..common.layout import named
from ..common.plain import plain_label, plain_tooltip
from .editors import ColourEditor, Editor, FlagEditor, GroupEditor, caption
from .number import NumberBox

_PARTS = {"point": ("x", "y"), "size": ("width", "height"), "box": ("x0", "y0", "x1", "y1")}
_MAX_BAUD = 10_000_000


def _number_field(name: str, field: stored.Field) -> Int:
    if isinstance(field, stored.Baud) or not isinstance(field, stored.Integer | stored.Bits):
        return Int(name, 4, 1, _MAX_BAUD)  # the field itself says which rates it can make
    size = field.size if isinstance(field, stored.Integer) else 1
    return Int(name, size, *field.limits, hexadecimal=field.role in ("address", "code"))


class _Box(NumberBox):
    """It may be left empty if `optional`, and takes a name in place of its number."""

    optional = False
    names: Mapping[str, int] = {}

    def value(self) -> Any:
        text = self.text().strip()
        if not text and self.optional:
            return None
        return self.names[text] if text in self.names else super().value()


class _NumberEditor(Editor):
    """Beside an address or a page stands its name."""

    def __init__(self, name: str, field: stored.Field) -> None:
        super().__init__(number := _number_field(name, field))
        self.box, self.note, self.role = _Box(number), ElidedLabel(), getattr(field, "role", "")
        self.box.optional = field.default is None
        self.box.lineEdit().setPlaceholderText(tr("none") if self.box.optional else "")
        self.box.setFixedWidth(104)
        self.note.setProperty("muted", True)
        self._row(self.box).addWidget(self.note, 1)
        self.box.changed.connect(self.changed)

    def value(self, earlier: Values) -> int | None:
        return self.box.value()

    def set_value(self, value: int | None) -> None:
        self.box.set_text("") if value is None else self.box.set_value(value)

    def name_from(self, variables: Mapping[str, int], pages: Mapping[int, str]) -> None:
        self.box.names = variables if self.role == "address" else {}
        names = pages if self.role == "page" else {address: name for name, address in self.box.names.items()}
        number = parse_number(self.box.text())
        self.note.say("" if number is None else names.get(number, ""))


class _Words(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():  # otherwise scrolling the form would change values on the way
            super().wheelEvent(event)
        else:
            event.ignore()


class _WordEditor(Editor):
    def __init__(self, name: str, field: stored.Choice) -> None:
        super().__init__(Int(name))
        self.box, self._count = named(_Words(), self.field.label), len(field.words)
        self.box.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        for word in field.words.values():
            self.box.addItem(tr(word.replace("_", " ")), word)
        self._row(self.box)
        self.box.currentIndexChanged.connect(self.changed)

    def value(self, earlier: Values) -> stored.Word:
        return self.box.currentData()

    def set_value(self, value: stored.Word) -> None:
        self.box.removeItem(self._count)
        if isinstance(value, int):  # no word is known for it
            self.box.addItem(str(value), value)
        self.box.setCurrentIndex(self.box.findData(value))


class _LineEditor(Editor):
    """Text of one byte a character, or bytes in hex."""

    def __init__(self, name: str, field: stored.Data) -> None:
        super().__init__(Int(name))
        self.box, self.charset = named(QLineEdit(), self.field.label), ASCII
        self._is_text = isinstance(field, stored.Text)
        self.box.setPlaceholderText("" if self._is_text else tr("Bytes in hex, such as 01 A0 FF"))
        self._row(self.box)
        self.box.textChanged.connect(self.changed)

    def value(self, earlier: Values) -> str | bytes:
        text = self.box.text()
        if self._is_text:
            return self.charset.encode_escaped(text).decode("latin-1")
        return b"".join(parse_hex(text)) if text.strip() else b""

    def set_value(self, value: str | bytes) -> None:
        is_text = isinstance(value, str)
        self.box.setText(
            self.charset.decode_escaped(value.encode("latin-1")) if is_text else format_hex(value)
        )


def _editor(name: str, field: stored.Field, palette: Palette) -> Editor:
    if isinstance(field, stored.Flag | stored.Marker):
        return FlagEditor(Flag(name))
    if isinstance(field, stored.Choice):
        return _WordEditor(name, field)
    if isinstance(field, stored.Data):
        return _LineEditor(name, field)
    if isinstance(field, stored.Coordinates):
        parts = map(_number_field, _PARTS[field.shape], field.parts)
        return GroupEditor(Group(name, *parts), None)
    if isinstance(field, stored.Integer) and field.role == "colour":
        return ColourEditor(Colour(name, palette), None)
    return _NumberEditor(name, field)


class _Shown(NamedTuple):
    record: Record
    variables: Mapping[str, int]
    pages: Mapping[int, str]
    charset: Charset


class RecordForm(QWidget):
    """Each value that fits its field is handed on as it is typed. The names in `first` head the form."""

    edited = Signal(str, object)  # a field's name, and its value
    refused = Signal(str)  # why what was typed does not fit

    def __init__(self, kind: type[Record], palette: Palette, first: Sequence[str] = ()) -> None:
        super().__init__()
        self._fields, self._palette, self._quiet, self._typing = kind.fields, palette, False, ""
        self._editors: dict[str, Editor] = {}
        self._shown: _Shown | None = None
        names = dict.fromkeys([*(name for name in first if name in kind.fields), *kind.fields])
        self._waiting = deque(sorted(names, key=lambda name: name in kind.rare_fields))
        self._rows = QFormLayout(self)
        self._rows.setContentsMargins(0, 0, 4, 0)
        self._rows.setVerticalSpacing(4)
        self._rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        # One row at a time: a whole form would stall the drag that has just selected its control.
        self._builder = QTimer(self, interval=0)
        self._builder.timeout.connect(self._add_row)
        self._builder.start()

    @property
    def editors(self) -> Mapping[str, Editor]:
        while self._waiting:
            self._add_row()
        return self._editors

    def _add_row(self) -> None:
        name = self._waiting.popleft()
        if not self._waiting:
            self._builder.stop()
        self._editors[name] = editor = _editor(name, self._fields[name], self._palette)
        self._fill(name)
        label = plain_label("" if editor.wide else caption(editor.field), wrap=False)
        label.setBuddy(editor.labelled)
        tip = plain_tooltip(tr("In a source folder and in Python: {name}", name=name))
        (editor if editor.wide else label).setToolTip(tip)
        self._rows.addRow(label, editor)
        label.setMinimumHeight(editor.sizeHint().height())  # level with the editor's text
        editor.changed.connect(partial(self._changed, name))
        for box in *editor.findChildren(QAbstractSpinBox), *editor.findChildren(QLineEdit):
            box.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Undo and redo go to the window's history. A box would take them for its own text."""
        if event.type() != QEvent.Type.ShortcutOverride or not isinstance(event, QKeyEvent):
            return False
        return event.matches(QKeySequence.StandardKey.Undo) or event.matches(QKeySequence.StandardKey.Redo)

    def show_record(
        self, record: Record, variables: Mapping[str, int], pages: Mapping[int, str], charset: Charset
    ) -> None:
        self._shown = _Shown(record, variables, pages, charset)
        for name in self._editors:
            self._fill(name)

    def _fill(self, name: str) -> None:
        """The field that is being typed in is left as it is."""
        if (shown := self._shown) is None:
            return
        editor, self._quiet = self._editors[name], True
        if isinstance(editor, _LineEditor):
            editor.charset = shown.charset
        if name != self._typing:
            editor.set_value(getattr(shown.record, name))
        if isinstance(editor, _NumberEditor):
            editor.name_from(shown.variables, shown.pages)
        self._quiet = False

    def _changed(self, name: str) -> None:
        if self._quiet:
            return
        try:
            value = self._fields[name].check(self._editors[name].value({}))
        except InputError as error:
            return self.refused.emit(str(error))
        self._typing = name
        self.edited.emit(name, value)
        self._typing = ""
