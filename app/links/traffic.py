"""One direction of a line: bytes become frames, and each byte is reported exactly once."""

import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import replace

from ...protocol.commands.table import Frame
from ...protocol.formats.chunks import Direction
from ...protocol.framing.decoder import Reader
from ...protocol.i18n import tr

Listener = Callable[[Direction, Frame], None]

HOLD_TIME = 0.003  # seconds
_PIECE = 256  # bytes between looks at the clock
_LONGEST_SILENCE = 3.0  # no decoder waits longer than this


class Traffic:
    """`shortest` is the least silence that counts as one; below it, bytes are only late."""

    def __init__(self, reader: Reader, shortest: float) -> None:
        self.reader, self.shortest = reader, shortest
        self._last_byte: float | None = None  # when it came; None once the silence has been dealt with
        self._held = bytearray()  # bytes that the reader has not yet made a frame of
        self._shown = 0  # how many of those `unfinished` has reported

    def feed(self, data: bytes) -> list[Frame]:
        self._last_byte = time.perf_counter()
        self._held += data
        return self._fresh(self.reader.feed(data))

    def feed_shared(self, data: bytes, lock: "threading.RLock") -> Iterator[list[Frame]]:
        """The same for a reader that others look at: they get the lock every few milliseconds."""
        at = 0
        while at < len(data):
            frames: list[Frame] = []
            with lock:
                deadline = time.perf_counter() + HOLD_TIME
                while at < len(data):
                    frames += self.feed(data[at : (at := at + _PIECE)])
                    if time.perf_counter() >= deadline:
                        break
            yield frames
            if at < len(data):
                time.sleep(0)  # a lock is not fair, so whoever waits needs a turn

    def pause(self, seconds: float) -> list[Frame]:
        return self._fresh(self.reader.pause(seconds))

    def idle(self, stretch: float = 1.0) -> list[Frame]:
        """Nothing has come just now. The silence counts `stretch` times as long as it was measured."""
        silence = 0.0 if self._last_byte is None else time.perf_counter() - self._last_byte
        if silence > _LONGEST_SILENCE:
            self._last_byte = None
        return self.pause(silence * stretch) if silence >= self.shortest else []

    @property
    def waiting(self) -> int:
        """How many bytes form no frame yet."""
        return len(self._held)

    @property
    def held(self) -> bytes:
        return bytes(self._held)

    def unfinished(self) -> list[Frame]:
        """Bytes that form no frame yet. They are left out of the frame that they later become part of."""
        data, self._shown = bytes(self._held[self._shown :]), len(self._held)
        return (
            [Frame(data, notes=(tr("The frame is not finished; the terminal is waiting for the rest."),))]
            if data
            else []
        )

    def _fresh(self, frames: list[Frame]) -> list[Frame]:
        del self._held[: sum(len(frame.raw) for frame in frames)]
        while self._shown and frames:
            first = frames[0]
            known = min(self._shown, len(first.raw))
            self._shown -= known
            frames[:1] = [replace(first, raw=first.raw[known:])] if known < len(first.raw) else []
        return frames
