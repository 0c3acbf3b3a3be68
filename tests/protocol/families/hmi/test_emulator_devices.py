"""Storage, settings, touch, keys and clock, as chapters 6 and 7 of the DWIN HMI guide v2.0 describe them."""

import struct

import numpy as np
import pytest

from dwin_da.protocol.cards.kinds import FONT
from dwin_da.protocol.screen.flash import Flash
from support.terminals import emulator_for, play

TAIL, KEY = "CC33C33C", "55AA5AA5"


def ask(emulator, *bodies):
    """The bodies of the replies to these commands, in hex."""
    play(emulator, *(f"AA{body}{TAIL}" for body in bodies))
    return [frame[1:-4].hex().upper() for frame in emulator.take_output()]


@pytest.fixture
def screen():
    return emulator_for("hmi:64x48")


def test_pinyin_and_sort(screen):
    assert ask(screen, "B0 01 5449414E") == ["B00108CCECCCEDCCEECCEFCCF0CCF1CCF2CCF3"]
    assert ask(screen, "B0 01 5858") == ["B00100"]
    words = struct.pack(">10H", 123, 100, 127, 128, 119, 122, 125, 130, 147, 133)
    ordered = struct.pack(">10H", 100, 119, 122, 123, 125, 127, 128, 130, 133, 147)
    assert ask(screen, "B0 03" + words.hex()) == ["B003" + ordered.hex().upper()]


def test_a_sequential_page_is_erased_at_its_first_byte_and_written_once(screen):
    assert ask(screen, f"90 {KEY} 00020000 0102 0304", f"90 {KEY} 00020003 AA BB") == ["904F4B"] * 2
    assert ask(screen, "91 00020000 0006") == ["91000200000006" + "01020304BBFF"]
    ask(screen, f"90 {KEY} 0001FFFF 11 22")  # runs on into the page's first byte
    assert ask(screen, "91 0001FFFF 0004") == ["910001FFFF0004" + "1122FFFF"]


def test_the_random_area_is_rewritable_and_spoils_the_end_of_the_buffer(screen):
    ask(screen, "C0 63FF 1234 5678", f"90 {KEY} 01DE0000 0102 03", f"90 {KEY} 01DE0000 09")
    assert ask(screen, "91 01DE0000 0003") == ["9101DE00000003" + "090203"]
    [reply] = ask(screen, "C2 63FF 0002")  # 40960 - 15360 words is 0x6400
    assert reply.startswith("C21234") and not reply.endswith("5678")


def test_a_length_of_zero_reads_64_kb(screen):
    assert len(ask(screen, "91 00000000 0000")[0]) == 2 * (7 + 65536)


def test_settings_and_key_codes_outlast_power_off():
    flash = Flash()
    ask(emulator_for("hmi", flash), f"E0 {KEY} 02 03 C0", f"E5 {KEY}" + bytes(range(100, 164)).hex())
    again = emulator_for("hmi", flash)
    again.key(1, 2, True)
    again.key(1, 2, False)
    assert ask(again, "00") == ["716E", "004F4B5F56322E30" + "0203C0" + "0000"]
    assert again.baud == 9600


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("00", ["73", "73", "73", "72"]),
        ("40", ["73", "72"]),
        ("80", ["73", "73", "73"]),
        ("C0", ["73"]),
        ("20", []),
    ],
)
def test_touch_reports_follow_the_settings(screen, flags, expected):
    ask(screen, f"E0 {KEY} 00 07 {flags}")
    screen.touch(5, 6, True)
    for _ in range(4):
        screen.advance(0.06)
    screen.touch(5, 6, False)
    assert ask(screen) == [code + "00050006" for code in expected]


