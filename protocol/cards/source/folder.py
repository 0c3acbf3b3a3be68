"""The files of a source folder as they are read, and the mistakes that are found in them."""

import difflib
import hashlib
import re
import tomllib
import unicodedata
from collections.abc import Callable, Collection, Generator, Iterable, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

from ...errors import MAX_PROBLEMS, InputError
from ...i18n import tr
from ...textfile import decode_text, one_line
from .toml_text import Block, split

FORMAT, VERSION = "dwin-da screen", 1
SCREEN, VARIABLES, LAYOUT = "screen.toml", "variables.toml", "layout.toml"
PAGES, ICONS, FILES, FONTS = FOLDERS = "pages", "icons", "files", "fonts"

_MAX_BAD_LINES = 20  # of one file
_WIDE_PUNCTUATION = re.compile("[\u3000\u00a0‘’“”，＝【】［］＃]")

T = TypeVar("T")
Cache = Callable[[str, Callable[[], bytes]], bytes]  # gives what was made under this key, or else makes it


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


class Mistakes(InputError):
    """All that is wrong with a source folder or a build. The message has one line for each."""

    def __init__(self, lines: Sequence[str]) -> None:
        super().__init__("\n".join(lines))
        self.lines = list(lines)


def unknown(problem: str, name: object, known: Iterable[str]) -> InputError:
    """`problem` has a place for the name. A near spelling is added, or else a short list."""
    known = list(known)
    text = problem.format(name=name)
    if near := difflib.get_close_matches(str(name).lower(), known, 1) or difflib.get_close_matches(
        str(name), known, 1
    ):
        return InputError(f"{text} {tr('Did you mean “{name}”?', name=near[0])}")
    names = ", ".join(known[:40]) + ", …" * (len(known) > 40)
    return InputError(f"{text} {tr('Use one of: {names}.', names=names)}" if known else text)


@dataclass
class Source:
    """What a project remembers of the source folder that it was read from."""

    files: Mapping[str, bytes]  # by path, with /
    model: str
    size: tuple[int, int]
    layout_text: str  # as a build leaves it; empty if there is nothing to note
    known_faults: Sequence[str]  # in English: those that the extracted project already had
    details: Any  # the family's own
    path: str = ""


@dataclass
class SourceFolder:
    files: Mapping[str, bytes]  # by path, with /
    cached: Cache = lambda key, make: make()
    knows_model: bool = True  # if not, the size of its pictures cannot be checked
    _mistakes: dict[tuple[str, int, str], None] = field(default_factory=dict)

    def mistake(self, path: str, problem: object, line: int | None = None, key: str = "") -> None:
        if len(self._mistakes) < MAX_PROBLEMS:
            self._mistakes[path, line or 0, f"{key}: {problem}" if key else str(problem)] = None

    @contextmanager
    def noting(self, path: str) -> Generator[None]:
        """An InputError becomes a mistake of this file, and the reading goes on."""
        try:
            yield
        except InputError as error:
            self.mistake(path, error)

    def raise_mistakes(self) -> None:
        if self._mistakes:
            listed = sorted(self._mistakes, key=lambda each: each[:2])
            raise Mistakes([one_line(f"{p}:{n}: {text}" if n else f"{p}: {text}") for p, n, text in listed])

    def inside(self, folder: str) -> list[str]:
        """Paths at any depth."""
        return [path for path in self.files if path.startswith(folder + "/")]

    @cached_property
    def screen(self) -> "Table":
        return self.toml(SCREEN)

    def toml(self, path: str) -> "Table":
        """Empty if there is no such file. A line that is not TOML is a mistake, and is passed over."""
        text, values = "", {}
        with self.noting(path):
            text = decode_text(self.files[path]) if path in self.files else ""
        lines = text.split("\n")
        for _ in range(_MAX_BAD_LINES):
            try:
                values = tomllib.loads("\n".join(lines))
                break
            except (ValueError, RecursionError) as error:
                if not self._pass_over(path, lines, str(error)):
                    break
        return Table(values, _File(self, path, "\n".join(lines), is_whole="\n".join(lines) == text))

    def _pass_over(self, path: str, lines: list[str], error: str) -> bool:
        reason, _, place = error.partition(" (at ")
        last = max((number for number, line in enumerate(lines, 1) if line.strip()), default=1)
        number = min(int(found[1]), last) if (found := re.match(r"line (\d+)", place)) else last
        if reason == "Unclosed array":  # it is noticed only at the next key
            opened = (n for n in range(number, 0, -1) if lines[n - 1].count("[") > lines[n - 1].count("]"))
            number = next(opened, number)
        line = lines[number - 1]
        key, equals, value = (part.strip() for part in line.partition("="))
        if wide := _WIDE_PUNCTUATION.search(line.partition("#")[0]):
            problem = tr("TOML does not take the character “{character}”; type the plain ASCII one.")
            problem = problem.format(character=wide[0] if wide[0].isprintable() else f"U+{ord(wide[0]):04X}")
        elif reason == "Invalid value" and re.match(r"[^\W\d]|#", value):
            problem = tr("Put words and colours in double quotes, and write true and false in lower case.")
        elif reason == "Invalid initial character for a key part" and not line.isascii():
            problem = tr("Put a name that is not ASCII in double quotes.")
        else:
            problem = tr("This line is not valid TOML ({reason}).", reason=reason)
        self.mistake(path, problem, number, key if equals else "")
        lines[number - 1] = ""
        # Without its header, the keys of a table would count as mistakes of the one before it.
        while line.lstrip()[:1] in "[【［" and number < len(lines) and not lines[number].startswith("["):
            lines[number], number = "", number + 1
        return bool(line)


