"""A capture, decoded and checked, with the screen as of any of its frames."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ..commands.table import Frame
from ..families.base.family import Family
from ..formats.dumps import Chunk
from ..framing.decoder import read_chunks
from ..framing.text_lines import TextLines
from ..screen.emulator import Emulator
from ..screen.flash import Flash, Overlay
from .diagnosis import Diagnosis
from .directions import as_reply


def inspect(
    family: Family,
    chunks: Iterable[Chunk],
    emulator: Emulator,
    diagnosis: Diagnosis | None = None,
    marked: bool = True,
) -> Iterator[tuple[Chunk, Frame]]:
    """Every frame in both directions. The host's run on `emulator`, which adds its remarks to them.

    Unless the directions are `marked`, a malformed command that is a good reply is taken as that.
    """
    for chunk, frame in read_chunks(
        chunks, TextLines(emulator, False), TextLines(family.reply_decoder(), True)
    ):
        if frame.error and not marked and (reply := as_reply(family, frame)):
            chunk, frame = replace(chunk, direction="RX"), replace(reply, offset=frame.offset)
        if chunk.direction == "RX":
            emulator.hear(frame)
        if diagnosis:
            diagnosis.add(chunk.direction, frame, chunk.time)
        yield chunk, frame


class Playback:
    """Steps through the host's frames. Going back starts again from power-on; `flash` is never changed."""

    def __init__(self, family: Family, frames: list[Frame], flash: Flash) -> None:
        self.family, self.frames, self.flash = family, frames, flash
        self._restart()

    def _restart(self) -> None:
        self.emulator = self.family.emulator(Overlay(self.flash))
        self.position = 0

    def seek(self, count: int) -> Emulator:
        """The emulator after the first `count` frames."""
        if count < self.position:
            self._restart()
        for frame in self.frames[self.position : count]:
            self.emulator.run([replace(frame, notes=())])
        self.position = count
        return self.emulator
