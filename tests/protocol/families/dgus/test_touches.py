"""Each touch control, from records spelled out as in the T5L guide, section 7.2."""

import numpy as np
import pytest

from dwin_da.app.api import connect
from dwin_da.protocol.families.registry import open_family
from support.dgus import pages, touch, write_card
from support.program import emulating
from support.terminals import needs_pty

AREA = 0, 0, 31, 31
# Page 1 is a keyboard of keys four pixels wide, from y = 40. It is shown 24 pixels higher.
CODES = {
    **{char: f"00{ord(char):02X}" for char in "12.-"},
    "a": "4161",
    "<": "00F2",
    "^": "00F4",
    "!": "00F1",
    "x": "00F0",
}
KEYS = b"".join(touch((4 * n, 40, 4 * n + 3, 47), code, page=1) for n, code in enumerate(CODES.values()))
KEYBOARD = "0001 0000 0028 003F 002F"


def running(*records, flags=0x38):
    family = open_family("dgus:64x48")
    files = {
        "13.bin": b"".join(records) + KEYS + b"\xff\xff",
        "32.icl": pages("black", "blue", "red"),
        "T5LCFG.CFG": b"T5LC1" + bytes([flags]) + bytes.fromhex("00 00 20 28 001C 64 0A 0064"),
    }
    return family.emulator(family.flash_from(family.open_card(files)))


def stroke(screen, *points, hold=0):
    for point in points:
        screen.touch(*point, True)
    screen.advance(hold)
    screen.touch(*points[-1], False)
    return [data[3:].hex().upper() for data in screen.take_output()]


def typed(screen, keys):
    stroke(screen, (5, 5))
    return [upload for key in keys for upload in stroke(screen, (4 * list(CODES).index(key) + 1, 18))]


def test_a_button_shows_its_pressed_picture_and_turns_the_page_on_release_without_a_word():
    screen = running(touch((8, 8, 15, 15), "0000", to=1, pressed=2))
    screen.touch(9, 9, True)
    red = screen.pixels() >> 11 > 28
    assert red[8:16, 8:16].all() and red.sum() == 64 and screen.page == 0
    assert stroke(screen, (9, 9)) == [] and screen.page == 1


@pytest.mark.parametrize(
    ("code", "rest", "start", "uploads"),
    [
        ("FE05", "FE 1001 00 000A", "0000", ["000A"]),
        ("FD05", "FE 1001 00 000A", "0000", []),
        ("FE05", "FE 1001 01 000A", "1234", ["0A34"]),
        ("FE05", "FE 1001 13 0001", "0001", ["0009"]),
        ("FE02", "FE 1001 00 01 00 0005 0000 0064 01", "0062", ["0064"]),
        ("FE02", "FE 1001 00 01 01 0005 0002 0064 01", "0064", ["0002"]),
        ("FE02", "FE 1001 00 00 00 0005 FFF6 0064 01", "0001", ["FFFC"]),
        ("FE0D", "FE 1001 04 02", "00FF", ["00EF"]),
        ("FE0D", "FE 1001 00 03", "0000", ["0001", "0000"]),
        (
            "FE08",
            "FE 01 1001 1001 00 02 00 00 0000 0000 00 00 FE 01 1001 1001 00 02",
            "0007",
            ["0007", "0007"],
        ),
    ],
)
def test_a_tap(code, rest, start, uploads):
    screen = running(touch(AREA, code, rest))
    screen.ram.write(0x1001, bytes.fromhex(start))
    assert stroke(screen, (5, 5)) == ["83100101" + word for word in uploads]
    assert screen.memory(0x1001, 1).hex().upper() == (uploads or ["000A"])[-1]


def test_nothing_goes_up_with_uploads_off_and_the_touch_that_ends_standby_does_nothing_else():
    key = touch(AREA, "FE05", "FE 1001 00 000A")
    assert stroke(running(key, flags=0x28), (5, 5)) == []
    screen = running(key, flags=0x3C)
    screen.advance(1.1)
    assert screen.brightness == 0.1
    assert (stroke(screen, (5, 5)), screen.brightness, stroke(screen, (5, 5))) == ([], 1, ["83100101000A"])


