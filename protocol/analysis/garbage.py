"""The cause of bytes that form no frame: Modbus, an inverted line, or a wrong baud rate."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, takewhile

from ..commands.table import Frame
from ..families.base.family import Family
from ..families.registry import FAMILIES, open_family
from ..formats.crc import crc16_modbus
from ..formats.hextext import format_hex
from ..i18n import tr
from .uart import IDLE_BITS, Shape, before_inversion, slower_rate

_FEWEST_FOR_A_GUESS = 12  # bytes
_STARTS_TRIED = 4
_MODBUS_FUNCTIONS = {1, 2, 3, 4, 5, 6, 15, 16}
_MODBUS_ERROR = 0x80


@dataclass(frozen=True)
class Cause:
    text: str
    fits: bool = True  # the bytes point to it; otherwise it is only the most common cause
    is_certain: bool = False


def _modbus_frames(data: bytes) -> Iterator[bytes]:
    at = 0
    while at + 5 <= len(data):
        start, size = data[at : at + 7].ljust(7, b"\0"), 1
        if start[1] & ~_MODBUS_ERROR in _MODBUS_FUNCTIONS:
            # A request or a write's reply, a read's reply, a write of several values; or an error.
            for length in (5,) if start[1] & _MODBUS_ERROR else (8, 5 + start[2], 9 + start[6]):
                frame = data[at : at + length]
                if len(frame) == length and crc16_modbus(frame[:-2]) == frame[-2:]:
                    size = length
                    yield frame
                    break
        at += size


def _modbus(data: bytes) -> Cause | None:
    frames = list(_modbus_frames(data))
    if 2 * sum(map(len, frames)) <= len(data):
        return None
    text = tr(
        "This is Modbus RTU: {count} {count:frame has|frames have} a right Modbus CRC, the first for "
        "device {device} with function {function:02X}. Set both ends to the same protocol.",
        count=len(frames),
        device=frames[0][0],
        function=frames[0][1],
    )
    return Cause(text, is_certain=True)


def _shared_start(first: bytes, second: bytes) -> bytes:
    return bytes(
        pair[0] for pair in takewhile(lambda pair: pair[0] == pair[1], zip(first, second, strict=False))
    )


def _shape(family: Family) -> Shape:
    one, other = family.wrap(b"\x01"), family.wrap(b"\xfe\x22")
    # A code that many rows share, such as that of a write, is the likelier.
    rows = Counter(row.code[0] for row in (*family.commands, *family.replies) if row.code)
    codes = {code: -2 * math.log2(count) for code, count in rows.items()}
    tail = _shared_start(one[::-1], other[::-1])[::-1]
    return Shape(_shared_start(one, other), tail, other.index(0xFE), codes)


def _as_frame(family: Family, data: bytes) -> Frame | None:
    for decoder in family.decoder(), family.reply_decoder():
        frame = (decoder.feed(data) or decoder.finish())[0]
        if frame.raw == data and frame.command and not frame.error and not frame.command.opaque:
            return frame
    return None


def _before_inversion(family: Family, burst: bytes) -> list[Frame]:
    """Frames that an inverted line turns into `burst`, or else into its start. The likeliest is first."""
    shape = _shape(family)
    starts: list[Frame] = []
    for idle in IDLE_BITS if shape.head else ():
        guesses = before_inversion(burst, shape, idle)
        whole = (_as_frame(family, sent) for sent, used in guesses if used == len(burst))
        if frames := list(islice(filter(None, whole), 2)):
            return frames
        if not (starts or family.gap):  # where silence ends a frame, almost any start is a command
            starts = list(islice(filter(None, (_as_frame(family, sent) for sent, _ in guesses)), 2))
    return starts


def _inverted(families: Sequence[Family], bursts: Sequence[bytes]) -> Cause | None:
    # An inverted line rests low, which many receivers report as a zero.
    bursts = [rest for burst in bursts if (rest := burst.lstrip(b"\0"))][:_STARTS_TRIED]
    for family in families:
        found = (frames for burst in bursts if (frames := _before_inversion(family, burst)))
        # A short frame with one fixed byte can fit by chance.
        if (frames := next(found, None)) and (not family.gap or next(found, None)):
            sent = (
                tr("A guess at what was sent, as other bytes arrive the same: {sent} ({words}).")
                if frames[1:]
                else tr("What was sent was probably {sent} ({words}).")
            )
            parts = [
                tr("The line is inverted, as when RS-232 meets TTL."),
                sent.format(sent=format_hex(frames[0].raw), words=frames[0].summary()),
                tr("Check the adapter, and the screen's TTL/RS-232 jumper."),
            ]
            return Cause(" ".join(parts), is_certain=True)
    return None


def _wrong_rate(data: bytes, baud: int, rates: Sequence[int]) -> Cause:
    rate = slower_rate(data, baud, rates)
    if rate is None:
        text = tr(
            "These bytes form no frames. A guess: the baud rates differ, and the sender is faster than "
            "{baud}; too little is left to tell its rate. Check the parity and the ground wire too."
        )
    elif not any(data):
        text = tr(
            "Only zeros arrive, so the baud rates probably differ. A guess: if this was read at {baud} baud, "
            "it was sent at {rate} or less. A line that is held low gives zeros too."
        )
    else:
        text = tr(
            "The baud rates probably differ. A guess: if this was read at {baud} baud, it was sent at {rate}."
        )
    return Cause(text.format(baud=baud, rate=rate), fits=rate is not None and any(data))


def cause_of(bursts: Sequence[bytes], family: Family | None, baud: int | None = None) -> Cause | None:
    """`bursts` were read at `baud`, each after a silence. They were probably meant for `family`."""
    data = b"".join(bursts)
    families = [*filter(None, [family]), *map(open_family, FAMILIES)]
    if cause := _modbus(data) or _inverted(families, bursts):
        return cause
    if len(data) < _FEWEST_FOR_A_GUESS:
        return None
    return _wrong_rate(data, baud or families[0].baud, Family.bauds)
