"""For terminals that run a project of their own, and are driven by writing its variables."""

import difflib
import math
import numbers
import re
import struct
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Protocol, cast

from ...commands.charsets import ASCII, GBK, UNICODE, Charset
from ...commands.fields import Rect
from ...commands.table import Message
from ...errors import InputError
from ...formats.hextext import format_hex, parse_hex
from ...i18n import tr
from ...palette import Pixels
from ...screen.emulator import Emulator
from ...screen.flash import Flash
from ...steps import Job
from ...textfile import one_line, parse_number

Value = int | float | str | bytes

NUMBERS = {
    "int16": ">h",
    "uint16": ">H",
    "int32": ">i",
    "uint32": ">I",
    "int64": ">q",
    "float": ">f",
    "double": ">d",
    "high_byte": ">Bx",
    "low_byte": ">xB",
}
KINDS = (*NUMBERS, "text", "bytes")
TEXT_END = b"\xff\xff"
DEFAULT_TEXT_SIZE = 64
_POLLED_WORDS, _NEIGHBOURS = 124, 6
_SIGNED_USES = frozenset(("number", "icon digits", "value wheel", "slider", "rotating icon", "bar"))


def kind_for(value: Value) -> str:
    """The kind of a variable of which nothing is known but that it takes this value."""
    if isinstance(value, numbers.Integral) and int(value) > 0x7FFF:
        return "uint16"
    return {float: "float", str: "text", bytes: "bytes"}.get(type(value), "int16")


def until_end(data: bytes, charset: Charset) -> bytes:
    """The bytes of a text: up to FFFF or a zero, which in UTF-16 must be a whole unit."""
    pattern = rb"(?:(?!\xff\xff|\0\0)..)*" if charset is UNICODE else rb"(?:(?!\xff\xff)[^\0])*"
    found = re.match(pattern, data, re.DOTALL)
    return found[0] if found else b""


@dataclass(frozen=True)
class Variable:
    """Words of the terminal's memory from `address` on. `uses` are titles of the controls that use it."""

    address: int
    kind: str = "int16"
    length: int = DEFAULT_TEXT_SIZE  # in bytes, of text and bytes
    decimals: int = 0  # that an integer is shown with
    charset: Charset = GBK
    uses: tuple[str, ...] = ()
    pages: tuple[int, ...] = ()
    pointers: tuple[int, ...] = ()  # where its controls' descriptions lie
    icons: Mapping[int, tuple[int, int]] = field(default_factory=dict, compare=False)  # value: library, icon
    name: str = ""  # the user's, if it has one

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise InputError(
                tr(
                    "“{kind}” is no kind of variable; use one of {kinds}.",
                    kind=self.kind,
                    kinds=", ".join(KINDS),
                )
            )

    @property
    def label(self) -> str:
        """Its address and any name, as in "1000 nozzle"."""
        return f"{self.address:04X} {one_line(self.name)}".rstrip()

    @property
    def size(self) -> int:
        return struct.calcsize(NUMBERS[self.kind]) if self.kind in NUMBERS else self.length

    @property
    def words(self) -> int:
        return (self.size + 1) // 2

    @property
    def shares_word(self) -> bool:
        return self.kind.endswith("_byte")

    @property
    def is_integer(self) -> bool:
        return self.kind in NUMBERS and self.kind not in ("float", "double")

    def decode(self, data: bytes) -> Value:
        if self.kind == "text":
            return self.charset.decode_escaped(until_end(data[: self.size], self.charset))
        if self.kind == "bytes":
            return data[: self.size]
        (number,) = struct.unpack_from(NUMBERS[self.kind], data)
        return number / 10**self.decimals if self.decimals and self.is_integer else number

    def show(self, data: bytes) -> str:
        """The value as `parse` takes it."""
        value = self.decode(data)
        if isinstance(value, bytes):
            return format_hex(value)
        if isinstance(value, float) and self.is_integer:
            return f"{value:.{self.decimals}f}"
        if isinstance(value, float):
            short = f"{value:.{self.decimals}f}"
            return (
                short if self.decimals and math.isclose(float(short), value, rel_tol=1e-7) else f"{value:.7g}"
            )
        return str(value)

    def parse(self, text: str) -> Value:
        if self.kind not in NUMBERS:
            return text if self.kind == "text" else b"".join(parse_hex(text))
        try:
            return (
                float(unicodedata.normalize("NFKC", text))
                if (number := parse_number(text)) is None
                else number
            )
        except ValueError:
            raise InputError(
                tr("“{text}” is not a number; write it like 26, 20.5 or 0x1A.", text=text)
            ) from None

    def encode(self, value: Value, old: bytes = b"\0\0") -> bytes:
        """Whole words. `old` is the word that a single byte shares with another."""
        if self.kind in NUMBERS:
            data = self._number(value)
            return (
                data[:1] + old[1:]
                if self.kind == "high_byte"
                else old[:1] + data[1:]
                if self.shares_word
                else data
            )
        if not isinstance(value, str if self.kind == "text" else bytes):
            raise self._refusal(value)
        data = self.charset.encode_escaped(value) if isinstance(value, str) else value
        if len(data) > self.size:
            problem = tr("Variable {address:04X} takes at most {most} bytes, not {count}.")
            raise InputError(problem.format(address=self.address, most=self.size, count=len(data)))
        if self.kind == "text" and len(data) + 2 <= 2 * self.words:  # or the end of a longer text would show
            return data + TEXT_END + b"\xff" * (len(data) % 2)
        return data + bytes(len(data) % 2)

    def _number(self, value: Value) -> bytes:
        if not isinstance(value, numbers.Real):
            raise self._refusal(value)
        try:
            if not self.is_integer:
                return struct.pack(NUMBERS[self.kind], value)
            scaled = Decimal(str(float(value) if isinstance(value, float) else int(value))).scaleb(
                self.decimals
            )
            if abs(scaled - round(scaled)) > Decimal("1e-6"):
                problem = tr("Variable {address:04X} has {count} decimal places, so it cannot hold {value}.")
                raise InputError(problem.format(address=self.address, count=self.decimals, value=value))
            # A project's word that holds bits or a key code is as often written without a sign.
            holds_code = self.kind == "int16" and self.uses and _SIGNED_USES.isdisjoint(self.uses)
            unsigned = holds_code and scaled > 0x7FFF
            return struct.pack(">H" if unsigned else NUMBERS[self.kind], round(scaled))
        except InputError:
            raise
        except (struct.error, ArithmeticError, ValueError):
            raise self._refusal(value) from None

    def _refusal(self, value: object) -> InputError:
        problem = tr("Variable {address:04X} ({kind}) cannot hold {value}.")
        return InputError(problem.format(address=self.address, kind=self.kind, value=repr(value)))

    def where(self) -> str:
        """Its use and its pages, as in "number, page 0"."""
        listed = ", ".join(map(str, self.pages[:4])) + ("…" if len(self.pages) > 4 else "")
        pages = tr("page {page}", page=listed) if len(self.pages) == 1 else tr("pages {pages}", pages=listed)
        return f"{tr(self.uses[0])}, {pages}" if self.uses else ""


