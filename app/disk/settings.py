"""Terminal.ini: settings and custom resolutions.

configparser would drop the user's comments, tell [Resolution] from [resolution] and read an indented key
as part of the value above, so the few rules of a Windows INI file are applied here.
"""

import json
import math
import os
import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from ...protocol.errors import InputError
from ...protocol.families.base.catalogue import MAX_SIDE
from ...protocol.i18n import tr
from ...protocol.textfile import decode_text
from .files import MEGABYTE, StrPath, read_file, set_aside, shown, write_file
from .folders import settings_path
from .merging import locked, merge, merge_lists

FORMAT_VERSION = 1
MAX_SETTINGS_SIZE = 64 * MEGABYTE

T = TypeVar("T")

_OWN_SECTION = "dwin-da"
_RESOLUTIONS = "Resolution"
_ESCAPED = "json:"  # before text that could not stand on a line as it is
_SECTION = re.compile(r"\[([^\]]*)\]\s*(?:[;#].*)?")
_KEY = re.compile(r"[^\s=;#\[][^=]*")
_COMMENT_LINE = re.compile(rb"^[ \t]*[;#][^\r\n]*", re.MULTILINE)
_TRAILING_COMMENT = re.compile(r"\s[;#]")
_RESOLUTION = re.compile(r"(\d{1,5})\s*[xX*×]\s*(\d{1,5})[\s;,]*")
_TRUTH = {"1": True, "true": True, "yes": True, "on": True}
_TRUTH |= {"0": False, "false": False, "no": False, "off": False}


def _to_text(value: object) -> str:
    if isinstance(value, bool | int | float):
        return json.dumps(value)
    if isinstance(value, str) and value.isprintable() and _from_text(value.strip(), "") == value:
        return value
    text = json.dumps(value, ensure_ascii=False)
    text = text if text.isprintable() else json.dumps(value)
    return _ESCAPED + text if isinstance(value, str) else text


def _from_json(text: str, kind: type) -> Any:
    with suppress(ValueError, RecursionError):
        value, _ = json.JSONDecoder().raw_decode(text.replace("\xa0", " "))  # ours are escaped
        members = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
        if isinstance(value, kind) and all(isinstance(member, str) for member in members):
            return value
    return None


def _from_text(text: str, like: object) -> Any:
    """The value that `text` stands for, of the type of `like`, or None if it is no such thing."""
    if isinstance(like, list | dict):
        return _from_json(text, type(like))
    if isinstance(like, str) and text.startswith(_ESCAPED):
        return _from_json(text.removeprefix(_ESCAPED), str)
    text = _TRAILING_COMMENT.split(text, maxsplit=1)[0].rstrip()
    if len(text) > 1 and text[0] == text[-1] and text[0] in "\"'":
        text = text[1:-1]
    if isinstance(like, str):
        return text
    if isinstance(like, bool):
        return _TRUTH.get(text.lower())
    with suppress(ValueError):
        if isinstance(like, int):
            return int(text, 16 if text.lower().startswith("0x") else 10)
        if math.isfinite(float(text)):
            return float(text)
    return None


def _decoded(data: bytes) -> str:
    """A comment may be in any code page. Its bytes are kept as they are."""
    try:
        return decode_text(data)
    except InputError:
        comments: list[bytes] = _COMMENT_LINE.findall(data)
        lines, kept = decode_text(_COMMENT_LINE.sub(b";", data)).split("\n"), iter(comments)
        return "\n".join(
            next(kept, b";").decode("utf-8", "surrogateescape") if line == ";" else line for line in lines
        )


def _value(line: str | None, like: object) -> Any:
    return None if line is None else _from_text(line.partition("=")[2].strip(), like)


@dataclass
class _Section:
    heading: str
    # Whole lines as they will be saved: entries by their key in lower case, comments by line number.
    lines: dict[str | int, str] = field(default_factory=dict)


class _Change(NamedTuple):
    section: str
    key: str
    before: str | None  # the line
    value: Any


