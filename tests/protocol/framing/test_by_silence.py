"""Frames ended by silence, when the silence is there and when it is not."""

import random

import numpy as np
import pytest

from dwin_da.protocol.errors import InputError
from dwin_da.protocol.families.base.pictures import Page
from dwin_da.protocol.families.registry import open_family
from dwin_da.protocol.screen.flash import Flash
from support.monochrome import dots
from support.random_messages import random_message
from support.terminals import decode, play

LARGE, BUS = open_family("dmb32240a"), open_family("dmb19264c", {"address": 1})
ODD = open_family("dmb19264c", {"address": 0xAA52})  # its address reads as "clear screen"
MISSING = "The pause that should end this frame is missing."


def pieces(decoder, text):
    return [frame.raw.hex(" ").upper() for frame in decode(decoder, text)]


def test_a_frame_ends_at_the_time_out_and_not_before():
    decoder = open_family("dmb32240a", {"timeout_ms": 10}).decoder()
    assert decoder.feed(b"\xaa\x53\0\0\0A") + decoder.pause(0.009) + decoder.feed(b"B") == []
    (frame,) = decoder.pause(0.010)
    assert (frame["text"], frame.notes) == ("AB", ())


@pytest.mark.parametrize("ms", [1, 3, 10, 63])
def test_the_gap_leaves_a_margin(ms):
    assert open_family("dmb32240a", {"timeout_ms": ms}).gap >= ms / 1000 + 0.005


@pytest.mark.parametrize("family", [LARGE, BUS, ODD])
def test_joined_commands_are_split_exactly(family):
    rng = random.Random(5)
    rows = [row for row in family.commands if row.name not in ("write_memory", "batch", "set_power_on")]
    frames = [random_message(rng.choice(rows), rng, family.encode)[1] for _ in range(400)]
    found = decode(family.decoder(), b"".join(frames))
    assert [(frame.raw, frame.error) for frame in found] == [(data, None) for data in frames]
    assert [MISSING in frame.notes for frame in found] == [True] * 399 + [False]


@pytest.mark.parametrize(
    "frames",
    [
        ["AA 80 02 AA 52 08 AA 53 00 00 00 31 32 33", "AA 00"],
        ["AA E6 AA 80 02 AA 52 03 AA 70 01", "AA 52"],
        ["AA 56 00 14 14 00 32 AA 00 50 5A 00 32 AA", "AA 52"],  # Y is AA, and X then starts with 00
        ["AA 72 00 00 00 AA 52 AA 00", "AA 72 00 00 04 AA 5F", "AA 72 00 00 06 01"],
        ["AA 72 00 00 00 AA 52"],
    ],
)
def test_heads_inside_a_frame_do_not_split_it(frames):
    assert pieces(LARGE.decoder(), " ".join(frames)) == frames


@pytest.mark.parametrize("family", [LARGE, BUS, ODD])
@pytest.mark.parametrize(
    "pattern", ["AA", "AA 52", "AA 00", "00 01 AA 52", "AA 72 00 00 05", "00 01 AA 57 00 06", ""]
)
def test_a_raw_picture_stream_splits_whatever_its_pixels(family, pattern):
    width, height = family.size
    size = width * height // 8
    memory = np.frombuffer(
        (bytes.fromhex(pattern) * size or random.Random(1).randbytes(size))[:size], np.uint8
    )
    if family is LARGE:
        pixels = np.unpackbits(memory).reshape(height, width)
    else:
        pixels = np.unpackbits(memory.reshape(8, width), axis=0, bitorder="little")
    painted = family.pictures.paint(Page(pixels.astype(np.uint16)))
    frames = [family.hello(), *painted, *painted, *family.pictures.save(3), family.hello()]
    emulator, stream = family.emulator(Flash()), b"".join(frames)
    found = [frame for at in range(0, len(stream), 100) for frame in emulator.feed(stream[at : at + 100])]
    assert [frame.raw for frame in found + emulator.finish()] == frames
    assert np.array_equal(emulator.pixels(), pixels)


