"""Framers that name the slips of real clients and clones. No manual lists these; public sources show them."""

from ...commands.table import Frame
from ...formats.crc import crc16_modbus
from ...framing.by_tail import MAX_DATA, TAIL, TailDecoder
from ...i18n import mark, tr
from .replies import OK

_BARE_HANDSHAKE = b"\0" + TAIL
_BARE_ACKNOWLEDGEMENT = b"\xa5" + OK
_LONG_LINE = 64  # pixels; a line this long that drops by one was meant to be level

# By command byte and count of data bytes.
_KNOWN_FAULTS = {
    (0x02, 6): mark("The colour seems to be missing; it comes before the width and the height."),
    (0x28, 2): mark("This looks like a mask of channels, which belongs to command 29."),
    (0x70, 6): mark("This is a DACAI clone's form of command 24; a DWIN screen ignores it."),
}


class _Decoder(TailDecoder):
    def decode(self, raw: bytes) -> Frame:
        frame = super().decode(raw)
        if frame.error and not self.check and len(raw) > 7 and crc16_modbus(raw[1:-6]) == raw[-6:-4]:
            frame.notes += (tr("The frame ends in a CRC; turn the option “crc” on."),)
        return frame


class HostDecoder(_Decoder):
    def cut(self, at: int, silence: float) -> Frame | None:
        frame = super().cut(at, silence)
        if frame and (slip := self._slip(frame)):
            frame.notes += (slip,)
        return frame

    def _slip(self, frame: Frame) -> str:
        raw = frame.raw
        count = len(raw) - (8 if self.check else 6)
        if raw == _BARE_HANDSHAKE:
            return tr("This handshake gets no answer; the screen skips to the next AA.")
        if frame.error:
            known = _KNOWN_FAULTS.get((raw[1], count)) if count > 0 else None
            return tr(known) if known else ""
        if count > MAX_DATA:
            return tr("It has {count} data bytes; the screen takes {most}.", count=count, most=MAX_DATA)
        if frame.name == "text" and not frame["text"]:
            return tr("The text is empty.")
        if frame.name == "polyline" and len(frame["points"]) == 2:
            (x0, y0), (x1, y1) = frame["points"]
            if abs(y1 - y0) == 1 and abs(x1 - x0) >= _LONG_LINE:
                return tr("The line slopes by one pixel; give both ends the same y to make it level.")
        return ""


class ReplyDecoder(_Decoder):
    def cut(self, at: int, silence: float) -> Frame | None:
        if self.buffer.startswith(_BARE_ACKNOWLEDGEMENT, at):
            note = tr("It has no frame round it, as DACAI clones send it.")
            return Frame(_BARE_ACKNOWLEDGEMENT, 0, self.table["flash_written"], {}, notes=(note,))
        return super().cut(at, silence)
