"""The download history: which picture went to which slot."""

import os
import re
from collections.abc import Sequence
from pathlib import Path, PureWindowsPath

from ...protocol.errors import InputError
from ...protocol.formats.capture import HISTORY_TITLE, is_log
from ...protocol.i18n import tr
from ...protocol.textfile import decode_text, naming, one_line
from .files import MEGABYTE, StrPath, read_file, shown, write_file

FORMAT_VERSION = 1
MAX_HISTORY_SIZE = 16 * MEGABYTE
MAX_MOVED_DEPTH = 8  # levels of a moved path that are looked for beside the history

Entry = tuple[int | None, Path]

_NO_SLOT = "-"
_VERSION_LINE = re.compile(rf'["#\s]*{HISTORY_TITLE}\W+version\s+(\d{{1,9}})\b', re.IGNORECASE)
_ENTRY = re.compile(r'"?(\d{1,9}|-)"?(?:\s*[,;]|\s)(.+)')


def _written(picture: Path, folder: Path) -> str:
    """The path as the history holds it: relative, unless it is on another drive."""
    picture = Path(os.path.abspath(picture))
    if picture.is_relative_to(folder):
        text = picture.relative_to(folder).as_posix()
    else:
        try:  # ".." climbs from where the folder really is, so links are followed first
            text = Path(os.path.relpath(picture.parent.resolve() / picture.name, folder.resolve())).as_posix()
        except ValueError:
            text = picture.as_posix()
    if one_line(text) != text:
        raise InputError(tr("{path} has a name that a history cannot hold; rename it.", path=shown(picture)))
    return text if text == text.strip().strip('",;') else f'"{text}"'


def save_history(path: StrPath, entries: Sequence[Entry]) -> None:
    folder = Path(os.path.abspath(path)).parent
    lines = [f"# {HISTORY_TITLE}, version {FORMAT_VERSION}"]
    lines += [f"{_NO_SLOT if slot is None else slot}\t{_written(file, folder)}" for slot, file in entries]
    write_file(path, "".join(f"{line}\n" for line in lines).encode("utf-8"))


class _Finder:
    """Finds the pictures of a history that may have been written elsewhere, or on Windows."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._listings: dict[Path, dict[str, str]] = {}

    def _in_any_case(self, parts: Sequence[str]) -> Path:
        path = self._folder
        for part in parts:
            if not os.path.exists(path / part):
                if path not in self._listings:
                    names = os.listdir(path) if os.path.isdir(path) and os.access(path, os.R_OK) else []
                    self._listings[path] = {name.lower(): name for name in names}
                part = self._listings[path].get(part.lower(), part)
            path /= part
        return path

    def find(self, text: str) -> Path:
        written = PureWindowsPath(text)  # takes either separator
        climbs = ".." in written.parts
        folder = Path(os.path.realpath(self._folder)) if climbs else self._folder
        literal = Path(os.path.normpath(folder / text))
        stated = Path(os.path.normpath(written.as_posix() if written.anchor else folder / written.as_posix()))
        for path in (literal, stated):
            if os.path.isfile(path):
                return path
        if written.anchor or climbs:
            names = [part for part in written.parts if part not in ("..", written.anchor)][-MAX_MOVED_DEPTH:]
            places = [names[start:] for start in range(len(names))]
        else:
            # A namesake in another folder of the same project would be a different picture.
            places = [written.parts] if len(written.parts) <= MAX_MOVED_DEPTH else []
        return next((path for path in map(self._in_any_case, places) if os.path.isfile(path)), stated)


def _check_version(text: str) -> None:
    version = _VERSION_LINE.match(text.replace("\xa0", " "))
    if version is None and is_log(text):
        raise InputError(tr("This is a communication log, not a download history; choose a saved history."))
    if version is None:
        raise InputError(
            tr("This is not a download history; its first line should name “{title}”.", title=HISTORY_TITLE)
        )
    if int(version[1]) > FORMAT_VERSION:
        raise InputError(
            tr("This history is in the newer format version {version}; update dwin-da.", version=version[1])
        )


def load_history(path: StrPath) -> list[Entry]:
    """Every entry, including those whose picture is missing."""
    data = read_file(path, MAX_HISTORY_SIZE)
    finder = _Finder(Path(os.path.abspath(path)).parent)
    entries: list[Entry] = []
    with naming(path):
        text = decode_text(data)
        _check_version(text)
        for number, line in enumerate(text.split("\n"), 1):
            line = line.lstrip("\ufeff").strip().rstrip(",;")  # spreadsheets pad rows with separators
            if not line or line.startswith(("#", '"#')):
                continue
            entry = _ENTRY.fullmatch(line)
            if entry is None:
                raise InputError(
                    tr(
                        "Line {line} is not a slot number and a path; mend it or put # before it.",
                        line=number,
                    )
                )
            slot, name = entry[1], entry[2].strip()
            if len(name) > 2 and name[0] == name[-1] == '"':
                name = name[1:-1]
            entries.append((None if slot == _NO_SLOT else int(slot), finder.find(name)))
    return entries
