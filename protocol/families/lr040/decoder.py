"""Cuts the LR040AR/A's stream into commands, text and pieces of data (LR040AR/A manual, 4.1)."""

import math
import re

from ...commands.fields import Group, Int, Repeat, Values
from ...commands.table import Command, Frame, Table
from ...errors import InputError
from ...framing.decoder import MAX_NOISE, Decoder
from ...i18n import tr
from .commands import BLOCK, DATA, ESC, MAX_STEPS, MAX_TEXT, MORE_STEPS, payload
from .fields import MAX_INLINE, PageCount

PIECE = 240
_STEPS_END = re.compile(rb"[\x80-\xff]")
_WHOLE_CHARACTERS = re.compile(rb"(?:[\x00-\x7f]|[\x80-\xff].)*", re.DOTALL)


def split(table: Table, data: bytes) -> list[Frame]:
    decoder = StreamDecoder(table)
    return decoder.feed(data) + decoder.finish()


def data_follows(frame: Frame) -> bool:
    """Whether the terminal takes the bytes after this frame for data."""
    if frame.values is None:
        return False
    if field := payload(frame.command):
        return field.length(frame.values) > MAX_INLINE
    return frame.command is DATA and frame["bytes_left"] > 0


def _lacking(count: int) -> str:
    return tr("The input ends {count} {count:byte|bytes} before the data does.", count=count)


class StreamDecoder(Decoder):
    """Like the terminal, it waits any time for the rest of a command or of its data."""

    def __init__(self, table: Table) -> None:
        super().__init__()
        self.table = table
        self._rows = {command.code: command for command in table if command.code}
        self._data_left = 0
        self._in_curve = False

    def pause(self, seconds: float) -> list[Frame]:
        frames = super().pause(seconds)
        if seconds == math.inf:
            self._data_left, self._in_curve = 0, False
        return frames

    def cut(self, at: int, silence: float) -> Frame | None:
        if self._data_left:
            return self._data(at, silence)
        if self._in_curve:
            return self._steps(MORE_STEPS, at, silence)
        if not self.buffer.startswith(ESC, at):
            return self._text(at, silence)
        code = self.buffer[at : at + 3]
        command = self._rows.get(code) or self._rows.get(code[:2])
        if command is None and len(code) > 1:
            # A second 1B is more likely the start of the next command than a code.
            raw = ESC if code[1:2] == ESC else code[:2]
            return Frame(raw, error=tr("Unknown command {code}.", code=code[:2].hex(" ").upper()))
        if command and command.name == "curve_steps":
            return self._steps(command, at, silence)
        frame = self._command(command, at, silence) if command else None
        if frame or silence < math.inf:
            return frame
        return Frame(self.buffer[at:], command=command, error=tr("The input ends inside this command."))

    def _measure(self, command: Command, at: int) -> tuple[int, int]:
        """Where the command ends, even if a value is out of range, and how much data follows it."""
        end, numbers = at + len(command.code), {}
        for field in command.fields:
            if isinstance(field, Int | Group):
                number = int.from_bytes(self.buffer[end : end + field.size], "little")
                numbers[field.name] = number or (256 if isinstance(field, PageCount) else 0)
                end += field.size
            elif isinstance(field, Repeat):
                end += 1 + int.from_bytes(self.buffer[end : end + 1]) * field.item.size
        data = field.length(numbers) if (field := payload(command)) else 0
        if (
            command.name == "bitmap" and data > BLOCK
        ):  # more likely noise, which would swallow all that follows
            return end, 0
        return (end + data, 0) if data <= MAX_INLINE else (end, data)

    def _command(self, command: Command, at: int, silence: float) -> Frame | None:
        end, data = self._measure(command, at)
        # It is held back until its data or a pause comes, so that a frame is left to say if the input ends.
        alone = data > 0 and end == len(self.buffer)
        if end > len(self.buffer) or (alone and not silence):
            return None
        raw, self._data_left = self.buffer[at:end], data
        try:
            values, _ = command.decode(raw)
            if command.rule:
                command.rule(values)
        except InputError as error:
            return Frame(raw, command=command, error=str(error))
        cut_short = alone and silence == math.inf
        return Frame(raw, command=command, values=values, error=_lacking(data) if cut_short else None)

    def _data(self, at: int, silence: float) -> Frame | None:
        # A byte is held back until the last piece, so that a frame is left to say if the data stops short.
        cut_short = len(self.buffer) - at < min(self._data_left, PIECE + 1)
        if cut_short and silence < math.inf:
            return None
        raw = self.buffer[at : at + min(self._data_left, PIECE)]
        self._data_left -= len(raw)
        error = _lacking(self._data_left) if cut_short else None
        return Frame(raw, command=DATA, values={"data": raw, "bytes_left": self._data_left}, error=error)

    def _steps(self, command: Command, at: int, silence: float) -> Frame | None:
        """Firmware may send steps as it measures, so those before a pause are drawn without an end byte."""
        start = at + len(command.code)
        found = _STEPS_END.search(self.buffer, start, start + MAX_STEPS + 1)
        if not found and not silence and len(self.buffer) <= start + MAX_STEPS:
            return None
        raw = self.buffer[at : found.end() if found else start + MAX_STEPS]
        self._in_curve = not found
        notes = (
            ()
            if found
            else (tr("No byte of 80 or more has ended the steps, so what follows counts as steps."),)
        )
        return Frame(raw, command=command, values=command.decode(raw)[0], notes=notes)

    def _text(self, at: int, silence: float) -> Frame | None:
        raw, escape, _ = self.buffer[at : at + MAX_TEXT].partition(ESC)
        if not escape and (silence < math.inf or len(raw) == MAX_TEXT):
            if not silence and len(raw) < MAX_TEXT:
                return None
            whole = _WHOLE_CHARACTERS.match(raw)
            if not (raw := whole[0] if whole else b""):
                return None
        command = self.table["text"]
        values: Values = command.decode(raw)[0]
        return Frame(raw, command=command, values=values, notes=command.remarks(values))


class NoReplies(Decoder):
    """The terminal never answers, so whatever comes is noise or an echo."""

    def cut(self, at: int, silence: float) -> Frame | None:
        raw = self.buffer[at : at + MAX_NOISE]
        if not silence and len(raw) < MAX_NOISE:
            return None
        return Frame(raw, error=tr("{count} stray bytes: this terminal sends nothing.", count=len(raw)))