@pytest.mark.parametrize(
    ("family", "addresses", "expected"),
    [
        (LARGE, [41, 81, 121, 0], {(8, 1), (8, 2), (8, 3), (0, 0)}),
        (BUS, [197, 5, 389], {(5, 15), (5, 7), (5, 23)}),
        (ODD, [197, 5, 389], {(5, 15), (5, 7), (5, 23)}),
    ],
)
def test_joined_writes_to_scattered_places_are_split(family, addresses, expected):
    frames = [family.encode(family.commands["write_memory"](address=at, data=b"\x80")) for at in addresses]
    emulator = family.emulator(Flash())
    assert [frame.raw for frame in play(emulator, b"".join(frames * 50))] == frames * 50
    assert dots(emulator) == expected


def test_good_frames_are_found_among_bad_ones():
    assert pieces(LARGE.decoder(), "01 02 03 AA 52") == ["01 02 03", "AA 52"]
    found = decode(LARGE.decoder(), "AA 99 01 AA E3 FF 60 14 40 01 B4 AA 5F")
    assert [frame.error for frame in found] == [
        "Unknown command 99.",
        "Wrong checksum: it is 01B4 and should be 01B3.",
        None,
    ]


def test_a_frame_without_its_address_is_explained():
    assert "two-byte address" in decode(BUS.decoder(), "AA 52")[0].error


@pytest.mark.parametrize("family", [LARGE, BUS])
def test_drawing_works_after_noise(family):
    emulator = family.emulator(Flash())
    point = family.graphics_actions[0].messages({"at": (5, 6)})[0]
    play(emulator, random.Random(3).randbytes(5000), *map(family.encode, [family.commands["clear"](), point]))
    assert dots(emulator) == {(5, 6)}


def test_too_long_a_frame_is_refused_both_ways():
    with pytest.raises(InputError, match="255 bytes"):
        LARGE.wrap(bytes(254))
    (frame,) = decode(LARGE.decoder(), b"\xaa\x53\0\0\0" + b"A" * 300)
    assert (frame.name, frame.values) == ("text_8x12", None)
    assert "305 bytes" in frame.error


@pytest.mark.parametrize(
    ("family", "echo", "reply", "name"),
    [
        (LARGE, "AA 00", "AA 00 4F 4B 04 03", "handshake"),
        (LARGE, "AA 72 00 25 7C AA 71 05 00", "AA 73 00 01 02", "touched"),
        (BUS, "00 01 AA 00", "00 01 AA 00 56 31", "handshake"),
        (BUS, "00 00 AA 00", "00 07 AA 00 56 31", "handshake"),
        (BUS, "00 01 AA 71", "00 01 AA 71 00 01", "keys"),
        (ODD, "AA 52 AA 71", "AA 52 AA 71 AA 52", "keys"),
    ],
)
def test_an_echo_is_never_the_reply(family, echo, reply, name):
    (alone,) = decode(family.reply_decoder(), echo)
    assert alone.error
    first, second = decode(family.reply_decoder(), f"{echo} {reply}")
    assert (first.raw, bool(first.error)) == (bytes.fromhex(echo), True)
    assert second.is_a(name) and second.raw == bytes.fromhex(reply)


def test_an_echo_with_a_glitch_is_no_version():
    assert decode(BUS.reply_decoder(), "00 01 AA 00 FF")[0].error


def test_replies_in_one_read_are_told_apart():
    found = decode(LARGE.reply_decoder(), "AA 71 AA AA 71 01 02 AA 73 00 10 AA AA 73 01 00 02 00 AA 71 07")
    assert [frame.name for frame in found] == ["key", "raw_key", "touched", "raw_touch", "key"]


def test_a_reply_outlasts_an_adapters_latency():
    decoder = LARGE.reply_decoder()
    assert decoder.feed(b"\xaa\x71\x01") + decoder.pause(0.025) + decoder.feed(b"\x02") == []
    assert decoder.pause(0.1)[0]["matrix"] == 0x0102
