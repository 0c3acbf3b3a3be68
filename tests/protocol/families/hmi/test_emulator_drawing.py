"""Pixels reasoned out from the DWIN HMI guide v2.0."""

import random

import numpy as np
import pytest

from dwin_da.app.disk.flash_folder import FlashFolder
from dwin_da.protocol.cards.kinds import FONT
from dwin_da.protocol.families.registry import open_family
from dwin_da.protocol.screen.flash import Flash
from support.samples import SAMPLES, needs_samples
from support.terminals import emulator_for, play

WHITE, BLUE, RED = 0xFFFF, 0x001F, 0xF800
TAIL = "CC33C33C"


def run(emulator, *bodies):
    return play(emulator, *(f"AA{body}{TAIL}" for body in bodies))


def dots(emulator, colour=WHITE):
    return {(int(x), int(y)) for y, x in np.argwhere(emulator.pixels() == colour)}


def box(x0, y0, x1, y1):
    return {(x, y) for x in range(x0, x1 + 1) for y in range(y0, y1 + 1)}


@pytest.fixture
def screen():
    return emulator_for("hmi:64x48")


RING = {
    (10 + x, 10 + y)
    for x in range(-2, 3)
    for y in range(-2, 3)
    if max(abs(x), abs(y)) == 2 and abs(x) != abs(y)
}


@pytest.mark.parametrize(
    ("bodies", "expected"),
    [
        (["51 0001 0002 0003 0004", "50 0003 0004"], {(1, 2)}),
        (["5B 0002 0003 0004 0005"], box(2, 3, 4, 5)),
        (["5B 0000 0000 0005 0005", "5A 0001 0001 0004 0004"], box(0, 0, 5, 5) - box(1, 1, 4, 4)),
        (["59 0001 0001 0004 0003"], box(1, 1, 4, 3) - box(2, 2, 3, 2)),
        (["5B 0001 0001 0004 0003", "69 0001 0001 0004 0003"], box(2, 2, 3, 2)),
        (["56 0000 0000 0003 0001 0003 0003"], {(0, 0), (1, 0), (2, 1), (3, 1), (3, 2), (3, 3)}),
        (["56 0000 0000 0002 0002", "5D 0000 0000 0001 0001", "6D 0000 0001 0000 0002"], {(2, 2)}),
        (["57 01 000A 000A 02"], RING),
        (["57 03 000A 000A 02"], RING | box(9, 9, 11, 11)),
        (
            ["57 04 000A 000A 0002 0000 00B4"],
            {(10, 8), (11, 8), (12, 9), (12, 10)},
        ),  # twelve to three o'clock
        (["51 0000 0000", "60 0000 0000 0009 0000 03"], {(7, 0)}),
        (["51 0009 0000", "61 0000 0000 0009 0000 03"], {(2, 0)}),
        (["51 0000 0000 0005 0000", "62 0000 0000 0009 0000 03"], {(2, 0)}),
        (["51 0009 0000 0005 0000", "63 0000 0000 0009 0000 03"], {(8, 0)}),
        (["51 0001 0000 0001 0001", "63 0000 0000 0009 0000 0000 0001 0009 0001 02"], {(3, 0), (3, 1)}),
        (["59 0001 0001 0005 0004", "64 0002 0002 FFFF"], box(1, 1, 5, 4)),
        (["72 00007E FFFF FFFF"], {(62, 1), (63, 1)}),
        (["75 0002 000A 05 01 03 00"], {(2, 10), *box(3, 8, 3, 10)}),
        (["75 0002 000A 00 0005 0002"], box(2, 9, 2, 10)),
        (["76 0001 02 0005 0005 0007"], {(1, 5), (2, 5), (3, 5), (4, 6), (5, 7)}),
        (["C0 0005 0001 0002 0003 0002 FFFF", "C1 02 0005 0001"], box(1, 2, 3, 2)),
        (
            ["C0 0000 0001 0009 0001 0009 0003", "C1 03 0000 0004 000A 0002 02 02 FFFF"],
            {*box(4, 9, 6, 9), (7, 8), (8, 7)},
        ),
        (["C0 0000 0004 0004", "C1 03 0000 0004 000A 0001 01 01 08 FFFF"], {(4, 8), (5, 8)}),
        (["51 0001 0001", "42 0001 0001", "5A 0002 0001 0002 0001"], {(1, 1), (2, 1)}),
        (["43 0000 0000", "5B 0000 0000 0009 0009"], set()),
    ],
)
def test_shapes(screen, bodies, expected):
    assert [frame.problems() for frame in run(screen, *bodies)] == [[]] * len(bodies)
    assert dots(screen) == expected


