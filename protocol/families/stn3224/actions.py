"""What the text, graphics and display panels offer for the STN3224-4KP."""

from typing import Any

from ...commands.actions import Action
from ...commands.fields import Int, Point, Rect, Values, rectangle
from ...commands.table import Message
from ...i18n import mark
from . import commands as c
from .commands import COMMANDS

_RECT = rectangle("rect", c.X, c.Y)


def _corner_and_size(rect: Rect) -> Values:
    _RECT.pack(rect)
    x0, y0, x1, y1 = rect
    return {"at": (min(x0, x1), min(y0, y1)), "width": abs(x1 - x0) + 1, "height": abs(y1 - y0) + 1}


def _dragged(name: str, *fields: Int) -> Action:
    """A command that takes a corner and a size, filled in by dragging a rectangle."""
    command = COMMANDS[name]

    def build(rect: Rect, **values: Any) -> Message:
        return command(**_corner_and_size(rect), **values)

    return Action(command.title, [_RECT, c.COLOUR, *fields], build, mark("Rectangles"), command.note)


def _scroll(direction: int, steps: int) -> Message:
    return COMMANDS["scroll"](direction=direction, **{"y_steps" if direction < 2 else "x_steps": steps})


def _lines(at: Point, text: str, **style: int) -> list[Message]:
    """A packet for each line, since the terminal knows no line ends."""
    messages, (x, y) = [], at
    for line in text.splitlines() or [""]:
        messages.append(COMMANDS["text"](at=(x, y), text=line, **style))
        matrix, across, down = c.FONTS[style["font"]]
        x, y = (x, y + matrix * down) if style["direction"] < 2 else (x + matrix * across, y)
    return messages


TEXT = [
    Action(COMMANDS["text"].title, [c.AT, *COMMANDS["text"].inputs[:-2], COMMANDS["text"].inputs[-1]], _lines)
]
GRAPHICS = [
    *(Action.of(COMMANDS[name], group=mark("Points and lines")) for name in ("point", "line")),
    *(Action.of(COMMANDS[name], group=mark("Circles")) for name in ("circle", "ellipse")),
    _dragged("rectangle", c.FILL, c.FILL_COLOUR),
    _dragged("button"),
    Action(
        COMMANDS["clear"].title,
        [c.BACKGROUND],
        lambda background: COMMANDS["clear"](colour=background),
        mark("Screen"),
    ),
]
DISPLAY = [
    GRAPHICS[-1],
    *(Action.of(COMMANDS[name], group=mark("Screen")) for name in ("show_picture", "reset")),
    Action.of(COMMANDS["move_window"], group=mark("Window")),
    Action(
        COMMANDS["scroll"].title,
        [c.DIRECTION, Int("steps", low=1, high=7, default=1)],
        _scroll,
        mark("Window"),
        COMMANDS["scroll"].note,
    ),
    *(Action.of(COMMANDS[name], group=mark("Batch files")) for name in ("run_batch", "pause")),
]
