"""Every option of the displays that show icons. The records are spelled out from their layouts."""

import numpy as np
import pytest

from support.dgus import BLUE, GREEN, RED, WHITE, icl, show, shows
from support.dgus_screen import KEY, after, box, ico, later, read, running
from support.jpegs import jpeg

# A hand of 1 × 10 that points up, with its pivot at its foot, (0, 9).
HAND = {"43.ico": ico(*(np.full((10, 1), colour) for colour in (RED, GREEN, BLUE)))}
UP, RIGHT, DOWN, LEFT = (64, 39, 64, 48), (64, 48, 73, 48), (64, 48, 64, 57), (55, 48, 64, 48)
# 40 × 30; the pixel at (x, y) has the colour 1000 + 100 y + x.
RULER = {"44.ico": ico(1000 + 100 * np.arange(30)[:, None] + np.arange(40))}


def numbers(pixels, y=0):
    """Which icons of library 42 lie along a row, by their x."""
    return {int(x): int(pixels[y, x]) - 100 for x in np.flatnonzero(pixels[y])[::2]}


@pytest.mark.parametrize(
    ("values_and_icons", "value", "icon"),
    [
        ("0000 0064 0000 000A", "0037", 5),
        ("0000 0003 0009 0006", "0001", 8),
        ("0005 0005 0002 0009", "0005", 2),
        ("FFFE 0002 0000 0004", "FFFF", 1),
        ("0000 0001 0020 0021", "0000", None),
    ],
)
def test_icon(values_and_icons, value, icon):
    pixels = after(running(show("00", f"1000 0006 0003 {values_and_icons} 2A 01")), "1000" + value)
    assert numbers(pixels, 3) == ({} if icon is None else {6: icon}) and not pixels[:3].any()


@pytest.mark.parametrize(
    ("code", "fields"),
    [
        ("00", "1000 0000 0000 0000 0000 0004 0004 28 {mode}"),
        ("01", "1000 0000 0000 0000 0000 0001 0004 0000 0000 28 {mode}"),
        ("02", "1000 0000 0001 0000 0010 0004 0000 00 00 28 {mode}"),
        ("03", "1000 0000 0000 0004 28 {mode} 01 00"),
        ("05", "1000 0004 0000 0000 0000 0000 0000 0001 0000 0000 00 28 {mode}"),
        ("06", "1000 1001 0001 00 00 {mode} 28 0004 0004 0000 0000 0000 0000"),
        ("07", "1000 28 {mode} 00 00 0004 0000 0000 0003 0003"),
    ],
)
@pytest.mark.parametrize(("mode", "corner"), [("00", 0), ("01", KEY)])
def test_an_icon_is_transparent_or_opaque(code, fields, mode, corner):
    assert running(show(code, fields.format(mode=mode))).pixels()[0, :2].tolist() == [corner, RED]


@pytest.mark.parametrize(
    ("code", "fields"),
    [
        ("00", "1000 0000 0000 0000 0000 0000 0000 29 00 000000 {}"),
        ("01", "1000 0000 0000 0000 0000 0001 0000 0000 0000 29 00 000000 05 00 {}"),
        ("02", "1000 0000 0001 0000 0010 0000 0000 00 00 29 00 00 000000 {}"),
        ("03", "1000 0000 0000 0000 29 00 01 00 00 00 000000 {}"),
        ("05", "1000 0000 0000 0000 0000 0000 0000 0001 0000 0000 00 29 00 {}"),
        ("06", "1000 1001 0001 00 00 00 29 0000 0000 0000 0000 0000 0000 0000 {}"),
        ("07", "1000 29 00 {} 00 0000 0000 0000 003F 000F"),
        ("09", "2000 2002 2004 0001 01 29 0000"),
    ],
)
def test_colours_within_12_and_twice_the_filter_of_the_corner_are_dropped(code, fields):
    greys = np.repeat([99, 111, 113, 123, 140], 8).astype(np.uint8)  # whole JPEG blocks, which stay exact
    library = icl({0: jpeg(np.tile(greys[None, :, None], (8, 1, 3)), quality=100)})
    for strength, shown in ("00", [16, 24, 32]), ("03", [24, 32]), ("08", [32]):
        screen = running(show(code, fields.format(strength)), **{"41.icl": library})
        pixels = after(screen, f"2000 5A00 {strength} FF 0000 0000 0000 0000 0028 0008")  # for the batch
        assert np.flatnonzero(pixels[4])[::8].tolist() == shown


