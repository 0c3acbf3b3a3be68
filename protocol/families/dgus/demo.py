"""A small T5L project of our own making: an oven with a set point, a fan, a timer bar and a keypad."""

import struct
from functools import partial

from ....resources.demo_oven import KEYPAD, KEYS, SIZE, oven_icons, oven_pages
from ...cards import icl
from ...formats import jpeg
from .project.display_file import display_record, write_displays
from .project.touch_file import touch_record

_WHITE, _ORANGE, _TRACK = 0xFFFF, 0xFCC7, 0x3A2B
_TEMPERATURE, _SET_POINT, _FAN, _POWER, _STATUS, _START = 0x1000, 0x1001, 0x1002, 0x1003, 0x1010, 0x1020
_PAGE_FILES = "0=0 Oven.png\n1=1 Oven, pressed.png\n2=2 Keypad.png\n3=3 Keypad, pressed.png\n"
_KEY_CODES = {"←": 0xF2, "Esc": 0xF0, "OK": 0xF1}


def _box(left: int, top: int, right: int, bottom: int) -> dict[str, int]:
    return {"left": left, "top": top, "right": right, "bottom": bottom}


def _displays() -> bytes:
    number = partial(display_record, 0x10, whole=3, decimals=1, align=1)
    status = {"vp": _STATUS, "x": 20, "y": 228, "length": 24, "width": 12, "height": 24, "coding": 0x82}
    return write_displays(
        {
            0: [
                number(vp=_TEMPERATURE, x=30, y=80, width=30, colour=_WHITE),
                number(vp=_SET_POINT, x=296, y=88, width=20, colour=_ORANGE),
                display_record(0x00, vp=_FAN, x=384, y=158, high=1, last=1, library=40, opaque=1),
                display_record(
                    0x23, vp=_POWER, **_box(90, 174, 289, 189), colour=_ORANGE, back=_TRACK, high=100, flags=1
                ),
                display_record(
                    0x10,
                    vp=_POWER,
                    x=296,
                    y=172,
                    width=10,
                    colour=_WHITE,
                    whole=3,
                    align=1,
                    unit_length=1,
                    unit=b"%",
                ),
                display_record(0x11, **status, **_box(20, 228, 320, 255), colour=_WHITE),
                display_record(0x12, x=380, y=10, width=10, colour=_WHITE, format=b"H:Q:S"),
            ]
        }
    )


def _touches() -> bytes:
    step = {"vp": _SET_POINT, "step": 50, "high": 2500}
    entry = {
        "vp": _SET_POINT,
        "whole": 3,
        "decimals": 1,
        "x": 340,
        "y": 28,
        "width": 16,
        "colour": _WHITE,
        "cursor": 1,
    }
    keypad = {
        "shown": 1,
        "elsewhere": 1,
        "keys_page": 2,
        **_box(*KEYPAD),
        "keys_x": KEYPAD[0],
        "keys_y": KEYPAD[1],
    }
    records = [
        touch_record(0, (250, 88, 289, 127), 0xFE02, pressed=1, **step),
        touch_record(0, (416, 88, 455, 127), 0xFE02, pressed=1, up=1, **step),
        touch_record(
            0, (294, 84, 410, 131), 0xFE00, **entry, **keypad, limited=0xFF, high=2500, translucency=128
        ),
        touch_record(0, (384, 158, 455, 205), 0xFE0D, vp=_FAN, action=2),
        touch_record(0, (80, 164, 299, 199), 0xFE03, vp=_POWER, **_box(90, 174, 289, 189), high=100),
        touch_record(0, (350, 220, 467, 261), 0xFE05, pressed=1, vp=_START, key=1),
        *(
            touch_record(2, rect, _KEY_CODES.get(label) or ord(label), pressed=3)
            for label, rect in KEYS.items()
        ),
    ]
    return b"".join(records) + b"\xff\xff"


def demo_card() -> dict[str, bytes]:
    memory = bytearray(2 * (_START + 1))
    struct.pack_into(">4H", memory, 2 * _TEMPERATURE, 1785, 1800, 1, 60)
    struct.pack_into("12s", memory, 2 * _STATUS, b"Preheating\xff\xff")
    pages, icons = (
        {number: jpeg.save(image, 95) for number, image in enumerate(images)}
        for images in (oven_pages(), oven_icons())
    )
    return {
        "13TouchFile.bin": _touches(),
        "14ShowFile.bin": _displays(),
        "22_Config.bin": bytes(memory),
        "32_pages.icl": icl.write(pages),
        "40_icons.icl": icl.write(icons),
        "DWprj.hmi": "[INIT]\nSCREENDSIZE={}X{}\n[IMG]\n{}".format(*SIZE, _PAGE_FILES).encode(),
    }
