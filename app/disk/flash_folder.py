"""A terminal's flash kept as ordinary files.

What the emulator writes goes to `pictures/5.png`, `fonts/32.bin` and so on, beside `flash.json` with the
version and the settings. Numbered files lying directly in the folder are read too, and never changed.
"""

import json
import os
import re
import threading
from contextlib import suppress
from copy import deepcopy
from pathlib import Path
from typing import Any

from ...protocol.cards.kinds import PICTURE, Key, Kind
from ...protocol.errors import InputError, Unreadable
from ...protocol.families.base.family import Family
from ...protocol.formats.pictures import encode_png, picture_size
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
MAX_ITEM_SIZE = 64 * MEGABYTE
_OWN_NAME = re.compile(r"(0|[1-9][0-9]{0,8})(\.[a-z]+)")


class FlashFolder(Flash):
    """Files are read when first needed and written by `sync`. Opening one never fails for what it holds."""

    def __init__(
        self, folder: StrPath, family: Family, writable: bool = True, own_files: bool = True
    ) -> None:
        super().__init__()
        self.folder, self.palette, self.writable = Path(folder), family.screen_palette, writable
        self._files: dict[Key, Path] = {}  # not read yet
        self._loose: set[Key] = set()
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
                self._find_files(family, own_files)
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

    def _find_files(self, family: Family, own_files: bool) -> None:
        folders = [path for path in sorted(self.folder.iterdir()) if path.is_dir()]
        cards = [path for path in folders if path.name.upper() == family.card_folder]
        if cards and family.beside_card:  # the rest of such a folder is its editor's
            paths = list_folder(cards[0])
        else:
            paths = [path for folder in (self.folder, *cards) for path in list_folder(folder)]
        beside = self.folder if cards else self.folder.absolute().parent
        for path in *paths, *(beside / name for name in family.beside_card if os.path.isfile(beside / name)):
            if (key := family.classify(path.name)) and (other := self._files.setdefault(key, path)) != path:
                problem = tr("{first} and {second} have the same number; the first is used.")
                self._problems.append(problem.format(first=shown(other.name), second=shown(path.name)))
        self._loose = set(self._files)
        self.names = {key: shown(path.name) for key, path in self._files.items()}
        made = max(
            (path.stat().st_mtime for key, path in self._files.items() if key[0] != PICTURE), default=0
        )
        for path in (path for folder in folders if own_files for path in folder.glob("*.*")):
            if name := _OWN_NAME.fullmatch(path.name):
                kind = Kind(path.parent.name, name[2])
                if kind in family.replaced_by_card and path.stat().st_mtime < made:
                    self.report(
                        tr("The project's files are newer than what was downloaded, so they are used.")
                    )
                else:
                    self._files[kind, int(name[1])] = path

    def _path(self, kind: Kind, number: int) -> Path:
        return self.folder / kind.folder / f"{number}{kind.suffix}"

    def _damaged(self, path: Path, problem: str) -> None:
        if self.writable:
            try:
                problem += " " + tr("It was set aside as {name}.", name=set_aside(path).name)
            except InputError:
                self.writable = False  # or it would be overwritten
        self._problems.append(problem)

    def _unusable(self, name: str) -> None:
        problem = tr("{path}: “{name}” has a value of the wrong kind, so its default is used.")
        self.report(problem.format(path=shown(self.folder / MARK), name=name))

    def picture_size(self, slot: int) -> tuple[int, int] | None:
        with suppress(InputError):
            if path := self._files.get((PICTURE, slot)):
                return picture_size(read_file(path, MAX_ITEM_SIZE))
        return super().picture_size(slot)

    def contents(self) -> set[Key]:
        return set(self._files) | super().contents()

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
        try:
            if kind != PICTURE:
                return read_file(path, MAX_ITEM_SIZE) or None
            return self.palette.from_rgb(read_picture(path))
        except Unreadable:
            raise
        except InputError as error:
            if path == self._path(kind, number):
                self._damaged(path, str(error))
            else:
                self._problems.append(str(error))
            return None

    def _put(self, kind: Kind, number: int, item: Any) -> None:
        if kind.blank:
            self._get(kind, number)  # to know which bytes change
        self._files.pop((kind, number), None)
        super()._put(kind, number, item)
        self._dirty.add((kind, number))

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
        elif data is None and key not in self._loose:
            with writing(path):
                path.unlink(missing_ok=True)
        else:
            write_file(path, data or b"")  # an empty file hides an erased one of the user's
        if kind.blank:
            self._stored[key] = item or b""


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
