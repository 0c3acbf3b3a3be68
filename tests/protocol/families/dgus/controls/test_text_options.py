"""Every option of the displays that show numbers and text.

In the test font 0, a digit of width 8 has ink in columns 2 to 7, so trimmed it takes 7 pixels. Each glyph
has one dot in its last row, at its right edge.
"""

import numpy as np
import pytest

from dwin_da.protocol.fonts.builtin import builtin_glyph
from support.dgus import BLUE, GREEN, RED, WHITE, font0, frame, read_text, show
from support.dgus_screen import after, box, later, read, running, running_dgus1
from support.terminals import play

SOLID = {"23.dzk": b"\xff" * 4096}
DIGITS = b"123".hex()


def right_edges(pixels, y=15):
    return np.flatnonzero(pixels[y]).tolist()


def text(
    coding="02", gaps="00 00", box="0000 0000 003F 005F", at="0000 0000", fonts="00 17 10 10", most="0020"
):
    return show("11", f"1000 {at} FFFF {box} {most} {fonts} {coding} {gaps}")


@pytest.mark.parametrize(
    ("fields", "value", "shown"),
    [  # align, whole digits, decimals, kind
        ("00 0B 00 04", "00000002540BE400", "10000000000_"),
        ("00 0A 00 06", "FFFFFFFF", "4294967295__"),
        ("00 03 00 01", "FFFFFFFE", "-2__________"),
        ("00 01 02 08", "3FF4000000000000", "1.25________"),
        ("00 03 02 00", "0005", "0.05________"),
        ("41 03 01 00", "0019", "002.5_______"),
        ("01 03 00 00", "FFFB", "_-5_________"),
    ],
)
def test_more_numbers(fields, value, shown):
    assert (
        read_text(after(running(show("10", "1000 0000 0000 FFFF 00 08" + fields)), "1000" + value), 0, 0, 12)
        == shown
    )


@pytest.mark.parametrize(
    ("code", "fields", "whole", "trims"),
    [
        ("10", "1000 0000 0000 FFFF 00 08 {} 03", "40", "C0"),
        ("11", "1010 0000 0000 FFFF 0000 0000 003F 000F 0003 00 00 10 10 {}", "02", "82"),
        ("12", "0000 0000 0000 FFFF {} 08" + DIGITS, "00", "80"),
        ("14", "100D 00 01 00 00 FFFF 0000 0000 003F 000F 00 00 10 10 {}", "82", "02"),
    ],
)
def test_which_bit_trims_the_spacing(code, fields, whole, trims):
    edges = [
        right_edges(after(running(show(code, fields.format(bit))), "1010" + DIGITS)) for bit in (whole, trims)
    ]
    assert edges == [[7, 15, 23], [5, 12, 19]]


@pytest.mark.parametrize(("coding", "edges"), [("82", [7, 15, 23]), ("02", [5, 12, 19])])
def test_dgus1_reads_the_spacing_bit_of_a_text_the_other_way_round(coding, edges):
    assert right_edges(after(running_dgus1(text(coding)), "1000" + DIGITS)) == edges


@pytest.mark.parametrize(("coding", "edges"), [("02", [7, 18, 29]), ("82", [5, 15, 25])])
def test_the_gap_is_added_to_either_spacing(coding, edges):
    assert right_edges(after(running(text(coding, "03 00")), "1000" + DIGITS)) == edges


def test_a_trimmed_blank_takes_half_its_cell():
    font = {"23.dzk": bytes(16 * 0x21) + b"\x10" * 16}  # “!” is one column of ink
    assert right_edges(after(running(text("80", fonts="00 17 08 10"), **font), "1000" + b"! !".hex())) == [
        0,
        6,
    ]


@pytest.mark.parametrize(("code", "fields"), [("10", "17 06 00 01"), ("12", "17 06 41"), ("13", "01 17 06")])
def test_colour_place_and_font(code, fields):
    screen = running(show(code, f"{'0000' if code == '12' else '1000'} 0009 0005 07E0 {fields}"), **SOLID)
    assert box(screen.pixels(), GREEN) == (9, 5, 20 if code == "13" else 14, 16)


