"""Bytes worked out from the layouts, and the slips of real clients."""

import pytest

from dwin_da.protocol.errors import InputError
from dwin_da.protocol.families.registry import open_family
from support.terminals import decode, emulator_for, play

FAMILY = open_family("t5uic1")
TAIL = " CC 33 C3 3C"
AT, RECT = {"at": (1, 258)}, {"rect": (1, 2, 3, 260)}
INK = {"foreground": 0xFFFF, "background": 0x0841}


@pytest.mark.parametrize(
    ("name", "values", "body"),
    [
        ("handshake", {}, "00"),
        ("clear", {"colour": 0x001F}, "01 001F"),
        (
            "points",
            {"colour": 0xF800, "width": 4, "height": 3, "points": ((8, 9),)},
            "02 F800 04 03 0008 0009",
        ),
        ("polyline", {"colour": 1, "points": ((2, 3), (4, 5))}, "03 0001 0002 0003 0004 0005"),
        ("rectangle", {"style": 2, "colour": 7, **RECT}, "05 02 0007 0001 0002 0003 0104"),
        ("bitmap", {**AT, "width": 9, **INK, "bits": b"\xf0\x80"}, "08 0001 0102 0009 FFFF 0841 F080"),
        (
            "move_area",
            {"fill_gap": True, "towards": 2, "distance": 53, "colour": 7, **RECT},
            "09 82 0035 0007 0001 0002 0003 0104",
        ),
        (
            "text",
            {"paint_background": True, "font": 2, **INK, **AT, "text": "A中"},
            "11 42 FFFF 0841 0001 0102 41 D6D0",
        ),
        (
            "number",
            {"paint_background": True, "signed": True, "decimals": 2, **INK, **AT, "value": -2},
            "14 C1 FFFF 0841 05 02 0001 0102 FFFFFFFE",
        ),
        (
            "number",
            {"right_aligned": True, "leading_zeros": True, "font": 11, **INK, **AT, "value": 1 << 32},
            "14 3B FFFF 0841 05 00 0001 0102 0000000100000000",
        ),
        ("qr_code", {**AT, "scale": 4, "data": b"AB"}, "21 0001 0102 04 4142"),
        ("show_picture", {"slot": 3}, "22 00 03"),
        ("icons", {**AT, "library": 9, "icons": (1, 2)}, "23 0001 0102 89 01 02"),
        (
            "sram_picture",
            {**AT, "opaque": False, "strong_filter": True, "address": 16},
            "24 0001 0102 20 0010",
        ),
        ("load_picture", {"slot": 2}, "25 01 02"),
        ("copy_area", {**RECT, **AT}, "26 0001 0002 0003 0104 0001 0102"),
        (
            "paste_area",
            {"opaque": False, "restore_background": True, **RECT, **AT},
            "27 41 0001 0002 0003 0104 0001 0102",
        ),
        ("animation", {**AT, "channel": 5, "first_icon": 1, "last_icon": 4}, "28 0001 0102 C5 09 01 04 0A"),
        ("run_animations", {"channels": 0x8001}, "29 8001"),
        ("barcode", {"at": (2, 4), "digits": 12345678901}, "2A 0002 0004 000102030405060708090001"),
        ("backlight", {"level": 0x80}, "30 80"),
        ("write_sram", {"address": 0x7FFF, "data": b"\xaa"}, "31 5A 7FFF AA"),
        ("write_flash", {"address": 2, "data": b"\1\2"}, "31 A5 0002 0102"),
        ("read_sram", {"address": 2, "length": 240}, "32 5A 0002 F0"),
        ("read_flash", {"address": 2, "length": 1}, "32 A5 0002 01"),
        ("store_picture", {"slot": 15}, "33 5A A5 0F"),
        ("direction", {"direction": 1}, "34 5A A5 01"),
        ("uart_rate", {"divisor": 0x88}, "38 0088"),
        ("uart_send", {"data": b"hi"}, "39 6869"),
        ("update", {}, "3D"),
    ],
)
def test_layouts(name, values, body):
    data = bytes.fromhex("AA" + body + TAIL)
    assert FAMILY.encode(FAMILY.commands[name](**values)) == data
    (frame,) = decode(FAMILY.decoder(), data)
    assert frame.is_a(name)
    assert {key: frame[key] for key in values} == values


