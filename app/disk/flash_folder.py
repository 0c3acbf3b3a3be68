"""A terminal's flash kept as ordinary files.

What the emulator writes goes to `pictures/5.png`, `fonts/32.bin` and so on, beside `flash.json` with the
version and the settings. They lie over the project, or with none over the numbered files in the folder
itself. Those are never changed.
"""

import hashlib
import json
import os
import re
import threading
from copy import deepcopy
from functools import lru_cache
from pathlib import Path
from typing import Any

from ...protocol.cards.card import Card, Files
from ...protocol.cards.kinds import PICTURE, Key, Kind
from ...protocol.errors import InputError, Unreadable
from ...protocol.families.base.family import Family
from ...protocol.formats.pictures import encode_png
from ...protocol.i18n import tr
from ...protocol.screen.flash import Flash
from ...protocol.textfile import decode_text
from .files import (
    MEGABYTE,
    StrPath,
    list_folder,
    naming,
    read_file,
    read_picture,
    reading,
    set_aside,
    shown,
    write_file,
    writing,
)
from .merging import locked, merge, merge_bytes

VERSION = 1
MARK = "flash.json"
_WRITTEN_OVER = "written_over"  # the setting with a digest of the file that each block was written over
_OWN_NAME = re.compile(r"(0|[1-9][0-9]{0,8})(\.[a-z]+)")


@lru_cache(maxsize=4)
def _digest(data: bytes) -> str:
    return hashlib.blake2b(data, digest_size=12).hexdigest()


def _note_name(key: Key) -> str:
    return f"{key[0].folder}/{key[1]}"


def _users_files(folder: StrPath, family: Family) -> Files:
    if not os.path.isdir(folder):
        return Files()
    from .card_loader import find_card, own_files

    if not family.card_folder:
        return own_files(folder)
    inner = find_card(folder, family.beside_card).files
    if family.beside_card:  # the rest of such a folder is its editor's
        return inner
    return (outer := own_files(folder)).changed(inner).changed(outer)


