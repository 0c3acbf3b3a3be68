"""The fourteen examples of the STN3224-4KP manual (命令详解), and what is refused."""

import pytest

from dwin_da.protocol.errors import InputError
from dwin_da.protocol.families.registry import open_family
from support.terminals import decode

FAMILY = open_family("STN3224-4KP")
WHOLE = dict.fromkeys(["upper_right", "upper_left", "lower_left", "lower_right", "filled"], True)
EXAMPLES = [
    ("reset", {}, "37 7F 32 32"),
    (
        "rectangle",
        {"colour": 0x0C, "at": (0x3D, 0x3B), "width": 0x3D, "height": 0x22, "fill": 1, "fill_colour": 0x0C},
        "38 3043 303344 303342 303344 303232 3031 3043 7F 33 37",
    ),
    (
        "button",
        {"colour": 0x0C, "at": (0x3D, 0x3B), "width": 0x3D, "height": 0x22, "font": 0, "text": "啊太好了"},
        "39 3043 303344 303342 3344 3232 30 B0A1CCABBAC3C1CB 7F 43 46",
    ),
    (
        "ellipse",
        {"colour": 0x30, "radius_x": 0x28, "radius_y": 0x22, "centre": (0x51, 0x33), **WHOLE},
        "3A 3330 3238 3232 303531 303333 3146 7F 43 39",
    ),
    (
        "circle",
        {"colour": 0x30, "radius": 0x28, "centre": (0x51, 0x33), **WHOLE},
        "3B 3330 3238 303531 303333 3146 7F 32 30",
    ),
    (
        "line",
        {"colour": 0x30, "start": (0x51, 0x33), "end": (0x28, 0x22)},
        "3E 3330 303531 303333 303238 303232 7F 44 35",
    ),
    ("point", {"colour": 0x30, "at": (0x51, 0x33)}, "3F 3330 303531 303333 7F 37 31"),
    ("scroll", {"direction": 0, "y_steps": 0, "x_steps": 1}, "40 3031 7F 42 46"),
    (
        "text",
        {"foreground": 0x30, "background": 0x0C, "font": 4, "direction": 0, "transparent": False}
        | {"at": (0x51, 0x33), "text": "啊太好了"},
        "41 3330 3043 3034 303531 303333 B0A1CCABBAC3C1CB 7F 33 30",
    ),
    ("show_picture", {"picture": 2, "at": (0, 0)}, "42 3032 303030 303030 7F 46 35"),
    ("clear", {"colour": 0x30}, "43 3330 7F 39 33"),
    ("move_window", {"x_steps": 1, "y_steps": 1}, "44 3131 7F 46 37"),
    ("run_batch", {"number": 0}, "45 3030 7F 45 42"),
    ("pause", {"quarter_seconds": 1}, "46 3031 7F 44 46"),
]


@pytest.mark.parametrize(("name", "values", "middle"), EXAMPLES, ids=[row[0] for row in EXAMPLES])
def test_the_manuals_examples(name, values, middle):
    packet = bytes.fromhex(f"1B {middle} 0D 0A")
    assert FAMILY.encode(FAMILY.commands[name](**values)) == packet
    (frame,) = decode(FAMILY.decoder(), packet)
    assert (frame.name, frame.values, frame.problems()) == (name, values, [])


@pytest.mark.parametrize(
    ("packet", "words"),
    [
        (b"\x1bC30\x7f94\r\n", "Wrong checksum: it is 39 34 and should be 39 33"),
        (b"\x1bC3093\r\n", "does not end with 7F"),
        (b"\x1bC30", "does not end with 7F"),
        (FAMILY.wrap(b"C40"), "must be from 0 to 63, not 64"),
        (FAMILY.wrap(b"C3f"), "upper-case ASCII hex"),
        (FAMILY.wrap(b"Z"), "Unknown command 5A"),
        (b"hello", "5 stray bytes"),
    ],
)
def test_a_bad_packet_is_explained_and_the_next_is_found(packet, words):
    bad, good = decode(FAMILY.decoder(), packet + b"\x1bC30\x7f93\r\n")
    assert words in bad.error
    assert good.is_a("clear")


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"text": "镕"}, "GB2312 has no character “镕”"),
        ({"text": "中", "font": 0}, "ASCII has no character “中”"),
        ({"text": "a\x7f"}, "holds 7F"),
        ({"at": (1024, 0)}, "from 0 to 1023, not 1024"),
        ({"at": (0, 512)}, "from 0 to 511, not 512"),
    ],
)
def test_what_cannot_be_sent_is_refused(values, words):
    with pytest.raises(InputError, match=words):
        FAMILY.encode(
            FAMILY.commands["text"](**{"foreground": 1, "background": 0, "at": (0, 0), "text": "a"} | values)
        )


def test_management_commands_are_opaque():
    frames = decode(FAMILY.decoder(), b"".join(FAMILY.wrap(bytes([code]) + b"12") for code in b"3456G"))
    assert [(frame.command.opaque, frame["data"]) for frame in frames] == [(True, b"12")] * 5


def test_letters_in_an_echo_are_not_replies():
    decoder, frames = FAMILY.reply_decoder(), []
    for byte in b"\x1bE00\x7fEB\r\nB\x1b\x00O":
        frames += decoder.feed(bytes([byte])) + decoder.pause(0.1)
    assert [frame.name for frame in frames if not frame.error] == ["busy", "done"]


def test_downloads_are_refused_with_the_reason():
    with pytest.raises(InputError, match="not published"):
        FAMILY.need_pictures()