@pytest.mark.parametrize(
    ("name", "values", "words"),
    [
        ("number", {**INK, **AT, "value": -1}, "signed"),
        ("number", {**INK, **AT, "value": 1 << 63, "signed": True}, "must be from"),
        ("number", {**INK, **AT, "value": 1, "whole_digits": 15, "decimals": 6}, "at most 20"),
        ("bitmap", {**AT, "width": 9, **INK, "bits": b"abc"}, "multiple of 2"),
        ("qr_code", {**AT, "data": bytes(155)}, "at most 154"),
        ("barcode", {**AT, "digits": 1}, "even"),
        ("write_flash", {"address": 0x3FFF, "data": b"ab"}, "0x3FFF"),
        ("read_sram", {"address": 0x7FFF, "length": 2}, "0x7FFF"),
        ("store_picture", {"slot": 16}, "0 to 15"),
        ("animation", {**AT, "first_icon": 2, "last_icon": 1}, "first icon"),
        ("text", {**INK, **AT, "text": "國"}, "GB2312"),
    ],
)
def test_refusals(name, values, words):
    with pytest.raises(InputError, match=words):
        FAMILY.commands[name](**values)


@pytest.mark.parametrize(
    ("data", "malformed", "remark"),
    [
        ("00", True, "skips to the next AA"),
        ("AA 02 01 01 0010 0020", True, "colour seems to be missing"),
        ("AA 28 0001", True, "command 29"),
        ("AA 70 0000 0000 0000", True, "DACAI"),
        ("AA 14 A1 FFFF 0000 02 00 0000 0000 0000000000000064", False, "more than 2 whole digits"),
        ("AA 05 01 FFFF 0000 0000 01E0 0110", False, "off the 480×272 screen"),
        ("AA 09 82 0035 0000 0000 001F 0110 015D", False, "off the 480×272 screen"),
        ("AA 03 FFFF 0010 0052 0100 0053", False, "slopes by one pixel"),
        ("AA 11 01 FFFF 0000 0000 0000 E4B8AD", False, "“中” was sent as UTF-8"),
        ("AA 11 01 FFFF 0000 0000 0000", False, "text is empty"),
        ("AA 22 00 03", False, "slot 3 is empty"),
        ("AA 27 81 0000 0000 0010 0010 0000 0000", False, "area 1 holds no known picture"),
        ("AA 31 5A 0000" + "00" * 250, False, "253 data bytes"),
        ("AA 21 0000 0000 01" + "41" * 155, False, "at most 154"),
        ("AA 00 BF40", True, "option “crc”"),
    ],
)
def test_slips_get_a_remark_and_drawing_goes_on(data, malformed, remark):
    emulator = emulator_for("t5uic1")
    slip, clear = play(emulator, data + TAIL + "AA 01 07E0" + TAIL)
    assert (slip.error is not None) == malformed
    assert remark in slip.words()
    assert clear.is_a("clear")
    assert (emulator.pixels() == 0x07E0).all()


@pytest.mark.parametrize(
    ("data", "name"),
    [
        ("AA 00 4F4B" + TAIL, "handshake"),
        ("AA 31 A5 4F4B" + TAIL, "flash_written"),
        ("A5 4F4B", "flash_written"),
        ("AA 33 4F4B" + TAIL, "picture_stored"),
        ("AA 33 A5 4F4B" + TAIL, "picture_stored"),
        ("AA 34 A5 4F4B" + TAIL, "direction_set"),
        ("AA 32 5A 0000 04" + TAIL + TAIL, "sram"),
        ("AA 3A 04" + TAIL + TAIL, "uart_received"),
        ("AA FF 01" + TAIL, "crc_failed"),
    ],
)
def test_replies_a_byte_at_a_time(data, name):
    decoder = FAMILY.reply_decoder()
    (frame,) = [frame for byte in bytes.fromhex(data) for frame in decoder.feed(bytes([byte]))]
    assert frame.is_a(name)


def test_the_log_gives_the_subject_first_and_only_the_flags_that_are_on():
    (frame,) = decode(FAMILY.decoder(), "AA 23 0001 0002 89 05" + TAIL)
    assert frame.words() == "Draw icons: icons 5, at (1, 2), library 9, opaque"


def test_only_its_own_handshake_reply_is_recognised():
    assert FAMILY.recognises(bytes.fromhex("AA 00 4F4B" + TAIL))
    assert FAMILY.recognises(open_family("t5uic1", {"crc": 1}).wrap(b"\0OK"))
    assert not FAMILY.recognises(FAMILY.wrap(b"\0OK_V2.0\0\7\0\0\0"))
    assert not FAMILY.recognises(FAMILY.hello())


def test_a_wrong_crc_is_answered_and_not_executed():
    emulator = emulator_for("t5uic1", crc=1)
    good, bad = play(emulator, "AA 00 BF40" + TAIL, "AA 01 FFFF 0000" + TAIL)  # MODBUS of 00 is 0x40BF
    assert good.is_a("handshake")
    assert "Wrong CRC" in bad.error
    replies = decode(emulator.family.reply_decoder(), b"".join(emulator.take_output()))
    assert [(frame.name, frame.error) for frame in replies] == [("handshake", None), ("crc_failed", None)]
    assert not emulator.pixels().any()
