"""Traffic in a few lines: its remarks by kind, worst first, and its commands by line time."""

import re
from dataclasses import dataclass
from functools import lru_cache

from ..commands.table import Frame, Slight
from ..i18n import tr
from ..textfile import one_line

MALFORMED, REMARK, SLIGHT = range(3)
MAX_KINDS = 500
_VARYING = re.compile(
    r" ?“.*”|(?<![A-Za-z])(?:(?:0x)?[0-9A-F]*\d[0-9A-F]*|[A-F]{2})(?![A-Za-z])(?: [0-9A-F]{2}\b)*"
)


@dataclass
class Remark:
    rank: int
    text: str  # as it first occurred
    title: str  # of that frame's command
    direction: str
    offset: int
    row: int
    count: int = 0

    def words(self) -> str:
        text = f"{self.text} {tr('By one pixel only.')}" if self.rank == SLIGHT else self.text
        return f"{tr(self.title)} — {text}" if self.title else text


@dataclass
class Use:
    title: str
    direction: str
    count: int = 0
    size: int = 0

    def words(self) -> str:
        return f"{self.direction} {tr(self.title) or tr('No command')}"


@lru_cache(maxsize=1024)
def _kind(text: str) -> str:
    """Remarks are of one kind if they differ only in numbers and quoted text."""
    return _VARYING.sub("", text)


class Summary:
    """One thread adds; any may read."""

    def __init__(self) -> None:
        self.frames = 0
        self._remarks: dict[tuple[int, str], Remark] = {}
        self._uses: dict[tuple[str, str], Use] = {}

    def add(self, direction: str, frame: Frame) -> bool:
        """Returns whether the frame has a remark of a new kind."""
        title, known = frame.command.title if frame.command else "", len(self._remarks)
        if frame.raw:  # a touch has no bytes
            if not (use := self._uses.get((direction, title))):
                use = self._uses[direction, title] = Use(title, direction)
            use.count += 1
            use.size += len(frame.raw)
        for text in filter(None, (frame.error, *frame.notes)) if not frame.echo else ():
            rank = MALFORMED if text is frame.error else SLIGHT if isinstance(text, Slight) else REMARK
            key = rank, _kind(text)
            if key not in self._remarks and len(self._remarks) < MAX_KINDS:
                self._remarks[key] = Remark(rank, one_line(text), title, direction, frame.offset, self.frames)
            if remark := self._remarks.get(key):
                remark.count += 1
        self.frames += 1
        return len(self._remarks) > known

    def remarks(self) -> list[Remark]:
        return sorted(self._remarks.copy().values(), key=lambda remark: (remark.rank, -remark.count))

    def uses(self) -> list[Use]:
        return sorted(self._uses.copy().values(), key=lambda use: -use.size)
