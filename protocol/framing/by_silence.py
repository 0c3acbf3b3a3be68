"""Frames of the form `[address] AA command data`, ended by silence. There is no length and no escaping.

DMB32240A and DMB19264C manuals, section 2.1. A PC often sees such frames joined, so a burst is split
wherever the table allows a frame to end and another begins.
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator

from ..commands.fields import Bits, Blob, Const, Field, Group, Int, Repeat, Values
from ..commands.table import Command, Frame, Message, Table
from ..errors import InputError
from ..i18n import tr
from .decoder import Decoder

HEAD = b"\xaa"
MAX_FRAME = 254  # on both terminals, with the address if there is one
MAX_RUN = 248  # bytes of text or video memory in one frame
REPLY_SILENCE = 0.04  # a USB adapter may hold back the rest of a reply for 16 ms
_LOOKAHEAD = 3 * MAX_FRAME  # a frame, the one that vouches for its end, and the start of a third
_TRIES = 8  # how many possible ends of one frame are looked into


def gap_for(timeout: float) -> float:
    """The silence a host keeps: USB adapters send late, and the terminal's timer has a tolerance."""
    return 1.5 * timeout + 0.006


def wrap(body: bytes, address: bytes = b"") -> bytes:
    frame = address + HEAD + body
    if len(frame) > MAX_FRAME:
        raise InputError(_too_long(frame))
    return frame


def _too_long(frame: bytes) -> str:
    problem = tr("The frame has {count} bytes, and the terminal takes {most}; send it as several commands.")
    return problem.format(count=len(frame), most=MAX_FRAME)


class Nested(Blob, ABC):
    """A field that holds whole frames, whose heads do not start a new one on the line."""

    @abstractmethod
    def ends(self, data: bytes, at: int, limit: int) -> Iterable[int]:
        """Where the field that starts at `at` can end, up to `limit`, in rising order."""


class MemoryWrite(Command):
    """Writes video memory. Its data may be any bytes, so only the addresses tell where joined frames end."""

    def __init__(self, code: int, address_size: int, memory_size: int) -> None:
        self.address = Int("address", address_size, high=memory_size - 1, hexadecimal=True)
        self.memory_size = memory_size
        data = Blob("data", 1, MAX_RUN)
        super().__init__("write_memory", code, "Write video memory", self.address, data, rule=self._fits)

    def _fits(self, values: Values) -> None:
        if values["address"] + len(values["data"]) > self.memory_size:
            problem = tr("The data runs past the end of video memory, 0x{last:X}; shorten it.")
            raise InputError(problem.format(last=self.memory_size - 1))

    def whole(self, memory: bytes) -> list[Message]:
        """A screenful, in frames of full length, which `known_end` finds whatever their data."""
        return [self(address=at, data=memory[at : at + MAX_RUN]) for at in range(0, len(memory), MAX_RUN)]

    def known_end(self, burst: bytes, code_at: int, ends: list[int]) -> int | None:
        """The one of `ends` that the addresses speak for."""
        start = code_at + 1 + self.address.size
        address = int.from_bytes(burst[code_at + 1 : start])
        room = self.memory_size - address

        def continued(end: int) -> bool:
            following = self.code + (address + end - start).to_bytes(self.address.size)
            return burst.startswith(following, end + code_at)

        def followed(end: int) -> bool:
            """By a write to any place, as when a sprite goes a row at a time. Pixels rarely look so."""
            at = end + start - self.address.size
            place = burst[at : at + self.address.size]
            same_head = burst[end:at] == burst[: code_at + 1]
            return same_head and end + start < len(burst) and int.from_bytes(place) < self.memory_size

        if room <= 0:
            return None
        full = start + min(room, MAX_RUN)
        if full in ends and (room <= MAX_RUN or full == len(burst) or continued(full)):
            return full
        alone = len(burst) if len(burst) in ends and len(burst) - start <= room else None
        return next((end for end in ends if continued(end) or followed(end)), alone)


def _size(field: Field) -> int:
    if isinstance(field, Const):
        return len(field.data)
    if isinstance(field, Bits):
        return field.whole.size
    assert isinstance(field, Int | Group)
    return field.size


def possible_ends(command: Command, data: bytes, at: int, limit: int) -> Iterable[int]:
    """Where the command whose code is at `at` can end by its layout, up to `limit`, in rising order."""
    at += len(command.code)
    for field in command.fields:
        if isinstance(field, Nested):
            return field.ends(data, at, limit)
        if isinstance(field, Repeat):
            return range(at + field.least * field.item.size, limit + 1, field.item.size)
        if isinstance(field, Blob) and field.least != field.most:
            return range(at + field.least, limit + 1, field.unit)
        at += field.least if isinstance(field, Blob) else _size(field)
    return [at] if at <= limit else []


