"""Pixels and replies reasoned from the DMB32240A-01W manual."""

import pytest

from dwin_da.protocol.screen.flash import Flash
from support.monochrome import block, border, dots
from support.terminals import decode, emulator_for, play

RAW = "AA E3 FF 60 14 40 01 B3"  # the example: raw keys and touches, no power-on command
FULL = "AA 5B 00 00 00 01 3F EF"


def after(*frames, flash=None):
    emulator = emulator_for("dmb32240a", flash)
    assert not [frame.error for frame in play(emulator, *frames) if frame.error]
    return emulator


def said(emulator):
    return [data.hex(" ").upper() for data in emulator.take_output()]


def cells(*frames):
    """What text paints: the same dots on a clear screen and on a full one."""
    return block(0, 0, 319, 239) - (dots(after(FULL, *frames)) - dots(after(*frames)))


def test_the_text_example_wraps_after_its_first_character():
    example = "AA 54 01 2C 00 03 11 03 16 01 21 03 11 03 16 1A 1A 37 36 2F 34 2A 1E"
    assert cells(example) == block(300, 0, 315, 15) | block(0, 16, 127, 31)
    assert len(dots(after(example))) > 200


def test_the_spacing_example():
    painted = cells("AA 41 08 0F", "AA 6D 01 28 00 41 42 43")
    assert painted == block(296, 0, 303, 7) | block(312, 0, 319, 7) | block(0, 23, 7, 30)


@pytest.mark.parametrize(
    ("code", "width", "height"), [("53", 8, 12), ("6D", 8, 8), ("6E", 12, 12), ("6F", 24, 24), ("55", 32, 32)]
)
def test_text_sizes(code, width, height):
    assert cells(f"AA {code} 00 00 00 " + ("41" if width == 8 else "1A 1A")) == block(
        0, 0, width - 1, height - 1
    )


@pytest.mark.parametrize(
    ("frame", "expected"),
    [
        ("AA 51 00 00 00 01 3F 00 00 00 EF 01 3F EF", {(0, 0), (319, 0), (0, 239), (319, 239)}),
        (
            "AA 59 00 14 14 00 50 5A 00 14 14 00 32 AA 00 50 5A 00 32 AA",
            border(20, 20, 80, 90) | border(20, 20, 50, 170) | border(50, 90, 80, 170),
        ),
        ("AA 5C 00 00 00 00 40 40 00 A0 80 00 F0 A0", block(0, 0, 64, 64) | block(160, 128, 240, 160)),
        ("AA 72 00 00 00 80", {(0, 0)}),
        ("AA 72 00 00 27 01 80", {(319, 0), (0, 1)}),
        ("AA 72 00 25 7F 02", {(318, 239)}),
        ("AA 6A 00 05 05 01", {(5, 5), (4, 5), (6, 5), (5, 4), (5, 6)}),
    ],
)
def test_exact_dots(frame, expected):
    assert dots(after(frame)) == expected


def test_the_triangle_example():
    drawn = dots(after("AA 56 00 14 14 00 50 5A 00 14 14 00 32 AA 00 50 5A 00 32 AA"))
    assert drawn >= {(20, 20), (80, 90), (50, 170), (50, 55), (35, 95), (65, 130)}
    assert {y for _, y in drawn} == set(range(20, 171)) and (50, 90) not in drawn


def test_the_circles_example():
    drawn = dots(after("AA 57 00 9F 77 14 00 9F 77 1E 00 9F 77 28"))
    assert {round(abs(complex(x - 159, y - 119))) for x, y in drawn} == {20, 30, 40}
    assert {x for x, y in drawn if y == 119} == {119, 129, 139, 179, 189, 199}


@pytest.mark.parametrize(
    ("draw", "undo", "data"),
    [
        ("51", "50", "00 09 09"),
        *((a, b, "00 01 02 00 30 20") for a, b in [("56", "5D"), ("59", "69"), ("5B", "5A"), ("5B", "5C")]),
        *((a, b, "00 20 20 09") for a, b in [("57", "68"), ("6A", "6B"), ("6A", "6C"), ("6C", "6C")]),
    ],
)
def test_each_shape_can_be_undone(draw, undo, data):
    assert dots(after(f"AA {draw} {data}"))
    assert not dots(after(f"AA {draw} {data}", f"AA {undo} {data}"))


