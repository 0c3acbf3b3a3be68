"""Text among frames, such as a prompt or a firmware's debug prints, as a frame for each line."""

import codecs
from collections.abc import Iterator

from ..commands.table import Frame
from ..i18n import tr
from .decoder import Reader

_LONGEST = 1024  # bytes of a line that has not ended


def _text(data: bytes, whole: bool) -> str | None:
    """Unless `whole`, the last character may be cut short."""
    for encoding in "utf-8", "gbk":
        try:
            text = codecs.getincrementaldecoder(encoding)().decode(data, whole)
        except UnicodeDecodeError:
            continue
        # Much noise is valid GBK, but little of it is among the common characters.
        wide = [char for char in text if not char.isascii()]
        common = encoding == "utf-8" or len("".join(wide).encode("gb2312", "ignore")) > len(wide) - (not wide)
        if common and "".join(text.split()).isprintable():
            return text
    return None


def is_text(data: bytes) -> bool:
    return len(data) > 2 and _text(data, False) is not None


class TextLines:
    """Reads through `reader`, and cuts again what that could make nothing of, if it is text."""

    def __init__(self, reader: Reader, from_terminal: bool) -> None:
        self._reader, self._from_terminal = reader, from_terminal
        self._held: list[Frame] = []

    def feed(self, data: bytes) -> list[Frame]:
        return list(self._sort(self._reader.feed(data)))

    def pause(self, seconds: float) -> list[Frame]:
        return [*self._sort(self._reader.pause(seconds)), *self._release()]

    def finish(self) -> list[Frame]:
        return self.pause(float("inf"))

    def _sort(self, frames: list[Frame]) -> Iterator[Frame]:
        for frame in frames:
            stray = frame.error and frame.values is None
            if self._held and not (stray and _text(self._bytes() + frame.raw, False) is not None):
                yield from self._release()
            if not self._held and not (stray and _text(frame.raw, False) is not None):
                yield frame
                continue
            self._held.append(frame)
            data, offset = self._bytes(), self._held[0].offset
            if end := data.rfind(b"\n") + 1 or len(data) * (len(data) > _LONGEST):
                self._held = [self._stray(data[end:], offset + end)] if data[end:] else []
                yield from self._lines(data[:end], offset)

    def _bytes(self) -> bytes:
        return b"".join(frame.raw for frame in self._held)

    def _release(self) -> list[Frame]:
        data, held, self._held = self._bytes(), self._held, []
        # A byte or two of noise are often letters.
        is_text = len(data) > 2 or data.isalpha()
        return (
            list(self._lines(data, held[0].offset))
            if is_text and len(data) > 1 and _text(data, True)
            else held
        )

    def _stray(self, raw: bytes, offset: int, more: str = "") -> Frame:
        return Frame(raw, offset, error=tr("{count} stray bytes outside any frame.", count=len(raw)) + more)

    def _lines(self, data: bytes, offset: int) -> Iterator[Frame]:
        for raw in data.splitlines(keepends=True):
            text = (_text(raw, True) or _text(raw, False) or "").strip()
            if self._from_terminal:
                yield Frame(raw, offset, error=tr("Text: “{text}”", text=text))
            else:
                yield self._stray(raw, offset, f" “{text}”")
            offset += len(raw)
