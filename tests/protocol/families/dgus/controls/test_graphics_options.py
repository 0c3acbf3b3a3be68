"""Every option of curves, graphics, bars and effects. The records are spelled out from their layouts."""

import numpy as np
import pytest

from support.dgus import BLUE, GREEN, RED, WHITE, frame, read_text, show, shows
from support.dgus_screen import after, box, later, read, running, sent
from support.terminals import play

SCREEN, CORNER = "0000 0000 007F 005F", "0000 0000 0004 0004"


def drawn(data, clip=SCREEN, more=""):
    return after(running(show("21", f"1000 {clip} {more}")), "1000" + data)


@pytest.mark.parametrize(
    ("data", "colour", "area", "count", "is_clipped"),
    [
        ("0001 0002 0008 0009 F800 000A 000C F800", RED, (8, 9, 10, 12), 2, True),
        ("0002 0002 F800 0008 0009 000C 0009 000C 000B", RED, (8, 9, 12, 11), 7, True),
        ("0003 0001 0008 0009 000C 000B F800", RED, (8, 9, 12, 11), 12, True),
        ("0004 0001 0008 0009 000C 000B F800", RED, (8, 9, 12, 11), 15, True),
        ("0005 0001 0010 0014 0001 F800", RED, (15, 19, 17, 21), 4, True),
        ("0006 0001 0001 0000 0000 0003 0001 0008 0009", BLUE, (8, 9, 11, 10), 8, False),
        ("2807 0001 0008 0009 0004", RED, (8, 9, 11, 12), 15, False),
        ("0008 0001 0008 0009 F800", RED, (0, 0, 127, 95), 128 * 96, False),
        ("0009 0001 F800 0008 0009 000C", RED, (8, 9, 8, 12), 4, True),
        ("000A 0002 F800 0008 0009 000A 0009 F800 0014 0009 0014 000A", RED, (8, 9, 20, 10), 5, True),
        ("000B 0001 F800 0020 0020 0001 0000 00B4", RED, (32, 31, 33, 32), 2, True),
        ("000B 0001 F800 0020 0020 0001 0168 0000", RED, (31, 31, 32, 33), 3, True),
        ("000C 0001 F800 0008 0009 00 02 10 10 0041", RED, (9, 9, 15, 24), 3, False),
        ("000D 0002 0008 0009 000B 0009 F800 000A 0009 000B 0009 F800", RED, (8, 9, 9, 9), 2, False),
        ("000E 0001 0008 0009 0011 0002 F800 001F 4000 0000 0000 8000", RED, (9, 9, 24, 10), 2, False),
        ("000E 0001 0008 0009 0011 0002 F800 001F 4000 0000 0000 8000", BLUE, (8, 9, 24, 10), 32, False),
        ("000F 0001 0008 0009 0003 0002 0000 F800 F800 0000 0000 F800", RED, (9, 9, 10, 10), 3, False),
        ("000F 0002 FE08 0009 0001 0001 F800 0010 0009 0001 0001 F800", RED, (16, 9, 16, 9), 1, False),
        ("0001 0003 FE00 0009 F800 0008 0009 F800 0009 0009 F800 000A 0009 F800", RED, (8, 9, 9, 9), 2, True),
        ("0001 0003 0008 0009 F800 FF00 0009 F800 0009 0009 F800", RED, (8, 9, 8, 9), 1, True),
        ("000A 0002 FFFF 0008 0009 0008 0009 FFFF FF00 0009 0000 0009", WHITE, (8, 9, 8, 9), 1, True),
    ],
)
def test_each_graphics_command_and_whether_the_box_clips_it(data, colour, area, count, is_clipped):
    pixels = drawn(data)
    assert (box(pixels, colour), (pixels == colour).sum()) == (area, count)
    assert box(drawn(data, CORNER), colour) == (None if is_clipped else area)


def test_a_character_in_the_graphics_and_a_zoom():
    assert read_text(drawn("000C 0001 FFFF 0008 0009 00 00 08 10 4100"), 8, 9, 2) == "A_"
    icon = show("00", "2000 0002 0002 0000 0000 0001 0001 28 01")
    pixels = after(running(icon, show("21", "1000" + CORNER)), "1000 0010 0001 0020 0030 0001 0002 0004 0003")
    assert box(pixels[32:], GREEN) == (34, 16, 39, 19)


@pytest.mark.parametrize(("pen", "width"), [("00", 1), ("02", 3), ("0F", 16), ("FF", 16)])
@pytest.mark.parametrize(
    "data",
    [
        "0001 0001 0020 0020 F800",
        "0002 0001 F800 0020 0020 0020 0020",
        "0003 0001 0020 0020 0020 0020 F800",
        "0005 0001 0020 0020 0000 F800",
        "0009 0001 F800 0020 0020 0020",
    ],
)
def test_a_pen_is_a_square_of_up_to_16(data, pen, width):
    assert (drawn(data, more="00 00000000" + pen) == RED).sum() == width**2


@pytest.mark.parametrize(("mark", "row"), [("5A", "##.###....##"), ("00", "#" * 12)])
def test_dashes(mark, row):
    pixels = drawn("0002 0001 F800 0000 0000 000B 0000", more=mark + "02010304")
    assert "".join(".#"[each == RED] for each in pixels[0, :12].tolist()) == row


