"""Runs the recordings that an emulated terminal keeps (batch files, preset pages), within fixed bounds."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from ..commands.table import Frame
from ..i18n import tr
from .part import Part, PartContext

MAX_DEPTH = 128
MAX_WORK = 30_000  # in one go; a short command that draws little counts 1
_BYTES_A_UNIT, _PIXELS_A_UNIT = 8, 8192


@dataclass
class _Call:
    number: int
    frames: Iterator[Frame]
    waits: int  # how many had begun by then


class Sequencer(Part):
    """`load` gives the frames of a recording, and warns if it is missing. `execute` acts on one frame.

    Waits take time only in an emulator that is given time. There, a recording that waits and then calls
    itself repeats, as a slide show does. Anywhere else that call is left out.
    """

    def __init__(
        self, context: PartContext, load: Callable[[int], Sequence[Frame]], execute: Callable[[Frame], None]
    ) -> None:
        super().__init__(context)
        self._load, self._execute = load, execute
        self._time_passes = False
        self.running = False  # the frame being executed comes from a recording
        self._calls: list[_Call] = []
        self._loaded: dict[int, Sequence[Frame]] = {}
        self._timed = False
        self._due = 0.0  # seconds until it goes on
        self._waits = self._work = 0

    def call(self, number: int) -> None:
        if not self.running:
            self._loaded.clear()
            self._due, self._work = 0.0, 0
        depth = next((i for i, call in enumerate(self._calls) if call.number == number), None)
        if depth is not None:
            if not self._timed or self._calls[depth].waits == self._waits:
                self.warn(tr("Recording {number} calls itself, so it is run once.", number=number))
                return
            del self._calls[depth:]
        if len(self._calls) >= MAX_DEPTH:
            self.warn(tr("Calls more than {depth} deep are left out.", depth=MAX_DEPTH))
            return
        if number not in self._loaded:
            self._loaded[number] = self._load(number)
            self.spend(len(self._loaded[number]))
        self._calls.append(_Call(number, iter(self._loaded[number]), self._waits))
        if not self.running:
            self._run(timed=self._time_passes)

    def wait(self, seconds: float) -> None:
        if self.running and self._timed and seconds:
            self._due += seconds
            self._waits += 1

    def spend(self, work: int) -> None:
        """Count what a command costs beyond its length and the area it covers."""
        self._work += work

    def stop(self) -> None:
        self._calls.clear()

    def advance(self, seconds: float) -> None:
        self._time_passes |= seconds > 0
        if self._calls:
            self._due -= seconds
            if self._due <= 0:
                self._work = 0
                self._run(timed=True)

    def run_out(self) -> None:
        """Do at once all that is left."""
        if self._calls and not self.running:
            self._due, self._work = 0.0, 0
            self._run(timed=False)

    def _run(self, timed: bool) -> None:
        self.running, self._timed = True, timed
        while self._calls and self._due <= 0:
            if self._work > MAX_WORK:
                self.warn(tr("The recording was stopped: it draws more than the emulator allows."))
                self.stop()
            elif frame := next(self._calls[-1].frames, None):
                self._step(frame)
            else:
                self._calls.pop()
        self.running = False
        self.mark_changed()

    def _step(self, frame: Frame) -> None:
        screen = self.screen
        before, screen.touched = screen.touched, None
        if frame.error:
            self.warn(tr("In the recording: {problem}", problem=frame.error))
        else:
            self._execute(frame)
        x0, y0, x1, y1 = screen.touched or (0, 0, 0, 0)
        self.spend(1 + len(frame.raw) // _BYTES_A_UNIT + (x1 - x0) * (y1 - y0) // _PIXELS_A_UNIT)
        if before:
            screen.area(before)