@pytest.mark.parametrize(
    ("coding", "code", "index"),
    [
        ("00", "C3", 0xC3),
        ("01", "A2A3", 94 + 2),
        ("02", "8241", 190 + 1),
        ("02", "8280", 190 + 63),
        ("03", "A241", 157 + 1),
        ("03", "A2A1", 157 + 63),
        ("04", "8241", 189 + 1),
        ("04", "E040", 31 * 189),
        ("05", "0141", 0x141),
    ],
)
def test_each_coding_finds_its_glyph(coding, code, index):
    font = {"23.dzk": bytes(12 * index) + b"\xff" * 12}
    assert box(after(running(text(coding, fonts="00 17 0A 06"), **font), "1000" + code), WHITE) == (
        0,
        0,
        9,
        5,
    )


def test_ascii_is_half_as_wide_as_x_but_in_font_0_as_y():
    assert box(after(running(text(fonts="17 00 0C 10"), **SOLID), "1000 4141"), WHITE) == (0, 0, 11, 15)
    assert right_edges(after(running(text(fonts="00 17 0C 10")), "1000 4141")) == [7, 15]


@pytest.mark.parametrize(
    ("record", "data", "lines"),
    [
        (text(most="0002"), b"ABCD", {(0, 0): "AB_"}),
        (text(), b"AB\0CD", {(0, 0): "AB___"}),
        (text("22"), b"AB", {(40, 0): "_AB_"}),
        (text("42"), b"AB", {(16, 0): "_AB_"}),
        (text("12"), b"AB", {(0, 40): "AB_"}),
        (text(gaps="00 04"), b"A\r\nB", {(0, 0): "A_", (0, 20): "B_"}),
        (text(at="0030 0002"), b"ABC", {(48, 2): "AB_", (0, 18): "C_"}),
        (text(box="0000 0000 000F 001F"), b"ABCDEF", {(0, 16): "CD_", (0, 32): "__"}),
        (text(box="0000 0000 003F 001F"), b"A\r\nB\r\nC", {(0, 16): "B", (0, 32): "_"}),
    ],
)
def test_the_layout_of_a_text(record, data, lines):
    pixels = after(running(record), "1000" + data.hex())
    assert {at: read_text(pixels, *at, len(line)) for at, line in lines.items()} == lines


@pytest.mark.parametrize(
    ("coding", "code", "start", "width"),
    [  # Glyphs of width 8 have 16 bytes, and start at byte 5,632. Those of 16 × 16 have 32.
        ("02", "B5CF", 32 * ((0xB5 - 0x81) * 190 + 0xCF - 0x41), 16),
        ("05", "0041", 32 * 0x41, 16),
        ("00", "B0", 5632 + 16 * 0xB0, 8),
    ],
)
def test_font_0_gives_whatever_lies_at_the_place_of_a_character_that_it_lacks(coding, code, start, width):
    noise = np.random.default_rng(0).bytes(400_000)
    screen = running(text(coding, fonts="00 00 10 10"), **{"0.hzk": noise})
    (written,) = play(screen, frame("82 1000" + code))
    expected = np.unpackbits(np.frombuffer(noise, np.uint8, 2 * width, start)).reshape(16, width)
    assert np.array_equal(screen.pixels()[:16, :width] == WHITE, expected)
    assert "garbage" in written.words() and "garbage" in screen.flash.take_problems()[-1]


def test_no_remark_is_made_on_characters_that_their_fonts_hold():
    screen = running(text(), **SOLID)
    (written,) = play(screen, frame("82 1000 41 B0A1"))
    screen.pixels()
    assert "garbage" not in written.words() + str(screen.flash.take_problems())


