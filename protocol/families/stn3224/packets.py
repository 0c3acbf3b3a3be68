"""Packets `1B command data 7F checksum 0D 0A`, and the one-byte replies (STN3224-4KP manual, 通讯协议)."""

import math
import re

from ...commands.table import Frame
from ...errors import InputError
from ...framing.decoder import MAX_NOISE, Decoder
from ...i18n import tr
from .commands import COMMANDS, REPLIES

START, STOP, END = b"\x1b", b"\x7f", b"\r\n"
MAX_PACKET = 1024
ECHO_PATIENCE = 1.0  # seconds of silence before an unfinished echo is given up

_RESERVED = re.compile(rb"[\x1b\x7f]|\r\n")
_PACKET_END = re.compile(rb"\r\n|(?=\x1b)")
_REPLY_START = re.compile(rb"[BEO\x1b]")


def checksum(body: bytes) -> bytes:
    """XOR in each byte, the 7F too, and rotate left."""
    total = 0
    for byte in body + STOP:
        total ^= byte
        total = (total << 1 | total >> 7) & 0xFF
    return b"%02X" % total


def wrap(body: bytes) -> bytes:
    if found := _RESERVED.search(body):
        problem = tr("The data holds {code}, which marks the start or end of a packet; remove it.")
        raise InputError(problem.format(code=found[0].hex(" ").upper()))
    return START + body + STOP + checksum(body) + END


def is_packet(raw: bytes) -> bool:
    """Whether a terminal answers these bytes: they begin and end as a packet, whatever lies between."""
    return raw.startswith(START) and raw.endswith(END)


def split(data: bytes) -> list[Frame]:
    decoder = PacketDecoder()
    return decoder.feed(data) + decoder.finish()


def _packet(buffer: bytes, at: int, waiting: bool) -> bytes | None:
    """From the 1B at `at` to its 0D 0A, or to the next 1B if it was cut short."""
    if found := _PACKET_END.search(buffer, at + 1, at + MAX_PACKET):
        return buffer[at : found.end()]
    return None if waiting and len(buffer) - at < MAX_PACKET else buffer[at : at + MAX_PACKET]


def _stray(raw: bytes) -> Frame:
    return Frame(raw, error=tr("{count} stray bytes outside any frame.", count=len(raw)))


class PacketDecoder(Decoder):
    def cut(self, at: int, silence: float) -> Frame | None:
        if not self.buffer.startswith(START, at):
            raw, found, _ = self.buffer[at : at + MAX_NOISE].partition(START)
            return _stray(raw) if found or silence or len(raw) == MAX_NOISE else None
        if (raw := _packet(self.buffer, at, silence < math.inf)) is None:
            return None
        body, stop, found = raw[1:-5], raw[-5:-4], raw[-4:-2]
        if not is_packet(raw) or stop != STOP:
            problem = tr("The packet does not end with 7F, two checksum digits and 0D 0A.")
        elif found != (expected := checksum(body)):
            problem = tr(
                "Wrong checksum: it is {found} and should be {expected} (“{digits}”).",
                found=found.hex(" ").upper(),
                expected=expected.hex(" ").upper(),
                digits=expected.decode(),
            )
        else:
            return COMMANDS.decode(body, raw)
        return Frame(raw, command=COMMANDS.decode(raw[1:2], raw).command, error=problem)


class ReplyDecoder(Decoder):
    """An echoed packet is kept whole, since its ASCII hex is full of the letters B and E."""

    def cut(self, at: int, silence: float) -> Frame | None:
        first = self.buffer[at : at + 1]
        if REPLIES.starting_with(first[0]):
            return REPLIES.decode(first, first)
        code = self.buffer[at + 1 : at + 2]
        if first == START and (not code or COMMANDS.starting_with(code[0])):
            raw = _packet(self.buffer, at, silence < ECHO_PATIENCE)
            return Frame(raw, error=tr("This is a packet for the terminal, not a reply.")) if raw else None
        found = _REPLY_START.search(self.buffer, at + 1, at + MAX_NOISE)
        raw = self.buffer[at : found.start() if found else at + MAX_NOISE]
        return _stray(raw) if found or silence or len(raw) == MAX_NOISE else None
