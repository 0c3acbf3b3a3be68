"""Every option of keyboards and menus. The records are spelled out from their layouts."""

import struct

import numpy as np
import pytest

from support.dgus import BLUE, GREEN, RED, WHITE, icl, read_text, show, touch
from support.dgus_screen import after, box, read, running, stroke
from support.jpegs import jpeg

FIELD, OTHER = (0, 80, 20, 95), (100, 80, 127, 95)
CODES = {char: f"00{ord(char):02X}" for char in "0123456789.-"}
CODES |= {
    "a": "4161",
    "x": "00F0",
    "!": "00F1",
    "<": "00F2",
    "#": "00F3",
    "^": "00F4",
    "[": "00F7",
    "]": "00F8",
}
CODES |= {"?": "00FF"}
# The keys are four pixels wide, in this box of page 1. It is shown at (12, 60).
KEYBOARD, SHOWN_AT = "0001 0002 0028 006F 002F", "000C 003C"
TO_PAGE_2 = touch(OTHER, "0000", to=2)


def keys(chars=CODES, page=1, left=2, top=40):
    boxes = {char: (left + 4 * n, top, left + 4 * n + 3, top + 7) for n, char in enumerate(CODES)}
    return [touch(boxes[char], CODES[char], page=page, pressed=2) for char in chars]


def opened(record, *displays, buttons=None, before=(), **files):
    screen = running(
        *displays, touches=[record, TO_PAGE_2, *(keys() if buttons is None else buttons)], **files
    )
    after(screen, *before)
    stroke(screen, (5, 90))
    return screen


def typed(screen, chars):
    return [upload for char in chars for upload in stroke(screen, (12 + 4 * list(CODES).index(char), 60))]


def number(kind="00", digits="03 01", look="01 01", keyboard="01" + KEYBOARD, rest="", to=0xFF00):
    fields = f"FE 1000 {kind} {digits} 0040 0004 07E0 00 08 {look} FE {keyboard} {SHOWN_AT} FE {rest}"
    return touch(FIELD, "FE00", fields, to=to)


def text(edits="00", length="00", stars="00", end="007F 003F"):
    fields = (
        f"FE 1001 02 {edits} 00 08 10 01 07E0 0008 0004 {length} FE {end} 01 {KEYBOARD} FE {SHOWN_AT} {stars}"
    )
    return touch(FIELD, "FE06", fields)


def menu(part="00", translucency="00"):
    return touch(FIELD, "FE01", f"FE 1000 {part} {KEYBOARD} 000C FE 003C {translucency}")


@pytest.mark.parametrize(
    ("options", "chars", "data"),
    [
        ({}, "12345!", "0104CE"),
        ({}, "1.23!", "01000C"),
        ({}, "1--!", "01000A"),
        ({}, "12#!", "01000A"),
        ({}, "!", None),
        ({"digits": "03 00"}, "1.2!", "01000C"),
        ({"kind": "01"}, "1-!", "02FFFFFFF6"),
        ({"kind": "02"}, "1!", "010A34"),
        ({"kind": "03"}, "1!", "01120A"),
        ({"kind": "04"}, "1!", "04000000000000000A"),
        ({"rest": "FF 00000032 00000064"}, "4.9!", None),
        ({"rest": "FF 00000032 00000064"}, "5!", "010032"),
        ({"rest": "FF 00000032 00000064"}, "10!", "010064"),
        ({"rest": "FF 00000032 00000064"}, "10.1!", None),
        ({"rest": "00 00000032 00000064"}, "4.9!", "010031"),
    ],
)
def test_what_a_number_entry_stores(options, chars, data):
    screen = opened(number(**options), before=["1000 1234"])
    assert typed(screen, chars) == (["831000" + data] if data else [])
    assert read(screen, 0x1000) == (data or "011234")[2:6] and not screen.pixels().any()


@pytest.mark.parametrize(("look", "shown", "cursor"), [("01 01", "_12", WHITE), ("00 00", "_**", 0)])
def test_how_a_number_entry_shows_what_is_typed(look, shown, cursor):
    under = show("00", "2000 0040 0004 0000 0000 0000 0000 28 01")
    typed(screen := opened(number(look=look), under), "12")
    assert (read_text(screen.pixels(), 40, 4, 3, GREEN), screen.pixels()[4, 64]) == (shown, cursor)


def test_a_number_entry_holds_a_value_while_it_is_open_and_then_turns_the_page():
    screen = opened(number(rest="00 00000000 00000000 5A 1100 0007", to=2), before=["1100 0003"])
    assert (read(screen, 0x1100), screen.page) == ("0007", 0)
    typed(screen, "1!")
    assert (read(screen, 0x1100), screen.page) == ("0003", 2)


def test_keys_can_lie_on_the_same_page():
    screen = opened(number(keyboard="00" + KEYBOARD), buttons=keys(page=0, left=12, top=60))
    assert box(screen.pixels(), BLUE) is None and typed(screen, "7!") == ["831000010046"]


def test_a_keyboard_and_its_pressed_key_are_shown_at_their_place_and_nothing_else_responds():
    screen = opened(number())
    assert box(screen.pixels(), BLUE) == (12, 60, 121, 67)
    screen.touch(17, 61, True)
    assert box(screen.pixels(), RED) == (16, 60, 19, 67)
    screen.touch(17, 61, False)
    for _ in range(2):
        stroke(screen, (110, 90))
    assert (screen.page, typed(screen, "!"), screen.flash.take_problems()) == (0, ["83100001000A"], [])