class FlashFolder(Flash):
    """Files are read when first needed and written by `sync`. Opening one never fails for what it holds."""

    def __init__(
        self, folder: StrPath, family: Family, writable: bool = True, project: Card | None = None
    ) -> None:
        super().__init__(project or family.open_card(_users_files(folder, family)), family.screen_palette)
        self.folder, self.writable, self._family = Path(folder), writable, family
        self._files: dict[Key, Path] = {}  # not read yet
        self._outdated: set[Key] = set()  # on the disk, but written over files that have changed since
        self._dirty: set[Key | None] = set()  # None stands for the settings
        # Our view when it last agreed with the disk, by which our changes are told from another program's.
        self._stored_settings: dict[str, Any] = {}
        self._stored: dict[Key, bytes] = {}
        self._syncing = threading.Lock()
        with reading(folder):
            if self.folder.is_dir():
                try:
                    self._settings = self._read_mark()
                except Unreadable as error:
                    self.report(str(error))
                self._stored_settings = deepcopy(self._settings)
                self._find_files()
                self._drop_outdated()
            elif self.folder.exists():
                raise InputError(tr("{path} is a file; a flash folder must be a folder.", path=shown(folder)))

    def _read_mark(self) -> dict[str, Any]:
        """The settings on the disk."""
        path = self.folder / MARK
        if not os.path.exists(path):
            return {}
        try:
            mark = json.loads(decode_text(read_file(path, MEGABYTE)))
            newer, settings = mark["version"] > VERSION, {**mark["settings"]}
        except Unreadable:
            raise
        except (ValueError, KeyError, TypeError, RecursionError):
            self._damaged(path, tr("{path} is damaged.", path=shown(path)))
            return {}
        if newer:
            self.writable = False
            self.report(
                tr("{path} is from a later release, so it is read but not changed.", path=shown(path))
            )
        return settings

    def _find_files(self) -> None:
        for path in (
            path for folder in self.folder.iterdir() if folder.is_dir() for path in folder.glob("*.*")
        ):
            if name := _OWN_NAME.fullmatch(path.name):
                self._files[Kind(path.parent.name, name[2]), int(name[1])] = path

    def _drop_outdated(self) -> None:
        """An SD card with another file replaces what the line wrote over the old one. Dates do not count."""
        notes, family = self.setting(_WRITTEN_OVER, {}), self._family
        keys = {key for key in self._files if key[0] in family.written_over_card}
        noted = {key for key in keys if _note_name(key) in notes}
        self._outdated = {key for key in noted if notes[_note_name(key)] != self._under(key)}
        for key in self._outdated:
            del self._files[key]
        for key in (keys - noted).intersection(family.misfits(self) if keys - noted else ()):
            self._outdated.add(key)
            self._files.pop(key, None)
            self._items.pop(key, None)
        if self._outdated:
            self.report(tr("The project's files have changed since the last download, so they are used."))

    def _under(self, key: Key) -> str:
        return _digest(self._family.file_under(self, key))

    def _path(self, kind: Kind, number: int) -> Path:
        return self.folder / kind.folder / f"{number}{kind.suffix}"

    def _damaged(self, path: Path, problem: str) -> None:
        if self.writable:
            try:
                problem += " " + tr("It was set aside as {name}.", name=set_aside(path).name)
            except InputError:
                self.writable = False  # or it would be overwritten
        self.report(problem)

    def _unusable(self, name: str) -> None:
        problem = tr("{path}: “{name}” has a value of the wrong kind, so its default is used.")
        self.report(problem.format(path=shown(self.folder / MARK), name=name))

    def stored(self) -> set[Key]:
        return set(self._files) | super().stored()

    def _get(self, kind: Kind, number: int) -> Any:
        if path := self._files.get((kind, number)):
            try:
                item = self._items.setdefault((kind, number), self._load(kind, number, path))
            except Unreadable as error:
                self.report(str(error))
                if os.path.lexists(path):
                    return None  # it may be free again next time
                item = None
            if kind.blank and item:
                self._stored[kind, number] = item
            self._files.pop((kind, number), None)
        return super()._get(kind, number)

    def _load(self, kind: Kind, number: int, path: Path) -> Any:
        from .card_loader import MAX_FILE_BYTES

        try:
            if kind != PICTURE:
                return read_file(path, MAX_FILE_BYTES) or None
            return self.palette.from_rgb(read_picture(path))
        except Unreadable:
            raise
        except InputError as error:
            self._damaged(path, str(error))
            return None

    def _put(self, kind: Kind, number: int, item: Any) -> None:
        if kind.blank:
            self._get(kind, number)  # to know which bytes change
        self._files.pop((kind, number), None)
        super()._put(kind, number, item)
        self._dirty.add((kind, number))
        self._outdated.discard((kind, number))
        if kind in self._family.written_over_card and item is not None:
            note = {_note_name((kind, number)): self._under((kind, number))}
            self.put_settings(**{_WRITTEN_OVER: {**self.setting(_WRITTEN_OVER, {}), **note}})
            while self._outdated:  # or they would mix with the new ones if the old file came back
                self._put(*self._outdated.pop(), None)

    def put_settings(self, **values: Any) -> None:
        super().put_settings(**values)
        self._dirty.add(None)

    def sync(self) -> None:
        """Raises InputError if the disk refuses; what was not written is tried again next time."""
        with self._syncing:
            if not self._dirty or not self.writable:
                return
            if not (self.folder / MARK).exists():
                self._dirty.add(None)
            for key in sorted(self._dirty.copy(), key=lambda key: key is not None):
                self._dirty.discard(key)
                try:
                    if key is None:
                        self._write_mark()
                    elif self.writable:
                        self._write(key)
                except InputError:
                    self._dirty.add(key)
                    raise

    def _write_mark(self) -> None:
        path, ours = self.folder / MARK, deepcopy(dict(self._settings))
        with writing(path):
            self.folder.mkdir(parents=True, exist_ok=True)
        with locked(path):
            theirs = self._read_mark()
            # Asked afterwards, since a damaged one has just been set aside.
            settings = merge(self._stored_settings, ours, theirs) if path.exists() else ours
            if self.writable:
                mark = {"format": "dwin-da flash", "version": VERSION, "settings": settings}
                write_file(path, json.dumps(mark, indent=1).encode())
        self._stored_settings = ours

    def _write(self, key: Key) -> None:
        kind, path, item = key[0], self._path(*key), self._items[key]
        data = encode_png(self.palette.to_rgb(item)) if kind == PICTURE and item is not None else item
        with writing(path):
            path.parent.mkdir(parents=True, exist_ok=True)
        if kind.blank and data:
            with locked(path):
                if os.path.exists(path):
                    data = merge_bytes(self._stored.get(key, b""), data, read_file(path), kind.blank)
                write_file(path, data)
        elif data is None and key not in self.card.names:
            with writing(path):
                path.unlink(missing_ok=True)
        else:
            write_file(path, data or b"")  # an empty file hides an erased one of the user's
        if kind.blank:
            self._stored[key] = item or b""


def open_flash(
    family: Family, folder: StrPath | None, project: Card | None = None, writable: bool = True
) -> Flash:
    """It starts as the project, and is kept only if there is a folder for it."""
    from ..source.reading import is_source

    if folder is not None and writable and is_source(folder):
        problem = tr("{path} is a source folder, which running never changes; give it as the project.")
        raise InputError(problem.format(path=shown(folder)))
    return family.flash_from(project) if folder is None else FlashFolder(folder, family, writable, project)


def load_folder(flash: Flash, family: Family, folder: StrPath) -> tuple[int, list[str]]:
    """Copy a folder's numbered pictures and fonts into a flash. Returns their count and any problems."""
    list_folder(folder)  # says why, if it is no folder
    source = FlashFolder(folder, family, writable=False)
    count, problems = flash.copy_from(source), source.take_problems()
    if not count and not problems:
        with naming(folder):
            raise InputError(
                tr("The folder holds no numbered picture or font; start each name with its slot.")
            )
    return count, problems