def test_an_unknown_command_is_named_and_a_bitmap_larger_than_memory_is_left_out():
    assert not after(screen := running(show("21", "1000")), "1000 0011 0001").any()
    assert "command 11" in screen.flash.take_problems()[-1]
    assert not drawn("000F 0001 0000 0000 7FFF 7FFF F800").any()


@pytest.mark.parametrize(
    ("direction", "options", "area"),
    [  # gain, channel, step, thickness. The points are 100, then 120; 100 lies at y = 50.
        ("0000", "0100 02 0A 00", (90, 30, 100, 50)),
        ("0100", "0100 02 0A 00", (10, 30, 20, 50)),
        ("0000", "0080 02 05 00", (95, 40, 100, 50)),
        ("0000", "0100 02 0A 02", (89, 29, 100, 51)),
        ("0000", "0800 02 01 00", (99, 5, 99, 50)),
        ("0000", "0100 03 0A 00", None),
    ],
)
def test_curve(direction, options, area):
    screen = running(show("20", f"{direction} 000A 0005 0064 0050 0032 0064 F800 {options}"))
    pixels = after(screen, "0310 5AA5 0100 0202 0064 0078")
    assert box(pixels, RED) == area
    assert area is None or pixels[50, area[2] if direction != "0000" else area[0]] == RED  # the older point
    assert not after(screen, "0305 0000").any()


def bar(value, flags="01", direction="00", part="00"):
    """40 × 20, from 10 to 50."""
    record = show(
        "23", f"1000 0008 0004 002F 0017 07E0 F800 001F 0032 000A {flags} {direction} {part} 00 1001"
    )
    (screen := running(record)).store(0x1000, bytes.fromhex(value))
    return screen


@pytest.mark.parametrize(
    ("options", "area"),
    [
        (("0014",), (8, 4, 17, 23)),
        (("0014", "01", "01"), (38, 4, 47, 23)),
        (("0014", "01", "02"), (8, 4, 47, 8)),
        (("0014", "01", "03"), (8, 19, 47, 23)),
        (("1E14", "01", "00", "01"), (8, 4, 27, 23)),
        (("1E14", "01", "00", "02"), (8, 4, 17, 23)),
        (("0100",), (8, 4, 47, 23)),
        (("000A",), None),
    ],
)
def test_bar(options, area):
    assert box(bar(*options).pixels(), RED) == area


def test_the_flags_of_a_bar():
    for flags, colours in ("00", {GREEN, BLUE}), ("01", {BLUE}), ("02", {GREEN}):
        assert set(bar("0014", flags).pixels().flat) == {0, RED, *colours}
    assert (read(bar("0014", "80"), 0x1001), read(bar("0014", "00"), 0x1001)) == ("0019", "0000")


@pytest.mark.parametrize(
    ("direction", "corner"), [("00", (26, 4)), ("01", (14, 4)), ("02", (4, 10)), ("03", (4, 14))]
)
def test_a_scrolling_area_wraps_round(direction, corner):
    white = show("00", "1000 0004 0004 0000 0000 0003 0003 2A 01")
    screen = running(white, show("24", f"1001 0000 0000 001F 000F 0005 {direction}"))
    assert box(later(screen, 0.04), 103)[:2] == corner


@pytest.mark.parametrize(("value", "colour"), [("0000", 0), ("0064", WHITE), ("0100", WHITE), ("FFFF", 0)])
def test_a_dimmed_area(value, colour):
    white = show("00", "1000 0000 0000 0000 0000 0003 0003 28 01")
    pixels = after(running(white, show("26", "1001 0000 0000 0001 000F")), "1001" + value)
    assert pixels[0, :4].tolist() == [colour, colour, WHITE, WHITE]


@pytest.mark.parametrize(
    ("options", "length", "ink", "side"),
    [("00 80", 154, RED, 45), ("00 80", 155, RED, 73), ("01 80", 1, RED, 73), ("00 00", 1, 0, 45)],
)
def test_qr_code(options, length, ink, side):
    pixels = after(running(show("25", f"1000 0003 0002 0001 {options} 07E0 F800")), "1000" + "41" * length)
    ys, xs = np.nonzero(pixels)
    assert (pixels[2, 3], pixels[3, 4]) == (ink, GREEN if ink else WHITE)
    assert (xs.max(), ys.max()) == (2 + side, 1 + side)


@pytest.mark.parametrize(("first", "uploaded"), [("FF", "1000"), ("00", "1020")])
def test_data_senders_write_when_their_page_appears_and_one_of_them_uploads(first, uploaded):
    rest = "0001000200030004" + bytes(range(14)).hex().upper()
    senders = [show("30", f"1000 {first} 00 {rest}"), show("30", f"1020 FF 00 {rest}")]
    screen = running(**{"14.bin": shows({2: senders})})
    assert read(screen, 0x1000) == "0000"
    play(screen, frame("82 0084 5A01 0002"))
    assert sent(screen) == ["824F4B", f"83{uploaded}0C0002{rest}"]
    assert read(screen, 0x1000, 12) == read(screen, 0x1020, 12) == "0002" + rest


def test_a_long_curve_reaches_the_far_edge_of_its_box():
    screen = running(show("20", "0000 000A 0005 0022 0050 0032 0064 F800 0100 02 0A"))
    assert box(after(screen, "0310 5AA5 0100 0206" + "0064" * 6), RED) == (10, 50, 34, 50)
