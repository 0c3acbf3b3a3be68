"""The examples of the LR040AR/A manual (4.1 and chapter 5) as bytes and values, and what is refused."""

import random

import pytest

from dwin_da.protocol.errors import InputError
from dwin_da.protocol.families.registry import open_family
from dwin_da.protocol.formats.chunks import Chunk
from dwin_da.protocol.framing.decoder import read_chunks
from support.terminals import decode

FAMILY = open_family("LR040AR/A")
ARC = {"colour": 7, "centre": (0x50, 0x50), "start_angle": 0, "end_angle": 120}
EXAMPLES = [
    ("1B 42 02", "clear", {"colour": 2}),
    ("1B 50 00", "call_page", {"page": 0}),
    ("1B 50 FF", "end_page", {}),
    ("1B 23", "chinese_mode", {}),
    ("B0 A1", "text", {"text": "啊"}),
    ("1B 4D 51", "magnify", {"size": 0x51}),
    ("1B 4D 55 03 02", "magnify_by", {"times_across": 3, "times_down": 2}),
    ("1B 53 04", "delay", {"quarter_seconds": 4}),
    ("1B 58 00", "overwrite", {"overwrite": False}),
    ("1B 58 01", "overwrite", {"overwrite": True}),
    ("1B 31 0000 0000 E0", "start_curve_1", {"at": (0, 0), "colour": 0xE0}),
    ("1B 32 0A00 0000 FF", "start_curve_2", {"at": (10, 0), "colour": 0xFF}),
    ("1B 45 19 26 1A 11 29 80", "curve_steps", {"steps": (0x19, 0x26, 0x1A, 0x11, 0x29)}),
    ("1B 4E 02 01", "aspect", {"aspect_x": 2, "aspect_y": 1}),
    ("1B 59 07 9400 5900 3500", "circle", {"colour": 7, "centre": (0x94, 0x59), "radius": 0x35}),
    ("1B 13 07 3300 3000 0F00", "disc", {"colour": 7, "centre": (0x33, 0x30), "radius": 0x0F}),
    ("1B 13 07 9400 5900 3500", "disc", {"colour": 7, "centre": (0x94, 0x59), "radius": 0x35}),
    ("1B 16 07 5000 5000 2000 0000 7800", "arc", {**ARC, "radius": 0x20}),
    ("1B 17 07 5000 5000 3000 0000 7800", "sector", {**ARC, "radius": 0x30}),
    ("1B 46 FF 0100 7000 4001 7000", "line", {"colour": 255, "start": (1, 112), "end": (320, 112)}),
    ("1B 46 FF 9B00 0000 9B00 E800", "line", {"colour": 255, "start": (155, 0), "end": (155, 232)}),
    ("1B 59 FF 9B00 7400 7100", "circle", {"colour": 255, "centre": (155, 116), "radius": 113}),
    ("1B 5A FF 4400 3000 F300 B900", "rectangle", {"colour": 255, "rect": (68, 48, 243, 185)}),
    ("1B 41 FF 6B00 4E00 D700 9500", "fill_area", {"colour": 255, "rect": (107, 78, 215, 149)}),
    ("1B 0D 03", "new_lines", {"lines": 3}),
    ("1B 43 E0", "foreground", {"foreground": 0xE0}),
    ("C0CA EEA3", "text", {"text": "朗睿"}),
    ("B5E7 D7D3 BFC6 BCBC", "text", {"text": "电子科技"}),
    ("A3C1 A3D2 A3CD A3B0 A3B4 A3B0 31 41 32 42", "text", {"text": "ＡＲＭ０４０1A2B"}),
    # Not examples, but the two layouts whose Y takes one byte.
    ("1B 14 0101 02 0301 04", "invert_area", {"rect": (257, 2, 259, 4)}),
    ("1B 40 1B 02 0101 02 1B00 1B", "polyline", {"colour": 0x1B, "points": ((257, 2), (27, 27))}),
]


