"""The worked examples of the DMB32240A-01W manual, sections 2.2 and 3."""

import pytest

from dwin_da.protocol.errors import InputError
from dwin_da.protocol.families.registry import FAMILIES, family_class, open_family
from support.terminals import decode

FAMILY = open_family("dmb32240a-01w")
THREE = ((20, 20, 80, 90), (20, 20, 50, 170), (80, 90, 50, 170))
SWITCHES = {"parity": 0, "backlight": 1, "run_power_on_command": 0, "mapped_keys": 0, "mapped_touches": 0}
CHINESE = "AA 54 01 2C 00 03 11 03 16 01 21 03 11 03 16 1A 1A 37 36 2F 34 2A 1E"


@pytest.mark.parametrize(
    ("data", "name", "values"),
    [
        ("AA 00", "handshake", {}),
        ("AA 41 08 0F", "set_spacing", {"x_spacing": 8, "y_spacing": 15}),
        (CHINESE, "text_16", {"at": (300, 0), "text": "１６×１６汉字显示"}),
        (
            "AA 51 00 00 00 01 3F 00 00 00 EF 01 3F EF",
            "points",
            {"points": ((0, 0), (319, 0), (0, 239), (319, 239))},
        ),
        ("AA 56 00 14 14 00 50 5A 00 14 14 00 32 AA 00 50 5A 00 32 AA", "lines", {"lines": THREE}),
        (
            "AA 57 00 9F 77 14 00 9F 77 1E 00 9F 77 28",
            "circles",
            {"circles": ((159, 119, 20), (159, 119, 30), (159, 119, 40))},
        ),
        ("AA 59 00 14 14 00 50 5A 00 14 14 00 32 AA 00 50 5A 00 32 AA", "rectangles", {"rects": THREE}),
        (
            "AA 5C 00 00 00 00 40 40 00 A0 80 00 F0 A0",
            "invert_areas",
            {"rects": ((0, 0, 64, 64), (160, 128, 240, 160))},
        ),
        (
            "AA 60 00 00 00 01 3F 20 08 00 00 D0 01 3F EF 04",
            "rotate_left",
            {"areas": ((0, 0, 319, 32, 8), (0, 208, 319, 239, 4))},
        ),
        ("AA 70 03", "show_picture", {"picture": 3}),
        ("AA 72 00 00 00 80", "write_memory", {"address": 0, "data": b"\x80"}),
        ("AA 5E", "backlight_off", {}),
        ("AA 4F", "buzzer_on", {}),
        ("AA E3 FF 60 14 40 01 B3", "configure", {"baud_word": 0xFF60, "timeout_ticks": 20, **SWITCHES}),
    ],
)
def test_worked_examples(data, name, values):
    assert FAMILY.encode(FAMILY.commands[name](**values)) == bytes.fromhex(data)
    (frame,) = decode(FAMILY.decoder(), data)
    assert (frame.name, frame.values, frame.problems()) == (name, values, [])


def test_ascii_in_chinese_text_goes_as_full_width():
    assert FAMILY.encode(FAMILY.commands["text_16"](at=(300, 0), text="16×16汉字显示")) == bytes.fromhex(
        CHINESE
    )


def test_the_handshake_reply_is_this_familys_alone():
    reply = bytes.fromhex("AA 00 4F 4B 04 03")
    assert decode(FAMILY.reply_decoder(), reply)[0].values == {"year": 4, "month": 3}
    assert [name for name in FAMILIES if family_class(name).recognises(reply)] == ["dmb32240a"]
    assert not FAMILY.recognises(bytes.fromhex("AA 00 4F 4B CC 33 C3 3C"))


def configure(**values):
    form = next(action for action in FAMILY.display_actions if action.title == "Configure")
    return FAMILY.encode(form.messages(values)[0])


def test_the_form_works_out_word_and_checksum():
    assert configure(baud_rate=19200, timeout_ms=5, **SWITCHES) == bytes.fromhex("AA E3 FF 60 14 40 01 B3")
    assert configure() == bytes.fromhex("AA E3 FE C1 0C 78 02 43")


@pytest.mark.parametrize(
    ("baud", "ms", "start"),
    [
        (115200, 1, "FF E5 04"),
        (57600, 1, "FF CB 04"),
        (38400, 2, "FF B0 08"),
        (19200, 2, "FF 60 08"),
        (9600, 3, "FE C1 0C"),
        (4800, 5, "FD 82 14"),
        (2400, 10, "FB 04 28"),
    ],
)
def test_the_table_of_rates(baud, ms, start):
    data = configure(baud_rate=baud, timeout_ms=ms)
    assert data[2:5] == bytes.fromhex(start)
    assert f"({baud} bps)" in decode(FAMILY.decoder(), data)[0].words()


def test_other_baud_words_follow_the_formula():
    assert "(30625 bps)" in decode(FAMILY.decoder(), "AA E3 FF 9C 04 00 01 9F")[0].words()


def test_a_time_out_shorter_than_a_byte_is_refused():
    with pytest.raises(InputError, match="use 10 ms"):
        configure(baud_rate=2400, timeout_ms=3)


def test_parity_follows_its_option():
    assert (FAMILY.parity, open_family("dmb32240a", {"parity": 1}).parity) == ("N", "E")


@pytest.mark.parametrize(
    ("name", "values", "words"),
    [
        ("points", {"points": [(320, 0)]}, "from 0 to 319"),
        ("points", {"points": [(0, 0)] * 84}, "at most 83"),
        ("move_up", {"areas": [(0, 0, 9, 9, 33)]}, "from 0 to 32"),
        ("save_picture", {"picture": 144}, "from 0 to 143"),
        ("text_8", {"at": (0, 0), "text": "汉"}, "ASCII has no character"),
        ("text_16", {"at": (0, 0), "text": "汉" * 125}, "at most 248"),
        ("write_memory", {"address": 0x257F, "data": b"12"}, "past the end"),
    ],
)
def test_refusals(name, values, words):
    with pytest.raises(InputError, match=words):
        FAMILY.commands[name](**values)
