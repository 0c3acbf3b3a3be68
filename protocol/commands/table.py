"""A family's table of commands, messages made from it, and frames decoded by it."""

import copy
import dataclasses
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from ..errors import InputError
from ..i18n import tr
from ..textfile import one_line
from .fields import Field, Rect, Text, Values, complete, inputs_of


class Command:
    """One row of a table. Calling it with its values gives a checked `Message`.

    `name` is for scripts, `title` for people. Rows may share a `code`: the first whose layout fits is taken.
    `reply` names the row of the reply table that answers it. `rule` checks values against each other.
    `opaque` marks a row whose layout nobody has published. `words` is a sentence for the log, with the
    values in braces, in place of the title and a list.
    """

    def __init__(
        self,
        name: str,
        code: bytes | int,
        title: str,
        *fields: Field,
        reply: str = "",
        note: str = "",
        rule: Callable[[Values], None] | None = None,
        opaque: bool = False,
        words: str = "",
    ) -> None:
        self.words = words
        self.name, self.title, self.fields = name, title, fields
        self.code = bytes([code]) if isinstance(code, int) else code
        self.reply, self.note, self.rule, self.opaque = reply, note, rule, opaque
        self.inputs = inputs_of(fields)
        self.texts = [field for field in fields if isinstance(field, Text)]

    def __repr__(self) -> str:
        return f"<{self.name}>"

    def __call__(self, **given: Any) -> "Message":
        values = complete(self.inputs, given, self.name)
        body = self.code + b"".join(field.encode(values) for field in self.fields)
        if self.rule:
            self.rule(values)
        return Message(self, values, body)

    def without_note(self) -> "Command":
        """The same row, for a family to which the note does not apply."""
        row = copy.copy(self)
        row.note = ""
        return row

    def decode(self, body: bytes, at: int = 0) -> tuple[Values, int]:
        """The values of the command whose code starts at `at`, and where it ends."""
        values: Values = {}
        at += len(self.code)
        for field in self.fields:
            at = field.decode(body, at, values)
        return values, at

    def remarks(self, values: Values) -> tuple[str, ...]:
        return tuple(
            remark for text in self.texts for remark in text.charset(values).remarks(values[text.name])
        )

    def describe(self, values: Values) -> str:
        if self.words:
            return tr(self.words, **values)
        parts = [
            field.describe(values[field.name])
            if len(self.inputs) == 1 or field in self.texts
            else f"{field.label} {field.describe(values[field.name])}"
            for field in self.inputs
        ]
        return tr(self.title) + (": " + ", ".join(parts) if parts else "")


@dataclass(frozen=True)
class Message:
    """A command with its values. `body` is its code and data, before the family frames it."""

    command: Command
    values: Values
    body: bytes


class Slight(str):
    """A remark on something that firmware does all the time, and that can hardly be seen."""


@dataclass(slots=True)
class Frame:
    """A piece of a byte stream, understood as far as possible. Every byte belongs to exactly one frame.

    `error` says why it is malformed. `values` is None if there is nothing to act on. `notes` are remarks on
    a well-formed frame. The emulator adds notes and the `area` it drew in; after that nobody changes it.
    """

    raw: bytes
    offset: int = 0
    command: Command | None = None
    values: Values | None = None
    error: str | None = None
    notes: tuple[str, ...] = ()
    area: Rect | None = None
    address: int | None = None  # on a bus
    echo: bool = False  # our own bytes, handed back by the adapter
    # Better words from an emulator that knows the project, or "". Only asked for when they are shown.
    explain: Callable[["Frame"], str] | None = dataclasses.field(default=None, repr=False, compare=False)

    @property
    def name(self) -> str | None:
        return self.command.name if self.command else None

    def __getitem__(self, name: str) -> Any:
        return (self.values or {})[name]

    def is_a(self, *names: str) -> bool:
        """Whether this is a well-formed frame of one of these commands."""
        return self.error is None and self.command is not None and self.command.name in names

    def summary(self) -> str:
        if self.command is None:
            return ""
        text = self.explain(self) if self.explain else ""
        text = text or (tr(self.command.title) if self.values is None else self.command.describe(self.values))
        return one_line(text if self.address is None else f"[{self.address:04X}] {text}")

    def problems(self) -> list[str]:
        return [one_line(text) for text in (self.error, *self.notes) if text]

    def words(self) -> str:
        """The frame in plain words, on one line."""
        if not (self.error or self.notes):  # nearly every frame of a long log
            return self.summary()
        return " — ".join(filter(None, [self.summary(), " ".join(self.problems())]))


class Table:
    def __init__(self, *commands: Command) -> None:
        self._by_name = {command.name: command for command in commands}
        self._by_byte: dict[int, list[Command]] = {}
        for command in sorted(self._by_name.values(), key=lambda command: -len(command.code)):
            if command.code:
                self._by_byte.setdefault(command.code[0], []).append(command)

    def __iter__(self) -> Iterator[Command]:
        return iter(self._by_name.values())

    def __contains__(self, name: str) -> bool:
        return name in self._by_name

    def __getitem__(self, name: str) -> Command:
        import difflib

        if name not in self._by_name:
            close = ", ".join(difflib.get_close_matches(name, self._by_name, 3, 0))
            raise InputError(
                tr("There is no command “{name}”; the nearest are {close}.", name=name, close=close)
            )
        return self._by_name[name]

    def only(self, names: Iterable[str]) -> list[Command]:
        """These rows, for a family that builds on this table."""
        return [self[name] for name in names]

    def starting_with(self, byte: int) -> list[Command]:
        """The rows whose code starts with this byte, longest code first."""
        return self._by_byte.get(byte, [])

    def decode(self, body: bytes, raw: bytes, offset: int = 0) -> Frame:
        """Decode a whole command. Spare bytes are an error, but what came before them can be acted on."""
        if not body:
            return Frame(raw, offset, error=tr("The frame holds no command."))
        best: Frame | None = None
        fewest_spare = len(body) + 1
        for command in self.starting_with(body[0]):
            if not body.startswith(command.code) or (
                best and best.command and best.command.code != command.code
            ):
                continue
            try:
                values, end = command.decode(body)
            except InputError as error:
                best = best or Frame(raw, offset, command, error=str(error))
                continue
            spare = len(body) - end
            if not spare:
                return Frame(
                    raw, offset, command, values, None, command.remarks(values) if command.texts else ()
                )
            if spare < fewest_spare:
                problem = tr("Wrong length: {count} {count:byte is|bytes are} left over.", count=spare)
                best, fewest_spare = Frame(raw, offset, command, values, problem), spare
        code = body[: 2 if self.starting_with(body[0]) else 1].hex(" ").upper()
        return best or Frame(raw, offset, error=tr("Unknown command {code}.", code=code))
