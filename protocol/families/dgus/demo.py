"""A small T5L project of our own making: an oven with a set point, a fan, a timer bar and a keypad."""

import struct

from ....resources.demo_oven import KEYPAD, KEYS, SIZE, oven_icons, oven_pages
from ...cards.library_formats import IclLibraries
from ...formats import jpeg
from .project.controls.base import Display, Touch
from .project.controls.graphics import Bar
from .project.controls.icons import Icon
from .project.controls.keyboards import NumberEntry
from .project.controls.texts import Clock, Number, Text
from .project.controls.touches import BitButton, Button, Drag, Increment, ReturnKey
from .project.project import Project

_ORANGE, _TRACK = 0xFCC7, 0x3A2B
_TEMPERATURE, _SET_POINT, _FAN, _POWER, _STATUS, _START = 0x1000, 0x1001, 0x1002, 0x1003, 0x1010, 0x1020
_PAGE_FILES = "0=0 Oven.png\n1=1 Oven, pressed.png\n2=2 Keypad.png\n3=3 Keypad, pressed.png\n"
_KEY_CODES = {"←": 0xF2, "Esc": 0xF0, "OK": 0xF1}
_BAR = 90, 174, 289, 189


def _displays() -> list[Display]:
    return [
        Number(variable=_TEMPERATURE, at=(30, 80), font_width=30, decimals=1, align="right"),
        Number(variable=_SET_POINT, at=(296, 88), font_width=20, decimals=1, align="right", colour=_ORANGE),
        Icon(variable=_FAN, at=(384, 158), last=1, library=40, opaque=True),
        Bar(variable=_POWER, box=_BAR, colour=_ORANGE, back_colour=_TRACK, hides_border=True),
        Number(variable=_POWER, at=(296, 172), font_width=10, align="right", unit="%"),
        Text(variable=_STATUS, box=(20, 228, 320, 255), max_bytes=24),
        Clock(at=(380, 10), font_width=10),
    ]


def _touches() -> list[Touch]:
    return [
        Increment(box=(250, 88, 289, 127), pressed_page=1, variable=_SET_POINT, step=50, high=2500, up=False),
        Increment(box=(416, 88, 455, 127), pressed_page=1, variable=_SET_POINT, step=50, high=2500),
        NumberEntry(
            box=(294, 84, 410, 131),
            variable=_SET_POINT,
            decimals=1,
            at=(340, 28),
            cursor="white",
            keys_page=2,
            keys_box=KEYPAD,
            high=2500,
            translucency=128,
        ),
        BitButton(box=(384, 158, 455, 205), variable=_FAN, action="toggle"),
        Drag(box=(80, 164, 299, 199), variable=_POWER, track=_BAR, high=100),
        ReturnKey(box=(350, 220, 467, 261), pressed_page=1, variable=_START),
    ]


def demo_card() -> dict[str, bytes]:
    pages, icons = (
        IclLibraries().write({number: jpeg.save(image, 95) for number, image in enumerate(images)})
        for images in (oven_pages(), oven_icons())
    )
    editor_file = "[INIT]\nSCREENDSIZE={}X{}\n[IMG]\n{}".format(*SIZE, _PAGE_FILES).encode()
    project = Project({"32_pages.icl": pages, "40_icons.icl": icons, "DWprj.hmi": editor_file})
    project.pages[0].displays, project.pages[0].touches = _displays(), _touches()
    project.pages[2].touches = [
        Button(box=rect, key=_KEY_CODES.get(label) or ord(label), pressed_page=3)
        for label, rect in KEYS.items()
    ]
    project.first_values.write(_TEMPERATURE, struct.pack(">4H", 1785, 1800, 1, 60))
    project.first_values.write(_STATUS, b"Preheating\xff\xff")
    return dict(project.write())
