"""Every frame printed in the DWIN HMI guide v2.0, in both directions. The section stands beside each."""

import pytest

from dwin_da.protocol.errors import InputError
from dwin_da.protocol.families.registry import open_family
from support.terminals import decode

HMI = open_family("hmi:640x480")
TAIL = " CC 33 C3 3C"
KEYS_IN_ORDER = bytes(range(64))
KEYS_AS_ASCII = b"".join(row + b"\xff" * 4 for row in (b"0123", b"4567", b"89AB", b"CDEF")) + b"\xff" * 32

HOST = [
    ("2.1", "AA 52", "clear", {}),
    (
        "2.1",
        "AA 55 00 00 00 00 B1 B1 BE A9 B5 CF CE C4 BF C6 BC BC",
        "text_32",
        {"at": (0, 0), "text": "北京迪文科技"},
    ),
    ("2.1, 2.2", "AA 54 01 13 01 9C B5 CF CE C4 4F 4B", "text_16", {"at": (275, 412), "text": "迪文OK"}),
    ("2.3", "AA 40 FF FF 00 1F", "set_palette", {"foreground": 0xFFFF, "background": 0x001F}),
    ("3.5", "AA B0 01 54 49 41 4E", "pinyin", {"syllable": "TIAN"}),
    (
        "4.3.1",
        "AA 55 00 14 00 64 57 65 6C 63 6F 6D 65 20 74 6F 20 B5 CF CE C4 BF C6 BC BC",
        "text_32",
        {"at": (20, 100), "text": "Welcome to 迪文科技"},
    ),
    ("4.3.3", "AA 54 00 00 00 00 31 32 37", "text_16", {"at": (0, 0), "text": "127"}),
    (
        "5.1.1",
        "AA 74 00 0A 00 0A 01 36 00 00 00 32 F8 00 00 50 07 E0",
        "curve_column",
        {"x": 10, "top": 10, "bottom": 310, "background": 0, "dots": ((50, 0xF800), (80, 0x07E0))},
    ),
    ("5.1.2", "AA 5A 00 0A 00 0A 00 0D 01 D6", "clear_areas", {"rects": ((10, 10, 13, 470),)}),
    ("5.1.2", "AA 56 00 0A 00 00 00 0D 00 64", "polyline", {"points": ((10, 0), (13, 100))}),
    (
        "5.3",
        "AA 71 0A 00 6C 00 F0 00 D7 01 DF 00 05 00 06",
        "cut_picture",
        {"picture": 10, "rect": (108, 240, 215, 479), "at": (5, 6)},
    ),
    ("5.4", "AA C0 20 78 00 28 00 64 07 E0", "write_buffer", {"address": 0x2078, "words": (40, 100, 0x07E0)}),
    ("5.4", "AA C1 01 20 00 00 A0", "buffer_points", {"address": 0x2000, "count": 160}),
    ("5.5", "AA 70 02", "show_picture", {"picture": 2}),
    ("5.6", "AA 72 00 FA 96 F8 00", "write_pixels", {"address": 64150, "pixels": b"\xf8\x00"}),
    ("6.1", "AA E5 55 AA 5A A5 " + KEYS_IN_ORDER.hex(), "map_keys", {"codes": KEYS_IN_ORDER}),
    ("6.1", "AA E5 55 AA 5A A5 " + KEYS_AS_ASCII.hex(), "map_keys", {"codes": KEYS_AS_ASCII}),
    ("6.2.4", "AA E4 55 AA 5A A5", "calibrate", {}),
    ("6.2.2, 7.1", "AA E0 55 AA 5A A5 02 07 20", "configure", {"panel_id": 2, "baud_code": 7, "flags": 0x20}),
    ("6.3", "AA 90 55 AA 5A A5 01 DE 00 00 31", "write_database", {"address": 0x01DE0000, "data": b"1"}),
    ("6.3", "AA 91 01 DE 00 00 00 00", "read_database", {"address": 0x01DE0000, "length": 0}),
    ("6.5", "AA B0 03 00 7B 00 64 00 7F", "sort", {"words": (123, 100, 127)}),
    ("7.2", "AA 99 00 01 00 02 33 32", "icons", {"icons": ((1, 2, 0x3332),)}),
]
TERMINAL = [
    (
        "3.5",
        "AA B0 01 08 CC EC CC ED CC EE CC EF CC F0 CC F1 CC F2 CC F3",
        "candidates",
        {"count": 8, "text": "天添填田甜恬舔腆"},
    ),
    ("6.1", "AA 71 31", "key", {"code": 0x31}),
    ("6.2.3, appendix 4", "AA 72 00 1F 00 BF", "released", {"at": (31, 191)}),
    ("6.2.2", "AA 73 00 E7 01 84", "touched", {"at": (231, 388)}),
    ("6.3", "AA 90 4F 4B", "written", {}),
    ("6.5", "AA B0 03 00 64 00 7B 00 7F", "sorted", {"words": (100, 123, 127)}),
    ("7.1", "AA 78 00 01", "touch_code", {"code": 1}),
]


