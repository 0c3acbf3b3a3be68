"""A copy of the edited project in the data folder, from which the next run takes it up after a crash."""

import hashlib
import json
import os
import re
import shutil
import threading
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QLockFile

from ....protocol.cards.kinds import PICTURE
from ....protocol.errors import InputError
from ....protocol.families.base.editing import EditableProject
from ....protocol.families.base.family import Family
from ....protocol.families.registry import open_family
from ....protocol.i18n import tr
from ...disk.files import read_file, shown, write_file, writing
from ...disk.folders import data_folder

_LIST, _VERSION = "project.json", 1


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:32]


def fingerprint(family: Family, project: EditableProject) -> str:
    """The same for two projects that give a screen the same files, and have the same names."""
    files = project.write()
    keys = {name: key for name in files if name not in family.beside_card and (key := family.classify(name))}
    if project.settings.page_slot is not None and project.library(project.settings.page_slot):
        keys = {name: key for name, key in keys.items() if key[0] != PICTURE}  # the screen reads none of them
    parts = sorted((key[0].suffix, key[1], _digest(files[name])) for name, key in keys.items())
    names = sorted(project.variable_names.items()), project.page_names(), project.code_page
    return _digest(json.dumps([parts, names]).encode())


@dataclass(frozen=True)
class Unsaved:
    family: Family
    project: EditableProject
    path: Path | None  # where it was opened from
    on_disk: str  # the fingerprint of what was there


class Recovery:
    """Each running window locks a folder of its own. A folder with no lock was left by a crash."""

    def __init__(self) -> None:
        self._root = data_folder() / "recovery"
        self._folder, self._lock = self._root / os.urandom(8).hex(), None
        self._writing, self._closed = threading.Lock(), False

    def _take(self, folder: Path) -> bool:
        lock = QLockFile(f"{folder}.lock")
        lock.setStaleLockTime(0)  # only the end of its process frees it
        if taken := lock.tryLock(0):
            self._folder, self._lock = folder, lock
        return taken

    def store(self, unsaved: Unsaved | None, last: bool = False) -> None:
        """None clears it. Any thread may call; after the `last` call, others do nothing."""
        with self._writing:
            if self._closed:
                return
            self._closed = last
            try:
                if unsaved:
                    self._write(unsaved)
                elif self._lock:
                    with suppress(OSError):
                        (self._folder / _LIST).unlink()  # first, so that half a folder is never read
                    shutil.rmtree(self._folder, ignore_errors=True)
            finally:
                if self._lock and (last or not unsaved):
                    self._lock.unlock()
                    self._lock = None

    def _write(self, unsaved: Unsaved) -> None:
        """Files are named by their contents, so an edit writes only those that it has changed."""
        with writing(self._root):
            self._root.mkdir(parents=True, exist_ok=True)
            if not self._lock:
                self._take(self._folder)
            self._folder.mkdir(exist_ok=True)
        project, digests = unsaved.project, {}
        for name, data in project.write().items():
            digests[name] = _digest(data)
            if not (self._folder / digests[name]).exists():
                write_file(self._folder / digests[name], data)
        listed = {
            "version": _VERSION,
            "model": unsaved.family.model.name,
            "options": unsaved.family.options,
            "path": str(unsaved.path or ""),
            "on_disk": unsaved.on_disk,
            "files": digests,
            "pages": project.page_names(),
            "variables": project.variable_names,
            "code_page": project.code_page,
        }
        write_file(self._folder / _LIST, json.dumps(listed).encode())
        with suppress(OSError):
            for name in set(os.listdir(self._folder)) - {_LIST, *digests.values()}:
                (self._folder / name).unlink()

    def take_over(self) -> bool:
        """Make a folder that a crash has left our own. False if there is none."""
        with suppress(OSError):
            lists = sorted(self._root.glob(f"*/{_LIST}"), key=os.path.getmtime, reverse=True)
            return any(self._take(path.parent) for path in lists)
        return False

    def read(self) -> Unsaved:
        """A damaged folder is set aside, with its files, so that it is reported only once."""
        try:
            return self._read()
        except (ValueError, LookupError, TypeError, AttributeError, InputError) as error:
            folder = self._folder
            with suppress(OSError):
                (folder / _LIST).rename(folder / "damaged.json")
            if self._lock:
                self._lock.unlock()
            self._folder, self._lock = self._root / os.urandom(8).hex(), None
            problem = tr(
                "The unsaved edits of the last run cannot be read; what is left of them is in {path}."
            )
            raise InputError(problem.format(path=shown(folder))) from error

    def _read(self) -> Unsaved:
        listed, files = json.loads(read_file(self._folder / _LIST)), {}
        for name, digest in listed["files"].items():
            if (
                not re.fullmatch("[0-9a-f]+", digest)
                or _digest(data := read_file(self._folder / digest)) != digest
            ):
                raise ValueError(name)
            files[name] = data
        family = open_family(listed["model"], listed["options"])
        if listed["version"] != _VERSION or not isinstance(
            project := family.open_card(files), EditableProject
        ):
            raise ValueError(listed["version"])
        project.code_page, project.variable_names = listed["code_page"], dict(listed["variables"])
        for page, name in project.page_names().items():
            if (wanted := listed["pages"].get(str(page), name)) != name:
                project.rename_page(page, wanted)
        return Unsaved(family, project, Path(listed["path"]) if listed["path"] else None, listed["on_disk"])
