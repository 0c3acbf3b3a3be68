import random

import numpy as np
import pytest

from dwin_da.protocol.cards.kinds import CFG
from dwin_da.protocol.families.t5uic1.storage import DATA, HZK, JPEG, LIBRARY
from dwin_da.protocol.screen.flash import Flash
from support.jpegs import ico, jpeg
from support.terminals import emulator_for, play

WHITE, GREY, BLUE = 0xFFFF, 0x8410, 0x001F
GREY_RGB = 130, 130, 130


def screen(*items, **options):
    flash = Flash()
    for item in items:
        flash.put(*item)
    return emulator_for("t5uic1", flash, **options)


def send(emulator, name, **values):
    (frame,) = emulator.feed(emulator.family.encode(emulator.family.commands[name](**values)))
    return frame


def lit(emulator):
    return {(int(x), int(y)) for y, x in np.argwhere(emulator.pixels())}


def box(x0, y0, x1, y1):
    return {(x, y) for x in range(x0, x1 + 1) for y in range(y0, y1 + 1)}


def corner_picture():
    """White in its top left 16×8, and otherwise black."""
    rgb = np.zeros((272, 480, 3), np.uint8)
    rgb[:8, :16] = 255
    return jpeg(rgb)


def cfg(flags, rest="00 0000 0044 00"):
    return CFG, 0, b"T5C1" + bytes([flags]) + bytes.fromhex(rest)


def test_shapes():
    emulator = screen()
    send(emulator, "points", colour=WHITE, width=2, height=3, points=[(1, 1)])
    send(emulator, "polyline", colour=WHITE, points=[(10, 0), (12, 2), (14, 2)])
    send(emulator, "rectangle", colour=WHITE, rect=(20, 0, 22, 2))
    send(emulator, "bitmap", at=(30, 0), width=9, foreground=WHITE, bits=b"\x80\xff\x40\x00")
    line, bitmap = {(10, 0), (11, 1), (12, 2), (13, 2), (14, 2)}, {(30, 0), (38, 0), (31, 1)}
    assert lit(emulator) == box(1, 1, 2, 3) | line | box(20, 0, 22, 2) - {(21, 1)} | bitmap
    send(emulator, "rectangle", style=2, colour=BLUE, rect=(0, 1, 1, 1))
    assert emulator.pixels()[1, :3].tolist() == [BLUE, 0xFFE0, WHITE]


@pytest.mark.parametrize(
    ("towards", "fill_gap", "expected"),
    [(0, False, {(2, 0)}), (1, False, {(1, 0)}), (2, False, {(0, 2)}), (3, True, {(0, 1)} | box(0, 0, 2, 0))],
)
def test_area_moves(towards, fill_gap, expected):
    emulator = screen()
    send(emulator, "points", colour=WHITE, points=[(0, 0)])
    send(
        emulator, "move_area", towards=towards, fill_gap=fill_gap, distance=1, colour=BLUE, rect=(0, 0, 2, 2)
    )
    assert lit(emulator) == expected


@pytest.mark.parametrize(("font", "width"), list(enumerate([6, 8, 10, 12, 14, 16, 20, 24, 28, 32])))
def test_text_cells(font, width):
    emulator = screen()
    colours = {"foreground": WHITE, "background": BLUE, "paint_background": True}
    send(emulator, "text", font=font, at=(5, 7), text="A中", **colours)
    assert lit(emulator) == box(5, 7, 4 + 3 * width, 6 + 2 * width)
    assert (emulator.pixels() == WHITE).any()


def test_proportional_text_is_narrower():
    values = {"at": (0, 0), "text": "i.i", "font": 5, "foreground": WHITE}
    assert send(screen(), "text", **values).area[2] == 47
    assert send(screen(), "text", proportional=True, **values).area[2] < 40


@pytest.mark.parametrize(
    ("values", "text"),
    [
        ({"value": 58}, "58"),
        ({"value": 58, "right_aligned": True}, " 58"),
        ({"value": 58, "right_aligned": True, "leading_zeros": True}, "058"),
        ({"value": 5, "decimals": 2}, "0.05"),
        ({"value": -125, "decimals": 2, "signed": True, "right_aligned": True}, "-  1.25"),
        ({"value": 7, "signed": True}, "7"),
        ({"value": 1234, "right_aligned": True}, "1234"),
    ],
)
def test_numbers_look_like_their_text(values, text):
    number, twin = screen(), screen()
    common = {"at": (3, 3), "foreground": WHITE, "background": BLUE, "paint_background": True}
    send(number, "number", whole_digits=3, **values, **common)
    send(twin, "text", text=text, **common)
    assert np.array_equal(number.pixels(), twin.pixels())


