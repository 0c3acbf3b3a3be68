"""Frames inside a frame: the batch (80) and the power-on command (E6).

DMB32240A and DMB19264C manuals, section 2.2. An inner frame has its own AA and no address. The power-on
command has no worked example and is called a command, not a frame, so it is read with or without its AA.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from ..commands.fields import Values
from ..commands.table import Command, Frame, Message, Table
from ..errors import InputError
from ..i18n import mark, tr
from .by_silence import HEAD, Nested, SilenceDecoder, possible_ends, wrap

MAX_BATCH = 16
MAX_DEPTH = 4  # the manuals need 2: a batch as the power-on command


class InnerFrame(Nested):
    """One frame, as bytes; a message is taken too. `table` gives the table that holds this field."""

    def __init__(self, name: str, table: Callable[[], Table], most: int) -> None:
        super().__init__(name, 1, most)
        self.table = table

    def pieces(self, data: bytes) -> list[bytes]:
        return [HEAD + data.removeprefix(HEAD)]

    def frames(self, data: bytes) -> list[Frame]:
        """The frames in a value. Raises InputError for a bad one."""
        self._check_depth(data, 1)
        frames = [self.table().decode(piece[1:], piece) for piece in self.pieces(data)]
        for number, frame in enumerate(frames, 1):
            if frame.error:
                raise InputError(tr("Inner frame {number}: {problem}", number=number, problem=frame.error))
        return frames

    def _row_at(self, data: bytes, at: int) -> Command | None:
        rows = self.table().starting_with(data[at]) if at < len(data) else []
        return rows[0] if rows else None

    def _check_depth(self, data: bytes, depth: int) -> None:
        if depth > MAX_DEPTH:
            raise InputError(tr("Frames are nested more than {most} deep; use one batch.", most=MAX_DEPTH))
        for piece in self.pieces(data):
            for field in row.fields if (row := self._row_at(piece, 1)) else ():
                if isinstance(field, InnerFrame) and piece[2:]:
                    field._check_depth(piece[2:], depth + 1)

    def ends(self, data: bytes, at: int, limit: int) -> Iterable[int]:
        for _ in range(MAX_DEPTH):
            at += data.startswith(HEAD, at)
            if (row := self._row_at(data, at)) is None:
                break
            if self not in row.fields:
                return possible_ends(row, data, at, limit)
            at += len(row.code)
        return ()

    def lay_out(self, value: Any) -> Any:
        return wrap(value.body) if isinstance(value, Message) else value

    def encode(self, values: Values) -> bytes:
        data = super().encode({self.name: self.lay_out(values[self.name])})
        self.frames(data)
        return data

    def decode(self, data: bytes, at: int, values: Values) -> int:
        end = super().decode(data, at, values)
        self.frames(values[self.name])
        return end

    def layout(self) -> str:
        return f"{self.name}(AA command…)"

    def describe(self, value: Any) -> str:
        return "; ".join(frame.summary() for frame in self.frames(value))


class Batch(InnerFrame):
    """Frames, each after its length. The lengths are worked out for a list of frames or messages, and for
    bytes that are plain frames one after another."""

    def pieces(self, data: bytes) -> list[bytes]:
        starts = [0, *self.ends(data, 0, len(data))]
        if starts[-1] != len(data):
            problem = tr("Inner frame {number} does not fit its length byte, or does not start with AA.")
            raise InputError(problem.format(number=len(starts)))
        if len(starts) - 1 > MAX_BATCH:
            problem = tr("A batch holds at most {most} frames, not {count}; send several batches.")
            raise InputError(problem.format(most=MAX_BATCH, count=len(starts) - 1))
        return [data[at + 1 : at + 1 + data[at]] for at in starts[:-1]]

    def ends(self, data: bytes, at: int, limit: int) -> Iterator[int]:
        while data.startswith(HEAD, at + 1) and data[at] >= 2 and (at := at + 1 + data[at]) <= limit:
            yield at

    def lay_out(self, value: Any) -> Any:
        if isinstance(value, bytes | bytearray) and value[:1] == HEAD and value[1:2] != HEAD:
            decoder = SilenceDecoder(self.table(), 1.0)
            value = [frame.raw for frame in decoder.feed(bytes(value)) + decoder.finish()]
        if not isinstance(value, list | tuple):
            return value
        data = b""
        for item in value:
            frame = super().lay_out(item)
            if not isinstance(frame, bytes | bytearray) or frame[:1] != HEAD:
                raise InputError(tr("Each frame of a batch must be bytes that start with AA."))
            data += bytes([len(wrap(bytes(frame[1:])))]) + frame
        return data

    def layout(self) -> str:
        return f"{self.name}(length:1 AA command…)*"


def batch_command(table: Callable[[], Table], most: int) -> Command:
    note = mark("Give up to 16 frames, each starting with AA; their lengths are put in for you.")
    return Command("batch", 0x80, "Batch of commands", Batch("frames", table, most), note=note)
