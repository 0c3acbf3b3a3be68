"""What the text, graphics and display panels offer for a T5UIC1."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from ...commands.actions import Action
from ...commands.charsets import Charset
from ...commands.fields import Field, Point, Text, Values
from ...commands.table import Message
from ...i18n import mark
from .commands import AT, BACKGROUND, COMMANDS, FILL, ICON, MAX_QR_BYTES, OUTLINE, XOR

_UTF8 = Charset("UTF-8", "utf-8", re.compile(rb"[\xc0-\xff][\x80-\xbf]*|.", re.DOTALL))
_LINES, _RECTANGLES, _MOVES = mark("Points and lines"), mark("Rectangles"), mark("Area moves")
_PICTURES, _SYMBOLS, _SCREEN = mark("Pictures and icons"), mark("Codes"), mark("Screen")


def _adapted(
    name: str, title: str, group: str, swaps: dict[str, Sequence[Field]], convert: Callable[..., Values]
) -> Action:
    """A command whose form has other fields in the place of some; `convert` gives those from the new ones."""
    command = COMMANDS[name]
    fields = [new for field in command.inputs for new in swaps.get(field.name, [field])]

    def build(**values: Any) -> Message:
        given = {field.name: values.pop(field.name) for new in swaps.values() for field in new}
        return command(**values, **convert(**given))

    return Action(title or command.title, fields, build, group, command.note)


def _even(at: Point) -> Values:
    """A click may land anywhere, and a barcode takes even coordinates only."""
    return {"at": (at[0] & ~1, at[1] & ~1)}


# Under this name the colour starts from the background swatch.
_CLEAR = _adapted("clear", "", _SCREEN, {"colour": [BACKGROUND]}, lambda background: {"colour": background})

TEXT_ACTIONS = Action.of(COMMANDS["text"]), Action.of(COMMANDS["number"])

GRAPHICS_ACTIONS = (
    _adapted("points", mark("Draw point"), _LINES, {"points": [AT]}, lambda at: {"points": [at]}),
    Action.of(COMMANDS["polyline"], group=_LINES),
    Action.of(COMMANDS["bitmap"], group=_LINES),
    Action.of(COMMANDS["rectangle"], mark("Draw rectangle"), _RECTANGLES, style=OUTLINE),
    Action.of(COMMANDS["rectangle"], mark("Fill area"), _RECTANGLES, style=FILL),
    Action.of(COMMANDS["rectangle"], mark("XOR area"), _RECTANGLES, style=XOR),
    Action.of(COMMANDS["move_area"], group=_MOVES),
    _adapted("icons", mark("Draw icon"), _PICTURES, {"icons": [ICON]}, lambda icon: {"icons": [icon]}),
    Action.of(COMMANDS["animation"], group=_PICTURES),
    Action.of(COMMANDS["paste_area"], group=_PICTURES),
    Action.of(COMMANDS["sram_picture"], group=_PICTURES),
    _adapted(
        "qr_code",
        "",
        _SYMBOLS,
        {"data": [Text("text", _UTF8, MAX_QR_BYTES, least=1)]},
        lambda text: {"data": _UTF8.encode(text)},
    ),
    _adapted("barcode", "", _SYMBOLS, {"at": [AT]}, _even),
    _CLEAR,
)

DISPLAY_ACTIONS = (
    _CLEAR,
    *(Action.of(COMMANDS[name], group=_SCREEN) for name in ("direction", "update")),
    *(
        Action.of(COMMANDS[name], group=_PICTURES)
        for name in ("show_picture", "load_picture", "run_animations")
    ),
    Action.of(COMMANDS["backlight"], group=mark("Backlight")),
)
