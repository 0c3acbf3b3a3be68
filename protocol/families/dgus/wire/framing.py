"""Frames of the form `5A A5 length command data [CRC]`. There is no tail and no escaping.

T5L_DGUSII Application Development Guide v1.0, sections 6.1 to 6.4.
"""

import math
import re

from ....commands.table import Frame, Table
from ....errors import InputError
from ....formats.crc import crc16_modbus
from ....formats.hextext import format_hex
from ....framing.decoder import MAX_NOISE, Decoder
from ....i18n import tr

HEADER = 0x5AA5
MAX_BODY = 255
_CRC_LOOKS = 4  # frames in a row without a CRC, after which none is looked for
_NOTICED_PAUSE = 0.02


def wrap(body: bytes, crc: bool, header: int = HEADER) -> bytes:
    body += crc16_modbus(body) if crc else b""
    if len(body) > MAX_BODY:
        problem = tr(
            "The frame has {count} bytes, and the terminal takes {most}; send it as several commands."
        )
        raise InputError(problem.format(count=len(body) + 3, most=MAX_BODY + 3))
    return header.to_bytes(2) + bytes([len(body)]) + body


def has_crc(frame: bytes) -> bool:
    return len(frame) > 6 and crc16_modbus(frame[3:-2]) == frame[-2:]


class LengthDecoder(Decoder):
    """Data may hold the header, so one inside a frame starts a new frame only if the length is shown wrong:
    by a pause just before it, by the CRC, or by what follows the frame."""

    def __init__(self, table: Table, crc: bool, header: int = HEADER, patience: float = math.inf) -> None:
        super().__init__()
        self.table, self.crc, self.header, self.patience = table, crc, header.to_bytes(2), patience
        self._start = re.compile(re.escape(self.header) + rb"[^\0][\x80-\x87]", re.DOTALL)
        self._paused_at = self._frame_end = -1  # offsets in the whole stream
        self._crc_looks = _CRC_LOOKS

    def pause(self, seconds: float) -> list[Frame]:
        frames = super().pause(seconds)
        if seconds >= _NOTICED_PAUSE and self.buffer:
            self._paused_at = self.offset + len(self.buffer)
        return frames

    def cut(self, at: int, silence: float) -> Frame | None:
        buffer, header = self.buffer, self.header
        if not buffer.startswith(header, at) or buffer[at + 2 : at + 3] == b"\0":
            return self._noise(at, silence)
        end = at + 3 + buffer[at + 2] if at + 2 < len(buffer) else at + 3
        if at < (paused := self._paused_at - self.offset) < end and self._start.match(buffer, paused):
            return self._cut_short(at, paused)
        if end > len(buffer):
            return (
                self._cut_short(at, self._inner(at, end) or len(buffer)) if silence >= self.patience else None
            )
        raw = buffer[at:end]
        sound = has_crc(raw) if self.crc else header.startswith(buffer[end : end + 2])
        if not sound and (inner := self._inner(at, end)):
            return self._cut_short(at, inner)
        self._frame_end = self.offset + end
        if self.crc:
            return self.table.decode(raw[3:-2], raw) if sound else self._wrong_crc(raw)
        frame = self.table.decode(raw[3:], raw)
        if self._crc_looks and len(raw) > 6:
            self._crc_looks = _CRC_LOOKS if has_crc(raw) else self._crc_looks - 1
            if self._crc_looks == _CRC_LOOKS:
                frame.notes += (
                    tr("It ends with its own CRC, which is taken for data; turn the option “crc” on."),
                )
        return frame

    def _inner(self, at: int, end: int) -> int:
        found = self._start.search(self.buffer, at + 3, end + 3)
        return found.start() if found else 0

    def _cut_short(self, at: int, end: int) -> Frame:
        raw = self.buffer[at:end]
        problem = tr(
            "Wrong length: the length byte says {stated}, but {count} {count:byte follows|bytes follow} it.",
            stated=int.from_bytes(raw[2:3]),
            count=len(raw) - 3,
        )
        error = problem if raw[2:] else tr("The frame holds no command.")
        return Frame(raw, command=self.table.decode(raw[3:], raw).command, error=error)

    def _wrong_crc(self, raw: bytes) -> Frame:
        found, expected = format_hex(raw[3:][-2:]), format_hex(crc16_modbus(raw[3:-2]))
        error = tr("Wrong CRC: it is {found} and should be {expected}.", found=found, expected=expected)
        return Frame(raw, command=self.table.decode(raw[3:], raw).command, error=error)

    def _noise(self, at: int, silence: float) -> Frame | None:
        window = self.buffer[at : at + MAX_NOISE + 1]
        if (end := window.find(self.header, 1)) < 0:
            if len(window) <= MAX_NOISE and not silence:
                return None
            begun = window.endswith(self.header[:1]) and silence < self.patience  # the next frame may have
            if not (end := min(len(window) - begun, MAX_NOISE)):
                return None
        error = tr("{count} stray bytes outside any frame.", count=end)
        if self._frame_end == self.offset + at and end <= 4:
            error += " " + tr("Is the length byte of the frame before too small?")
        return Frame(window[:end], error=error)