def test_another_page_closes_a_keyboard():
    screen = opened(number(rest="00 00000000 00000000 5A 1100 0007"))
    after(screen, "0084 5A01 0000")
    assert read(screen, 0x1100) == "0000"
    assert typed(screen, "1!") == [] and not screen.pixels().any()


@pytest.mark.parametrize(
    ("part", "char", "uploads"), [("00", "a", ["4161"]), ("01", "1", ["3134"]), ("00", "?", [])]
)
def test_a_menu(part, char, uploads):
    screen = opened(menu(part), before=["1000 1234"])
    assert typed(screen, char + "2") == ["83100001" + word for word in uploads]


def test_a_menu_dims_the_page_and_covers_all_but_5f_records():
    white = [
        show("00", f"2000 {at} 0000 0000 0003 0003 28 01") for at in ("0000 0000", "0010 003C", "0020 003C")
    ]
    pixels = opened(menu(translucency="80"), *white[:2], b"\x5f" + white[2][1:]).pixels()
    assert (pixels[0, 0], pixels[60, 16], pixels[60, 32]) == (0x7BEF, BLUE, WHITE)


@pytest.mark.parametrize(
    ("edits", "chars", "data"),
    [
        ("00", "12!", "023132FFFF"),
        ("00", "123456!", "0331323334FFFF"),
        ("01", "1!", "03484931FFFFFF"),
        ("01", "[[#]1!", "024931FFFF"),
        ("01", "[<[<!", "0249FFFFFF"),
        ("00", "^a^a!", "024161FFFF"),
        ("00", "^1!", "0231FFFFFF"),
        ("01", "1x", None),
    ],
)
def test_what_a_text_entry_stores(edits, chars, data):
    screen = opened(text(edits), before=["1001 4849 FFFF"])
    assert typed(screen, chars) == (["831001" + data] if data else []) and read(screen, 0x1000) == "0000"


@pytest.mark.parametrize(
    ("options", "lines", "cursor"),
    [
        ({}, ["123", "_"], (32, 4)),
        ({"stars": "01"}, ["***", "_"], (32, 4)),
        ({"end": "0019 003F"}, ["12_", "3"], (16, 20)),
    ],
)
def test_how_a_text_entry_shows_what_is_typed(options, lines, cursor):
    typed(screen := opened(text(**options)), "123")
    pixels = screen.pixels()
    assert [read_text(pixels, 8, 4, 3, GREEN), read_text(pixels, 8, 20, 1, GREEN)] == lines
    assert box(pixels, WHITE)[:2] == cursor


@pytest.mark.parametrize(
    ("chars", "clock"), [("2612211314159!", "1A0C15010D0E0F00"), ("2612!", "0001010600000000")]
)
def test_a_clock_entry(chars, clock):
    fields = f"FE 0000 00 0070 0004 07E0 00 08 01 01 0001 FE 0002 0028 006F 002F {SHOWN_AT}"
    typed(screen := opened(touch(FIELD, "FE04", fields)), chars)
    assert read(screen, 0x10, 4) == clock


def module():
    """30 × 10 and white, with the keys 1, enter and cancel."""
    buttons = b"".join(
        struct.pack(">5H", 10 * n, 0, 10 * n + 9, 9, code) for n, code in enumerate((0x31, 0xF1, 0xF0))
    )
    head = bytes(0x30) + struct.pack(">HHB", 0x60, 0x40, 3)
    return head.ljust(0x40, b"\0") + buttons.ljust(0x20, b"\0") + icl({0: jpeg("white", (30, 10))})[20:]


WITH_MODULE = number(keyboard="0F 01E8" + "0000" * 4)


def test_a_keyboard_module_brings_its_own_picture_and_keys():
    screen = opened(WITH_MODULE, **{"488.UIC": module()})
    uploads = [stroke(screen, (12, 60)), box(screen.pixels(), WHITE), stroke(screen, (22, 69))]
    assert uploads == [[], (12, 60, 41, 69), ["83100001000A"]] and not screen.flash.take_problems()


def test_the_host_can_give_a_keyboard_its_keys():
    screen = opened(WITH_MODULE)
    after(screen, "00D4 5AA5 0004 AA00 A537", "00D4 5AA5 0004 AA00 A5F1")
    assert read(screen, 0x1000) == "0046"


@pytest.mark.parametrize(
    ("record", "options"),
    [
        (WITH_MODULE, {}),
        (WITH_MODULE, {"488.UIC": module()[:0x70]}),
        (number(), {"buttons": keys("123")}),
        (number(), {"buttons": [touch((2, 90, 9, 95), "00F0", page=1)]}),  # it would lie below the screen
        (number(keyboard="01 0007" + KEYBOARD[4:]), {"buttons": keys(page=7)}),  # that page has no picture
        (number(keyboard="00" + KEYBOARD), {"buttons": []}),
        (menu(), {"buttons": []}),
        (text(), {"buttons": keys("a")}),
    ],
)
def test_no_keyboard_traps_the_finger(record, options):
    screen = opened(record, **options)
    assert stroke(screen, (60, 30)) == [] and not np.any(screen.pixels())
    stroke(screen, (110, 90))
    assert screen.page == 2 and "shows no key that closes it" in screen.flash.take_problems()[-1]
