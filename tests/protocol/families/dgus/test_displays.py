"""Each display control, from records spelled out as in the T5L guide, section 7.3."""

import numpy as np
import pytest

from support.dgus import BLUE, GREEN, RED, WHITE, icl, read_text, show
from support.dgus_screen import after, box, running
from support.jpegs import jpeg


@pytest.mark.parametrize(
    ("fields", "value", "shown"),
    [  # align, whole digits, decimals, kind, unit
        ("00 03 01 00", "0807", "205.5__"),
        ("01 03 01 00", "0005", "__0.5__"),
        ("02 04 00 00", "000C", "_12____"),
        ("41 03 00 00", "0007", "007____"),
        ("00 03 01 00", "FFE7", "-2.5___"),
        ("01 03 00 00 02 6D6D", "0007", "__7mm__"),
        ("00 06 00 01", "0001E240", "123456_"),
        ("00 03 00 02", "FF01", "255____"),
        ("00 03 00 03", "FF01", "1______"),
        ("00 05 00 05", "FFFF", "65535__"),
        ("00 02 02 07", "C0200000", "-2.50__"),
        ("00 02 00 00", "007B", "23_____"),
    ],
)
def test_numbers(fields, value, shown):
    pixels = after(running(show("10", "1000 0008 0004 FFFF 00 08" + fields)), "1000" + value)
    assert read_text(pixels, 8, 4, 7) == shown


def test_a_description_pointer_moves_recolours_and_hides():
    screen = running(show("10", "1000 0000 0000 FFFF 00 08 00 01 00 00", pointer="5000"))
    assert read_text(after(screen, "5001 0010 0020 F800"), 16, 32, 1, RED) == "0"
    assert not after(screen, "5000 FF00").any()


def test_text_ends_wraps_and_takes_chinese_from_its_own_font():
    # GBK 啊 (B0A1) is glyph (B0 - 81) × 190 + A1 - 41.
    font = bytes(32 * (47 * 190 + 96)) + b"\xff" * 32
    screen = running(
        show("11", "1000 0000 0000 FFFF 0000 0000 001F 005F 0010 00 17 10 10 02"), **{"23.dzk": font}
    )
    pixels = after(screen, "1000" + b"ABCDE\r\nF\xb0\xa1\xff\xffXX".hex())
    assert [read_text(pixels, 0, y, 4) for y in (0, 16)] == ["ABCD", "E___"]
    assert (
        read_text(pixels, 0, 32, 1) == "F"
        and (pixels[32:48, 8:24] == WHITE).all()
        and not pixels[32:, 24:].any()
    )


def test_a_box_of_one_line_does_not_wrap():
    screen = running(show("11", "1000 0000 0000 FFFF 0000 0000 001A 0013 0010 00 00 10 10 02"))
    pixels = after(screen, "1000" + b"ABCDEF".hex())
    assert read_text(pixels, 0, 0, 6) == "ABCD__" and not pixels[16:].any()


def test_rolling_text_starts_at_its_fourth_word_and_moves():
    screen = running(show("14", "1000 00 08 00 00 FFFF 0000 0000 001F 000F 00 00 10 10 82"))
    assert read_text(after(screen, "1003" + b"ABCDEF".hex()), 0, 0, 5) == "ABCD_"
    screen.advance(0.041)
    assert read_text(screen.pixels(), 0, 0, 5) == "CDEF_"


def test_clock_hex_digits_and_value_wheel():
    screen = running(
        show("12", "0000 0000 0000 FFFF 00 08" + b"Y-M-D W".hex()),
        show("13", "1000 0000 0010 FFFF 02 00 08 3A"),
        show("15", "1001 0000 0009 01 00 03 04 0040 0040 0001 08 10 FFFF 08 10 F800"),
    )
    pixels = after(screen, "009C 5AA5 1A0C15 000000", "1000 C0DE 0009")
    assert (read_text(pixels, 0, 0, 14), read_text(pixels, 0, 16, 5)) == ("2026-12-21 MON", "C0:DE")
    assert [read_text(pixels, 60, y, 1, ink) for y, ink in ((40, WHITE), (56, RED), (72, WHITE))] == [
        "8",
        "9",
        "0",
    ]


def test_a_grey_font_blends_with_the_page():
    font = bytearray(b"DGUS_2".ljust(0x900, b"\0"))
    font[0x0C], font[0x14], font[0x15] = 1, 2, 1
    font[0x100 + 5 * 65 : 0x100 + 5 * 66], font[0x800] = bytes.fromhex("02 F0000800"), 0xF0
    screen = running(
        show("16", "1000 0004 0004 FFFF 0000 0004 0004 0040 0040 0004 0017 10"), **{"23.bin": bytes(font)}
    )
    assert after(screen, "1000 4141")[4, 3:9].tolist() == [0, WHITE, 0, WHITE, 0, 0]


@pytest.mark.parametrize(
    ("value", "colour"), [(9, 0), (10, RED), (19, RED), (20, GREEN), (40, WHITE), (41, 0)]
)
def test_an_icon_spreads_its_values_over_its_icons(value, colour):
    assert (
        after(running(show("00", "1000 0008 0008 000A 0028 0000 0003 28 01")), f"1000 {value:04X}")[8, 8]
        == colour
    )