@pytest.mark.parametrize(("data", "name", "values"), EXAMPLES)
def test_the_manuals_examples(data, name, values):
    assert FAMILY.encode(FAMILY.commands[name](**values)) == bytes.fromhex(data)
    (frame,) = decode(FAMILY.decoder(), data)
    assert (frame.name, frame.values, frame.problems()) == (name, values, [])


@pytest.mark.parametrize(
    ("name", "values", "words"),
    [
        ("show_picture", {"block": 8}, "Block 8 is reserved"),
        ("store_picture", {"block": 10, "data": bytes(74880)}, "Block 10 is reserved"),
        ("store_bitmap", {"block": 7, "page": 255, "pages": 2, "data": bytes(1024)}, "into block 8"),
        ("store_picture", {"block": 1, "data": b""}, "at least 74880 bytes"),
        ("write_pages", {"page": 255, "pages": 2, "data": bytes(256)}, "past the last one"),
        ("backlight", {"level": 10}, "from 0 to 9, not 10"),
        ("user_font_size", {"width": 12, "height": 12}, "multiple of 8"),
        ("text", {"text": "镕"}, "GB2312 has no character “镕”"),
        ("text", {"text": "a\x1bB"}, "control code 1B"),
    ],
)
def test_what_cannot_be_sent_is_refused_before_a_byte_goes(name, values, words):
    with pytest.raises(InputError, match=words):
        next(FAMILY.exchange(FAMILY.commands[name](**values)))


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("1B 12 0A", "from 0 to 9"),
        ("1B 19 08", "reserved"),
        ("1B 4D 50", "must be one of"),
        ("1B 7A", "Unknown command 1B 7A"),
        ("1B", "Unknown command 1B 1B"),
        ("1B 18 0000 0000 FFFF FFFF", "at most 131072 dots"),
    ],
)
def test_a_bad_command_is_explained_and_the_next_is_found(data, words):
    bad, good = decode(FAMILY.decoder(), data + "1B 42 03")
    assert words in bad.error
    assert good.is_a("clear")


@pytest.mark.parametrize(
    "data", ["1B", "1B 46 FF 01", "1B 18 0000 0000 0200 0200 01", "1B 20 01 00" + "00" * 480]
)
def test_input_that_stops_short_is_malformed(data):
    assert "The input ends" in decode(FAMILY.decoder(), data)[-1].error


def test_input_that_ends_with_the_header_of_long_data_is_malformed():
    decoder = FAMILY.decoder()
    (frame,) = (frame for _, frame in read_chunks([Chunk(b"\x1b\x20\x01\x00", ends_line=True)], decoder))
    assert (frame.name, frame.error) == ("store_picture", "The input ends 74880 bytes before the data does.")
    assert decode(decoder, "1B 42 03")[0].is_a("clear")


def test_long_data_comes_in_pieces_whatever_the_pauses():
    rng = random.Random(3)
    data = bytes(rng.choices(b"\x1b\x42\xff", k=74880))
    stream, decoder, frames = b"\x1b\x20\x01\x00" + data + b"\x1b\x19\x01", FAMILY.decoder(), []
    for start in range(0, len(stream), 101):
        frames += decoder.feed(stream[start : start + 101]) + decoder.pause(60)
        assert len(decoder.buffer) < 256
    assert (frames[0].name, frames[-1].name) == ("store_picture", "show_picture")
    assert b"".join(frame["data"] for frame in frames[1:-1]) == data
    assert frames[1].words() == "Data: 240 bytes, and 74640 to come"


def test_a_pause_does_not_split_a_chinese_character():
    decoder = FAMILY.decoder()
    frames = decoder.feed(b"A\xb0") + decoder.pause(1) + decoder.feed(b"\xa1") + decoder.pause(1)
    assert [frame["text"] for frame in frames] == ["A", "啊"]


def test_the_8_colour_variant_has_a_name_and_an_option():
    for family in open_family("lr040ar-8"), open_family("lr040", {"colours": 8}):
        assert decode(family.decoder(), "1B 42 FC")[0]["colour"] == 4
        with pytest.raises(InputError, match="from 0 to 7"):
            family.commands["clear"](colour=8)
