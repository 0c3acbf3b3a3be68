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
from typing import Any, TypeVar

from ...protocol.errors import InputError
from ...protocol.families.base.catalogue import MAX_SIDE
from ...protocol.i18n import tr
from ...protocol.textfile import decode_text
from .files import MEGABYTE, StrPath, read_file, set_aside, shown, write_file
from .folders import settings_path

FORMAT_VERSION = 1
MAX_SETTINGS_SIZE = 64 * MEGABYTE

T = TypeVar("T")

_OWN_SECTION = "dwin-da"
_RESOLUTIONS = "Resolution"
_ESCAPED = "json:"  # before text that could not stand on a line as it is
_SECTION = re.compile(r"\[([^\]]*)\]\s*(?:[;#].*)?")
_KEY = re.compile(r"[^\s=;#\[][^=]*")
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


@dataclass
class _Section:
    heading: str
    # Whole lines as they will be saved: entries by their key in lower case, comments by line number.
    lines: dict[str | int, str] = field(default_factory=dict)


class Settings:
    """Names of sections and keys match in any letter case. Nothing reaches the disk before `save`."""

    def __init__(self, path: StrPath) -> None:
        self.path = Path(path)
        self.problem: str | None = None  # for the user, if the file could not be used
        self._sections = {"": _Section("")}
        self._keep_file = False  # the file at `path` holds things that were not read

    @classmethod
    def load(cls, path: StrPath | None = None) -> "Settings":
        settings = cls(settings_path() if path is None else path)
        if os.path.exists(settings.path):
            settings._read()
        return settings

    @classmethod
    def peek(cls) -> "Settings":
        """For a quick look: a damaged file is left for `load` to set aside and report."""
        settings = cls(settings_path())
        with suppress(InputError):
            settings._parse(read_file(settings.path, MAX_SETTINGS_SIZE))
        return settings

    def _read(self) -> None:
        try:
            if not self._parse(read_file(self.path, MAX_SETTINGS_SIZE)):
                self.problem = tr(
                    "{path} is damaged and was set aside as {aside}; unreadable settings are reset.",
                    path=shown(self.path),
                    aside=shown(set_aside(self.path).name),
                )
        except InputError as error:
            self.problem = str(error)
            self._keep_file = True

    def _parse(self, data: bytes) -> bool:
        """Take every line that makes sense, and say whether all did."""
        try:
            text = decode_text(data)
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
        line = self._lines(section).get(key.lower())
        value = None if line is None else _from_text(line.partition("=")[2].strip(), default)
        return default if value is None else value

    def set(self, section: str, key: str, value: object) -> None:
        if (
            not (_KEY.fullmatch(key) and key == key.strip() and (section + key).isprintable())
            or "]" in section
        ):
            raise ValueError(f"{section!r} and {key!r} cannot name a setting")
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
            self.set(_RESOLUTIONS, f"R{number}", f"{width}X{height}")

    def save(self) -> None:
        """Raises InputError if the file cannot be written."""
        self.set(_OWN_SECTION, "version", max(FORMAT_VERSION, self.get(_OWN_SECTION, "version", 0)))
        if self._keep_file and os.path.isfile(self.path):
            set_aside(self.path)
        self._keep_file = False
        with suppress(OSError):  # write_file says what is wrong
            self.path.parent.mkdir(parents=True, exist_ok=True)
        blocks = (
            "\n".join([section.heading, *section.lines.values()]) for section in self._sections.values()
        )
        text = "\n\n".join(blocks).lstrip("\n") + "\n"
        write_file(self.path, text.replace("\n", os.linesep).encode("utf-8"))