def test_inverting_changes_each_pixel_once(screen):
    run(screen, "57 00 000A 000A 02", "5C 0014 0014 0015 0014", "57 02 001E 000A 01")
    assert dots(screen, 0xFFE0) == RING | {
        (20, 20),
        (21, 20),
        (30, 9),
        (29, 10),
        (30, 10),
        (31, 10),
        (30, 11),
    }


def test_what_is_off_the_screen_is_clipped_and_remarked(screen):
    [frame] = run(screen, "5B 003E 002F 0100 0100")
    assert dots(screen) == {(62, 47), (63, 47)}
    assert (frame.error, frame.area) == (None, (62, 47, 63, 47))
    assert "off the 64×48 screen" in frame.words()


def test_the_whole_part_of_a_short_frame_is_drawn(screen):
    [frame] = run(screen, "51 0001 0001 0002")
    assert dots(screen) == {(1, 1)}
    assert "2 bytes are left over" in frame.error


def test_pictures_cuts_and_icons(screen):
    screen.flash.put(FONT, 0x1D, bytes(10) + bytes.fromhex("0007 0001 0001 0003 0001"))
    run(
        screen,
        "51 0002 0001",
        "E2 07",
        "40 FFFF F800",
        "52",
        "71 07 0002 0001 0003 0001 0010 0010",
        "99 0020 0020 0001",
    )
    run(screen, "9D 07 0001 0001 0003 0001 0030 0005")
    assert dots(screen) == {(16, 16), (33, 32), (49, 5)}
    assert dots(screen, BLUE) == {(17, 16), (32, 32), (34, 32)}
    run(screen, "70 07", "5B 0000 0000 0009 0009", "D0")
    assert (dots(screen), dots(screen, RED)) == ({(2, 1)}, set())


def test_an_unknown_slot_shows_a_labelled_placeholder():
    five, six = emulator_for("hmi"), emulator_for("hmi")
    assert "slot 5 is empty" in run(five, "70 05")[0].words()
    assert "no picture slot 400" in run(six, "E2 0190", "70 06")[0].words()
    assert not np.array_equal(five.pixels(), six.pixels())
    assert not dots(five, BLUE)


def test_picture_0_is_the_start_page():
    flash = Flash()
    run(emulator_for("hmi:64x48", flash), "51 0005 0006", "E2 00")
    assert dots(emulator_for("hmi:64x48", flash)) == {(5, 6)}


@pytest.mark.parametrize(
    ("bodies", "cells"),
    [
        (["54 0002 0003 20 A1A1"], box(2, 3, 25, 18)),
        (["53 0000 0000 20", "6E 0010 0000 20"], box(0, 0, 7, 7) | box(16, 0, 21, 11)),
        (["6F 0000 0000 20", "55 0010 0000 A1A1"], box(0, 0, 11, 23) | box(16, 0, 47, 31)),
        (["41 02 00", "53 0000 0000 2020"], box(0, 0, 7, 7) | box(10, 0, 17, 7)),
        (["41 00 03", "53 0038 0000 2020"], box(56, 0, 63, 7) | box(0, 11, 7, 18)),
        (["53 0010 0000 20 0A 20"], box(16, 0, 23, 7) | box(24, 8, 31, 15)),
        (["53 0010 0000 20 0D 20"], box(16, 0, 23, 7) | box(0, 0, 7, 7)),
        (["45 0008 0000 0017 000F", "53 0010 0000 20202020"], box(16, 0, 23, 7) | box(8, 8, 23, 15)),
    ],
)
def test_text_cells_spacing_wrapping_cr_and_lf(screen, bodies, cells):
    run(screen, "40 FFFF F800", *bodies)  # spaces show their cells in the background colour
    assert dots(screen, RED) == cells