def test_an_increment_repeats_while_held():
    uploads = stroke(running(touch(AREA, "FE02", "FE 1001 00 01 00 0001 0000 0064 00")), (5, 5), hold=0.75)
    assert [upload[-1] for upload in uploads] == list("1234")


def test_drag_dial_and_swipes():
    drag = running(touch(AREA, "FE03", "FE 1001 00 000A 0000 0014 001F 0000 0064"))
    assert [upload[-4:] for upload in stroke(drag, (2, 5), (15, 5), (31, 5))] == ["0000", "0032", "0064"]
    dial = running(touch(AREA, "FE09", "FE 1001 00 0010 0010 0002 0010 0000 0000 FE 0168 0064"))
    assert stroke(dial, (26, 16)) == ["831001010032"]
    assert stroke(running(touch(AREA, "FE0A", "FE 1001 00 05")), (25, 5), (4, 5)) == ["83100201FF04"]
    swipe = running(touch(AREA, "FE0B", "FE 0001 0002 0000 002F 05 000A 01"))
    assert (stroke(swipe, (20, 5), (15, 5)), stroke(swipe, (25, 5), (4, 5)), swipe.page) == (
        [],
        ["830014010002"],
        2,
    )


@pytest.mark.parametrize(
    ("kind", "keys", "data"),
    [
        ("00", "12.1!", "010079"),
        ("00", "12<1-!", "01FF92"),
        ("01", "2!", "0200000014"),
        ("05", "1.2!", "023F99999A"),
        ("00", "12x", ""),
        ("00", "222!", ""),  # over its limit of 200.0
    ],
)
def test_number_entry(kind, keys, data):
    rest = (
        f"FE 1001 {kind} 03 01 0030 0000 FFFF 00 08 01 01 FE 01 {KEYBOARD} 0000 0010 FE FF FFFFF000 000007D0"
    )
    screen = running(touch(AREA, "FE00", rest))
    assert typed(screen, keys) == ["831001" + data] * bool(data)
    assert not screen.pixels().any()


def test_a_keyboard_is_pasted_where_its_control_says():
    screen = running(touch(AREA, "FE01", f"FE 1001 00 {KEYBOARD} 0000 FE 0010"))
    assert typed(screen, "") == [] and np.flatnonzero(screen.pixels().any(axis=1)).tolist() == [
        *range(16, 24)
    ]
    assert stroke(screen, (5, 18)) == ["831001010032"]


def test_text_entry_uploads_its_text_and_an_end_mark():
    rest = f"FE 1001 04 00 00 08 10 01 FFFF 0000 0000 55 FE 003F 000F 01 {KEYBOARD} FE 0000 0010"
    screen = running(touch(AREA, "FE06", rest))
    assert typed(screen, "a^a12<!") == ["83100103614131FFFFFF"]
    assert screen.memory(0x1000, 1) == b"\x5a\x03"


@needs_pty
def test_another_process_shows_a_page_writes_a_number_and_hears_the_keypad(tmp_path):
    card = write_card(tmp_path, open_family("dgus").demo_card().write())
    with emulating("dgus", "--pty", "--flash", card) as address, connect(address, "dgus", flash=card) as host:
        host.send("show_page", page=2)
        assert host.send("read_page")["page"] == 2
        host.send("show_page", page=0)
        host.write_variable(0x1000, 21.5)
        assert host.read_variable(0x1000, "int16") == 215
        for at in (350, 100), (240, 120), (170, 195), (240, 195), (290, 230):  # the field, 5 . 0 and OK
            host.send("simulate_touch", at=at)
        upload = host.wait_for("variables", timeout=5)
        assert (upload["address"], upload["data"]) == (0x1001, b"\x00\x32")