def animation(restart="0000", once="00"):
    """1 starts it and 2 stops it, on icon 9. It shows icons 3 to 6 for five cycles, 0.1 s, each."""
    return running(show("01", f"1000 0000 0000 {restart} 0002 0001 0009 0003 0006 2A 01 000000 05 {once}"))


def icons_over_time(screen, value, count):
    first = after(screen, f"1000 {value:04X}")
    return [numbers(first).get(0)] + [numbers(later(screen, 0.1)).get(0) for _ in range(count - 1)]


@pytest.mark.parametrize(
    ("restart", "again"), [("0000", [5, 6, 3]), ("0001", [3, 4, 5]), ("0002", [3, 4, 5])]
)
def test_a_loop_goes_on_from_where_it_stopped_unless_it_restarts(restart, again):
    screen = animation(restart)
    assert icons_over_time(screen, 1, 3) == [3, 4, 5]
    assert icons_over_time(screen, 2, 2) == [9, 9]
    assert icons_over_time(screen, 7, 1) == [None]
    assert icons_over_time(screen, 1, 3) == again


def test_an_animation_can_run_down_its_icons():
    screen = running(show("01", "1000 0000 0000 0000 0002 0001 0009 0005 0003 2A 01 000000 05"))
    assert icons_over_time(screen, 1, 4) == [5, 4, 3, 5]


def test_an_animation_that_plays_once():
    screen = animation(once="01")
    assert icons_over_time(screen, 1, 6) == [3, 4, 5, 6, 6, 6]
    assert icons_over_time(screen, 2, 5) == [6, 5, 4, 3, 3]
    assert icons_over_time(screen, 7, 1) == [9]


def test_an_animation_runs_while_nobody_looks_and_starts_anew_with_its_page():
    screen = animation()
    screen.store(0x1000, b"\0\1")
    assert numbers(later(screen, 0.25)) == {0: 5}
    assert numbers(after(screen, "0084 5A01 0000")) == {0: 3}


@pytest.mark.parametrize(
    ("values", "options", "word", "corner"),
    [  # back, vertical, library, mode, part
        ("0000 0064", "00 00 2A 01 00", "0019", (30, 7)),
        ("0000 0064", "00 01 2A 01 00", "0019", (7, 30)),
        ("0000 0064", "04 00 2A 01 00", "0019", (26, 7)),
        ("0000 0064", "04 01 2A 01 00", "0019", (7, 26)),
        ("0064 0000", "00 00 2A 01 00", "0019", (70, 7)),
        ("0000 0064", "00 00 2A 01 00", "0001", (11, 7)),  # the nearest pixel to 10.8
        ("0000 0064", "00 00 2A 01 00", "0200", (90, 7)),
        ("0000 0064", "00 00 2A 01 00", "FFFF", (10, 7)),
        ("0000 0064", "00 00 2A 01 01", "3219", (50, 7)),
        ("0000 0064", "00 00 2A 01 02", "3219", (30, 7)),
    ],
)
def test_slider(values, options, word, corner):
    pixels = after(running(show("02", f"1000 {values} 000A 005A 0003 0007 {options}")), "1000" + word)
    assert box(pixels, 103)[:2] == corner


@pytest.mark.parametrize(
    ("options", "data", "left", "icons"),
    [  # digits, decimals, kind, align
        ("03 00 00 00", "002A", 40, [4, 2]),
        ("03 00 00 01", "002A", 36, [4, 2]),
        ("03 00 00 02", "002A", 38, [4, 2]),
        ("03 00 00 80", "002A", 40, [0, 4, 2]),
        ("02 01 00 00", "FFE7", 40, [10, 2, 11, 5]),
        ("05 00 01 00", "00010000", 40, [6, 5, 5, 3, 6]),
    ],
)
def test_icon_digits_are_0_to_9_minus_and_point(options, data, left, icons):
    pixels = after(running(show("03", f"1000 0028 0000 0001 2A 01 {options}")), "1000" + data)
    assert numbers(pixels) == {left + 2 * place: 1 + icon for place, icon in enumerate(icons)}


