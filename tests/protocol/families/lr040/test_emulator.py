import random

import numpy as np
import pytest

from dwin_da.protocol.fonts.builtin import builtin_glyph
from dwin_da.protocol.screen.flash import Flash
from support.terminals import emulator_for, play


def after(*data, flash=None, **options):
    emulator = emulator_for("lr040", flash, **options)
    emulator.notes = " ".join(note for frame in play(emulator, *data) for note in frame.problems())
    return emulator


def bounds(mask):
    ys, xs = np.nonzero(mask)
    return xs.min(), ys.min(), xs.max(), ys.max()


def dot(x, colour):
    return f"1B 46 {colour:02X} {x:02X}00 0000 {x:02X}00 0000"


def page(number, content):
    return bytes([0x1B, 0x56, number, 1]) + bytes.fromhex(content).ljust(128, b"\xff")


def test_example_1():
    pixels = after(
        "1B 42 00  1B 46 FF 0100 7000 4001 7000  1B 46 FF 9B00 0000 9B00 E800  1B 59 FF 9B00 7400 7100",
        "1B 5A FF 4400 3000 F300 B900  1B 41 FF 6B00 4E00 D700 9500  1B 50 FF",
    ).pixels()
    assert bounds(pixels) == (1, 0, 319, 232)
    assert pixels[112, 1:].all() and pixels[:233, 155].all() and pixels[78:150, 107:216].all()
    assert np.flatnonzero(pixels[116]).tolist() == [42, 68, *range(107, 216), 243, 268]


def test_example_2():
    pixels = after(
        "1B 42 00  1B 0D 03  1B 4D 54  1B 43 E0  C0CA EEA3",
        "1B 0D 03  1B 4D 52  1B 43 18  B5E7 D7D3 BFC6 BCBC",
        "1B 0D 03  A3C1 A3D2 A3CD A3B0 A3B4 A3B0 31 41 32 42  1B 50 FF",
    ).pixels()
    expected = np.zeros_like(pixels)
    for text, y, down, colour in (
        ("朗睿", 48, 2, 0xE0),
        ("电子科技", 96, 1, 0x18),
        ("ＡＲＭ０４０1A2B", 144, 1, 0x18),
    ):
        line = np.hstack([builtin_glyph(char, 8 if char.isascii() else 16, 16) for char in text])
        expected[y : y + 16 * down, : 2 * line.shape[1]] = line.repeat(2, 1).repeat(down, 0) * colour
    assert np.array_equal(pixels, expected)


@pytest.mark.parametrize(
    ("data", "box", "lit", "dark"),
    [
        ("1B 4E 02 01 1B 59 07 9400 5900 3500", (42, 36, 254, 142), (42, 89), (148, 89)),
        ("1B 4E 02 01 1B 13 07 9400 5900 3500", (42, 36, 254, 142), (148, 89), (50, 40)),
        ("1B 4E 01 01 1B 13 07 3300 3000 0F00", (36, 33, 66, 63), (51, 48), (37, 34)),
        ("1B 16 07 5000 5000 2000 0000 7800", (64, 80, 112, 112), (80, 112), (90, 90)),
        ("1B 17 07 5000 5000 3000 0000 7800", (56, 80, 128, 128), (90, 90), (70, 85)),
        ("1B 40 07 03 0000 00 0400 00 0400 04", (0, 0, 4, 4), (4, 2), (2, 2)),
        ("1B 5A 01 0000 0000 0900 0900 1B 2A 0500 0500 07 00", (1, 1, 8, 8), (1, 1), (20, 20)),
        ("1B 42 F8 1B 14 0100 02 0300 04", (1, 2, 3, 4), (2, 3), (0, 0)),
        ("1B 18 0500 0600 0200 0200 07 07 00 07", (5, 6, 6, 7), (6, 7), (5, 7)),
    ],
)
def test_shapes(data, box, lit, dark):
    drawn = after(data).pixels() == 7
    assert bounds(drawn) == box
    assert drawn[lit[::-1]] and not drawn[dark[::-1]]


