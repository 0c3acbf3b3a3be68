"""Keeping a served emulator on the last good version of a project that is being edited."""

import threading
from collections.abc import Callable
from datetime import datetime

from ...protocol.cards.card import Card
from ...protocol.cards.t5l import T5lCard
from ...protocol.errors import InputError
from ...protocol.families.base.family import Family
from ...protocol.i18n import tr
from ..disk.card_loader import load_project
from ..disk.changes import FolderWatch
from ..disk.files import StrPath, shown
from .server import Server

_POLL = 0.1  # seconds


class Reloader:
    """`chosen` is the model as the user gave it. `listeners` get each outcome, and whether it is good."""

    def __init__(self, server: Server, chosen: Family, path: StrPath, watch: FolderWatch) -> None:
        self.server, self._chosen, self._path, self._watch = server, chosen, path, watch
        self.listeners: list[Callable[[str, bool], None]] = []
        flash = server.emulator.flash
        # A fault that the project started with is no reason to refuse an edit.
        self._old_faults = set(self._faults(flash.card))
        for fault in sorted(self._old_faults):
            flash.report(fault)

    def follow(self, stop: threading.Event) -> None:
        while not stop.wait(_POLL):
            if self._watch.changed():
                self.reload()

    def reload(self) -> None:
        now = f"{datetime.now():%H:%M:%S}"
        try:
            project = load_project(self._chosen, self._path)
            if faults := [each for each in self._faults(project) if each not in self._old_faults]:
                raise InputError("\n".join(faults))
        except InputError as error:
            return self._tell(
                f"{error}\n{tr('{time}: the last good version keeps running.', time=now)}", False
            )
        switch_project(self.server, project)
        text = tr("{time}: reloaded {path}.", time=now, path=shown(self._path))
        running, wanted = self.server.family, self._chosen.for_flash(self.server.emulator.flash)
        if (wanted.size, wanted.options) == (running.size, running.options):
            return self._tell(text, True)
        self._tell(f"{text} {tr('Its new size, frame header or CRC setting needs a restart.')}", False)

    def _tell(self, text: str, is_good: bool) -> None:
        for listener in self.listeners:
            listener(text, is_good)

    def _faults(self, project: Card) -> list[str]:
        """A library is opened only when it is needed, so one that is half written must be looked for."""
        if isinstance(project, T5lCard):
            for (kind, slot), name in project.names.items():
                if kind in project.library_kinds and (library := project.library(slot)):
                    try:
                        library.check()
                    except InputError as error:
                        project.problems.report(f"{shown(name)}: {error}")
        return project.problems.take()


def switch_project(server: Server, project: Card) -> None:
    """The emulator keeps its page and its variables."""
    family, emulator = server.family, server.emulator
    with server.lock:
        flash = emulator.flash
        blocks = [key for key in flash.stored() & flash.contents() if key[0] in family.written_over_card]
        under = {key: family.file_under(flash, key) for key in blocks}
        flash.change_card(project)
        for key in blocks:  # as an SD card does, a new file replaces what was written over the old one
            if family.file_under(flash, key) != under[key]:
                flash.put(*key, None)
        if family.variables:
            family.variables.running(emulator).switch_to(flash)