def test_a_page_animation_loops_if_its_last_page_has_the_control_too():
    record = show("04", "0000 0000 0002 0A")
    screen, seen = running(**{"14.bin": shows({0: [record], 2: [record]})}), []
    for _ in range(8):
        screen.advance(0.04)
        seen.append(screen.page)
    assert seen == [0, 1, 1, 2, 2, 0, 0, 1]


def test_a_page_animation_from_a_library_ends_on_its_next_page():
    screen = running(show("04", "0000 0003 0004 0A 2A 0002"))
    assert (numbers(screen.pixels()), numbers(later(screen, 0.08)), screen.page) == ({0: 3}, {0: 4}, 0)
    screen.advance(0.08)
    assert screen.page == 2


@pytest.mark.parametrize(
    ("ranges", "part", "word", "area"),
    [
        ("000A 0032 0000 02D0", "00", "000A", UP),
        ("000A 0032 0000 02D0", "00", "0014", RIGHT),
        ("000A 0032 00B4 021C", "00", "0032", LEFT),
        ("000A 0032 021C 00B4", "00", "001E", UP),  # through 720
        ("0032 000A 0000 02D0", "00", "0014", LEFT),
        ("000A 0032 0000 02D0", "01", "1E14", DOWN),
        ("000A 0032 0000 02D0", "02", "1E14", RIGHT),
        ("000A 0032 0000 02D0", "00", "0009", None),
        ("000A 0032 0000 02D0", "00", "0033", None),
    ],
)
def test_rotation(ranges, part, word, area):
    screen = running(show("05", f"1000 0001 0000 0009 0040 0030 {ranges} {part} 2B 01"), **HAND)
    assert box(after(screen, "1000" + word), GREEN) == area


def test_a_dial_has_hands_for_hour_minute_and_second():
    hands = "0000 0000 0009 0001 0000 0009 {} 0000 0009 2B"
    screen = running(show("12", "0001 0040 0030" + hands.format("0002")), **HAND)
    pixels = after(screen, "009C 5AA5 1A0C15 0F001E")  # 15:00:30
    assert (pixels[48, 73], pixels[39, 64], box(pixels, BLUE)) == (RED, GREEN, DOWN)
    assert box(later(screen, 15), BLUE) == LEFT
    screen = running(show("12", "0001 0040 0030" + hands.format("FFFF")), **HAND)
    pixels = after(screen, "009C 5AA5 1A0C15 021E00")  # at 2:30 the hour hand is 75° from the top
    assert (box(pixels, BLUE), box(pixels, GREEN), pixels[46, 72]) == (None, DOWN, RED)


def test_each_hand_of_a_dial_has_its_own_pivot_and_drops_its_backdrop():
    screen = running(show("12", "0001 0040 0030 0004 0000 0000 0001 000A 0000 0002 0000 000A 28"))
    pixels = screen.pixels()  # at midnight no hand is turned
    assert [box(pixels, colour)[:2] for colour in (RED, GREEN, BLUE)] == [(64, 48), (54, 48), (64, 38)]
    assert pixels[48, 64] == 0


def bit_icons(mask, style, layout):
    return running(show("06", f"1000 1001 {mask} {style} {layout} 01 2A 0001 0002 0005 0006 0004 0002 000A"))


@pytest.mark.parametrize(
    ("style", "clear", "set_"),
    [(0, 1, 5), (1, 1, None), (2, 1, 6), (3, None, 5), (4, None, 6), (5, 2, 5), (6, 2, None), (7, 2, 6)],
)
def test_bit_icons_one_cycle_on(style, clear, set_):
    after(screen := bit_icons("0003", f"{style:02X}", "00"), "1000 0002")
    shown = numbers(later(screen, 0.02), 2)
    assert (shown.get(4), shown.get(14)) == (clear, set_)


