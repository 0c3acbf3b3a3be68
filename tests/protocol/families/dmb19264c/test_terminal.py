"""Bytes and pixels reasoned from the DMB19264C manual, sections 2 and 3."""

import pytest

from dwin_da.protocol.errors import InputError
from dwin_da.protocol.families.registry import open_family
from dwin_da.protocol.screen.flash import Flash
from support.monochrome import block, border, dots
from support.terminals import decode, emulator_for, play

FAMILY = open_family("DMB19264C-01N", {"address": 0x1234})


def after(*bodies):
    emulator = emulator_for("dmb19264c")
    assert not [
        frame.error for frame in play(emulator, *(f"00 00 AA {body}" for body in bodies)) if frame.error
    ]
    return emulator


def test_all_27_commands():
    assert sorted(row.code[0] for row in FAMILY.commands) == [0, *range(0x50, 0x66), 0x70, 0x71, 0x72, 0x80]


@pytest.mark.parametrize(
    ("data", "name", "values"),
    [
        ("12 34 AA 53 01 02 41", "text_8", {"at": (1, 2), "text": "A"}),
        ("12 34 AA 54 01 02 47 58", "text_16", {"at": (1, 2), "text": "瑛"}),
        ("12 34 AA 55 01 02 BF 3F", "line", {"start": (1, 2), "end": (191, 63)}),
        ("12 34 AA 57 05 FF 01", "write_memory", {"address": 0x5FF, "data": b"\x01"}),
        ("12 34 AA 60 AA", "show_picture", {"picture": 170}),
        ("12 34 AA 72 AB CD", "set_address", {"address": 0xABCD}),
        ("12 34 AA 80 02 AA 52", "batch", {"frames": b"\x02\xaa\x52"}),
    ],
)
def test_bytes(data, name, values):
    assert FAMILY.encode(FAMILY.commands[name](**values)) == bytes.fromhex(data)
    (frame,) = decode(FAMILY.decoder(), data)
    assert (frame.address, frame.name, frame.values, frame.problems()) == (0x1234, name, values, [])


def test_refusals():
    with pytest.raises(InputError, match="from 0 to 63"):
        FAMILY.commands["point"](at=(0, 64))
    with pytest.raises(InputError, match="no command to save"):
        FAMILY.pictures.check_slot(0)


@pytest.mark.parametrize(
    ("bodies", "expected"),
    [
        (["51 BF 3F"], {(191, 63)}),
        (["55 00 00 02 02"], {(0, 0), (1, 1), (2, 2)}),
        (["56 05 05 01"], {(4, 5), (6, 5), (5, 4), (5, 6)}),
        (["5D 01 02 08 09"], border(1, 2, 8, 9)),
        (["5B 01 02 08 09", "5A 02 03 07 08"], border(1, 2, 8, 9)),
        (["51 00 00", "5C 00 00 01 00"], {(1, 0)}),
        (["51 01 01", "50 01 01", "55 00 00 20 09", "63 00 00 20 09", "56 20 20 09", "64 20 20 09"], set()),
        (["5D 01 02 08 09", "65 01 02 08 09"], set()),
        (["51 01 01", "52"], set()),
        (["57 00 BF 01 82"], {(191, 0), (0, 9), (0, 15)}),
        (["57 05 FF 80"], {(191, 63)}),
        (["80 04 AA 51 01 01 04 AA 51 02 02"], {(1, 1), (2, 2)}),
    ],
)
def test_dots(bodies, expected):
    assert dots(after(*bodies)) == expected


@pytest.mark.parametrize(
    ("code", "expected"),
    [("5E", {(11, 8)}), ("5F", {(18, 23)}), ("61", {(11, 8), (10, 23)}), ("62", {(19, 8), (18, 23)})],
)
def test_moves_round_y_outward(code, expected):
    # Rows 11 to 17 become 8 to 23; the dots in rows 7 and 24 stay.
    emulator = after("51 0A 08", "51 13 17", "51 0A 07", "51 0A 18", f"{code} 0A 0B 13 11")
    assert dots(emulator) == expected | {(10, 7), (10, 24)}


@pytest.mark.parametrize(
    ("code", "text", "side"), [("53", "41 41", 8), ("70", "47 58 " * 2, 12), ("54", "47 58 " * 2, 16)]
)
def test_text_fills_its_cells_and_wraps(code, text, side):
    body = f"{code} {192 - side:02X} 00 {text}"
    ink, cleared = dots(after(body)), block(0, 0, 191, 63) - dots(after("5B 00 00 BF 3F", body))
    assert ink and cleared
    assert ink | cleared == block(192 - side, 0, 191, side - 1) | block(0, side, side - 1, 2 * side - 1)


def test_buzzer():
    assert after("59").buzzing and not after("59", "58").buzzing


KEY_TABLE = ["0001 0010 0100 1000", "0002 0020 0200 2000", "0004 0040 0400 4000", "0008 0080 0800 8000"]


def test_the_key_table():
    emulator = after()
    for row, line in enumerate(KEY_TABLE):
        for column, code in enumerate(line.split()):
            emulator.key(row, column, True)
            assert not emulator.take_output()
            play(emulator, "00 01 AA 71", "00 01 AA 71")
            emulator.key(row, column, False)
            play(emulator, "00 01 AA 71")
            assert emulator.take_output() == [bytes.fromhex(f"0001 AA71 {k}") for k in (code, code, "0000")]


def obeyed(emulator):
    """Which of a few addresses it answers at."""
    play(emulator, *(f"00 {address:02X} AA 00" for address in range(1, 10)))
    return [int.from_bytes(reply[:2]) for reply in emulator.take_output()]


def test_other_addresses_are_ignored_with_a_remark():
    emulator = emulator_for("dmb19264c", address=5)
    frames = play(
        emulator, "00 05 AA 51 01 01", "00 00 AA 51 02 02", "00 06 AA 51 03 03", "00 06 AA 80 02 AA 52"
    )
    assert dots(emulator) == {(1, 1), (2, 2)}
    assert ["0005" in " ".join(frame.notes) for frame in frames] == [False, False, True, True]
    assert not any(frame.error for frame in frames)


def test_a_new_address_outlasts_a_restart_but_not_a_new_option():
    flash = Flash()
    assert obeyed(emulator_for("dmb19264c", flash)) == [1]
    emulator = emulator_for("dmb19264c", flash, address=5)
    play(emulator, "00 05 AA 72 00 09")
    assert obeyed(emulator) == [9]
    for option, expected in (5, 9), (0, 9), (7, 7), (0, 7), (5, 5):
        assert obeyed(emulator_for("dmb19264c", flash, address=option)) == [expected]


@pytest.mark.parametrize("value", [-1, 65536, "5", None])
def test_an_edited_address_is_passed_over(value):
    flash = Flash()
    flash.put_settings(address=value)
    assert obeyed(emulator_for("dmb19264c", flash)) == [1]
