"""What the text, graphics and display panels offer for the DMB32240A."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any

from ...commands.actions import Action
from ...commands.fields import Choice, Field, Int, Repeat
from ...commands.table import Message
from ...errors import InputError
from ...i18n import mark, tr
from . import commands as c
from . import settings
from .commands import COMMANDS

TIMEOUT = Int("timeout_ms", low=1, high=255 // settings.TICKS_PER_MS, default=3)
_BAUD = Choice("baud_rate", {rate: str(rate) for rate in settings.RATES}, 4, default=9600)


def _shapes(
    group: str, titles: dict[str, str], fields: Sequence[Field], items: Callable[..., Any]
) -> Iterator[Action]:
    """Each of these commands takes one list, which `items` makes from the form."""
    for name, title in titles.items():
        command = COMMANDS[name]

        def build(command: Any = command, **values: Any) -> Message:
            return command(**{command.inputs[0].name: items(**values)})

        yield Action(title or command.title, fields, build, group, command.note)


def _configure(baud_rate: int, timeout_ms: int, **switches: int) -> Message:
    word, recommended = settings.RATES[_BAUD.check(baud_rate)]
    if TIMEOUT.check(timeout_ms) * baud_rate <= 11 * 1000:
        problem = tr("At {baud} baud one byte takes longer than that time-out; use {recommended} ms or more.")
        raise InputError(problem.format(baud=baud_rate, recommended=recommended))
    return COMMANDS["configure"](baud_word=word, timeout_ticks=timeout_ms * settings.TICKS_PER_MS, **switches)


def _plain(group: str, *names: str) -> list[Action]:
    return [Action.of(COMMANDS[name], group=group) for name in names]


TEXT = [Action.of(command) for command in COMMANDS if command.texts]

_LINES = mark("Points and lines")
GRAPHICS = [
    *_shapes(
        _LINES, {"points": mark("Draw point"), "erase_points": mark("Erase point")}, [c.AT], lambda at: [at]
    ),
    *_shapes(
        _LINES,
        {"lines": "", "erase_lines": ""},
        [Repeat("points", c.AT, least=2, most=42)],
        lambda points: [(*start, *end) for start, end in pairwise(points)],
    ),
    *_shapes(
        _LINES,
        {"curve": ""},
        [Repeat("points", c.AT, most=c.CURVE_POINTS.most), c.TOP, c.BOTTOM],
        lambda points, top, bottom: [(x, top, bottom, y) for x, y in points],
    ),
    *_shapes(
        mark("Circles"),
        {
            "circles": mark("Draw circle"),
            "erase_circles": mark("Erase circle"),
            "fill_discs": mark("Fill disc"),
            "clear_discs": mark("Clear disc"),
            "invert_discs": mark("Invert disc"),
        },
        [c.AT.named("centre"), c.RADIUS],
        lambda centre, radius: [(*centre, radius)],
    ),
    *_shapes(
        mark("Rectangles"),
        {
            "rectangles": mark("Draw rectangle"),
            "erase_rectangles": mark("Erase rectangle"),
            "fill_areas": mark("Fill area"),
            "clear_areas": mark("Clear area"),
            "invert_areas": mark("Invert area"),
        },
        [c.RECT],
        lambda rect: [rect],
    ),
    *_shapes(
        mark("Area moves"),
        {command.name: "" for command in COMMANDS if c.AREAS in command.fields},
        [c.RECT, c.DISTANCE],
        lambda rect, distance: [(*rect, distance)],
    ),
    *_plain(mark("Screen"), "clear"),
]

_SETTINGS = mark("Stored settings")
DISPLAY = [
    *_plain(mark("Screen"), "clear", "set_mode", "show_picture", "set_spacing"),
    *_plain(mark("Backlight"), "backlight_on", "backlight_off"),
    *_plain(mark("Buzzer"), "buzzer_on", "buzzer_off"),
    Action(
        COMMANDS["configure"].title,
        [_BAUD, TIMEOUT, settings.SWITCHES],
        _configure,
        _SETTINGS,
        mark("Needs jumper JP2 ON and the port at 115200 baud. The new settings apply once JP2 is OFF."),
    ),
    Action(
        mark("Show a picture at power-on"),
        [c.PICTURE],
        lambda picture: COMMANDS["set_power_on"](frame=COMMANDS["show_picture"](picture=picture)),
        _SETTINGS,
        c.JP2,
    ),
    *_plain(_SETTINGS, "set_power_on", "map_keys", "calibrate"),
]
