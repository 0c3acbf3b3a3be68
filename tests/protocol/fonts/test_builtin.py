import weakref

import numpy as np
import pytest
from PIL import ImageFont

from dwin_da.protocol.fonts.builtin import builtin_glyph

CELLS = [(6, 8), (8, 8), (8, 10), (6, 12), (8, 12), (8, 16), (16, 16), (12, 24), (32, 64)]


def bottom(cell):
    return np.flatnonzero(cell.any(axis=1))[-1]


@pytest.mark.parametrize(("width", "height"), CELLS)
def test_ascii_is_distinct_and_on_one_baseline(width, height):
    cells = {chr(code): builtin_glyph(chr(code), width, height) for code in range(0x20, 0x7F)}
    assert {cell.shape for cell in cells.values()} == {(height, width)}
    assert len({cell.tobytes() for cell in cells.values()}) == 95
    assert len({bottom(cells[char]) for char in "AEHLTxz1"}) == 1
    assert all(bottom(cells[char]) > bottom(cells["x"]) for char in "gpqy")


@pytest.mark.parametrize("side", [12, 16, 24, 200])
def test_an_ideograph_fills_its_cell(side):
    cell = builtin_glyph("国", side, side)
    assert min(cell.any(axis=0).sum(), cell.any(axis=1).sum()) >= 0.75 * side


@pytest.mark.parametrize("char", " \0\n\x7f\u3000")
def test_blank_characters(char):
    assert not builtin_glyph(char, 8, 16).any()


@pytest.mark.parametrize("char", "\ufffd\u0e01\ud800")
def test_unknown_characters_are_hollow_boxes(char):
    cell = builtin_glyph(char, 16, 16)
    assert cell[1, 1:15].all() and cell[1:15, 14].all() and not cell[2:14, 2:14].any()


@pytest.mark.parametrize("cell", [(1, 1), (4, 8), (3, 30), (30, 3), (100, 200)])
def test_any_cell_size(cell):
    assert {builtin_glyph(char, *cell).shape for char in "Ägj_中\ufffd"} == {cell[::-1]}


def test_cached_glyphs_cannot_be_changed():
    with pytest.raises(ValueError, match="read-only"):
        builtin_glyph("A", 8, 16)[0, 0] = True


def test_few_copies_of_the_face_are_kept_however_many_sizes_are_drawn(monkeypatch):
    """From a path that is not ASCII, each holds the whole file on Windows."""
    opened, real = [], ImageFont.truetype

    def truetype(*given, **named):
        opened.append(weakref.ref(font := real(*given, **named)))
        return font

    monkeypatch.setattr(ImageFont, "truetype", truetype)
    for height in range(141, 147):
        builtin_glyph("中", height, height)
    assert len(opened) >= 6 and sum(font() is not None for font in opened) <= 3
