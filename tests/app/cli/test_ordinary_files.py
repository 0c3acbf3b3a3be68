"""The pictures, fonts and cards in tests/cases, each with the result that it was made to have."""

import io
import random

import numpy as np
import pytest
from fontTools.ttLib import TTCollection, TTFont

from dwin_da.protocol.errors import InputError
from dwin_da.protocol.fonts.build import build_font_file
from dwin_da.protocol.fonts.faces import face_names
from dwin_da.protocol.formats.pictures import decode_picture
from support.cases import CASES

FONTS = CASES / "fonts"
VARIABLE = FONTS / "variable-thin-default.ttf"


@pytest.mark.parametrize(
    ("name", "first", "last"),
    [
        ("wide-gamut.png", 0x0640, 0x0640),
        ("argb1555.bmp", 0xF800, 0),
        ("argb4444.bmp", 0xF800, 0),
        ("masks32.bmp", 0xF800, 0),
    ],
)
def test_pictures(run, tmp_path, name, first, last):
    assert run("picture", "--model", "hmi:16x16", "--raw", "-o", "out", CASES / "pictures" / name)[0] == 0
    row = (tmp_path / "out").read_bytes().partition(b"\xaa\x72")[2][3:35]
    assert np.frombuffer(row, ">u2")[[0, -1]].tolist() == [first, last]


@pytest.fixture
def build(run, tmp_path):
    def build(font, size, *more):
        status, _, errors = run(
            "font", "build", font, "--characters", "I", "--size", size, "-o", "out", *more
        )
        assert status == 0, errors
        return (tmp_path / "out").read_bytes(), errors

    return build


def stem(glyph):
    return int.from_bytes(glyph[32:34]).bit_count()


def test_a_variable_font_is_regular_unless_told_otherwise(build, run):
    glyph, said = build(VARIABLE, "16x32", "--font-size", 32)
    assert stem(glyph) in (5, 6) and "Regular" in said and "Thin" in said
    for face in "thin", 1:
        assert stem(build(VARIABLE, "16x32", "--font-size", 32, "--face", face)[0]) in (1, 2)
    status, _, errors = run(
        "font", "build", VARIABLE, "--characters", "I", "--size", "8x8", "--face", "Bold", "-o", "x"
    )
    assert status == 1 and "Bold" in errors and "Thin" in errors


def test_a_variable_font_with_no_named_regular(build, tmp_path):
    font = TTFont(VARIABLE)
    del font["fvar"].instances[1]
    font.save(tmp_path / "font.ttf")
    assert stem(build("font.ttf", "16x32", "--font-size", 32)[0]) in (5, 6)


def test_the_fonts_of_a_collection_keep_their_numbers():
    collection = TTCollection()
    collection.fonts = [TTFont(VARIABLE), TTFont(VARIABLE)]
    collection.save(file := io.BytesIO())
    assert [name.split()[-1] for name in face_names(file.getvalue())] == ["Regular"] * 2 + ["Thin"] * 2


def test_a_font_of_bitmaps_only(build, run):
    font = FONTS / "bitmap-only.ttf"
    assert build(font, "8x16")[0] == bytes(2) + b"\x18" * 12 + bytes(2)
    assert build(font, "16x32")[0] == bytes(8) + b"\x03\xc0" * 24 + bytes(8)
    errors = run("font", "build", font, "--characters", "I", "--size", "8x16", "--font-size", 12, "-o", "x")[
        2
    ]
    assert "multiple of 16" in errors


@pytest.mark.parametrize("flavor", ["woff", "woff2"])
def test_web_fonts(build, run, tmp_path, flavor):
    font = TTFont(FONTS / "bar.woff")
    for font.flavor in None, "woff2":
        font.save(tmp_path / str(font.flavor))
    path = FONTS / "bar.woff" if flavor == "woff" else tmp_path / flavor
    glyph = build(path, "8x16")[0]
    assert glyph == build("None", "8x16")[0]
    assert all(row & 0x18 and not row & 0xE7 for row in glyph[2:14])  # a bar
    (tmp_path / "cut").write_bytes(path.read_bytes()[:200])
    assert "cut short" in run("font", "build", "cut", "--characters", "I", "--size", "8x16", "-o", "x")[2]


def test_an_icon_over_32_kb(run):
    status, output, _ = run("check", "--model", "t5uic1", CASES / "cards/big-icon")
    assert status == 1 and "Icon 0: It has 36567 bytes, over the limit of 32768" in output


@pytest.mark.parametrize(
    "path", [*sorted(FONTS.iterdir()), *sorted((CASES / "pictures").iterdir())], ids=lambda path: path.name
)
def test_damaged_copies_are_read_or_refused_with_a_message(path):
    rng, refused = random.Random(3), 0
    for _ in range(60):
        data = bytearray(path.read_bytes())
        for _ in range(rng.randint(1, 4)):
            data[rng.randrange(len(data) if path.parent == FONTS else 80)] = rng.choice(
                [0, 255, rng.randrange(256)]
            )
        try:
            if path.parent == FONTS:
                assert len(build_font_file(bytes(data), "ascii", 8, 16, characters="I").data) == 16
            else:
                assert decode_picture(bytes(data)).shape[2] == 3
        except InputError:
            refused += 1
    assert refused
