"""What public firmware sends beyond the guide, and what a real terminal would not forgive."""

import numpy as np
import pytest

from dwin_da.protocol.cards.kinds import FONT
from dwin_da.protocol.screen.flash import Flash
from support.terminals import emulator_for, play

TAIL, KEY = "CC33C33C", "55AA5AA5"


def drawn(*bodies, model="hmi:200x60", flash=None):
    emulator = emulator_for(model, flash)
    emulator.notes = [
        note for frame in play(emulator, *(f"AA{body}{TAIL}" for body in bodies)) for note in frame.problems()
    ]
    return emulator


def same(first, second):
    return not first.notes and np.array_equal(first.pixels(), second.pixels())


@pytest.mark.parametrize(
    ("form", "value", "text"),
    [
        ("3104", "0000 04D2", "123.4"),
        ("4204", "0000 0007", "   0.07"),
        ("3084", "0000 0005", "005"),
        ("6004", "0001 0000", " 65536"),
        ("3004", "FFFF FFFE", " -2"),
    ],
)
def test_numbers_from_the_buffer(form, value, text):
    numbers = drawn(f"C0 0000 {form} 0010 0010 FFFF 0000 {value}", "C1 08 0000 01")
    assert same(numbers, drawn("98 0010 0010 00 C0 03 FFFF 0000" + text.encode().hex()))


def test_library_0_draws_boxes():
    ink = drawn("98 000A 000A 00 81 02 FFFF 0000 01 06 02").pixels() == 0xFFFF
    wanted = np.zeros_like(ink)  # three 12×24 cells: along their middle, and down from the first and the last
    wanted[21, 16:41] = wanted[21:34, 16] = wanted[21:34, 40] = True
    assert np.array_equal(ink, wanted)


def test_clock_format_0_is_the_time_alone():
    clock = drawn(f"E7 {KEY} 26 12 21 18 03 26", "9B FF 00 02 FFFF 0064 000A")
    assert same(clock, drawn("98 0064 000A 00 80 02 FFFF 0000" + b"18:03:26".hex()))


def test_curves_scaled_by_a_ratio_and_limited():
    words = "C0 0000 0000 0014 0028"
    assert same(
        drawn(words, "C1 05 0000 0005 0032 0002 01 0A 01 02 FFFF"), drawn("56 0005 0032 000F 0028 0019 001E")
    )
    limited = drawn(words, "C1 06 0000 0005 0032 0002 01 0A 01 01 FFFF 0014 0028")
    assert same(limited, drawn("56 0005 0028 000F 001E 0019 0014"))
    assert "divisor" in drawn(words, "C1 05 0000 0005 0032 0002 01 0A 01 00 FFFF").notes[0]


def test_frames_from_the_buffer():
    # A tail cannot be sent in one piece.
    stored = "C0 0000 AA5B 0001 0002 0008 0009 CC33", "C0 0006 C33C"
    assert same(drawn(*stored, "C1 10 0000 01"), drawn("5B 0001 0002 0008 0009"))
    assert drawn("C0 0000 AAC1 1000 0001 CC33", "C0 0004 C33C", "C1 10 0000 01").notes  # it calls itself


def test_a_cut_turned_by_a_quarter():
    flash, picture = Flash(), np.zeros((60, 200), np.uint16)
    picture[10, 10:20] = 0xFFFF  # a needle to the right of (10, 10)
    flash.put_picture(3, picture)
    turned = drawn("9E 00 0003 0008 0008 0014 000C 000A 000A 00B4 0064 0014", flash=flash)
    assert same(turned, drawn("56 0064 0014 0064 001D"))


def test_the_backlight_timer():
    emulator = drawn(f"5E {KEY} 40 10 04")
    levels = []
    for act in (
        lambda: emulator.advance(1.9),
        lambda: emulator.advance(0.2),
        lambda: emulator.touch(1, 1, True),
    ):
        act()
        levels.append(emulator.brightness)
    assert levels == [1, 0.25, 1]


@pytest.mark.parametrize(
    ("fine", "wrong", "words"),
    [
        ("C0 0000" + "0000" * 123, "C0 0000" + "0000" * 124, "250 data bytes"),
        ("72 000000" + "0000" * 124, "72 00004D" + "0000" * 124, "end of a row"),
        ("F2 F2F25AA5 01", "F2 F2F25AA5 00", "Slot 0"),
        (f"E0 {KEY} 00 07 E0", f"E0 {KEY} 00 07 E4", "0x04"),
    ],
)
def test_what_a_real_terminal_would_not_forgive(fine, wrong, words):
    assert not drawn(fine).notes
    assert words in " ".join(drawn(wrong).notes)


def test_a_command_during_a_database_write():
    write = f"90 {KEY} 00000000 01"
    assert not drawn(write, "52").notes
    assert "until its reply" in drawn(f"{write} {TAIL} AA 52").notes[0]


def test_a_touch_file_that_is_never_used_gets_one_hint():
    flash = Flash()
    flash.put(FONT, 0x1E, bytes.fromhex("0000 0000 0000 0020 0020 FF00 FF00 0007 FFFF"))
    for options, reply, hints in ({"page_switching": 1}, b"\xaa\x78\0\7", 0), ({}, b"\xaa\x72\0\5", 1):
        emulator = emulator_for("hmi:64x48", flash, **options)
        for down in True, False, True, False:
            emulator.touch(5, 5, down)
        assert emulator.take_output()[-1].startswith(reply)
        assert ["page_switching=on" in text for text in flash.take_problems()] == [True] * hints


@pytest.mark.parametrize(
    ("model", "touches"),
    [
        ("DMT48270S043_01NT", 2),
        ("DMT48270S043_01N", 2),
        ("DMT48270S043_01NN", 0),
        ("DMT48270S043_01NK", 0),
        ("DMT32240T035_01WN", 0),
        ("DMT80600S080_02WKZ", 0),
    ],
)
def test_only_a_touch_screen_reports_touches(model, touches):
    emulator = emulator_for(model)
    emulator.touch(5, 5, True)
    emulator.touch(5, 5, False)
    assert len(emulator.take_output()) == touches and emulator.family.has_touch == bool(touches)
