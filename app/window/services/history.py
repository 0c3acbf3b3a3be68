"""Keeps the drawing up to date with what each job on the line has sent."""

import threading
from collections.abc import Generator
from contextlib import contextmanager

from ....protocol.commands.table import Frame
from ....protocol.families.base.family import Family
from ....protocol.i18n import tr
from ....protocol.jobs.drawn_steps import DrawnSteps, fingerprint
from ....protocol.jobs.replay import replay
from ....protocol.screen.emulator import Emulator
from ....protocol.steps import Job, Notice

_MAX_FRAMES = 5000  # of one step


class History:
    """`recording` and `heard` are for the worker's thread."""

    def __init__(self, family: Family, mirror: Emulator, lock: "threading.RLock") -> None:
        self._mirror, self._lock, self._slot = mirror, lock, 0
        self.drawing = DrawnSteps(family, mirror)
        self._frames: list[Frame] = []
        self._drew = False

    def follow(self, family: Family, mirror: Emulator) -> None:
        """Another terminal, or the same with other frames."""
        self._slot = self._slot if mirror is self._mirror else 0
        with self._lock:
            drawing = DrawnSteps(family, mirror, self._slot)
        drawing.take_over(self.drawing)
        self._mirror, self.drawing = mirror, drawing

    def heard(self, frame: Frame) -> None:
        self._drew |= frame.area is not None
        if len(self._frames) <= _MAX_FRAMES:
            self._frames.append(frame)
        if frame.is_a("show_picture", "save_picture", "store_picture") and frame.values:
            self._slot = next(iter(frame.values.values()))

    @contextmanager
    def recording(self, as_step: bool) -> Generator[None]:
        """What cannot be a step, such as a download, is where the drawing starts afresh."""
        mirror, drawing = self._mirror, self.drawing
        with self._lock:
            before, changes = fingerprint(mirror), mirror.flash.changes
        self._frames, self._drew = [], False
        try:
            yield
        finally:
            if drawing is not self.drawing:
                pass
            elif as_step and len(self._frames) <= _MAX_FRAMES and changes == mirror.flash.changes:
                drawing.add(self._frames, before)
            elif self._drew:
                with self._lock:
                    self.drawing = DrawnSteps(drawing.family, mirror, self._slot)
            self._frames = []

    def undo(self) -> Job[None]:
        if not (drawing := self.drawing).can_undo:
            return
        wanted = drawing.undo()
        if not (yield from drawing.redraw()):
            yield Notice(tr("It is left out of the export, but this terminal's screen cannot be put back."))
            return
        with self._lock:
            differs = wanted not in (None, fingerprint(self._mirror))
        if differs:
            yield Notice(tr("The rest was drawn again, but the screen is not quite as it was."))

    def redo(self) -> Job[None]:
        if (frames := (drawing := self.drawing).redo()) and not (yield from drawing.redraw()):
            yield from replay(drawing.family, [frame.raw for frame in frames])