@dataclass
class _File:
    folder: SourceFolder
    path: str
    text: str
    is_whole: bool  # no line was passed over

    @cached_property
    def blocks(self) -> dict[str, list[Block]]:
        """Only a mistake needs line numbers."""
        named: dict[str, list[Block]] = {}
        for block in split(self.text):
            named.setdefault(block.name, []).append(block)
        return named


@dataclass
class Table:
    """A value that cannot be used is noted as a mistake, and counts as not given."""

    values: dict[str, Any]
    file: _File
    name: str = ""
    index: int = 0  # in an array of tables

    def mistake(self, key: str, problem: object) -> None:
        blocks = self.file.blocks
        own = blocks.get(self.name, [])[self.index : self.index + 1]
        places = [(block, key) for block in own] + [(block, "") for block in own]
        places += [(blocks[""][0], self.name)] if self.name else [(b, "") for b in blocks.get(key, ())]
        line = next(filter(None, (block.line_of(wanted) for block, wanted in places)), None)
        self.file.folder.mistake(self.file.path, problem, line, key or self.name)

    @contextmanager
    def noting(self, key: str = "") -> Generator[None]:
        try:
            yield
        except InputError as error:
            self.mistake(key, error)

    def allow(self, keys: Collection[str]) -> None:
        for key in self.values:
            if key not in keys:
                self.mistake(key, unknown(tr("There is no key “{name}” here."), key, keys))

    def require(self, key: str) -> bool:
        if key not in self.values and self.file.is_whole:
            self.mistake("", tr("The key “{name}” is missing; add it.", name=key))
        return key in self.values

    def get(self, key: str, check: Callable[[Any], T], default: T) -> T:
        if key in self.values:
            with self.noting(key):
                return check(self.values[key])
        return default

    def table(self, key: str) -> "Table":
        if not isinstance(values := self.values.get(key, {}), dict):
            self.mistake(key, tr("Write it as a table, under a line [{name}].", name=key))
            values = {}
        return Table(values, self.file, key)

    def tables(self, key: str) -> list["Table"]:
        listed = self.values.get(key, [])
        if not isinstance(listed, list) or not all(isinstance(each, dict) for each in listed):
            self.mistake(key, tr("Start each one with a line [[{name}]], in double brackets.", name=key))
            listed = [listed] if isinstance(listed, dict) else []
        return [Table(values, self.file, key, index) for index, values in enumerate(listed)]


def text_value(value: Any) -> str:
    if not isinstance(value, str):
        raise InputError(tr("{value} does not fit; use a text in double quotes.", value=repr(value)))
    return value


def one_of(words: Collection[str]) -> Callable[[Any], str]:
    def check(value: Any) -> str:
        if text_value(value) not in words:
            raise unknown(tr("There is no “{name}”."), value, words)
        return value

    return check


def number_in(low: int, high: int) -> Callable[[Any], int]:
    def check(value: Any) -> int:
        if type(value) is not int or not low <= value <= high:
            problem = tr("{value} does not fit; use a whole number from {low} to {high}.")
            raise InputError(problem.format(value=repr(value), low=low, high=high))
        return value

    return check


def is_plain_name(name: str) -> bool:
    """Whether it names a file in the folder itself, on every system."""
    return bool(name.strip(". ")) and not re.search(r'[\\/:*?"<>|\x00-\x1f]', name)


def numbered(stem: str) -> tuple[int | None, str]:
    """7 and "menu" for `07 menu`."""
    stem = unicodedata.normalize("NFC", stem)  # macOS stores an accent apart from its letter
    found = re.match(r"\s*(\d{1,9})[\s_.-]*", stem)
    return (int(found[1]), stem[found.end() :].strip()) if found else (None, stem.strip())
