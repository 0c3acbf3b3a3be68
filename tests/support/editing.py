"""A small DGUS project in the window, and a user's hands on its editor."""

import zipfile
from functools import cache

from PIL import Image
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from support.dgus import font0, icl, show, shows, touch
from support.jpegs import jpeg

SIZE = 320, 240
NUMBER, TEXT, ICON, KEY, BUTTON = range(5)  # the controls of page 0
LEFT, NONE = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
_font = cache(font0)


def card_files(number_at="0014 001E"):
    """The number lies at (20, 30) to (59, 45), the text at (20, 100), and the icon at (200, 30)."""
    displays = [
        show("10", f"1000 {number_at} FFFF 00 08 00 03 01 00"),
        show("11", "1010 0014 0064 FFFF 0014 0064 0078 0078 0006 00 00 08 10 00"),
        show("00", "1013 00C8 001E 0000 0001 0000 0001 28 01"),
    ]
    return {
        "0.hzk": _font(),
        "13.bin": touch((200, 150, 259, 189), "FE05", "FE 1100 00 000A")
        + touch((20, 180, 79, 219), "0000", to=1)
        + b"\xff\xff",
        "14.bin": shows({0: displays}),
        "22.bin": bytes(0x2000) + (2055).to_bytes(2),
        "32.icl": icl({0: jpeg("black", SIZE), 1: jpeg("blue", SIZE)}),
        "40.icl": icl({0: jpeg("red", (24, 24)), 1: jpeg("lime", (24, 24))}),
        "T5LCFG.CFG": b"T5LC1" + bytes.fromhex("38 00 00 20 28 001C 64 32 03E8"),
    }


def zipped(path):
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in card_files().items():
            archive.writestr(f"oven/DWIN_SET/{name}", data)
    return path


def picture(path, colour, size=SIZE):
    Image.new("RGB", size, colour).save(path)
    return path


def editing(desk, path):
    """Open a project, and take up the Select tool. Returns the Pages panel."""
    desk.services.projects.open(path)
    desk.settle()
    desk.keys("Ctrl+M")
    return desk.view.stack.current


def _point(desk, at):
    position = desk.view.canvas.position_of(at)
    return QPoint(int(position.x()), int(position.y()))


def click(desk, at, modifier=NONE):
    desk.view.canvas.set_zoom(1)
    desk.view.canvas.setFocus()
    QTest.mouseClick(desk.view.canvas.viewport(), LEFT, modifier, _point(desk, at))
    desk.settle()


def drag(desk, start, end, on_the_way=lambda: None):
    desk.view.canvas.set_zoom(1)
    desk.view.canvas.setFocus()
    viewport = desk.view.canvas.viewport()
    QTest.mousePress(viewport, LEFT, NONE, _point(desk, start))
    QTest.mouseMove(viewport, _point(desk, end))
    desk.settle()
    on_the_way()
    QTest.mouseRelease(viewport, LEFT, NONE, _point(desk, end))
    desk.settle()


def controls(desk, page=0):
    return desk.services.projects.current.controls_on(page)
