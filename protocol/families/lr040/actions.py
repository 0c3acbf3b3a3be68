"""What the text, graphics and display panels offer for the LR040AR/A.

An action sets every mode it depends on, so that it draws the same whatever came before, and in a preset page.
"""

from collections.abc import Sequence
from itertools import pairwise
from math import gcd
from typing import Any

from ...commands.actions import Action
from ...commands.charsets import GB2312
from ...commands.fields import Colour, Group, Int, Point, Repeat, Text
from ...commands.table import Message, Table
from ...i18n import mark
from ...palette import Palette
from ...screen import shapes
from . import commands as c

USER_FONT_TITLE = mark("User font, by number")

_RADII = Int("radius_x", low=1, default=40), Int("radius_y", low=1, default=20)
_CURVE = Int("curve", high=c.CURVES - 1, default=0)
_CURVE_POINTS = Repeat("points", Group("at", c.word("x", high=1023, axis="x"), c.SHORT_Y), most=255)
_LINES = Text("text", GB2312, c.MAX_TEXT)
_COUNT = Int("count", low=1, default=1)


def text_actions(palette: Palette) -> list[Action]:
    table = c.table(palette)
    look = Colour("foreground", palette, 1), Colour("background", palette, 1), *c.ZOOM, c.OVERWRITE

    def modes(
        foreground: int, background: int, overwrite: bool, at: Point | None = None, **zoom: int
    ) -> list[Message]:
        size = {times: code for code, times in c.MAGNIFICATIONS.items()}.get(
            (zoom["times_across"], zoom["times_down"])
        )
        return [
            *([] if at is None else [table["cursor_to"](at=at)]),
            table["magnify"](size=size) if size else table["magnify_by"](**zoom),
            table["overwrite"](overwrite=overwrite),
            table["foreground"](foreground=foreground),
            *([table["background"](background=background)] if overwrite else []),
        ]

    def write(text: str, **values: Any) -> list[Message]:
        messages, down = [*modes(**values), table["mixed_mode"](mixed=True)], values["times_down"]
        for index, line in enumerate(text.splitlines()):
            if index and "at" in values:
                x, y = values["at"]
                messages.append(table["cursor_to"](at=(x, y + index * down * c.CELL_HEIGHT)))
            elif index:
                messages.append(table["new_lines"](lines=down))
            if line:
                messages.append(table["text"](text=line))
        return messages

    def glyphs(font: int, width: int, height: int, glyph: int, count: int, **values: Any) -> list[Message]:
        shown = [table["user_glyph"](font=font, glyph=glyph + i) for i in range(_COUNT.check(count))]
        return [*modes(**values), table["user_font_size"](width=width, height=height), *shown]

    return [
        Action(table["text"].title, [c.AT, *look, _LINES], write),
        Action(mark("Write at the cursor"), [*look, _LINES], write),
        Action(
            USER_FONT_TITLE,
            [c.AT, c.FONT, *c.GLYPH_SIZE, c.GLYPH, _COUNT, *look],
            glyphs,
            note=mark("Glyph 0 is the first character that the font was built from."),
        ),
    ]


def _curve(table: Table, curve: int, colour: int, points: Sequence[Point]) -> list[Message]:
    _CURVE_POINTS.encode({"points": points})
    steps, base = [], 16 * _CURVE.check(curve)
    for start, end in pairwise(points):
        xs, ys = shapes.line(*start, *end)
        steps += (base + 4 * (ys[1:] - ys[:-1] + 1) + (xs[1:] - xs[:-1] + 1)).tolist()
    return [
        table[f"start_curve_{curve}"](at=points[0], colour=colour),
        *(table["curve_steps"](steps=steps[i : i + c.MAX_STEPS]) for i in range(0, len(steps), c.MAX_STEPS)),
    ]


def _round(table: Table, name: str, ellipse_title: str) -> list[Action]:
    """The circle and the ellipse that one command draws. The aspect ratio is left at 1:1."""
    command, even = table[name], table["aspect"]()

    def ellipse(radius_x: int, radius_y: int, **values: Any) -> list[Message]:
        common = gcd(_RADII[0].check(radius_x), _RADII[1].check(radius_y))
        aspect = table["aspect"](aspect_x=radius_x // common, aspect_y=radius_y // common)
        return [aspect, command(radius=radius_y, **values), even]

    return [
        Action(command.title, command.inputs, lambda **values: [even, command(**values)], mark("Circles")),
        Action(ellipse_title, [*command.inputs[:2], *_RADII], ellipse, mark("Circles")),
    ]


def _plain(table: Table, group: str, *names: str) -> list[Action]:
    return [Action.of(table[name], group=group) for name in names]


def _clear(palette: Palette) -> Action:
    clear = c.table(palette)["clear"]
    fields = [Colour("background", palette, 1)]
    return Action(clear.title, fields, lambda background: clear(colour=background), mark("Screen"))


def graphics_actions(palette: Palette) -> list[Action]:
    table, lines = c.table(palette), mark("Points and lines")
    colour = Colour("colour", palette, 1)
    return [
        Action(
            mark("Draw point"),
            [colour, c.AT],
            lambda colour, at: table["line"](colour=colour, start=at, end=at),
            lines,
        ),
        *_plain(table, lines, "line", "polyline"),
        Action(
            mark("Draw curve"),
            [_CURVE, colour, _CURVE_POINTS],
            lambda **values: _curve(table, **values),
            lines,
        ),
        *_round(table, "circle", mark("Draw ellipse")),
        *_round(table, "disc", mark("Fill ellipse")),
        *_plain(table, mark("Circles"), "arc", "sector"),
        *_plain(table, mark("Rectangles"), "rectangle", "fill_area", "invert_area"),
        Action.of(table["flood"], group=mark("Screen"), reserved=0),
        *_plain(table, mark("Screen"), "show_bitmap"),
        _clear(palette),
    ]


def display_actions(palette: Palette) -> list[Action]:
    table = c.table(palette)
    cursor = [command.name for command in table if "cursor" in command.name]
    return [
        _clear(palette),
        *_plain(table, mark("Screen"), "show_picture", "layer", "buffer"),
        *_plain(table, mark("Backlight"), "backlight"),
        *_plain(table, mark("Preset pages"), "call_page", "delay"),
        *_plain(table, mark("Text modes"), "mixed_mode", "chinese_mode", "ascii_mode"),
        *_plain(table, mark("Cursor"), *cursor, "new_lines"),
    ]
