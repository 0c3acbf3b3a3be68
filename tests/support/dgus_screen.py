"""An emulated DGUS screen of 128 × 96 with a few records, and ways to look at it."""

import io
import struct

import numpy as np
from PIL import Image

from dwin_da.protocol.families.registry import open_family
from support.dgus import BLUE, GREEN, RED, WHITE, font0, frame, pages, shows
from support.terminals import play

SIZE = 128, 96
KEY = 1  # the colour that the icons of `ico` drop


def ico(*pictures):
    """An ICO library, whose pixels are exact."""
    index = body = b""
    for picture in pictures:
        index += struct.pack(">BBIH", *np.shape(picture)[::-1], 0x20000 + len(body) // 2, KEY)
        body += np.asarray(picture, ">u2").tobytes()
    return index.ljust(1 << 18, b"\0") + body


def bmp(colour):
    Image.new("RGB", SIZE, colour).save(file := io.BytesIO(), "BMP")
    return file.getvalue()


_KEYED = np.full((4, 4), RED)
_KEYED[0, 0] = KEY
BASE = {
    "0.hzk": font0(),
    "32.icl": pages("black", "blue", "red", size=SIZE),
    # Icons 0 to 3 are 4 × 4 of one colour, and icon 4 is red with a keyed corner.
    "40.ico": ico(*(np.full((4, 4), colour) for colour in (RED, GREEN, BLUE, WHITE)), _KEYED),
    # Icon n is 2 × 2 of the colour 100 + n.
    "42.ico": ico(*(np.full((2, 2), 100 + number) for number in range(16))),
}
_OLDER = {**BASE, "32.icl": None, "0.bmp": bmp("black"), "1.bmp": bmp("blue")}


def _start(model, files):
    family = open_family(f"{model}:128x96")
    files = {name: data for name, data in files.items() if data is not None}
    return family.emulator(family.flash_from(family.open_card(files)))


def running(*records, touches=(), **files):
    """A T5L with these displays on page 0. A file that is given as None is left out."""
    return _start(
        "dgus", {**BASE, "14.bin": shows({0: records}), "13.bin": b"".join(touches) or None, **files}
    )


def running_t5uid(*records, touches=(), **files):
    return running(*records, touches=touches, **{**_OLDER, **files})


def running_dgus1(*records, touches=(), **files):
    displays = b"".join(records).ljust(2048, b"\0")
    return _start("dgus1", {**_OLDER, "14.bin": displays, "13.bin": b"".join(touches) or None, **files})


def after(screen, *writes):
    """Each write is an address and its data, in hex."""
    play(screen, *(frame("82" + write) for write in writes))
    screen.take_output()
    return screen.pixels()


def later(screen, seconds):
    screen.advance(seconds)
    return screen.pixels()


def box(pixels, colour):
    ys, xs = np.nonzero(pixels == colour)
    return (xs.min(), ys.min(), xs.max(), ys.max()) if len(xs) else None


def sent(screen):
    """The frames since the last call, in hex, from their command byte on."""
    return [data[3:].hex().upper() for data in screen.take_output()]


def stroke(screen, *points, hold=0):
    for point in points:
        screen.touch(*point, True)
    screen.advance(hold)
    screen.touch(*points[-1], False)
    return sent(screen)


def read(screen, address, words=1):
    """Over the line, in hex."""
    screen.take_output()
    play(screen, frame(f"83 {address:04X} {words:02X}"))
    return sent(screen)[0][8:]
