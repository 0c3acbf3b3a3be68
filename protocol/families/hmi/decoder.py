"""Frames to an HMI terminal, and the bare font file that follows command F2."""

import math

from ...commands.table import Frame
from ...framing.by_tail import HEAD, TAIL, TailDecoder
from .commands import FONT_DATA

FILE_END = 1.0  # seconds of silence that end a file (assumed)
_PIECE = 256
_NOTICED_PAUSE = 0.02


class HostDecoder(TailDecoder):
    """A file also ends where a good frame follows a pause, as hex text and logs hold no long pauses."""

    in_file = False
    _started = False
    _after_pause = False

    def pause(self, seconds: float) -> list[Frame]:
        frames = super().pause(seconds)
        self._after_pause |= seconds >= _NOTICED_PAUSE
        if seconds >= (FILE_END if self._started else math.inf):
            self.in_file = False
        return frames

    def cut(self, at: int, silence: float) -> Frame | None:
        if self.in_file:
            piece = self.buffer[at : at + _PIECE + 8]
            if self._after_pause and piece.startswith(HEAD) and TAIL in piece:
                self.in_file = bool(self.decode(piece[: piece.index(TAIL) + len(TAIL)]).error)
            if self.in_file:
                if len(piece) < _PIECE + 8 and silence < _NOTICED_PAUSE:
                    return None
                self._started, self._after_pause = True, False
                return Frame(piece[:_PIECE], command=FONT_DATA, values={"data": piece[:_PIECE]})
        frame = super().cut(at, silence)
        if frame and frame.is_a("load_font"):
            self.in_file, self._started, self._after_pause = True, False, True
        return frame