def test_a_curve_point_erases_its_column_first():
    assert dots(after("AA 5B 00 07 00 00 07 09", "AA 74 00 07 01 08 04")) == {(7, 0), (7, 4), (7, 9)}


def test_the_rotation_example():
    emulator = after("AA 51 00 00 00 00 00 64 00 00 D0", "AA 60 00 00 00 01 3F 20 08 00 00 D0 01 3F EF 04")
    assert dots(emulator) == {(312, 0), (0, 100), (316, 208)}


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("60", {(18, 10), (17, 19)}),
        ("61", {(12, 10), (11, 19)}),
        ("62", {(17, 19)}),
        ("63", {(12, 10)}),
        ("64", {(10, 18), (19, 17)}),
        ("65", {(10, 12), (19, 11)}),
        ("66", {(19, 17)}),
        ("67", {(10, 12)}),
    ],
)
def test_the_eight_moves(code, expected):
    assert dots(after("AA 51 00 0A 0A 00 13 13", f"AA {code} 00 0A 0A 00 13 13 02")) == expected


def test_inverse_display_turns_the_screen_and_back():
    emulator = after("AA 51 00 01 01", "AA 40 FF")
    assert dots(emulator) == block(0, 0, 319, 239) - {(1, 1)}
    play(emulator, "AA 40 00")
    assert dots(emulator) == {(1, 1)}


def test_backlight_and_buzzer():
    emulator = after("AA 5E", "AA 4F")
    assert emulator.buzzing and emulator.image().max() < 255
    play(emulator, "AA 5F", "AA 4E")
    assert not emulator.buzzing and emulator.image().min() == 255


def test_saving_clears_the_screen_and_names_the_jumper():
    emulator = after("AA 51 00 01 01")
    assert "JP2" in play(emulator, "AA E2 03")[0].words()
    assert not dots(emulator)
    play(emulator, "AA 70 03")
    assert dots(emulator) == {(1, 1)}


def test_the_power_on_command_runs_unless_switched_off():
    flash = Flash()
    assert not dots(after("AA E6 AA 80 05 AA 51 00 01 01 05 AA 51 00 02 02", flash=flash))
    assert dots(after(RAW, flash=flash)) == {(1, 1), (2, 2)}
    restarted = after(flash=flash)
    assert (dots(restarted), restarted.baud) == (set(), 19200)


@pytest.mark.parametrize("value", ["", "zz", "AA", "AA 99", "AA E6" * 5000, 7, None, "FF" * 6])
def test_edited_settings_are_passed_over(value):
    flash = Flash()
    flash.put_settings(configuration=value, power_on=value, key_codes=value)
    emulator = after("AA 00", flash=flash)
    emulator.key(1, 2, True)
    assert (emulator.baud, said(emulator)) == (9600, ["AA 00 4F 4B 04 03", "AA 71 11"])


def test_keys_mapped_and_raw():
    emulator = after(b"\xaa\xe5" + bytes(range(100, 164)))
    for frames in (), (RAW,):
        play(emulator, *frames)
        emulator.key(1, 2, True)  # K17 in section 3.3
        emulator.key(1, 2, False)
    assert said(emulator) == ["AA 71 75", "AA 71 04 02"]
    assert "K17" in decode(emulator.family.reply_decoder(), "AA 71 04 02")[0].words()


def test_a_held_touch_is_reported_five_times_a_second():
    emulator = after()
    emulator.touch(300, 200, True)
    for _ in range(9):
        emulator.advance(0.101)
    emulator.touch(300, 200, False)
    emulator.advance(1)
    assert said(emulator) == ["AA 73 01 2C C8"] * 5
    family = emulator.family
    assert family.touch_in(decode(family.reply_decoder(), "AA 73 01 2C C8")[0]) == (300, 200, True)


def test_a_raw_touch_has_two_words():
    emulator = after(RAW)
    emulator.touch(319, 0, True)
    assert said(emulator) == ["AA 73 0F FF 00 00"]