def test_the_built_in_face_stands_in_only_for_a_font_that_is_not_brought():
    absent = after(screen := running(text()), "1000 B0A1")[:16, :16] == WHITE
    assert (
        np.array_equal(absent, builtin_glyph("啊", 16, 16)) and "slot 23" in screen.flash.take_problems()[-1]
    )
    assert not after(running(text(), **SOLID), "1000 B0A1").any()  # the file ends before that glyph
    assert not after(running(text(), **{"0.hzk": font0()[:5632]}), "1000 4141").any()


def test_a_clock_has_a_letter_for_each_part_and_ticks():
    screen = running(show("12", "0000 0000 0000 FFFF 00 08" + b"H:Q:S D/M W".hex()))
    assert read_text(after(screen, "009C 5AA5 1A0C1B 0D0E0F"), 0, 0, 16) == "13:14:15 27/12 S"
    assert read_text(later(screen, 1), 0, 0, 8) == "13:14:16"


@pytest.mark.parametrize(
    ("count", "separators", "lines"),
    [
        ("03", "00 2D", ["0C1F-63_", "__"]),
        ("03", "0D 00", ["0C______", "1F"]),
        ("82", "2E", ["12.31___", "__"]),
    ],
)
def test_hex_digits(count, separators, lines):
    pixels = after(running(show("13", f"1000 0000 0000 FFFF {count} 00 08 {separators}")), "1000 0C1F6300")
    assert [read_text(pixels, 0, 0, 8), read_text(pixels, 0, 16, 2)] == lines


def rolling(options, data, more=""):
    """The box is four cells wide and one high. `options` are direction, speed, align and run."""
    screen = running(show("14", f"1000 {options} FFFF 0008 0010 0027 001F 00 00 10 10 82 {more}", "5000"))
    after(screen, "1003" + data.hex())
    return screen


def rolled(screen, cycles):
    pixels = later(screen, 0.02 * cycles)
    assert not pixels[:16].any() and not pixels[32:].any()
    return read_text(pixels, 0, 16, 6)


@pytest.mark.parametrize(
    ("options", "data", "cycles", "shown"),
    [
        ("00 08 00 00", b"ABCDEF", 1, "_BCDE_"),
        ("00 04 00 00", b"ABCDEF", 4, "_CDEF_"),
        ("00 08 00 00", b"ABCDEF", 7, "____A_"),
        ("01 08 00 00", b"ABCDEF", 1, "__ABC_"),
        ("01 08 00 00", b"ABCDEF", 5, "_F____"),
        ("02 08 00 00", b"ABCDEF", 2, "_EF___"),
        ("00 08 00 00", b"ABCD", 1, "_ABCD_"),
        ("00 08 01 00", b"AB", 1, "___AB_"),
        ("00 08 02 00", b"AB", 1, "__AB__"),
        ("00 08 00 01", b"ABCDEF", 1, "_ABCD_"),
        ("00 08 00 02", b"AB", 1, "______"),
        ("00 08 01 03", b"AB", 1, "_AB___"),
        ("00 08 00 03", b"ABCDEF", 1, "_ABCD_"),
        ("00 08 01 04", b"AB", 1, "_B____"),
    ],
)
def test_rolling_text(options, data, cycles, shown):
    assert rolled(rolling(options, data), cycles) == shown


def test_rolling_text_pauses_where_it_is_and_can_be_slow_and_gapped():
    screen = rolling("00 08 00 00", b"ABCDEFG")
    assert rolled(screen, 1) == "_BCDE_"
    after(screen, "5002 0001")
    assert rolled(screen, 3) == "_BCDE_"
    after(screen, "5002 0000")
    assert rolled(screen, 1) == "_CDEF_"
    assert rolled(rolling("00 08 00 00", b"ABCDEF", "00 02"), 5) == "_BCDE_"
    assert rolled(rolling("00 08 00 00", b"AB", "08"), 1) == "_A_B__"


def wheel(value, rows="03", flags="00", step="0001", digits="01 00", rest="08 10 001F 08 10 F800"):
    record = show("15", f"1000 0001 0009 {digits} {rows} {flags} 0040 0030 {step} {rest}")
    return after(running(record, **SOLID), f"1000 {value:04X}")


