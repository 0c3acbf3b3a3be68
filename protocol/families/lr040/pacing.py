"""Sending without overrunning the 256-byte input buffer (LR040AR/A manual, 3.2).

The manual asks for groups under 256 bytes with "enough" time between them. Every time here is assumed.
"""

from collections.abc import Iterable

from ...commands.table import Frame
from ...i18n import tr
from ...steps import Hazard, Job, Pause, Progress, Send
from .commands import DATA, WRITES_FLASH
from .decoder import PIECE, data_follows

GROUP = PIECE
DATA_TIME = 0.003  # seconds after a group of bitmap, font or page data
GROUP_TIME = 0.02  # after a group of commands or text
DRAW_TIME = 0.1  # after a command that may cover the screen
FLASH_TIME = 1.0  # after a command that erases flash, and again after its data

_SLOW = (
    "clear",
    "fill_area",
    "invert_area",
    "disc",
    "sector",
    "flood",
    "show_picture",
    "show_bitmap",
    "call_page",
    "buffer",
)


def pace(frames: Iterable[Frame], total: int = 0, label: str = "", damage: str = "") -> Job[None]:
    """Given the `total` of bytes, it reports progress. `damage` says what stopping would do to the flash."""
    waiting = tr(
        "The terminal is still waiting for the rest of the data and will take anything for it: "
        "restart the terminal and open the port again."
    )
    sent = queued = 0  # bytes in all, and since the last pause
    unfinished = writing = False
    rest = GROUP_TIME
    for frame in frames:
        if queued and queued + len(frame.raw) > GROUP:
            yield Pause(rest)
            queued = 0
        more = data_follows(frame)
        if not unfinished and (more or (len(frame.raw) > GROUP and not frame.is_a("text"))):
            unfinished = True
            yield Hazard(f"{waiting} {damage}".strip())
        rest = DATA_TIME if frame.command is DATA else GROUP_TIME
        for start in range(0, len(frame.raw), GROUP):
            if start:
                yield Pause(FLASH_TIME if frame.name in WRITES_FLASH and start == GROUP else rest)
                queued = 0
            yield Send(piece := frame.raw[start : start + GROUP])
            sent, queued = sent + len(piece), queued + len(piece)
        if unfinished and not more:
            unfinished = False
            yield Hazard()
        if total:
            yield Progress(sent, total, label)
        flash = frame.name in WRITES_FLASH or (writing and not more)
        writing = more and (writing or flash)
        if flash or frame.name in _SLOW:
            yield Pause(FLASH_TIME if flash else DRAW_TIME)
            queued = 0
    if queued:
        yield Pause(rest)  # nothing remembers the count until the next call
