"""A control or a screen's settings as a table of keys."""

import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from ...commands.charsets import ASCII, Charset
from ...errors import InputError
from ...formats.hextext import format_hex
from ...i18n import mark, tr
from ...palette import RGB565
from .. import fields as f
from ..record import Record
from .folder import Table, number_in, one_of, text_value, unknown
from .toml_text import quoted, value_text

UNNAMED, NONE = "unnamed", "none"
USUAL_BAUDS = 4800, 9600, 19200, 38400, 57600, 115200, 230400, 250000, 460800, 500000, 921600, 1000000
_FIRST_KEYS = "variable", "at", "box"
_NO_SUCH = {
    "address": mark("There is no variable “{name}” in variables.toml."),
    "page": mark("No single page is named “{name}”."),
    "library": mark("No folder in icons is named “{name}”."),
    "font": mark("No font in screen.toml is named “{name}”."),
}


def hex_bytes(value: Any) -> bytes:
    try:
        return bytes.fromhex(text_value(value))
    except ValueError:
        problem = tr('{value} does not fit; write bytes in hex, as in "0A FF".')
        raise InputError(problem.format(value=repr(value))) from None


def _colour(text: str) -> int:
    if not re.fullmatch("#[0-9A-Fa-f]{6}", text):
        raise InputError(tr('“{text}” is not a colour; write it as 0xF800 or "#FF0000".', text=text))
    return RGB565.value(*bytes.fromhex(text[1:]))


def _is_baud(kind: f.Field) -> bool:
    return kind.default == 115200


@dataclass
class Wording:
    """How one project writes values: the names that may stand for numbers, and its 8-bit text."""

    names: dict[str, Mapping[str, int]] = field(default_factory=dict)  # by a field's role
    eight_bit: Charset = ASCII
    _variables: dict[int, str] = field(default_factory=dict)

    def value(self, kind: f.Field, given: Any) -> Any:
        """What a field holds for a value of the text. Raises InputError if it does not fit."""
        role = getattr(kind, "role", "")
        if isinstance(kind, f.Text):
            given = self._stored_text(given)
        elif isinstance(kind, f.Data):
            given = hex_bytes(given)
        elif not isinstance(given, str):
            pass
        elif isinstance(kind, f.Choice):
            one_of(list(kind.words.values()))(given)
        elif given in self.names.get(role, ()):
            given = self.names[role][given]
        elif given == NONE and (kind.default is None or _is_baud(kind)):
            given = None
        elif role == "colour":
            given = _colour(given)
        elif re.fullmatch(r"-?\d+|0[xX][0-9A-Fa-f]+", given):
            raise InputError(tr("Write the number {text} without quotes.", text=given))
        elif role in _NO_SUCH:
            raise unknown(tr(_NO_SUCH[role]), given, self.names.get(role, ()))
        return kind.check(given)

    def _stored_text(self, given: Any) -> Any:
        if isinstance(given, list):  # bytes that are no characters of the code page
            return bytes(map(number_in(0, 255), given)).decode("latin-1")
        if self.eight_bit is ASCII or not isinstance(given, str) or given.isascii():
            return given
        return self.eight_bit.encode(given).decode("latin-1")

    def means(self, kind: f.Field, given: Any, value: Any) -> bool:
        try:
            return self.value(kind, given) == value
        except InputError:
            return False

    def text(self, kind: f.Field, value: Any) -> str:
        role = getattr(kind, "role", "")
        if value is None:
            return quoted(NONE)
        if isinstance(value, bytes):
            return quoted(format_hex(value))
        if isinstance(kind, f.Text) and self.eight_bit is not ASCII:
            shown = str(self.eight_bit.decode(raw := value.encode("latin-1")))
            return value_text(shown if self.means(kind, shown, value) else list(raw))
        if role == "address" and (name := self._variable_at(value)):
            return quoted(name)
        if role in ("address", "colour", "code"):
            return f"0x{value:0{2 * getattr(kind, 'size', 1)}X}"
        if _is_baud(kind):  # a screen makes 248123 of 250000, and people know the round one
            value = next((baud for baud in USUAL_BAUDS if self.means(kind, baud, value)), value)
            # A rate that no screen takes stays among the unnamed bytes.
            value = value if self.means(kind, value, value) or value in USUAL_BAUDS else NONE
        return value_text(value)

    def _variable_at(self, address: int) -> str:
        self._variables = self._variables or {
            at: name for name, at in reversed(list(self.names.get("address", {}).items()))
        }
        return self._variables.get(address, "")

    def read(self, kind: type[Record], table: Table, others: Collection[str] = ()) -> dict[str, Any]:
        """The fields that a table gives. `others` are further keys that it may have."""
        table.allow([*kind.fields, UNNAMED, *others])
        values = {}
        for key, given in table.values.items():
            if key in kind.fields:
                try:
                    values[key] = self.value(kind.fields[key], given)
                except InputError as error:
                    table.mistake(key, error)
        return values

    def changes(
        self, record: Record, defaults: Mapping[str, Any], given: Mapping[str, Any]
    ) -> dict[str, str | None]:
        """What must change in the keys `given` for them to describe the record. Defaults are left out."""
        changes: dict[str, str | None] = {}
        for key in sorted(record.fields, key=lambda key: key not in _FIRST_KEYS):
            kind, value = record.fields[key], getattr(record, key)
            if not self.means(kind, given[key], value) if key in given else value != defaults[key]:
                changes[key] = self.text(kind, value)
        if _differs_in_unnamed(record, _unnamed(given.get(UNNAMED, {}), 1 << 20)):
            listed = ", ".join(f"0x{at:02X} = 0x{byte:02X}" for at, byte in sorted(record.unnamed.items()))
            changes[UNNAMED] = f"{{ {listed} }}" if listed else None
        return changes


def _differs_in_unnamed(record: Record, unnamed: dict[int, int]) -> bool:
    """A byte that a field writes over makes no difference."""
    if unnamed == record.unnamed:
        return False
    other = record.copy()
    other.unnamed = unnamed
    return other.to_bytes() != record.to_bytes()


def _unnamed(given: Any, length: int) -> dict[int, int]:
    with suppress(ValueError, AttributeError):
        return {number_in(0, length - 1)(int(at, 0)): number_in(0, 255)(byte) for at, byte in given.items()}
    problem = tr("Write it as {example}, with offsets below {length}.")
    raise InputError(problem.format(example="{ 0x0F = 0x01 }", length=f"0x{length:X}"))


def read_unnamed(table: Table, length: int) -> dict[int, int]:
    """Bytes of a record that no field has."""
    return table.get(UNNAMED, lambda given: _unnamed(given, length), {})