@pytest.mark.parametrize(
    ("pixels", "column"),
    [
        ((5,), "_456_"),
        ((5, "05"), "34567"),
        ((5, "05", "00", "0003"), "_258_"),
        ((1, "05"), "__123"),
        ((1, "05", "04"), "89123"),
        ((9,), "_89__"),
    ],
)
def test_the_rows_of_a_value_wheel(pixels, column):
    pixels = wheel(*pixels)
    assert "".join(read_text(pixels, 60, y, 1, RED if y == 40 else BLUE) for y in range(8, 88, 16)) == column


def test_the_styles_and_flags_of_a_value_wheel():
    assert read_text(wheel(5, flags="01", digits="02 00"), 56, 40, 2, RED) == "05"
    assert read_text(wheel(5, flags="02"), 56, 40, 2, RED) == "+5"
    assert read_text(wheel(5, digits="01 01"), 52, 40, 3, RED) == "0.5"
    assert right_edges(wheel(5, flags="09", digits="02 00"), 55) == [62, 69]
    pixels = wheel(5, rest="06 0A 001F 0C 14 F800 17")
    assert (box(pixels, RED), box(pixels, BLUE)) == ((58, 38, 69, 57), (61, 28, 66, 67))


@pytest.mark.parametrize(
    ("options", "data", "area"),
    [  # scale, gap, line gap, align
        ("10 00 00 00", b"AA", (4, 4, 7, 4)),
        ("20 00 00 00", b"AA", (4, 4, 11, 5)),
        ("10 03 00 00", b"AA", (4, 4, 10, 4)),
        ("10 00 05 00", b"A\r\nA", (4, 4, 5, 10)),
        ("10 00 00 01", b"AA", (60, 4, 63, 4)),
        ("10 00 00 02", b"AA", (32, 4, 35, 4)),
        ("10 00 00 00", b"AAAAAA", (4, 4, 11, 4)),
    ],
)
@pytest.mark.parametrize("slot", ["0017", "1700"])
def test_grey_text(slot, options, data, area):
    font = bytearray(b"DGUS_2".ljust(0x900, b"\0"))
    font[0x0C], font[0x14], font[0x15] = 1, 2, 1  # “A” is two solid pixels
    font[0x100 + 5 * 65 : 0x100 + 5 * 66], font[0x800] = bytes.fromhex("02 F0000800"), 0xFF
    record = show("16", "1000 0004 0004 F800 0000 0004 0004 003F 003F 0004" + slot + options)
    assert box(after(running(record, **{"23.bin": bytes(font)}), "1000" + data.hex()), RED) == area


def table(data, start="00 00", words="01", flags="82", keeps=""):
    """Three columns and three rows. A cell of one word is 16 × 16, inside lines of one pixel."""
    record = show(
        "22", f"0100 03 03 {start} {words} {flags} 0000 0000 007F 005F 001F FFFF 00 00 10 10 {keeps}"
    )
    return after(running_dgus1(record), "0100" + data.hex())


@pytest.mark.parametrize(
    ("options", "rows"),
    [
        ({}, ["abc", "def", "ghi"]),
        ({"start": "01 00"}, ["bc_", "ef_", "hi_"]),
        ({"start": "00 02"}, ["ghi", "___", "___"]),
        ({"start": "02 02", "keeps": "01 00"}, ["gi_", "___", "___"]),
        ({"start": "02 02", "keeps": "00 01"}, ["c__", "i__", "___"]),
    ],
)
def test_the_cells_of_a_table(options, rows):
    pixels = table(b"a1b2c3d4e5f6g7h8i9", **options)
    assert ["".join(read_text(pixels, x, y, 1) for x in (1, 18, 35)) for y in (1, 18, 35)] == rows


