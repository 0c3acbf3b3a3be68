"""What happens to an emulator besides its traffic. A log needs these to replay to the same screens."""

import re
from typing import Literal, NamedTuple, cast

from .i18n import tr

EventKind = Literal["start", "press", "release", "end"]

_TEXT = re.compile(r"(start|end)|(press|release)\s+(\d{1,5})\s+(\d{1,5})", re.IGNORECASE | re.ASCII)


class LogEvent(NamedTuple):
    """A finger that moves is pressed again at each new place."""

    kind: EventKind
    x: int = 0
    y: int = 0

    @property
    def is_touch(self) -> bool:
        return self.kind in ("press", "release")

    def text(self) -> str:
        """As a log file has it."""
        return f"{self.kind.upper()} {self.x} {self.y}" if self.is_touch else self.kind.upper()

    def words(self) -> str:
        if self.kind == "press":
            return tr("Finger at ({x}, {y})", x=self.x, y=self.y)
        if self.kind == "release":
            return tr("Finger lifted at ({x}, {y})", x=self.x, y=self.y)
        return tr("The emulator starts") if self.kind == "start" else tr("The emulator stops")


def parse_event(text: str) -> LogEvent:
    """The reverse of `LogEvent.text`. Raises ValueError."""
    if not (found := _TEXT.fullmatch(text.strip())):
        raise ValueError(text)
    kind = cast(EventKind, (found[1] or found[2]).lower())
    return LogEvent(kind, int(found[3] or 0), int(found[4] or 0))
