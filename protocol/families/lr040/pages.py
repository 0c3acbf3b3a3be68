"""Preset pages: commands and text in flash, in pages of 128 bytes (LR040AR/A manual, 4.1 B)."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from ...cards.kinds import Kind
from ...commands.table import Frame, Message, Table
from ...errors import InputError
from ...i18n import mark, tr
from ...steps import Job, Pause
from ..base.features import Recordings
from .commands import CALLABLE_PAGES, DATA, MORE_STEPS, PAGE, TICK, WRITES_FLASH
from .decoder import StreamDecoder, data_follows, split
from .pacing import pace

PRESET = Kind("pages", ".bin")
PADDING = b"\xff"
MAX_PRESET = 255 * PAGE


def _stream(table: Table, data: bytes) -> Iterator[Frame]:
    decoder = StreamDecoder(table)
    for start in range(0, len(data), PAGE):
        yield from decoder.feed(data[start : start + PAGE])
    yield from decoder.finish()


def page_frames(table: Table, data: bytes) -> list[Frame]:
    """Up to `1B 50 FF`. Padding where text would be ends it too (assumed): FF is no part of any character."""
    frames = []
    for frame in _stream(table, data):
        if frame.is_a("text") and PADDING in frame.raw:
            return frames + split(table, frame.raw.partition(PADDING)[0])
        if frame.is_a("end_page"):
            break
        frames.append(frame)
    return frames


class Presets(Recordings):
    title = mark("Preset pages")
    numbers = range(CALLABLE_PAGES)
    kind = PRESET
    can_store = True
    note = mark(
        "A page holds 128 bytes, and a longer recording also fills the pages after its own. "
        "The terminal shows page 0 at power-on."
    )

    def __init__(self, table: Table) -> None:
        self.table = table
        self._end = table["end_page"].code

    def pack(self, frames: Sequence[bytes]) -> bytes:
        data = b"".join(self.unpack(b"".join(frames))) + self._end
        self._check_size(len(data))
        if (
            page_frames(self.table, data + PADDING)[-1:]
            != page_frames(self.table, data[: -len(self._end)])[-1:]
        ):
            raise InputError(tr("The last step is not finished; send the rest of it, or remove it."))
        return data + PADDING * (-len(data) % PAGE)

    def unpack(self, data: bytes) -> list[bytes]:
        self._check_size(len(data))
        frames, steps = page_frames(self.table, data), []
        for frame in frames:
            if frame.command in (DATA, MORE_STEPS):
                steps[-1] += frame.raw
            else:
                steps.append(frame.raw)
            if frame.error or frame.name in WRITES_FLASH or (frame is frames[-1] and data_follows(frame)):
                problem = tr("Step {step} cannot be part of a recording: {words}")
                raise InputError(problem.format(step=len(steps), words=frame.words()))
        if data[sum(map(len, steps)) :].removeprefix(self._end).strip(PADDING):
            problem = tr("The page ends after step {step}, but more follows; keep one page in a recording.")
            raise InputError(problem.format(step=len(steps)))
        return steps

    def _check_size(self, size: int) -> None:
        if size > MAX_PRESET:
            problem = tr(
                "The recording takes {size} bytes and the terminal has room for {most}; remove some steps."
            )
            raise InputError(problem.format(size=size, most=MAX_PRESET))

    def play(self, data: bytes) -> Job[None]:
        frames = split(self.table, b"".join(self.unpack(data)))
        for is_delay, run in groupby(frames, lambda frame: frame.is_a("delay")):
            if is_delay:  # the terminal's own wait would end with the next byte
                yield Pause(sum(frame["quarter_seconds"] for frame in run) * TICK)
            else:
                yield from pace(run)

    def call(self, number: int) -> Message:
        return self.table["call_page"](page=number)

    def store(self, number: int, data: bytes) -> Job[None]:
        self.call(number)
        data = self.pack([data])
        body = self.table["write_pages"](page=number, pages=len(data) // PAGE, data=data).body
        damage = tr("The pages from {page} on may be erased or partly written.", page=number)
        yield from pace(split(self.table, body), len(body), damage=damage)