def test_a_button_that_leads_nowhere_springs_back(screen):
    screen.flash.put(FONT, 0x1E, struct.pack(">9H", 0, 2, 2, 8, 8, 0xFF00, 1, 0xFF00, 0xFFFF))
    ask(screen, "40 FFFF F800", "52", "E2 01", "40 FFFF 0000", "52", "E2 00", f"E0 {KEY} 00 07 20")
    screen.touch(2, 5, True)  # the border does not count
    assert not screen.pixels().any()
    screen.touch(2, 5, False)
    screen.touch(5, 5, True)
    assert np.count_nonzero(screen.pixels()) == 49
    screen.touch(5, 5, False)
    assert not screen.pixels().any()
    assert ask(screen) == []


def test_calibration_takes_three_taps_and_reports_none(screen):
    ask(screen, f"E4 {KEY}")
    for _ in range(3):
        assert screen.pixels()[0, 0] == 0
        screen.touch(1, 1, True)
        screen.touch(1, 1, False)
    assert screen.pixels()[0, 0] == 0x001F
    assert ask(screen) == []


def test_the_cursor_blinks_once_a_second_and_is_not_saved(screen):
    ask(screen, "44 01 0005 0006 02 0A", "E2 01")
    counts = []
    for _ in range(3):
        counts.append(np.count_nonzero(screen.pixels() != 0x001F))
        screen.advance(0.5)
    assert counts == [20, 0, 20]
    assert (screen.flash.picture(1) == 0x001F).all()


def test_the_clock_runs_and_can_be_overlaid():
    screen = emulator_for("hmi")
    ask(screen, f"E7 {KEY} 08 12 31 23 59 58", "9B FF 00 00 FFFF 0000 0000")
    before = screen.pixels().copy()
    screen.advance(3)
    assert ask(screen, "9B 5A") == ["9B5A" + "090101" + "04" + "000001"]  # a Thursday
    assert not np.array_equal(before, screen.pixels())
    ask(screen, "9B 00")
    assert (screen.pixels() == 0x001F).all()


@pytest.mark.parametrize(
    ("bodies", "blue"), [(["5E"], 0), (["5F 10"], 135), (["5F 3F"], 255), (["5E", "5F"], 255)]
)
def test_backlight_dims(screen, bodies, blue):
    """A quarter of the light is 255 × 0.25 ^ (1 / 2.2) on a monitor."""
    ask(screen, *bodies)
    assert screen.image()[0, 0].tolist() == [0, 0, blue]


def test_what_a_series_lacks_is_flagged():
    remarks = {
        model: [
            bool(frame.notes)
            for frame in play(emulator_for(model), f"AA C0 0000 0000 {TAIL}", f"AA 79 {TAIL}")
        ]
        for model in ("DMT64480T056_01WN", "DMT64480S057_01WT", "DMT64480K057_01WTA")
    }
    assert list(remarks.values()) == [[True, True], [False, True], [False, False]]


def test_an_unpublished_layout_is_shown_by_name(screen):
    [frame] = play(screen, f"AA 30 01 02 {TAIL}")
    assert (frame.name, frame.values, frame.error) == ("play_sound", {"data": b"\1\2"}, None)


def test_a_font_file_may_hold_frames_and_ends_at_silence(screen):
    file = bytes(300) + bytes.fromhex(f"AA 52 {TAIL}") + bytes(range(200))
    screen.feed(bytes.fromhex(f"AA F2 F2F25AA5 05 {TAIL}"))
    screen.pause(3)
    screen.feed(file[:100])
    screen.pause(0.3)
    screen.feed(file[100:])
    screen.pause(1.5)
    assert screen.flash.get(FONT, 5) == file
    assert ask(screen, "B0 01 5858") == ["B00100"]


def test_a_large_font_spoils_the_slots_it_runs_into(screen):
    screen.flash.put(FONT, 2, b"old")
    play(screen, f"AA F2 F2F25AA5 01 {TAIL}", bytes(128 * 1024 + 4), f"AA 52 {TAIL}")
    assert screen.flash.numbers(FONT) == [1]
    play(screen, f"AA F2 F2F25AA5 02 {TAIL}", b"\1\2", f"AA 52 {TAIL}")
    assert screen.flash.get(FONT, 1)[-5:] == b"\0\1\2\0\0"
