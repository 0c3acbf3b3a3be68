import numpy as np
import pytest

from dwin_da.protocol.fonts.layout import (
    ASCII_LIBRARY_SIZE,
    LAYOUTS,
    ascii_library_start,
    glyph_size,
    pack_glyph,
    read_glyph,
)


@pytest.mark.parametrize(
    ("name", "char", "code", "index"),
    [
        ("ascii", "A", "41", 65),
        ("gb2312", "啊", "B0A1", 15 * 94),
        ("gb2312", "·", "A1A4", 3),
        ("gbk", "丂", "8140", 0),
        ("gbk", "亐", "8180", 63),
        ("gbk", "啊", "B0A1", 47 * 190 + 96),
        ("big5", "一", "A440", 3 * 157),
        ("big5", "丑", "A4A1", 3 * 157 + 63),
        ("sjis", "亜", "889F", 7 * 188 + 94),
        ("sjis", "漾", "E040", 31 * 188),
        ("hangul", "가", "B0A1", 47 * 190 + 96),
        ("unicode", "中", "4E2D", 0x4E2D),
    ],
)
def test_known_positions(name, char, code, index):
    layout = LAYOUTS[name]
    assert layout.index(bytes.fromhex(code)) == layout.find(char) == index
    assert layout.character(index) == char


@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
def test_code_and_index_are_inverses(layout):
    assert all(layout.index(layout.code(index)) == index for index in range(layout.count))
    assert {len(char) for char in layout.characters} <= {0, 1}


@pytest.mark.parametrize("code", [b"", b"A", b"\x81\x7f", b"\x80\x40", b"\xff\xff", b"\xb0\xa1\0"])
def test_codes_outside_gbk(code):
    assert LAYOUTS["gbk"].index(code) is None


def test_rows_are_padded_with_the_leftmost_dot_in_the_top_bit():
    mask = np.zeros((2, 12), bool)
    mask[0, 0] = mask[1, 11] = True
    assert pack_glyph(mask) == bytes.fromhex("8000 0010")


def test_glyphs_of_any_size_read_back():
    random = np.random.default_rng(1)
    for width, height in random.integers(1, 70, (50, 2)).tolist():
        masks = random.random((3, height, width)) < 0.5
        data = b"head" + b"".join(map(pack_glyph, masks))
        assert len(data) == 4 + 3 * glyph_size(width, height)
        assert np.array_equal(read_glyph(data, 2, width, height, start=4), masks[2])
        assert read_glyph(data[:-1], 2, width, height, start=4) is None


def test_ascii_library_offsets():
    assert ASCII_LIBRARY_SIZE == 3_082_752
    assert [ascii_library_start(width) for width in (4, 6, 8, 12, 64)] == [0, 0x900, 0x1600, 0x5A00, 0x2D0A00]