class Settings:
    """Names of sections and keys match in any letter case. Nothing reaches the disk before `save`.

    Others' changes are kept in the file but not taken in, or the window's next `set` would undo them.
    """

    def __init__(self, path: StrPath) -> None:
        self.path = Path(path)
        self.problem: str | None = None  # for the user, if the file could not be used
        self._sections = {"": _Section("")}
        self._changed: dict[tuple[str, str], _Change] = {}  # since the last save
        self._new_sizes: list[tuple[int, int]] = []

    @classmethod
    def load(cls, path: StrPath | None = None) -> "Settings":
        settings = cls(settings_path() if path is None else path)
        try:
            settings._read()
        except InputError as error:
            settings.problem = str(error)
        return settings

    @classmethod
    def peek(cls) -> "Settings":
        """For a quick look: a damaged file is left for `load` to set aside and report."""
        settings = cls(settings_path())
        with suppress(InputError):
            settings._parse(read_file(settings.path, MAX_SETTINGS_SIZE))
        return settings

    def _read(self) -> None:
        """Raises InputError for a file that cannot be read, and leaves that one where it is."""
        if not os.path.exists(self.path) or self._parse(read_file(self.path, MAX_SETTINGS_SIZE)):
            return
        self.problem = tr(
            "{path} is damaged and was set aside as {aside}; unreadable settings are reset.",
            path=shown(self.path),
            aside=shown(set_aside(self.path).name),
        )

    def _parse(self, data: bytes) -> bool:
        """Take every line that makes sense, and say whether all did."""
        try:
            text = _decoded(data)
        except InputError:
            return False
        sound = True
        section = self._sections[""]
        for number, line in enumerate(text.split("\n")):
            line = line.lstrip("\ufeff").strip()
            key, equals, _ = line.partition("=")
            if line.startswith((";", "#", "//")):
                section.lines[number] = line
            elif heading := _SECTION.fullmatch(line):
                section = self._sections.setdefault(heading[1].strip().lower(), _Section(line))
            elif equals and _KEY.fullmatch(key):
                name = key.strip().lower()
                # As on Windows, the first of two equal keys counts. The other is still saved.
                section.lines[number if name in section.lines else name] = line
            elif line:
                sound = False
        return sound

    def _lines(self, section: str) -> dict[str | int, str]:
        found = self._sections.get(section.lower())
        return found.lines if found else {}

    def get(self, section: str, key: str, default: T) -> T:
        """The stored value if it has the default's type (str, int, bool, float, list or dict of str)."""
        value = _value(self._lines(section).get(key.lower()), default)
        return default if value is None else value

    def set(self, section: str, key: str, value: object) -> None:
        if (
            not (_KEY.fullmatch(key) and key == key.strip() and (section + key).isprintable())
            or "]" in section
        ):
            raise ValueError(f"{section!r} and {key!r} cannot name a setting")
        line = self._lines(section).get(key.lower())
        if _value(line, value) != value:
            place = section.lower(), key.lower()
            before = self._changed[place].before if place in self._changed else line
            self._changed[place] = _Change(section, key, before, value)
            self._put(section, key, value)

    def _put(self, section: str, key: str, value: object) -> None:
        lines = self._sections.setdefault(section.lower(), _Section(f"[{section}]")).lines
        lines[key.lower()] = f"{key}={_to_text(value)}"

    def resolutions(self) -> list[tuple[int, int]]:
        sizes: list[tuple[int, int]] = []
        for line in self._lines(_RESOLUTIONS).values():
            key, _, value = unicodedata.normalize("NFKC", line).partition("=")
            size = _RESOLUTION.fullmatch(_from_text(value.strip(), "") or "")
            if size and key[:1].isalnum() and all(1 <= int(side) <= MAX_SIDE for side in size.groups()):
                sizes.append((int(size[1]), int(size[2])))
        return list(dict.fromkeys(sizes))

    def add_resolution(self, width: int, height: int) -> None:
        if not (1 <= width <= MAX_SIDE and 1 <= height <= MAX_SIDE):
            raise InputError(tr("A screen's width and height must be from 1 to {most}.", most=MAX_SIDE))
        if (width, height) not in self.resolutions():
            number = next(number for number in count(1) if f"r{number}" not in self._lines(_RESOLUTIONS))
            self._put(_RESOLUTIONS, f"R{number}", f"{width}X{height}")
            self._new_sizes.append((width, height))

    def _merge_into(self, file: "Settings") -> None:
        for section, key, line, ours in self._changed.values():
            before, theirs = _value(line, ours), _value(file._lines(section).get(key.lower()), ours)
            if isinstance(ours, list) and theirs is not None:
                ours = merge_lists(before or [], ours, theirs)
            elif theirs is not None:
                ours = merge(before, ours, theirs)
            file._put(section, key, ours)
        for size in self._new_sizes:
            file.add_resolution(*size)

    def _bytes(self) -> bytes:
        self._put(_OWN_SECTION, "version", max(FORMAT_VERSION, self.get(_OWN_SECTION, "version", 0)))
        blocks = (
            "\n".join([section.heading, *section.lines.values()]) for section in self._sections.values()
        )
        text = "\n\n".join(blocks).lstrip("\n") + "\n"
        return text.replace("\n", os.linesep).encode("utf-8", "surrogateescape")

    def save(self) -> None:
        """Put our changes into the file as it is now. Raises InputError if it cannot be read or written."""
        with suppress(OSError):  # write_file says what is wrong
            self.path.parent.mkdir(parents=True, exist_ok=True)
        with locked(self.path):
            file = Settings(self.path)
            file._read()
            self.problem = file.problem
            if not os.path.exists(self.path):
                write_file(self.path, self._bytes())
            elif self._changed or self._new_sizes:
                self._merge_into(file)
                write_file(self.path, file._bytes())
        self._changed, self._new_sizes = {}, []
