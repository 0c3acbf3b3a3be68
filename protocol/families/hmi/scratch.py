"""The HMI emulator's scratch buffer, and drawing from it (DWIN HMI guide v2.0, section 5.4)."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...commands.fields import Point
from ...commands.table import Frame
from ...framing.by_tail import HEAD, TAIL
from ...i18n import tr
from ...screen.part import Part, PartContext
from .commands import ALL_SIZES, COMMANDS
from .glyphs import Glyphs

_NUMBER_CELLS = ALL_SIZES[:1] + ALL_SIZES[:9]  # assumed from the one code that is known: 4 is 12×24


class Scratch(Part):
    def __init__(
        self,
        context: PartContext,
        words: int,
        glyphs: Glyphs,
        answer: Callable[..., None],
        execute: Callable[[Frame], None],
    ) -> None:
        super().__init__(context)
        self.buffer, self.glyphs = np.zeros(words, np.uint16), glyphs
        self._answer, self._execute = answer, execute

    def _words(self, address: int, count: int, stride: int = 1) -> NDArray[np.uint16]:
        words = self.buffer[address : address + count * stride : stride]
        if len(words) < count:
            self.warn(tr("It reaches past the end of the scratch buffer."))
        return words

    def _records(self, address: int, count: int, size: int) -> list[list[int]]:
        words = self._words(address, count * size)
        return words[: len(words) - len(words) % size].reshape(-1, size).tolist()

    def on_write_buffer(self, address: int, words: Sequence[int]) -> None:
        room = self._words(address, len(words))
        room[:] = words[: len(room)]

    def on_read_buffer(self, address: int, count: int) -> None:
        if len(words := self._words(address, count)):
            self._answer("buffer", words=words.tolist())

    def on_buffer_points(self, address: int, count: int) -> None:
        for x, y, colour in self._records(address, count, 3):
            self.screen.plot(x, y, colour)

    def on_buffer_lines(self, address: int, count: int) -> None:
        for x0, y0, x1, y1, colour in self._records(address, count, 5):
            self.screen.line((x0, y0), (x1, y1), colour)

    def on_buffer_curve(
        self,
        address: int,
        at: Point,
        count: int,
        stride: int,
        step: int,
        colour: int,
        multiplier: int = 1,
        divisor: int = 1,
        top: int | None = None,
        bottom: int = 0,
    ) -> None:
        if not divisor:
            self.warn(tr("The divisor is 0, so nothing is drawn."))
            return
        # No vertex beyond the first that is off the right edge can be seen.
        heights = self._words(address, count + 1, stride)[: self.screen.width // step + 2].tolist()
        ys = [at[1] - height * multiplier // divisor for height in heights]
        if top is not None:
            ys = [sorted((top, y, bottom))[1] for y in ys]
        self.screen.polyline([(at[0] + i * step, y) for i, y in enumerate(ys)], colour)

    on_buffer_curve_ratio = on_buffer_curve_limited = on_buffer_curve

    def on_buffer_curve_scaled(self, sixteenths: int, **values: Any) -> None:
        self.on_buffer_curve(**values, multiplier=sixteenths, divisor=16)

    def on_buffer_curve_replace(
        self, address: int, at: Point, count: int, step: int, colour: int, old_address: int, background: int
    ) -> None:
        self.on_buffer_curve(old_address, at, count, 1, step, background)
        self.on_buffer_curve(address, at, count, 1, step, colour)

    def on_buffer_numbers(self, address: int, count: int) -> None:
        for form, x, y, foreground, background, high, low in self._records(address, count, 7):
            digits, decimals, font = form >> 12, form >> 8 & 15, form & 15
            if font >= len(_NUMBER_CELLS):
                self.warn(tr("Number font {font} is not known, so nothing is drawn.", font=font))
                continue
            value = (high << 16 | low) - (high >> 15 << 32)
            whole, fraction = divmod(abs(value), 10**decimals)
            text = "-" * (value < 0) + (str(whole) if whole or digits or not decimals else "")
            if len(text) > digits:
                problem = tr(
                    "The value has more than {count} whole digits; a real screen may not show them all."
                )
                self.warn(problem.format(count=digits))
            text = text.zfill(digits) if form & 0x80 else text.rjust(digits)
            text += f".{fraction:0{decimals}d}" if decimals else ""
            cells = self.glyphs.of(text.encode(), 0, 0, *_NUMBER_CELLS[font])
            self.screen.stamp(x, y, np.hstack(cells), foreground, background)

    def on_buffer_frames(self, address: int, count: int) -> None:
        data, at = self.buffer[address:].astype(">u2").tobytes(), 0
        for _ in range(count):
            start, end = data.find(HEAD, at), data.find(TAIL, at)
            frame = COMMANDS.decode(data[start + 1 : end], b"") if 0 <= start < end else None
            if frame is None or frame.error or frame.name == "buffer_frames":
                self.warn(tr("The buffer does not hold that many whole frames, or they call it again."))
                return
            self._execute(frame)
            at = end + len(TAIL)
