"""What the text, graphics and display panels offer for HMI terminals (DWIN HMI guide v2.0, section 3.5)."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from ...commands.actions import Action
from ...commands.fields import Choice, Repeat
from ...commands.table import Message, Table
from ...errors import InputError
from ...i18n import mark, tr
from . import commands as c

_MODE = Choice(
    "mode", {3: mark("text and background"), 2: mark("text only"), 1: mark("background only")}, default=3
)
_SIZE = Choice(
    "size", {i: f"{w}×{h}" for i, (w, h) in enumerate(c.ALL_SIZES)}, default=c.ALL_SIZES.index((16, 16))
)
_LINE = Repeat("points", c.AT, least=2, most=c.POINTS.most)


def _extended_text(mode: int, size: int, encoding: int, **values: Any) -> Message:
    cell, sizes = c.ALL_SIZES[_SIZE.check(size)], c.cell_sizes(c.ENCODING.check(encoding))
    if cell not in sizes:
        raise InputError(tr("The size {size} is for ASCII and Unicode only.", size=_SIZE.describe(size)))
    paint = {"paint_foreground": bool(mode & 2), "paint_background": bool(mode & 1)}
    return c.COMMANDS["text"](encoding=encoding, size=sizes.index(cell), **paint, **values)


def text_actions(table: Table) -> list[Action]:
    standard = {
        "text_16": mark("16×16 GBK"),
        "text_8": mark("8×8 ASCII"),
        "text_12": mark("12×12 GBK"),
        "text_24": mark("24×24 GB2312"),
        "text_32": mark("32×32 GB2312"),
    }
    fields = c.AT, c.LIBRARY, _MODE, c.ENCODING, _SIZE, c.FOREGROUND, c.BACKGROUND, c.ANY_TEXT
    return [
        *(Action.of(table[name], title) for name, title in standard.items() if name in table),
        Action(table["text"].title, fields, _extended_text),
    ]


def graphics_actions(table: Table) -> list[Action]:
    """Only those whose command is in `table`, so that a family with fewer commands can use this too."""
    actions: list[Action] = []

    def add(
        group: str, title: str, name: str, fields: Sequence[Any], values: Callable[..., dict[str, Any]]
    ) -> None:
        if name in table:
            actions.append(Action(title, fields, lambda **given: table[name](**values(**given)), group))

    for title, name in (mark("Draw point"), "points"), (mark("Erase point"), "erase_points"):
        add(mark("Points and lines"), title, name, [c.AT], lambda at: {"points": [at]})
    for name in "polyline", "erase_polyline":
        add(mark("Points and lines"), table[name].title, name, [_LINE], lambda points: {"points": points})
    circles = {1: mark("Draw circle"), 0: mark("Invert circle"), 3: mark("Fill disc"), 2: mark("Invert disc")}
    for style, title in circles.items():
        add(
            mark("Circles"),
            title,
            "circles",
            [c.AT.named("centre"), c.RADIUS],
            lambda centre, radius, style=style: {"circles": [(style, *centre, radius)]},
        )
    rectangles = {
        "rectangles": mark("Draw rectangle"),
        "erase_rectangles": mark("Erase rectangle"),
        "fill_areas": mark("Fill area"),
        "clear_areas": mark("Clear area"),
        "invert_areas": mark("Invert area"),
    }
    for name, title in rectangles.items():
        add(mark("Rectangles"), title, name, [c.RECT], lambda rect: {"rects": [rect]})
    for name in "rotate_left", "rotate_right", "move_left", "move_right":
        add(
            mark("Area moves"),
            c.COMMANDS[name].title,
            name,
            [c.RECT, c.DISTANCE],
            lambda rect, distance: {"areas": [(*rect, distance)]},
        )
    return [*actions, Action.of(table["clear"], group=mark("Screen"))]


def display_actions(table: Table, has_touch: bool) -> list[Action]:
    groups = {
        mark("Screen"): ["clear", "show_picture", "set_spacing"],
        mark("Backlight"): ["backlight_on", "backlight_off", "backlight"],
        mark("Cursor"): ["cursor_on", "cursor_off"],
        mark("Touch screen"): ["calibrate"] if has_touch else [],
    }
    fixed = {"cursor_off": {"at": (0, 0), "width": 1, "height": 1}}
    return [
        replace(Action.of(table[name], **fixed.get(name, {})), group=group)
        for group, names in groups.items()
        for name in names
        if name in table
    ]
