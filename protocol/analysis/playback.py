"""A capture, decoded and checked, with the screen as of any of its frames."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from ..commands.table import Frame
from ..families.base.family import Family
from ..formats.chunks import Chunk
from ..framing.decoder import read_chunks
from ..framing.text_lines import TextLines
from ..screen.emulator import Emulator
from ..screen.flash import Flash, Overlay
from .diagnosis import Diagnosis
from .directions import as_reply
from .log_player import LogPlayer


def inspect(
    family: Family,
    chunks: Iterable[Chunk],
    emulator: Emulator,
    diagnosis: Diagnosis | None = None,
    marked: bool = True,
) -> Iterator[tuple[Chunk, Frame]]:
    """Every frame and event. The host's frames run on `emulator`, which adds its remarks to them.

    Unless the directions are `marked`, a malformed command that is a good reply is taken as that.
    """
    player, host = LogPlayer(emulator), TextLines(emulator, False)
    for chunk, frame in read_chunks(chunks, host, TextLines(family.reply_decoder(), True), player.reach):
        if frame.error and not marked and (reply := as_reply(family, frame)):
            chunk, frame = replace(chunk, direction="RX"), replace(reply, offset=frame.offset)
        if chunk.direction == "RX":
            player.hear(frame)
        if diagnosis and not chunk.event:
            diagnosis.add(chunk.direction, frame, chunk.time)
        yield chunk, frame


def run_on(family: Family, chunks: Iterable[Chunk], emulator: Emulator) -> Iterator[Frame]:
    """Bring `emulator` to the end of a capture. Yields the host's frames."""
    player = LogPlayer(emulator)
    for chunk, frame in read_chunks(chunks, emulator, family.reply_decoder(), player.reach):
        if chunk.direction == "TX":
            yield frame
        else:
            player.hear(frame)


def row_times(family: Family, rows: Sequence[tuple[Chunk, Frame]]) -> Sequence[float]:
    """Seconds from the first row. Without times in the file, frames follow each other at the family's baud
    rate. A clock that was put back loses only that one step."""
    times, seconds, last = array("d"), 0.0, None
    has_times = any(chunk.time for chunk, _ in rows)
    for chunk, frame in rows:
        if chunk.time:
            seconds += max((chunk.time - (last or chunk.time)).total_seconds(), 0)
            last = chunk.time
        times.append(seconds)
        if not has_times:
            seconds += family.wire_time(len(frame.raw), family.baud)
    return times


class Playback:
    """Steps through what `inspect` gave. Going back starts again from power-on; `flash` is never changed."""

    def __init__(self, family: Family, rows: list[tuple[Chunk, Frame]], flash: Flash) -> None:
        self.family, self.rows, self.flash = family, rows, flash
        self._restart()

    def _restart(self) -> None:
        self.emulator = self.family.emulator(Overlay(self.flash))
        self._player, self.position = LogPlayer(self.emulator), 0

    def seek(self, count: int) -> Emulator:
        """The emulator after the first `count` rows."""
        if count < self.position:
            self._restart()
        for chunk, frame in self.rows[self.position : count]:
            self._player.reach(chunk)
            if chunk.direction == "TX":
                self.emulator.run([replace(frame, notes=())])
            else:
                self._player.hear(frame)
        self.position = count
        return self.emulator
