"""DWIN T5L_TA Instruction Set Development Guide."""

import struct

import numpy as np
import pytest

from dwin_da.app.host.runner import run_job
from dwin_da.protocol.cards.kinds import FONT
from dwin_da.protocol.errors import InputError
from dwin_da.protocol.families.registry import open_family
from dwin_da.protocol.jobs.greeting import Answer, greet
from dwin_da.protocol.screen.flash import Flash
from support.terminals import decode, emulator_for, play, virtual_line

TAIL = " CC33C33C"
CHECKED = open_family("ta:64x48", {"crc": True})


def test_the_guides_crc_example():
    frame = bytes.fromhex("AA 70 00 74 20" + TAIL)
    assert CHECKED.encode(CHECKED.commands["show_picture"](picture=0)) == frame
    assert [(f.name, f.values, f.error) for f in decode(CHECKED.decoder(), frame)] == [
        ("show_picture", {"picture": 0}, None)
    ]


def test_a_wrong_crc_is_reported_and_not_obeyed():
    screen = CHECKED.emulator(Flash())
    [frame] = play(screen, "AA 70 00 20 74" + TAIL)
    assert frame.error == "Wrong CRC: it is 20 74 and should be 74 20."
    assert (screen.pixels() == 0x001F).all()


def test_replies_carry_the_crc_too():
    line = virtual_line(CHECKED)
    reply = run_job(line, CHECKED.handshake())
    assert (
        len(reply.raw) == len(run_job(virtual_line(open_family("ta")), open_family("ta").handshake()).raw) + 2
    )
    assert run_job(line, greet(CHECKED)).answer is Answer.FITS
    assert "Wrong CRC" in decode(CHECKED.reply_decoder(), "AA 73 0001 0002 0000" + TAIL)[0].error


@pytest.mark.parametrize(
    "body", ["53 0000 0000 41", "57 01 0001 0001 01", "72 000000 FFFF", "E2 01", "C1 01 0000 0001"]
)
def test_what_it_dropped_is_unknown(body):
    assert "Unknown command" in decode(open_family("ta").decoder(), "AA" + body + TAIL)[0].error


def test_downloads_are_refused_with_the_reason():
    for need in CHECKED.need_pictures, CHECKED.need_fonts:
        with pytest.raises(InputError, match="SD card"):
            need()


def test_24_bit_palette_and_transition():
    screen = emulator_for("ta:64x48")
    screen.flash.put_picture(300, np.full((48, 64), 7, np.uint16))
    play(
        screen,
        "AA 7D 03 012C" + TAIL,
        "AA 40 FF0000 00FF00" + TAIL,
        "AA 51 0000 0000" + TAIL,
        "AA 50 0001 0000" + TAIL,
    )
    assert screen.pixels()[0, :3].tolist() == [0xF800, 0x07E0, 7]


@pytest.mark.parametrize(("length", "modules"), [(20, 45), (200, 73)])
def test_qr_code(length, modules):
    screen = emulator_for("ta")
    [frame] = play(screen, "AA 96 000A 0014 02" + "41" * length + TAIL)
    assert frame.area == (10, 20, 9 + 2 * modules, 19 + 2 * modules)
    assert screen.pixels()[26, 10:26:2].tolist() == [0, 0xFFFF, 0, 0, 0, 0xFFFF, 0, 0xFFFF]  # across a finder


def test_preset_fonts_have_their_own_slots_and_bit_7_is_unused():
    screen = emulator_for("ta:64x48")
    screen.flash.put(FONT, 23, b"\xff" * 32)
    play(screen, "AA 54 0000 0000 8140" + TAIL, "AA 98 0010 0000 17 02 01 FFFF 0000 8140" + TAIL)
    assert (screen.pixels()[:16, :32] == 0xFFFF).all()


def test_the_buffer_goes_to_a_quarter_of_a_slot():
    screen = emulator_for("ta")
    play(screen, "AA C0 0000 1234" + TAIL, "AA C1 0F 55AA5AA5 20 01" + TAIL)
    assert screen.take_output() == [bytes.fromhex("AA 0F 4B 20 01" + TAIL)]
    assert screen.flash.get(FONT, 0x20)[65535:65538] == b"\xff\x12\x34"


def test_the_touch_file_is_slot_13():
    flash = Flash()
    flash.put(FONT, 13, struct.pack(">9H", 0, 0, 0, 9, 9, 0xFF00, 0xFF00, 0x0102, 0xFFFF))
    screen = emulator_for("ta", flash)
    screen.touch(5, 5, True)
    screen.touch(5, 5, False)
    assert screen.take_output() == [bytes.fromhex("AA 78 0102" + TAIL)]