@pytest.mark.parametrize("steps", [["1B 45 19 26 1A 11 29 80"], ["1B 45 19 26", "1A", "11 FF 1B 45 29"]])
def test_the_two_curves_of_the_manual(steps):
    pixels = after("1B 31 0000 0000 E0  1B 32 0A00 0000 FF", *steps).pixels()
    assert np.argwhere(pixels.T == 0xE0).tolist() == [[0, 0], [0, 1], [1, 1], [1, 2]]
    assert np.argwhere(pixels.T == 0xFF).tolist() == [[10, 0], [11, 0], [11, 1]]


@pytest.mark.parametrize(
    ("data", "box"),
    [
        ("41", (0, 0, 7, 15)),
        ("1B 23 B0A1", (0, 0, 15, 15)),
        ("1B 25 00 1B 23 B0A1", (0, 0, 15, 15)),
        ("1B 25 00 1B 23 1B 24 41", (0, 0, 7, 15)),
        ("1B 4D 52 41", (0, 0, 15, 15)),
        ("1B 4D 53 B0A1", (0, 0, 15, 31)),
        ("1B 4D 55 03 05 41", (0, 0, 23, 79)),
        ("1B 4D 55 FF FF 20", (0, 0, 319, 233)),
        ("1B 47 02 03 41", (16, 48, 23, 63)),
        ("1B 47 63 63 41", (312, 208, 319, 223)),
        ("1B 10 1B 1F 1B 4C 1B 55 41", (304, 192, 311, 207)),
        ("1B 48 0500 0700 1B 44 1B 52 02 41", (21, 23, 28, 38)),
        ("1B 48 0500 0700 1B 11 1B 1E 41", (0, 0, 7, 15)),
        ("1B 10 B0A1", (0, 16, 15, 31)),
    ],
)
def test_where_text_lands(data, box):
    assert bounds(after("1B 58 01 1B 49 03", data).pixels()) == box


def test_text_overlays_unless_told_to_overwrite():
    for mode, behind in ("", 0x1C), ("1B 58 01", 0x03), ("1B 58 01 1B 58 07", 0x1C):
        assert set(after("1B 42 1C 1B 49 03", mode, "41").pixels()[:16, :8].flat) == {0xFF, behind}


def test_the_cursor_leaves_no_trace():
    emulator = after("1B 38 E0 00 1B 57 01 1B 47 01 01")
    assert bounds(emulator.pixels() == 0xE0) == (8, 30, 15, 31)
    play(emulator, "1B 57 00")
    assert not emulator.pixels().any()


# The front colour 10x01x01 counts as 100 011 01; behind it is 110 101 10.
@pytest.mark.parametrize(("front", "shown"), [(0x89, 0xDF), (0x8D, 0x84), (0xA9, 0x5B), (0xAD, 0x8D)])
def test_the_layers_mix(front, shown):
    assert after("1B 42 D6 1B 60 00", dot(0, front)).pixels()[0, :2].tolist() == [shown, 0xD6]


def test_colours_and_backlight():
    assert after("1B 42 02", colours=8).image()[0, 0].tolist() == [0, 255, 0]
    assert after("1B 42 E1").image()[0, 0].tolist() == [255, 0, 85]
    assert not after("1B 42 FF 1B 12 00").image().any()


def test_buffered_commands_appear_together():
    emulator = after("1B 61 01 1B 42 03", dot(0, 7))
    assert not emulator.pixels().any()
    play(emulator, "1B 61 02")
    assert emulator.pixels()[0, :2].tolist() == [7, 3]
    assert "More than 4 KB" in after("1B 61 01", "1B 43 01" * 1400).notes


def test_a_stored_bitmap_runs_on_into_the_next_block():
    data = random.Random(1).randbytes(1024)
    emulator = after(b"\x1b\x28\x02\xff\x02" + data, "1B 29 02 FF 0500 0600 2000 2000")
    assert emulator.pixels()[6:38, 5:37].astype(np.uint8).tobytes() == data