def test_glyphs_come_from_the_font_file():
    font = bytearray(0x60000)
    font[0xE00 + 0x41 * 40 + 3] = 0x40  # 10×20 "A": second row, tenth dot
    font[0x16A00 + 0x42 * 256] = 0x80  # 32×64 "B": first dot
    font[0x20000 + (15 * 94) * 32] = 0x80  # B0A1 "啊": first dot, doubled at 32×32
    emulator = screen((HZK, 0, bytes(font)))
    for x, size, text in (0, 2, "A"), (50, 9, "B"), (100, 5, "啊"):
        assert not send(emulator, "text", at=(x, 0), font=size, text=text, foreground=WHITE).notes
    assert lit(emulator) == {(9, 1), (50, 0)} | box(100, 0, 101, 1)


def test_qr_code():
    emulator = screen()
    assert send(emulator, "qr_code", at=(10, 10), scale=2, data=b"x" * 154).area == (10, 10, 101, 101)
    finder = emulator.pixels()[17, 11:27:2]  # through the middle of the top left finder pattern
    assert (finder == 0).tolist() == [1, 0, 1, 1, 1, 0, 1, 0]


def test_barcode():
    emulator = screen()
    assert send(emulator, "barcode", at=(0, 0), digits=400638133393).area == (0, 0, 221, 93)
    # 4006381333931: the first digit gives the parities LGLLGG.
    left, right = "0001101 0100111 0101111 0111101 0001001 0110011", "1000010" * 3 + "1110100 1000010 1100110"
    bars = "".join("01"[int(pixel == 0)] for pixel in emulator.pixels()[40, 18:208:2])
    assert bars == f"101 {left} 01010 {right} 101".replace(" ", "")


@pytest.mark.parametrize(
    ("direction", "shape", "corner"),
    [
        (0, (272, 480), (0, 0, 15, 7)),
        (1, (480, 272), (264, 0, 271, 15)),
        (2, (272, 480), (464, 264, 479, 271)),
        (3, (480, 272), (0, 464, 7, 479)),
    ],
)
def test_pictures_and_areas_turn_with_the_direction(direction, shape, corner):
    emulator = screen((JPEG, 1, corner_picture()))
    send(emulator, "load_picture", slot=1)
    assert not lit(emulator)
    send(emulator, "direction", direction=direction)
    assert emulator.take_output() == [bytes.fromhex("AA 34 4F4B CC33C33C")]
    send(emulator, "copy_area", rect=corner, at=(50, 50))
    assert len(lit(emulator)) == 128
    send(emulator, "show_picture", slot=1)
    assert (emulator.pixels().shape, lit(emulator)) == (shape, box(*corner))
    send(emulator, "show_picture", slot=3)
    assert lit(emulator) == box(*corner)


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ({}, [0, 0x1082, WHITE]),
        ({"opaque": False}, [BLUE, 0x1082, WHITE]),
        ({"opaque": False, "strong_filter": True}, [BLUE, BLUE, WHITE]),
        ({"opaque": False, "restore_background": True}, [GREY, 0x1082, WHITE]),
    ],
)
def test_icons_side_by_side_with_paste_flags(flags, expected):
    library = ico({0: jpeg("black"), 1: jpeg((17, 17, 17)), 7: jpeg("white")})
    emulator = screen((LIBRARY, 9, library), (JPEG, 0, jpeg(GREY_RGB, (480, 272))))
    send(emulator, "clear", colour=BLUE)
    assert send(emulator, "icons", at=(0, 0), icons=[0, 1, 7], **flags).area == (0, 0, 47, 15)
    assert emulator.pixels()[0, :48:16].tolist() == expected
    assert "no icon 2" in send(emulator, "icons", at=(0, 0), icons=[2]).words()


def test_animations_run_stop_and_resume():
    emulator = screen((LIBRARY, 9, ico({1: jpeg("white"), 2: jpeg(GREY_RGB), 3: jpeg("black")})))
    animation = {"at": (0, 0), "channel": 2, "first_icon": 1, "last_icon": 3, "delay": 50}

    def after(seconds):
        emulator.advance(seconds)
        return emulator.pixels()[0, 0]

    send(emulator, "animation", **animation)
    assert [after(0.25), after(0.25), after(0.5), after(0.5), after(3000.5)] == [WHITE, GREY, 0, WHITE, GREY]
    send(emulator, "run_animations", channels=0xFFFB)
    assert after(0.5) == GREY
    send(emulator, "animation", restart=False, **animation)
    assert [after(0), after(0.5)] == [GREY, 0]