@pytest.mark.parametrize(
    ("mode", "ink", "paper"), [("C0", True, True), ("80", True, False), ("40", False, True)]
)
def test_the_three_text_modes_with_a_downloaded_font(screen, mode, ink, paper):
    font = bytes(8 * 0x41) + bytes([0x80, 0, 0, 0, 0, 0, 0, 0x01])
    play(screen, f"AA F2 F2F25AA5 03 {TAIL}", font)
    run(screen, f"98 0004 0004 03 {mode} 00 FFFF F800 41")
    assert dots(screen) == ({(4, 4), (11, 11)} if ink else set())
    assert dots(screen, RED) == (box(4, 4, 11, 11) - {(4, 4), (11, 11)} if paper else set())
    assert screen.drawing.background == BLUE


def bits(data, index, width, height, start=0):
    size = (width + 7) // 8 * height
    glyph = np.frombuffer(data, np.uint8, size, start + index * size)
    return np.unpackbits(glyph).reshape(height, -1)[:, :width] == 1


@pytest.mark.parametrize(
    ("slot", "body", "index", "side"),
    [
        (0x22, "6F 0000 0000 B0A1", 15 * 94, 24),
        (0x21, "54 0000 0000 8180", 63, 16),
        (0x24, "98 0000 0000 24 C3 01 FFFF 0000 A2A1", 157 + 63, 16),
        (0x24, "98 0000 0000 24 C4 01 FFFF 0000 8280", 188 + 63, 16),
        (0x24, "98 0000 0000 24 C5 0A FFFF 0000 0141", 0x141, 16),
    ],
)
def test_glyphs_are_found_by_the_index_rules(screen, slot, body, index, side):
    font = random.Random(0).randbytes(120000)
    screen.flash.put(FONT, slot, font)
    run(screen, body)
    assert np.array_equal(screen.pixels()[:side, :side] == WHITE, bits(font, index, side, side))


@needs_samples
@pytest.mark.parametrize(
    ("name", "body", "index", "size", "start"),
    [
        ("60 GB2312_雅黑.HZK", "98 0000 0000 3C C1 02 FFFF 0000 D6D0", 53 * 94 + 47, (24, 24), 0),
        ("23_GBK24_宋体.HZK", "98 0000 0000 17 C2 02 FFFF 0000 E946", 104 * 190 + 6, (24, 24), 0),
        ("0_DWIN_ASC.HZK", "6F 0000 0000 41", 0x41, (12, 24), 0x5A00),
        ("0_DWIN_ASC.HZK", "98 0000 0000 00 C0 05 FFFF 0000 37", 0x37, (20, 40), 0x18800),
    ],
)
def test_glyphs_equal_the_bits_of_real_font_files(name, body, index, size, start):
    family = open_family("hmi")
    screen = family.emulator(FlashFolder(SAMPLES / "fonts", family, writable=False))
    run(screen, body)
    expected = bits((SAMPLES / "fonts" / name).read_bytes(), index, *size, start)
    assert expected.any()
    assert np.array_equal(screen.pixels()[: size[1], : size[0]] == WHITE, expected)


@pytest.mark.parametrize(
    ("text", "remark"),
    [
        ("E4B8ADE69687", "“中文” was sent as UTF-8"),
        ("D6D0 CE", "half a Chinese character"),
        ("4869 AA52", "is a tail missing"),
    ],
)
def test_mistakes_in_text_are_pointed_out(screen, text, remark):
    assert remark in run(screen, "54 0000 0000" + text)[0].words()


def test_gbk_that_happens_to_be_valid_utf8_is_left_in_peace(screen):
    assert run(screen, "54 0000 0000 C4A3 CABD")[0].problems() == []


@pytest.mark.parametrize("seed", range(10))
def test_it_draws_correctly_after_any_bytes(screen, seed):
    rng = random.Random(seed)
    screen.feed(
        bytes(rng.choice([0xAA, 0x54, 0x72, 0xCC, rng.randrange(256)]) for _ in range(rng.randint(1, 9000)))
    )
    play(screen, TAIL)
    run(screen, "40 FFFF F800", "52", "51 0001 0002")
    assert dots(screen) == {(1, 2)}
    assert len(dots(screen, RED)) == 64 * 48 - 1