@dataclass(frozen=True)
class Outline:
    """Where a control lies on its page, and what it is."""

    rect: Rect
    words: str
    address: int | None
    is_touch: bool


class ProjectView(ABC):
    """A project as code outside its family sees it. Any thread may ask, and damage raises no error."""

    variables: Sequence[Variable]  # those that controls use
    variable_names: Mapping[str, int]  # the address of each
    name_files: Sequence[str] = ()  # patterns for its editor's files that hold names

    def take_names(self, files: Mapping[str, bytes]) -> None:  # noqa: B027
        """Name the variables that have no name yet, from `name_files`."""

    @property
    def eight_bit(self) -> Charset:
        """How its 8-bit text is spelled."""
        return ASCII

    @abstractmethod
    def page_names(self) -> dict[int, str]:
        """The name of each, or "" where its file gives none."""

    @abstractmethod
    def page_picture(self, page: int) -> Pixels | None: ...

    @abstractmethod
    def icon_picture(self, library: int, icon: int) -> Pixels | None: ...

    @abstractmethod
    def outlines(self, page: int) -> list[Outline]: ...

    def variable(self, address: int) -> Variable | None:
        return next((each for each in self.variables if each.address == address), None)

    def listed_variables(self) -> list[Variable]:
        """`variables`, and the named addresses that no control uses."""
        used = {each.address for each in self.variables}
        unused = {at: name for name, at in reversed(list(self.variable_names.items())) if at not in used}
        listed = [*self.variables, *(Variable(at, name=name) for at, name in unused.items())]
        return sorted(listed, key=lambda each: each.address)

    def address_of(self, name: str) -> int:
        if name in self.variable_names:
            return self.variable_names[name]
        if nearest := difflib.get_close_matches(name, self.variable_names, 1, 0):
            problem = tr("No variable is named “{name}”; the nearest is “{nearest}”.")
            raise InputError(problem.format(name=name, nearest=nearest[0]))
        problem = tr(
            "No variable is named “{name}”: the project has no names. "
            "Give an address, or name it in variables.toml."
        )
        raise InputError(problem.format(name=name))


class VariableEmulator(Protocol):
    """What the emulator of a terminal with variables offers, besides what every emulator does."""

    page: int
    after_frame: Callable[["VariableEmulator"], None] | None  # called in the thread that ran the frame

    @property
    def running_project(self) -> ProjectView: ...
    def memory(self, address: int, words: int) -> bytes: ...
    def switch_to(self, flash: Flash) -> None: ...


class Variables(ABC):
    """Reading and writing them over the line."""

    addresses: range

    def running(self, emulator: Emulator) -> VariableEmulator:
        return cast(VariableEmulator, emulator)

    @abstractmethod
    def read_words(self, address: int, words: int) -> Job[bytes]: ...

    @abstractmethod
    def write_words(self, address: int, data: bytes) -> Job[None]: ...

    @abstractmethod
    def show_page(self, page: int) -> Message: ...

    @abstractmethod
    def ask_page(self) -> Message: ...

    def check(self, variable: Variable, words: int) -> None:
        if variable.address not in self.addresses or variable.address + words > self.addresses.stop:
            problem = tr("Variable {address:04X} does not fit: the addresses end at {last:04X}.")
            raise InputError(problem.format(address=variable.address, last=self.addresses[-1]))

    def read(self, variable: Variable) -> Job[Value]:
        self.check(variable, variable.words)
        return variable.decode((yield from self.read_words(variable.address, variable.words)))

    def read_all(self, variables: Sequence[Variable]) -> Job[None]:
        """For whoever hears the answers. Neighbours are read together."""
        runs: list[range] = []
        for each in sorted(variables, key=lambda each: each.address):
            end = min(each.address + min(each.words, _POLLED_WORDS), self.addresses.stop)
            if runs and each.address <= runs[-1].stop + _NEIGHBOURS:
                runs[-1] = range(runs[-1].start, max(end, runs[-1].stop))
            else:
                runs.append(range(each.address, end))
        for run in runs:
            yield from self.read_words(run.start, len(run))

    def write(self, variable: Variable, value: Value) -> Job[None]:
        data = variable.encode(value)
        self.check(variable, len(data) // 2)
        if variable.shares_word:
            data = variable.encode(value, (yield from self.read_words(variable.address, 1)))
        yield from self.write_words(variable.address, data)