def write_sram(emulator, address, data):
    for at in range(0, len(data), 128):
        send(emulator, "write_sram", address=address + at, data=data[at : at + 128])


def test_a_thumbnail_from_sram_is_upright():
    emulator = screen(cfg(0x81))
    write_sram(emulator, 256, jpeg("white", (16, 8)))
    assert "not a JPEG" in send(emulator, "sram_picture", at=(0, 0)).words()
    send(emulator, "sram_picture", at=(4, 4), address=256)
    assert lit(emulator) == box(4, 4, 19, 11)


def test_slots_are_shared_by_pictures_and_libraries():
    emulator = screen((LIBRARY, 9, ico({0: jpeg("black")})))
    write_sram(emulator, 0, ico({5: jpeg("white")}))
    assert not send(emulator, "store_picture", slot=4).notes
    send(emulator, "icons", at=(0, 0), library=4, icons=[5])
    assert lit(emulator) == box(0, 0, 15, 15)
    assert "overwrites part of icon library 9" in send(emulator, "store_picture", slot=9).words()
    assert "no icon 0" in send(emulator, "icons", at=(0, 0), icons=[0]).words()


def test_the_data_flash_outlives_a_restart_and_sram_does_not():
    first = screen()
    play(first, "AA 31 A5 0001 1234 CC33C33C", "AA 31 5A 0001 1234 CC33C33C")
    assert first.take_output() == [bytes.fromhex("AA 31 A5 4F4B CC33C33C")]
    second = emulator_for("t5uic1", first.flash)
    play(second, "AA 32 A5 0000 03 CC33C33C", "AA 32 5A 0000 03 CC33C33C", "AA 32 5A 7FFF 02 CC33C33C")
    assert [reply[1:-4].hex() for reply in second.take_output()] == ["32a5000003ff1234", "325a000003000000"]


def test_power_on_follows_the_settings():
    emulator = screen(cfg(0x81), (JPEG, 0, corner_picture()))
    assert (lit(emulator), emulator.baud) == (box(264, 0, 271, 15), 115200)
    dark = screen(cfg(0x40), (JPEG, 0, corner_picture()))
    assert not lit(dark)
    assert "backlight off" in send(dark, "clear", colour=WHITE).words()
    assert not dark.image().any()
    send(dark, "backlight", level=255)
    assert (dark.image() == 255).all()
    assert "t5uic1:320x240" in send(screen(cfg(0, "02 0000 0044 5A")), "update").words()


def test_the_crc_bit_is_followed_even_when_the_card_comes_later():
    emulator = screen()
    emulator.flash.put(*cfg(0x20))
    plain, checked = play(emulator, "AA 01 FFFF CC33C33C", "AA 00 BF40 CC33C33C")
    assert "turns the CRC on" in plain.words()
    assert checked.is_a("handshake")
    assert [reply[:3] for reply in emulator.take_output()] == [b"\xaa\xff\x01", b"\xaa\x00O"]


@pytest.mark.parametrize("seed", range(30))
def test_damaged_files_never_raise(seed):
    rng = random.Random(seed)

    def damaged(data, start=0):
        data = bytearray(data[: rng.choice([None, None, rng.randrange(1, len(data))])])
        for _ in range(rng.randrange(6)):
            data[min(rng.choice([0, start]) + rng.randrange(200), len(data) - 1)] = rng.randrange(256)
        return bytes(data)

    emulator = screen(
        (JPEG, 0, damaged(corner_picture())),
        (LIBRARY, 9, damaged(ico({0: jpeg("red"), 1: jpeg("blue")}), 4096)),
        (HZK, 0, rng.randbytes(rng.randrange(1, 5000))),
        (CFG, 0, damaged(cfg(0x81)[2])),
        (DATA, 0, bytes(rng.choice([3, 20000]))),
        crc=1,
    )
    send(emulator, "show_picture", slot=0)
    send(emulator, "icons", at=(0, 0), icons=[0, 1, 2])
    send(emulator, "read_flash", address=0x3F00, length=9)
    assert "lacks a character" in send(emulator, "text", at=(0, 0), text="A中", foreground=1).words()
    send(emulator, "clear", colour=BLUE)
    assert (emulator.pixels() == BLUE).all()
