"""What the window remembers of terminals: one flash folder for `virtual` and one for real ports, by model."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from ....protocol.cards.card import Card
from ....protocol.errors import InputError
from ....protocol.families.base.family import Family
from ....protocol.screen.flash import Flash
from ...disk.flash_folder import FlashFolder
from ...disk.folders import data_folder
from ..common.background import Background

_SYNC_EVERY = 500  # ms


def flash_path(owner: str, family: Family) -> Path:
    name = "{}-{}-{}x{}".format(owner, family.model.family, *family.size)
    colours = family.screen_palette.count  # a variant with fewer holds other pictures
    return data_folder() / "flash" / (name if colours in (2, 1 << 16) else f"{name}-{colours}")


class Mirrors(QObject):
    """With `keep` off, nothing is read from or written to the disk."""

    changed = Signal()

    def __init__(self, background: Background, complain: Callable[[str], None], keep: bool) -> None:
        super().__init__()
        self._background, self._complain, self._keep = background, complain, keep
        self._flashes: dict[Path, Flash] = {}
        self._project: dict[tuple[str, bool], Flash] = {}  # by family, and for `virtual` or real ports
        self._told: set[str] = set()  # or each edit would tell the project's problems again
        self.served: Flash | None = None  # it stands in for all others while the window serves
        self._announced = self._synced = 0
        self._syncing, self._problem = False, ""
        self._timer = QTimer(self, interval=_SYNC_EVERY)
        self._timer.timeout.connect(self._sync_soon)
        self._timer.start()

    def use_project(self, family: Family, card: Card | None, is_edit: bool = False) -> None:
        """This family's terminals are taken to hold a project. What is downloaded lies over it, in memory."""
        name, self._told = family.model.family, self._told if is_edit else set()
        self._project = (
            {(name, virtual): family.flash_from(card) for virtual in (True, False)} if card else {}
        )

    def has_project(self, family: Family) -> bool:
        return (family.model.family, True) in self._project

    def flash(self, family: Family, virtual: bool) -> Flash:
        if self.served:
            return self.served
        if self.has_project(family):
            return self._project[family.model.family, virtual]
        path = flash_path("virtual" if virtual else "ports", family)
        if path not in self._flashes:
            self._flashes[path] = Flash()
            try:
                if self._keep:
                    self._flashes[path] = FlashFolder(path, family)
            except InputError as error:
                self._background.post(self._complain, str(error))
        return self._flashes[path]

    def _changes(self) -> int:
        return sum(flash.changes for flash in filter(None, [*self._all(), self.served]))

    def _all(self) -> list[Flash]:
        return [*self._flashes.values(), *self._project.values()]

    def announce(self) -> None:
        """Tell of changes and problems since the last call."""
        problems = [text for flash in self._flashes.values() for text in flash.take_problems()]
        own = dict.fromkeys(text for flash in self._project.values() for text in flash.take_problems())
        problems += [text for text in own if text not in self._told]
        self._told.update(own)
        if problems:
            self._complain(" ".join(problems[:3]))
        if self._announced != (changes := self._changes()):
            self._announced = changes
            self.changed.emit()

    def _sync_soon(self) -> None:
        self.announce()
        if self._synced != self._announced and not self._syncing:
            self._syncing, changes = True, self._announced
            self._background.start(
                lambda report: self.sync(), lambda problem: self._sync_ended(changes, problem)
            )

    def sync(self) -> str:
        """Returns what went wrong, if anything."""
        problem = ""
        for flash in filter(None, [*self._flashes.values(), self.served]):
            try:
                flash.sync()
            except InputError as error:
                problem = str(error)
        return problem

    def _sync_ended(self, changes: int, problem: str) -> None:
        if not problem:
            self._synced = changes
        elif problem != self._problem:
            self._complain(problem)
        self._syncing, self._problem = False, problem

    def close(self) -> None:
        self._timer.stop()
