"""The base of every framer: bytes in any chunking go in, frames come out."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, pairwise
from typing import Protocol

from ..commands.table import Frame
from ..formats.chunks import Chunk

SHORT_PAUSE = 0.1  # what a line end in hex text stands for, in seconds
MAX_NOISE = 256  # stray bytes are reported in pieces of at most this length


class Decoder(ABC):
    """Every byte comes out in exactly one frame, in order, and the bytes held back are bounded."""

    def __init__(self) -> None:
        self.buffer = b""
        self.offset = 0  # of the buffer's first byte in the whole stream

    @abstractmethod
    def cut(self, at: int, silence: float) -> Frame | None:
        """The frame that starts at `buffer[at]`, or None to wait for more. Its offset is filled in here.

        `silence` is how long the line has been quiet after the buffer's last byte. When it is infinite
        the input has ended, and a frame must be returned.
        """

    def feed(self, data: bytes) -> list[Frame]:
        self.buffer += data
        return self._frames(0.0)

    def pause(self, seconds: float) -> list[Frame]:
        """The line has been silent for this long since the last byte. May be called again as it grows."""
        return self._frames(seconds)

    def unwatched(self, seconds: float) -> None:  # noqa: B027
        """The bytes that are fed next came at unknown moments within this long a time."""

    def finish(self) -> list[Frame]:
        """The input has ended, or the peer has gone. The next byte starts afresh."""
        return self.pause(float("inf"))

    def _frames(self, silence: float) -> list[Frame]:
        frames, at = [], 0
        while at < len(self.buffer) and (frame := self.cut(at, silence)):
            frame.offset = self.offset + at
            at += len(frame.raw)
            frames.append(frame)
        self.buffer = self.buffer[at:]
        self.offset += at
        return frames


class Reader(Protocol):
    """A decoder, or an emulator, which decodes and also acts."""

    def feed(self, data: bytes) -> list[Frame]: ...
    def pause(self, seconds: float) -> list[Frame]: ...
    def finish(self) -> list[Frame]: ...


def read_chunks(
    chunks: Iterable[Chunk],
    host: Reader,
    terminal: Reader | None = None,
    before: Callable[[Chunk], list[Frame]] | None = None,
) -> Iterator[tuple[Chunk, Frame]]:
    """A capture's frames, each with the chunk that completed it. Replies are read only with `terminal`.

    `before` is called before each chunk is read, and may give frames of its own.
    """
    readers = {"TX": host, "RX": terminal}
    last: dict[str, Chunk] = {}
    for chunk, following in pairwise(chain(chunks, [None])):
        assert chunk
        if before:
            yield from ((chunk, frame) for frame in before(chunk))
        if chunk.event or (reader := readers[chunk.direction]) is None:
            continue
        last[chunk.direction] = chunk
        # In slices, so that a large raw file never becomes one large list of frames.
        for start in range(0, len(chunk.data), 16384):
            yield from ((chunk, frame) for frame in reader.feed(chunk.data[start : start + 16384]))
        if chunk.ends_line and following:  # after the last line comes the end, which says more than a pause
            yield from ((chunk, frame) for frame in reader.pause(SHORT_PAUSE))
    for direction, chunk in last.items():
        if reader := readers[direction]:
            yield from ((chunk, frame) for frame in reader.finish())
