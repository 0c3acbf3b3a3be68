"""The emulator's stand-in for factory fonts: the right cells, though not the vendors' own dots."""

import threading
import unicodedata
from functools import cache, lru_cache
from pathlib import Path

import numpy as np
from noto_cjk_sans_otc import FONT_PATH

from ...resources import FOLDER
from ..palette import Mask
from .fit import DEFAULT_THRESHOLD, Ink, Pen, centred_baseline, largest_size, measure, place, resize, to_dots

BUILTIN_PATH = Path(str(FONT_PATH))
BUILTIN_FACE = 7  # Noto Sans Mono CJK SC
SMALLEST_OUTLINE = 13  # cell height under which ASCII comes from the 5x7 bitmap font

_TALLEST_ASCII = "Hbdgjpy(0"
_LARGEST_IDEOGRAPHS = "国藏繁赢美事"
_UNASSIGNED = "\U0010fffd"
# What DWIN's library 0 has at the codes below 0x20, as read from the file.
_LIBRARY_0 = dict(zip(map(chr, range(0x1C)), " ┌┐└┘│─●◘ ◙♂♀ ♫☼┼◄↕‼¶┴┬┤↑├→←", strict=True))
_ARMS = {"up": "└┘│┼┴┤├", "down": "┌┐│┼┬┤├", "left": "┐┘─┼┴┬┤", "right": "┌└─┼┴┬├"}

_lock = threading.Lock()  # a FreeType face serves one thread at a time


@cache
def _bitmap_font() -> dict[str, Mask]:
    lines = (FOLDER / "font8x8.txt").read_text(encoding="utf-8").splitlines()
    rows = [line.split() for line in lines if not line.startswith(";")]
    glyphs = [glyph for top in range(0, len(rows), 8) for glyph in zip(*rows[top : top + 8], strict=True)]
    return {
        chr(code): np.array([[dot == "#" for dot in row] for row in glyph])
        for code, glyph in enumerate(glyphs, 0x20)
    }


def _dots(char: str, ink: Ink, width: int, height: int, baseline: int) -> Mask:
    return to_dots(place(char, ink, width, height, baseline, DEFAULT_THRESHOLD)[0], DEFAULT_THRESHOLD)


def _bitmap_glyph(char: str, width: int, height: int) -> Mask:
    dots = _bitmap_font()[char].repeat(max(1, width // 6), axis=1)
    ink = Ink(dots.astype(np.uint8) * 255, -((dots.shape[1] + 1) // 2), 0)
    return _dots(" ", ink, width, height, (height - 8) * 3 // 4)


@lru_cache(maxsize=3)  # each may hold a copy of the 19 MB file
def _pen(size: int) -> Pen:
    from .outline import OutlinePen

    return OutlinePen(BUILTIN_PATH, BUILTIN_FACE, size)


@lru_cache(maxsize=256)
def _size_and_baseline(probe: str, height: int) -> tuple[int, int]:
    size = largest_size(_pen, range(max(1, height * 3 // 4), height + 1), probe, height, height)
    return size, centred_baseline(measure(_pen(size), probe), height)


def _face_has(char: str) -> bool:
    ink, absent = _pen(16)(char), _pen(16)(_UNASSIGNED)
    return ink is None or absent is None or not np.array_equal(ink.grey, absent.grey)


def _hollow_box(width: int, height: int) -> Mask:
    cell = np.zeros((height, width), np.bool_)
    cell[1:-1, 1:-1] = True
    cell[2:-2, 2:-2] = False
    return cell


def _draw(char: str, width: int, height: int) -> Mask:
    if char.isspace() or unicodedata.category(char) == "Cc":
        return np.zeros((height, width), np.bool_)
    if char.isascii() and height < SMALLEST_OUTLINE:
        return _bitmap_glyph(char, width, height)
    if char == "\ufffd" or not _face_has(char):
        return _hollow_box(width, height)
    wide = unicodedata.east_asian_width(char) in "WF" or (not char.isascii() and width >= height)
    size, baseline = _size_and_baseline(_LARGEST_IDEOGRAPHS if wide else _TALLEST_ASCII, height)
    ink = _pen(size)(char)
    if ink is None:
        return np.zeros((height, width), np.bool_)
    stretch = width / height if wide else 2 * width / height
    if not 1 <= stretch < 1.5:  # a slight stretch would only blur the stems
        grey = resize(ink.grey, max(1, round(ink.grey.shape[1] * stretch)), len(ink.grey))
        ink = Ink(grey, round(ink.left * stretch), ink.top)
    return _dots(char, ink, width, height, baseline)


@lru_cache(maxsize=2048)
def builtin_glyph(char: str, width: int, height: int) -> Mask:
    """One character in a cell of any size. The array is shared, and so read-only."""
    with _lock:
        cell = _draw(char, width, height)
    cell.flags.writeable = False
    return cell


def library_0_glyph(char: str, width: int, height: int) -> Mask:
    """Lines reach the cell's edges, so that boxes close."""
    char = _LIBRARY_0.get(char, char)
    if not any(char in chars for chars in _ARMS.values()):
        return builtin_glyph(char, width, height)
    cell, x, y = np.zeros((height, width), np.bool_), width // 2, (height - 1) // 2
    cell[:y, x], cell[y:, x] = char in _ARMS["up"], char in _ARMS["down"]
    cell[y, :x], cell[y, x:] = char in _ARMS["left"], char in _ARMS["right"]
    cell[y, x] = True
    return cell