class SilenceDecoder(Decoder):
    """`address_size` bytes come before the head. Frames of the table `echoed` are cut out as exactly as
    those of `table`, but are malformed: in the terminal's direction, they are the host's own bytes."""

    def __init__(
        self, table: Table, timeout: float, address_size: int = 0, echoed: Table | None = None
    ) -> None:
        super().__init__()
        self.table, self.timeout, self.address_size, self.echoed = table, timeout, address_size, echoed
        self._unsure = False  # whether the buffer may hold a pause that nobody saw
        self._rows: dict[int, list[Command]] = {}
        for command in (*table, *(echoed or ())):
            self._rows.setdefault(command.code[0], []).append(command)
        self._start = re.compile(b".{%d}\xaa[%b]" % (address_size, re.escape(bytes(self._rows))), re.DOTALL)

    def unwatched(self, seconds: float) -> None:
        self._unsure |= seconds >= self.timeout

    def cut(self, at: int, silence: float) -> Frame | None:
        if silence < self.timeout and len(self.buffer) - at < _LOOKAHEAD:
            return None
        burst = self.buffer[at : at + _LOOKAHEAD]
        end = self._frame_end(burst) or self._junk_end(burst)
        frame = self.decode(burst[:end])
        if end < len(burst) and not frame.error and not self._unsure:
            frame.notes += (tr("The pause that should end this frame is missing."),)
        self._unsure &= at + end < len(self.buffer)
        return frame

    def decode(self, raw: bytes) -> Frame:
        size = self.address_size
        if raw[size : size + 1] != HEAD:
            hint = (
                tr("A frame starts with a two-byte address and AA.")
                if size
                else tr("A frame starts with AA.")
            )
            return Frame(raw, error=tr("{count} stray bytes outside any frame.", count=len(raw)) + " " + hint)
        body = raw[size + 1 :]
        frame = self.table.decode(body, raw)
        if len(raw) > MAX_FRAME:
            frame = Frame(raw, command=frame.command, error=_too_long(raw))
        elif frame.error and self.echoed and not self.echoed.decode(body, raw).error:
            frame = Frame(raw, error=tr("This is a command, not a reply; does the adapter echo?"))
        frame.address = int.from_bytes(raw[:size]) if size else None
        return frame

    def _rows_at(self, burst: bytes, at: int) -> list[Command]:
        return self._rows[burst[at + self.address_size + 1]] if self._start.match(burst, at) else []

    def _ends(self, burst: bytes, at: int) -> Iterator[int]:
        """Where a frame from `at` can end: by its layout, and at the silence or at the start of another."""
        limit = min(at + MAX_FRAME, len(burst))
        for command in self._rows_at(burst, at):
            for end in possible_ends(command, burst, at + self.address_size + 1, limit):
                if end == len(burst) or self._start.match(burst, end):
                    yield end

    def _frame_end(self, burst: bytes) -> int | None:
        rows, size = self._rows_at(burst, 0), self.address_size
        ends = sorted(self._ends(burst, 0))
        for row in rows:
            if isinstance(row, MemoryWrite) and (end := row.known_end(burst, size + 1, ends)):
                return end
        if size:  # an address such as AA52 looks like a head and a command itself
            address = burst[:size]
            ends = [
                end
                for end in ends
                if burst.startswith(address, end)
                or not (burst.startswith(address, end + size) and self._start.match(burst, end + size))
            ] or ends
        for end in ends[:_TRIES] if len(ends) > 1 else ():
            if end == len(burst) or any(self._ends(burst, end)):
                return end
        return len(burst) if len(burst) in ends else next(iter(ends), None)

    def _junk_end(self, burst: bytes) -> int:
        """What is no frame reaches to the next thing that is one."""
        fields = [field for row in self._rows_at(burst, 0) for field in row.fields]
        if not self.echoed and len(burst) <= MAX_FRAME and any(isinstance(field, Nested) for field in fields):
            return len(burst)  # the frames inside a broken batch must not run
        limit, at = MAX_FRAME if len(burst) == _LOOKAHEAD else len(burst), 0
        while (start := self._start.search(burst, at + 1)) and (at := start.start()) < limit:
            if any(self._ends(burst, at)):
                return at
        return limit