@pytest.mark.parametrize(
    ("layout", "corner"), [("00", (14, 2)), ("01", (4, 12)), ("02", (34, 2)), ("03", (4, 32))]
)
def test_bit_icons_layouts(layout, corner):
    assert box(after(bit_icons("000A", "00", layout), "1000 0008"), 105)[:2] == corner


@pytest.mark.parametrize(
    ("vertical", "written", "left", "corner"),
    [
        ("00", "0003 0002 0000", "000300020000", 1203),
        ("00", "0003 0002 0005", "000800020000", 1208),
        ("01", "0003 0002 0005", "000300070000", 1703),
        ("00", "0003 0002 FFF0", "000000020000", 1200),
        ("00", "0003 0002 0100", "001E00020000", 1230),
        ("01", "0003 0002 0100", "000300160000", 3203),
    ],
)
def test_a_panned_icon_is_a_window_that_the_host_moves(vertical, written, left, corner):
    screen = running(show("07", f"1000 2C 01 00 {vertical} 0000 0014 000A 001D 0011"), **RULER)
    screen.store(0x1000, bytes.fromhex(written))
    assert read(screen, 0x1000, 3) == left
    pixels = screen.pixels()
    assert (pixels[10, 20], pixels[17, 29], np.count_nonzero(pixels)) == (corner, corner + 709, 80)


def test_a_panned_icon_of_library_0_shows_a_page():
    assert box(running(show("07", "1000 00 01 00 00 0001 0002 0003 0009 0008")).pixels(), BLUE) == (
        2,
        3,
        9,
        8,
    )


def test_an_icon_batch_draws_cuts_at_places():
    screen = running(show("09", "1000 1100 1200 0003 01 2C 0000"), **RULER)
    cuts, places = (
        "1200 0000 0000 0002 0002 0005 0006 0003 0001",
        "1100 0010 0020 0030 0000 0040 0001 0050 0000",
    )
    pixels = after(screen, cuts, places, "1000 5A0180FF 000080FF 5A0080FF 5A0080FF")
    assert pixels[32, 16:20].tolist() == [1605, 1606, 1607, 0]
    assert pixels[1:3, 64:66].tolist() == [[1000, 1001], [1100, 1101]] and np.count_nonzero(pixels) == 7


@pytest.mark.parametrize(("flags", "row"), [("00", [0, RED]), ("80", [KEY, RED]), ("3F", [0, RED])])
def test_an_item_of_a_batch_is_transparent_or_opaque(flags, row):
    screen = running(show("09", "1000 1100 1200 0001 01 28 0004"))
    assert after(screen, "1200 0000 0000 0002 0001", f"1000 5A00 {flags} FF")[0, :2].tolist() == row


def test_a_batch_can_cut_from_its_own_page():
    picture = np.zeros((96, 128, 3), np.uint8)
    picture[:16, :16] = 255
    displays = shows({1: [show("09", "1000 1100 1200 0001 00")]})
    screen = running(**{"32.icl": icl({0: jpeg("black", (128, 96)), 1: jpeg(picture)}), "14.bin": displays})
    pixels = after(screen, "0084 5A01 0001", "1200 0000 0000 0004 0002", "1100 0040 0040", "1000 5A0080FF")
    assert box(pixels[32:], WHITE) == (64, 32, 67, 33)


def test_a_jpeg_in_memory_needs_its_mark_and_is_cut_to_its_size():
    screen, picture = running(show("08", "1000 0008 0004 0006 0003 00 01")), jpeg("white", (16, 16))
    screen.store(0x1001, (len(picture) // 2 + 1).to_bytes(2) + picture)
    assert not screen.pixels().any() and box(after(screen, "1000 5AA5"), WHITE) == (8, 4, 13, 6)


def test_a_record_that_starts_5f_is_drawn_in_its_turn():
    first, second, third = (show("00", f"1000 000{n} 0000 0000 0000 000{n} 000{n} 28 01") for n in range(3))
    assert running(first, b"\x5f" + second[1:], third).pixels()[0, :3].tolist() == [RED, GREEN, BLUE]