@pytest.mark.parametrize(("section", "text", "name", "values"), HOST, ids=[row[2] for row in HOST])
def test_host_frames(section, text, name, values):
    assert HMI.encode(HMI.commands[name](**values)) == bytes.fromhex(text + TAIL)
    [frame] = decode(HMI.decoder(), text + TAIL)
    assert (frame.name, frame.values, frame.problems()) == (name, values, [])


@pytest.mark.parametrize(("section", "text", "name", "values"), TERMINAL, ids=[row[2] for row in TERMINAL])
def test_terminal_frames(section, text, name, values):
    assert HMI.encode_reply(HMI.replies[name](**values)) == bytes.fromhex(text + TAIL)
    [frame] = decode(HMI.reply_decoder(), text + TAIL)
    assert (frame.name, frame.values, frame.problems()) == (name, values, [])


def test_a_picture_number_takes_two_bytes_only_when_it_must():
    assert HMI.commands["show_picture"](picture=300).body == b"\x70\x01\x2c"
    assert decode(HMI.decoder(), "AA 70 00 05" + TAIL)[0]["picture"] == 5
    assert decode(HMI.decoder(), "AA 71 01 2C" + " 00" * 12 + TAIL)[0]["picture"] == 300


@pytest.mark.parametrize("version", [b"5.3", b"\x05.\x03"])
def test_a_handshake_reply_in_either_style(version):
    [frame] = decode(HMI.reply_decoder(), b"\xaa\x00OK_V" + version + bytes.fromhex("02 07 20 00 01" + TAIL))
    assert [frame[name] for name in ("version", "panel_id", "baud_code", "flags")] == ["5.3", 2, 7, 0x20]


@pytest.mark.parametrize(
    ("name", "values", "reason"),
    [
        ("set_palette", {"foreground": 0xCC33, "background": 0xC33C}, "CC 33 C3 3C"),
        ("points", {"points": [(0x00CC, 0x33C3), (0x3C00, 0)]}, "CC 33 C3 3C at byte 3"),
        ("text_16", {"at": (0, 0), "text": "汉" * 118 + "A"}, "at most 236 bytes, not 237"),
        ("text_24", {"at": (0, 0), "text": "镕"}, "GB2312 has no character “镕”"),
        ("text_8", {"at": (0, 0), "text": "é"}, "ASCII has no character “é”"),
        ("text", {"at": (0, 0), "encoding": 5, "foreground": 0, "background": 0, "text": "😀"}, r"U\+1F600"),
        ("text", {"at": (0, 0), "size": 0x16, "foreground": 0, "background": 0, "text": "A"}, "from 0 to 21"),
        ("move_left", {"areas": [(0, 0, 9, 9, 17)]}, "from 1 to 16, not 17"),
        ("set_spacing", {"columns": 128, "rows": 0}, "from 0 to 127"),
        ("fill_areas", {"rects": [(0, 0, 1, 1)] * 32}, "at most 31"),
        ("fill_areas", {"rects": (0, 0, 1, 1)}, "must be a list"),
        ("show_picture", {"number": 1}, "“number” is unknown or missing"),
        ("show_picture", {"picture": 1.5}, "whole number"),
        ("pinyin", {"syllable": "ti4n"}, "capital letters"),
    ],
)
def test_refusals_name_the_cause(name, values, reason):
    with pytest.raises(InputError, match=reason):
        HMI.encode(HMI.commands[name](**values))


@pytest.mark.parametrize(
    ("encoding", "text", "expected"),
    [
        (1, "啊·", "B0 A1 A1 A4"),
        (2, "镕", "E9 46"),
        (3, "中", "A4 A4"),
        (4, "アｱ", "83 41 B1"),
        (5, "A中", "00 41 4E 2D"),
    ],
)
def test_extended_text_in_each_encoding(encoding, text, expected):
    message = HMI.commands["text"](
        at=(1, 2),
        library=0x24,
        paint_background=False,
        encoding=encoding,
        size=2,
        foreground=0xF800,
        background=1,
        text=text,
    )
    assert message.body == bytes.fromhex(f"98 0001 0002 24 8{encoding} 02 F800 0001 {expected}")


@pytest.mark.parametrize(
    ("model", "size", "slots"),
    [
        ("DMT64480S057_01WT", (640, 480), 153),  # guide 6.3
        ("dmt48270s043_01n", (480, 272), 384),  # two blocks each
        ("DMT80480S070_02WT", (800, 480), 128),
        ("DMT32240S057_03WKZ", (640, 480), 153),  # appendix 5 gives this size despite the number
        ("HMI:320X240", (320, 240), 384),
    ],
)
def test_catalogue(model, size, slots):
    family = open_family(model)
    assert (family.size, len(family.pictures.slots)) == (size, slots)


@pytest.mark.parametrize(
    ("model", "reason"),
    [
        ("DMT48270S043", "nearest is DMT48270S043_01N"),
        ("hmi:480", "not a screen size"),
        ("hmi:9999x9999", "4096"),
    ],
)
def test_unknown_models(model, reason):
    with pytest.raises(InputError, match=reason):
        open_family(model)
