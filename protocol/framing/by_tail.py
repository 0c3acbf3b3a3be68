"""Frames of the form `AA command data CC 33 C3 3C`, with an optional CRC before the tail.

DWIN HMI guide v2.0, sections 2.1 and 4.3.1. There is no length and no escaping.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from itertools import islice, takewhile

from ..commands.table import Frame, Table
from ..errors import InputError
from ..i18n import tr
from .decoder import MAX_NOISE, Decoder

HEAD = b"\xaa"
TAIL = b"\xcc\x33\xc3\x3c"
MAX_DATA = 248
MAX_FRAME = 4096  # far above MAX_DATA: some firmware sends 512 data bytes
_DGUS = b"\x5a\xa5"
_RESTARTS = 32  # how many heads inside a malformed frame are tried as the start of a good one

Check = Callable[[bytes], bytes]  # command and data -> the bytes before the tail


def enclose(body: bytes, check: Check | None = None) -> bytes:
    """Frame anything, as a terminal does with its replies."""
    return HEAD + body + (check(body) if check else b"") + TAIL


def wrap(body: bytes, check: Check | None = None) -> bytes:
    """Frame a command, refusing one that the terminal would cut short."""
    frame = enclose(body, check)
    if (early := frame.find(TAIL)) < len(frame) - len(TAIL):
        raise InputError(
            tr(
                "The command would hold CC 33 C3 3C at byte {offset}, which ends a frame; "
                "change a value slightly.",
                offset=early,
            )
        )
    return frame


def wrap_in_pieces(
    data: bytes, most: int, body: Callable[[int, bytes], bytes], check: Check | None = None
) -> Iterator[tuple[int, bytes]]:
    """Frames for bulk data, each with the count of bytes it carries, cut wherever the tail would appear.

    `body(offset, piece)` gives the command that carries one piece.
    """
    at = 0
    while at < len(data):
        size = min(most, len(data) - at)
        while size > 1 and TAIL in enclose(body(at, data[at : at + size]), check)[:-1]:
            size -= 1
        yield size, wrap(body(at, data[at : at + size]), check)
        at += size


class TailDecoder(Decoder):
    """`lengths` maps a command byte whose data may hold the tail to (bytes needed, function from those
    bytes, head included, to the length of head, command and data). After `patience` seconds of silence
    an unfinished frame is given up; firmware under a debugger can take any time, so hosts get no limit."""

    def __init__(
        self,
        table: Table,
        check: Check | None = None,
        lengths: Mapping[int, tuple[int, Callable[[bytes], int]]] | None = None,
        patience: float = math.inf,
    ) -> None:
        super().__init__()
        self.table, self.check, self.lengths, self.patience = table, check, lengths or {}, patience

    def cut(self, at: int, silence: float) -> Frame | None:
        buffer = self.buffer
        if buffer[at] != HEAD[0]:
            return self._noise(at, silence)
        waiting = silence < self.patience
        if self.lengths and at + 1 < len(buffer) and buffer[at + 1] in self.lengths:
            end = self._stated_end(at)
            if end > len(buffer) and waiting:
                return None
            if end <= len(buffer) and buffer.endswith(TAIL, at, end):
                return self.decode(buffer[at:end])
        tail = buffer.find(TAIL, at + 1, at + MAX_FRAME)
        if tail >= 0:
            frame = self.decode(buffer[at : tail + len(TAIL)])
            return self._recover(frame) if frame.error else frame
        if len(buffer) - at >= MAX_FRAME:
            # Keep the later half: a good frame may have begun there.
            restart = buffer.find(HEAD, at + MAX_FRAME // 2, at + MAX_FRAME)
            return self._unfinished(buffer[at : restart if restart >= 0 else at + MAX_FRAME])
        return None if waiting else self._unfinished(buffer[at:])

    def decode(self, raw: bytes) -> Frame:
        body = raw[1:-4]
        if self.check:
            body, found = body[:-2], body[-2:]
            if found != (expected := self.check(body)):
                problem = tr(
                    "Wrong CRC: it is {found} and should be {expected}.",
                    found=found.hex(" ").upper(),
                    expected=expected.hex(" ").upper(),
                )
                return Frame(raw, command=self.table.decode(body, raw).command, error=problem)
        frame = self.table.decode(body, raw)
        if frame.command and frame.command.texts and frame.values and self._swallowed_frame(frame):
            frame.notes += (tr("The text holds the start of another frame: is a tail missing?"),)
        return frame

    def _swallowed_frame(self, frame: Frame) -> bool:
        assert frame.command and frame.values
        field = frame.command.texts[0]
        text = frame.values[field.name].raw
        if HEAD not in text:
            return False
        codes = field.charset(frame.values).split(text)
        heads = (i for i, code in enumerate(codes) if code[:1] == HEAD)
        return any(not self.table.decode(b"".join(codes[i:])[1:], b"").error for i in islice(heads, 4))

    def _stated_end(self, at: int) -> int:
        needed, length = self.lengths[self.buffer[at + 1]]
        if at + needed > len(self.buffer):
            return at + needed
        return at + length(self.buffer[at : at + needed]) + (2 if self.check else 0) + len(TAIL)

    def _recover(self, frame: Frame) -> Frame:
        """If a good frame ends this malformed one, what came before it is a frame that lost its tail."""
        raw = frame.raw
        for start in reversed(list(islice(self._heads(raw, backwards=True), _RESTARTS))):
            if not self.decode(raw[start:]).error:
                # Several frames in a row may lack their tails; cut after the first that is whole.
                early = takewhile(start.__gt__, islice(self._heads(raw), _RESTARTS))
                whole = (at for at in early if not self.table.decode(raw[1:at], b"").error)
                return self._unfinished(raw[: next(whole, start)])
        return frame

    def _heads(self, raw: bytes, backwards: bool = False) -> Iterator[int]:
        """Where a head and a known command stand inside a frame."""
        first, last = 1, len(raw) - len(TAIL) - 1
        while (at := raw.rfind(HEAD, first, last) if backwards else raw.find(HEAD, first, last)) >= 0:
            first, last = (first, at) if backwards else (at + 1, last)
            if self.table.starting_with(raw[at + 1]):
                yield at

    def _unfinished(self, raw: bytes) -> Frame:
        command = self.table.decode(raw[1:MAX_DATA], raw).command
        return Frame(raw, command=command, error=tr("Missing tail: the frame does not end with CC 33 C3 3C."))

    def _noise(self, at: int, silence: float) -> Frame | None:
        window = self.buffer[at : at + MAX_NOISE + 2]
        if window.startswith(_DGUS) and (len(window) < 4 or 0x80 <= window[3] <= 0x87):
            size = window[2] + 3 if len(window) >= 4 else MAX_NOISE
            if len(window) < size and not silence:
                return None
            # A frame of ours inside it shows that these were stray bytes after all.
            if TAIL not in window[:size]:
                return Frame(
                    window[:size], error=tr("This is a DGUS frame (5A A5), which needs a DGUS model.")
                )
        ends = [window.find(HEAD), window.find(_DGUS, 1)]
        ends = [end for end in ends if end > 0]
        if not ends and len(window) < MAX_NOISE + 2 and not silence:
            return None
        raw = window[: min([*ends, MAX_NOISE])]
        if raw.endswith(TAIL):
            return Frame(raw, error=tr("Missing head: the frame does not start with AA."))
        text = (
            f" “{raw.decode('ascii').strip()}”"
            if raw.isascii() and raw.strip().decode().isprintable()
            else ""
        )
        return Frame(raw, error=tr("{count} stray bytes outside any frame.", count=len(raw)) + text)
