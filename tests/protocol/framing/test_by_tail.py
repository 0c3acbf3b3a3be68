import random

import pytest

from dwin_da.protocol.families.registry import open_family
from dwin_da.protocol.formats.crc import crc16_modbus
from support.terminals import decode

HMI = open_family("hmi")
TAIL = " CC33C33C "


def outline(frames):
    return [(frame.offset, frame.name, (frame.error or "").split(":")[0]) for frame in frames]


def test_crc_check_value():
    assert crc16_modbus(b"123456789") == (0x4B37).to_bytes(
        2, "little"
    )  # the catalogued value for CRC-16/MODBUS


@pytest.mark.parametrize(
    ("stream", "expected"),
    [
        ("AA52" + TAIL + "AA5E" + TAIL, [(0, "clear", ""), (6, "backlight_off", "")]),
        ("AA 40 AAAA CC33" + TAIL, [(0, "set_palette", "")]),
        ("0102 AA52" + TAIL, [(0, None, "2 stray bytes outside any frame."), (2, "clear", "")]),
        ("00" + TAIL + "AA00" + TAIL, [(0, None, "Missing head"), (5, "handshake", "")]),
        ("AA 07 AA AA52" + TAIL, [(0, None, "Missing tail"), (3, "clear", "")]),
        (
            "AA52 AA5E AA5F" + TAIL,
            [(0, "clear", "Missing tail"), (2, "backlight_off", "Missing tail"), (4, "backlight_on", "")],
        ),
        ("AA52 CC33C3 AA5E" + TAIL, [(0, "clear", "Missing tail"), (5, "backlight_off", "")]),
        ("AA52" + TAIL + "AA5B 00", [(0, "clear", ""), (6, "fill_areas", "Missing tail")]),
        ("AA 40 FFFF" + TAIL, [(0, "set_palette", "Wrong length")]),
        ("AA 58" + TAIL, [(0, None, "Unknown command 58.")]),
        (
            "5AA5 04 82 00AA52 AA52" + TAIL,
            [(0, None, "This is a DGUS frame (5A A5), which needs a DGUS model."), (7, "clear", "")],
        ),
        ("AA C0 0000" + "1234" * 255 + TAIL, [(0, "write_buffer", "")]),
    ],
)
def test_whole_and_byte_by_byte(stream, expected):
    assert outline(decode(HMI.decoder(), stream)) == expected
    decoder = HMI.decoder()
    frames = [frame for byte in bytes.fromhex(stream) for frame in decoder.feed(bytes([byte]))]
    assert outline(frames + decoder.finish()) == expected


def test_a_database_reply_goes_by_its_length():
    frames = decode(HMI.reply_decoder(), "AA 91 00000000 0006 01" + TAIL + "02" + TAIL + "AA 71 05" + TAIL)
    assert [frame.values for frame in frames] == [
        {"address": 0, "length": 6, "data": bytes.fromhex("01" + TAIL + "02")},
        {"code": 5},
    ]


def test_noise_that_looks_like_a_long_reply_is_given_up_after_a_silence():
    decoder = HMI.reply_decoder()
    assert decoder.feed(bytes.fromhex("AA 91 00000000 FFFF AA 71 05" + TAIL)) == []
    assert decoder.pause(1.5)[-1].values == {"code": 5}


@pytest.mark.parametrize("seed", range(20))
def test_frames_after_noise_are_found(seed):
    rng = random.Random(seed)
    good = bytes.fromhex("AA 5B 0001 0002 0003 0004" + TAIL)
    frames = decode(HMI.decoder(), rng.randbytes(rng.randint(1, 10000)) + good * 3)
    # Noise may open a frame that is free to hold anything, and so cost the first.
    assert [frame.raw for frame in frames[-2:]] == [good, good]