def test_pictures_and_bitmaps_share_their_blocks():
    emulator = after(
        b"\x1b\x20\x01\x00" + b"\x03" * 74880, b"\x1b\x28\x01\x01\x01" + b"\xe0" * 512, "1B 19 01"
    )
    assert emulator.pixels().ravel()[[511, 512, 1023, 1024]].tolist() == [3, 0xE0, 0xE0, 3]
    assert "empty" in after("1B 19 05").notes


def test_a_picture_cut_short_is_not_stored_and_the_next_client_starts_afresh():
    emulator = after(b"\x1b\x20\x01\x00" + bytes(5000))
    emulator.finish()
    play(emulator, "1B 42 03")
    assert not emulator.flash.contents() and (emulator.pixels() == 3).all()


def test_a_user_font_is_shown_by_number():
    font = b"\x1b\x20\x08\x01\x03" + bytes([0, 0, 0x80, 0x01]).ljust(512, b"\0")
    emulator = after(font, "1B 26 08 02 1B 27 03 0100 1B 27 03 0100")
    assert np.argwhere(emulator.pixels()).tolist() == [[0, 0], [0, 8], [1, 7], [1, 15]]
    assert "has no glyph 256" in after(font, "1B 26 08 02 1B 27 03 0001").notes


def test_pages_nest_and_end_at_their_mark_or_their_padding():
    pages = page(1, f"1B 50 02 {dot(0, 7)} 1B 50 FF 1B 42 01"), page(2, "1B 42 03 1B 53 08")
    assert not after(*pages).pixels().any()
    emulator = after(*pages, "1B 50 01")
    assert emulator.pixels()[0, 0] == 7 and (emulator.pixels().ravel()[1:] == 3).all()


def test_writing_one_page_keeps_its_neighbours():
    three = b"\x1b\x56\x01\x03" + b"".join(page(0, f"1B 42 0{n}")[4:] for n in (1, 2, 3))
    shown = [after(three, page(2, "1B 42 07"), f"1B 50 0{n}").pixels()[0, 0] for n in (1, 2, 3)]
    assert shown == [1, 7, 3]


def test_page_0_is_shown_at_power_on():
    flash = Flash()
    after(page(0, "1B 42 03"), flash=flash)
    assert (after(flash=flash).pixels() == 3).all()


def test_a_slide_show_repeats_until_something_is_received():
    emulator, seen = after(page(1, "1B 42 01 1B 53 04 1B 50 02"), page(2, "1B 42 02 1B 53 04 1B 50 01")), []
    emulator.advance(1)
    play(emulator, "1B 50 01")
    emulator.advance(0.5)
    for _ in range(5):
        seen.append(emulator.pixels()[0, 0])
        emulator.advance(1)
    play(emulator, "1B 42 07")
    emulator.advance(9)
    assert [*seen, emulator.pixels()[0, 0]] == [1, 2, 1, 2, 1, 7]


@pytest.mark.parametrize(
    ("pages", "words"),
    [
        ([page(1, "1B 50 01" * 40)], "calls itself"),
        ([page(1, "1B 53 01 1B 50 01")], "calls itself"),
        ([page(n, f"1B 42 01 1B 50 {n + 1:02X}" * 20) for n in range(1, 30)], "was stopped"),
        ([page(1, "1B 56 01 01" + "00" * 124)], "cannot write to flash"),
    ],
)
def test_runaway_pages_end(pages, words):
    emulator = after(*pages, "1B 50 01", "1B 42 03")
    assert words in emulator.notes
    assert (emulator.pixels() == 3).all()


def test_it_draws_again_after_noise():
    emulator = after(random.Random(1).randbytes(5000), "1B 4E FF 01 1B 13 01 0000 0000 FFFF")
    emulator.finish()
    play(emulator, "1B 61 02 1B 57 00 1B 60 00 1B 42 00 1B 60 01 1B 42 03")
    assert (emulator.pixels() == 3).all()