def test_the_flags_and_column_widths_of_a_table():
    assert box(table(b"12"), BLUE) == (0, 0, 51, 51) and box(table(b"12", flags="A2"), BLUE) is None
    assert right_edges(table(b"12", flags="22"), 16) == [6, 13]
    pixels = table(b"\2\1\1\0" + b"AB\xff\xffCDEF" + b"GHIJ", words="00")
    assert [read_text(pixels, 1, 1, 4), read_text(pixels, 34, 1, 2), read_text(pixels, 1, 18, 4)] == [
        "AB__",
        "CD",
        "GHIJ",
    ]
    pixels = table(bytes.fromhex("00 21 F800 FF85  FF 00 07E0") + b"OK", words="03", flags="E2")
    assert (read_text(pixels, 1, 1, 5, RED), read_text(pixels, 50, 1, 2, GREEN)) == ("-12.3", "OK")


def test_a_table_on_dgus2_gets_a_remark():
    assert any("only DGUS I" in each for each in running(show("22", "1000")).flash.take_problems())


def test_sunday_is_sun():
    screen = running(show("12", "0000 0000 0000 FFFF 00 08 57"))
    assert read_text(after(screen, "009C 5AA5 1A0C1B 000000"), 0, 0, 3) == "SUN"


def test_a_unit_is_trimmed_with_its_number():
    screen = running(show("10", "1000 0000 0000 FFFF 00 08 80 01 00 00 02 3131"))
    assert right_edges(screen.pixels()) == [5, 12, 19]


def test_a_new_rolling_text_starts_at_the_left():
    screen = rolling("00 08 00 00", b"ABCDEF")
    screen.advance(0.04)
    after(screen, "1003" + b"UV".hex())
    assert rolled(screen, 0) == "_UVCD_"


def test_unicode_text_breaks_its_lines_too():
    screen = running(text("05", fonts="00 17 08 08"), **SOLID)
    assert box(after(screen, "1000 0041 000D 000A 0041"), WHITE) == (0, 0, 7, 15)


def test_zero_has_no_plus_sign_and_a_decimal_byte_no_hundreds():
    record = show("15", "1000 0000 0009 01 00 01 02 0040 0030 0001 08 10 001F 08 10 F800")
    assert read_text(running(record).pixels(), 60, 40, 2, RED) == "0_"
    assert (
        read_text(after(running(show("13", "1000 0000 0000 FFFF 81 00 08")), "1000 7B00"), 0, 0, 3) == "23_"
    )


def test_only_so_many_words_of_a_description_are_copied():
    record = bytearray(show("10", "1000 0000 0000 FFFF 00 08 00 01", "5000"))
    record[5] = 3
    screen = running(bytes(record))
    assert read(screen, 0x5000, 4) == "1000000000000000" and read_text(screen.pixels(), 0, 0, 1) == "0"


def test_a_grey_font_with_an_index_for_each_width_blends_by_its_coverage():
    font = bytearray(b"DGUS_2".ljust(0xC00, b"\0"))
    font[0x0C] = 2
    font[0x20 + 8 * (32 - 4) : 0x20 + 8 * (33 - 4)] = bytes.fromhex("5A 20 01 01 00000800")
    font[0x800 + 5 * 65 : 0x800 + 5 * 66], font[0xB00] = bytes.fromhex("02 F0000B00"), 0x5F
    white = show("00", "2000 0000 0000 0000 0000 0003 0003 28 01")
    record = show("11", "1000 0000 0000 0000 0000 0000 003F 003F 0004 00 17 20 20 00")
    # Black at 5 of 15 on white is a grey of 170.
    assert after(running(white, record, **{"23.bin": bytes(font)}), "1000 4100")[0, :3].tolist() == [
        0xAD55,
        0,
        WHITE,
    ]


def test_a_table_is_cut_at_its_box():
    record = show("22", "0100 03 03 00 00 01 82 0000 0000 0013 0014 001F FFFF 00 00 10 10")
    assert box(running_dgus1(record).pixels(), BLUE) == (0, 0, 19, 20)