def test_transparency_drops_the_key_colour_of_an_ico_and_the_corners_colour_of_an_icl():
    picture = np.full((16, 16, 3), (0, 255, 0), np.uint8)
    picture[8:, 8:] = 255
    records = (
        show("00", "1000 0000 0000 0000 0000 0004 0004 28 00"),
        show("00", "1000 0020 0000 0000 0000 0000 0000 29 00"),
    )
    pixels = running(*records, **{"41.icl": icl({0: jpeg(picture)})}).pixels()
    assert (
        pixels[0, :2].tolist() == [0, RED]
        and box(pixels, WHITE) == (40, 8, 47, 15)
        and not pixels[:8, 32:].any()
    )


def test_an_icon_animation_loops_until_it_is_stopped():
    screen, seen = running(show("01", "1000 0000 0000 0000 0000 0001 0003 0000 0002 28 01 000000 05")), []
    after(screen, "1000 0001")
    for _ in range(4):
        seen.append(screen.pixels()[0, 0])
        screen.advance(0.1)
    assert seen == [RED, GREEN, BLUE, RED] and after(screen, "1000 0000")[0, 0] == WHITE


def test_a_page_animation_stays_on_its_last_page():
    screen = running(show("04", "0000 0000 0002 0A"))
    for expected in 1, 2, 2:
        screen.advance(0.081)
        assert screen.page == expected


@pytest.mark.parametrize(
    ("record", "writes", "colour", "area"),
    [
        (("02", "1000 0000 0064 0010 0074 0000 0020 02 00 28 01"), ["1000 0032"], RED, (64, 32, 67, 35)),
        (("03", "1000 0020 0000 0000 28 01 02 00 00 01"), ["1000 000C"], BLUE, (28, 0, 31, 3)),
        (
            ("05", "1000 0000 0000 0000 0040 0040 0000 0064 0000 02D0 00 28 01"),
            ["1000 0032"],
            RED,
            (61, 61, 64, 64),
        ),
        (
            ("06", "1000 1001 0005 00 02 01 28 0000 0000 0001 0001 0000 0000 000A"),
            ["1000 0004"],
            GREEN,
            (20, 0, 23, 3),
        ),
        (("08", "1000 0008 0008 0008 0008 00 01"), [], WHITE, (8, 8, 15, 15)),
        (("12", "0001 0040 0040 0000 0000 0000 FFFF 0000 0000 FFFF 0000 0000 28"), [], RED, (64, 64, 67, 67)),
        (
            ("20", "0000 0000 0000 0063 005F 0040 0064 F800 0080 01 0A"),
            ["0310 5AA5 0100 0103 0064 008C 0064"],
            RED,
            (79, 44, 99, 64),
        ),
        (("21", "1000"), ["1000 0004 0002 0001 0002 0003 0004 F800 FF00"], RED, (1, 2, 3, 4)),
        (("21", "1000"), ["1000 0005 0001 0020 0020 0008 F800"], RED, (24, 24, 40, 40)),
        (("21", "1000 0000 0000 0009 0009"), ["1000 0002 0001 F800 0002 0003 0040 0003"], RED, (2, 3, 9, 3)),
        (("21", "1000"), ["1000 2807 0001 0010 0010 0002"], BLUE, (16, 16, 19, 19)),
        (
            ("23", "1000 0000 0000 0063 0009 0000 F800 001F 00C8 0000 01 00"),
            ["1000 0032"],
            RED,
            (0, 0, 24, 9),
        ),
    ],
)
def test_where_a_control_draws(record, writes, colour, area):
    screen, picture = running(show(*record)), jpeg("white", (16, 16))
    screen.ram.write(
        0x1000, b"\x5a\xa5" + (len(picture) // 2 + 1).to_bytes(2) + picture if record[0] == "08" else b""
    )
    assert box(after(screen, *writes), colour) == area


def test_areas_scroll_and_dim_what_lies_under_them():
    white = show("00", "1000 0008 0000 0000 0000 0003 0003 28 01")
    screen = running(white, show("24", "1001 0000 0000 001F 000F 0002 00"))
    screen.pixels()
    screen.advance(0.041)
    assert box(screen.pixels(), WHITE) == (4, 0, 7, 3)
    assert after(running(white, show("26", "1001 0000 0000 001F 000F")), "1001 0032")[0, 8] == 0x7BEF


def test_a_qr_code_has_45_modules_with_a_finder_in_three_corners():
    pixels = (
        after(running(show("25", "1000 0000 0000 0002")), "1000" + b"dwin\xff\xff".hex())[:90:2, :90:2]
        == WHITE
    )
    for corner in pixels[:7, :7], pixels[:7, 38:], pixels[38:, :7]:
        assert corner[3].tolist() == [False, True, False, False, False, True, False]


def test_what_cannot_run_is_named_once_and_the_rest_goes_on():
    files = {"T5L51.bin": b"x", "41.icl": b"DGUS_3" + bytes(10) + b"\0\0\0\x14junk", "13.bin": b"\0\0junk"}
    broken = [show("00", f"1000 0000 0000 0000 0000 0000 0000 {slot} 01") for slot in ("29", "2D")]
    screen = running(
        show("31", "1000"),
        show("31", "1000"),
        *broken,
        show("10", "1000 0000 0000 FFFF 00 08 00 01"),
        **files,
    )
    for _ in range(2):
        assert read_text(after(screen, "1000 0000"), 0, 0, 1) == "0"
    problems = screen.flash.take_problems()
    for words in (
        "video (31)",
        "T5L51.bin is the project's own program",
        "41.icl",
        "library 45 is missing",
        "13.bin",
    ):
        assert sum(words in problem for problem in problems) == 1, words
