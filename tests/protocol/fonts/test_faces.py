import contextlib
import gzip
import random
import shutil
import subprocess

import pytest
from noto_cjk_sans_otc import FONT_PATH

from dwin_da.protocol.errors import InputError
from dwin_da.protocol.fonts.build import build_font_file
from dwin_da.protocol.fonts.faces import face_names, open_face
from support.faces import BDF, BDF_J, BDF_L, block_ttf

needs_bdftopcf = pytest.mark.skipif(not shutil.which("bdftopcf"), reason="needs X11's bdftopcf")


def pcf(*options):
    return subprocess.run(["bdftopcf", *options], input=BDF, capture_output=True, check=True).stdout


def listed(font, characters="Lj", side=8):
    return build_font_file(font, "ascii", side, side, characters=characters).data


@pytest.mark.parametrize(
    "font",
    [
        BDF,
        BDF.replace(b"\n", b"\r\n"),
        b"\xef\xbb\xbf" + BDF,
        gzip.compress(BDF),
        BDF.decode().encode("utf-16"),
    ],
    ids=["plain", "crlf", "mark", "gzip", "utf-16"],
)
def test_bdf_dots_are_kept(font):
    assert listed(font) == BDF_L + BDF_J


@needs_bdftopcf
@pytest.mark.parametrize("options", ["", "-p1", "-p2 -l -L", "-p4 -m -L", "-p4 -l -M"])
def test_pcf_in_every_bit_and_byte_order(options):
    assert listed(pcf(*options.split())) == BDF_L + BDF_J


def test_a_bitmap_face_is_doubled_to_fill_a_double_cell():
    assert listed(BDF, side=16)[:32] == bytes.fromhex("3000" * 10 + "3FF0" * 2 + "0000" * 4)


def test_a_bitmap_face_refuses_a_size_between():
    with pytest.raises(InputError, match="multiple of 8"):
        build_font_file(BDF, "ascii", 12, 12, font_size=12)


def test_a_bitmap_face_in_a_national_encoding():
    font = BDF.replace(b"ISO10646", b"GB2312.1980").replace(b"ENCODING 76", b"ENCODING %d" % 0x3021)
    assert listed(font, "啊j") == BDF_L + BDF_J


def test_face_names():
    assert face_names(FONT_PATH.read_bytes())[7] == "Noto Sans Mono CJK SC Regular"
    assert face_names(block_ttf()) + face_names(BDF) == ["Block Regular", "Tiny"]


@pytest.mark.parametrize(
    ("font", "number", "message"),
    [
        (b"", 0, "not a TTF"),
        (b"BM a picture", 0, "not a TTF"),
        (BDF[:-30], 0, "cut short"),
        (block_ttf()[:200], 0, "cut short"),
        (b"ttcf\0\1\0\0\xff\xff\xff\xff", 0, "damaged"),
        (BDF, 1, "no face 1"),
        (BDF.replace(b"ISO10646", b"Klingon"), 0, "character set"),
    ],
    ids=range(7),
)
def test_unusable_files(font, number, message):
    with pytest.raises(InputError, match=message):
        open_face(font, number)


@pytest.mark.parametrize("make", [lambda: BDF, block_ttf, pytest.param(pcf, marks=needs_bdftopcf)])
def test_damaged_files_build_or_are_refused(make):
    chance, font = random.Random(2), make()
    for _ in range(40):
        damaged = bytearray(font)
        for _ in range(3):
            damaged[chance.randrange(len(font))] = chance.choice(b"\0\x7f\xff-19 \n")
        with contextlib.suppress(InputError):
            assert len(listed(bytes(damaged), "HLj")) == 24
