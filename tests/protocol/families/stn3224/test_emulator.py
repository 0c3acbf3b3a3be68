import random

import numpy as np
import pytest
from PIL import Image

from dwin_da.app.disk.flash_folder import FlashFolder
from dwin_da.protocol.families.registry import open_family
from dwin_da.protocol.families.stn3224.batches import BATCH
from dwin_da.protocol.screen.flash import Flash
from support.terminals import play

FAMILY = open_family("stn3224")
RED, GREEN, BLUE = 0xF00, 0x0F0, 0x00F


def packets(*bodies):
    return b"".join(FAMILY.wrap(body.encode("gb2312")) for body in bodies)


def after(*bodies, flash=None):
    emulator = FAMILY.emulator(flash or Flash())
    emulator.notes = " ".join(note for frame in play(emulator, packets(*bodies)) for note in frame.problems())
    return emulator


def bounds(mask):
    ys, xs = np.nonzero(mask)
    return xs.min(), ys.min(), xs.max(), ys.max()


def batches(*files):
    flash = Flash()
    for number, bodies in enumerate(files):
        flash.put(BATCH, number, packets(*bodies))
    return flash


@pytest.mark.parametrize(
    ("body", "colour", "box", "count"),
    [
        ("80C03D03B03D022010C", GREEN, (61, 59, 121, 92), 61 * 34),
        ("90C03D03B3D220啊太好了", GREEN, (63, 61, 119, 90), 57 * 30),
        (":3028220510331F", RED, (41, 17, 121, 85), None),
        (";30280510331F", RED, (41, 11, 121, 91), None),
        (">30051033028022", RED, (40, 34, 81, 51), 42),
        ("?30051033", RED, (81, 51, 81, 51), 1),
        ("C30", RED, (0, 0, 1023, 511), 1024 * 512),
        ("A300C04051033啊太好了", GREEN, (81, 51, 208, 82), None),
    ],
)
def test_the_manuals_examples_draw_where_they_say(body, colour, box, count):
    drawn = after(body).screen.pixels == colour
    assert bounds(drawn) == box
    assert count in (None, drawn.sum())


def test_colours_widen_by_repeating_their_bits():
    assert after("C1B").image()[0, 0].tolist() == [0x55, 0xAA, 0xFF]


def test_a_button_is_lit_from_the_top_left():
    pixels = after("9030000000A0A0").pixels()
    assert pixels[5, :11].tolist() == pixels[:11, 5].tolist() == [0xFFF] * 2 + [BLUE] * 6 + [0x555] * 2 + [0]


@pytest.mark.parametrize(("fill", "inside"), [(0, 0), (1, 64), (2, 16), (3, 24)])
def test_rectangle_fills(fill, inside):
    pixels = after(f"83000000000A00A0{fill}03").pixels()
    assert ((pixels == RED).sum(), (pixels == BLUE).sum()) == (36, inside)


@pytest.mark.parametrize("filled", [0, 0x10])
@pytest.mark.parametrize(
    ("bit", "box"),
    [(1, (50, 40, 60, 50)), (2, (40, 40, 50, 50)), (4, (40, 50, 50, 60)), (8, (50, 50, 60, 60))],
)
def test_quadrants(bit, box, filled):
    pixels = after(f";300A032032{bit | filled:02X}").pixels()
    assert bounds(pixels) == box
    assert bool(pixels[50, 50]) == bool(filled)


SIZES = [(8, 8), (8, 16), (16, 16), (8, 32), (16, 32), (12, 24), (12, 48), (24, 24), (24, 48)]


@pytest.mark.parametrize(("font", "size"), list(enumerate(SIZES)))
def test_font_sizes(font, size):
    assert bounds(after(f"A30030{font}000000A").pixels()) == (0, 0, size[0] - 1, size[1] - 1)
    if font:
        assert bounds(after(f"A30030{font}000000中").pixels()) == (0, 0, 2 * size[0] - 1, size[1] - 1)


@pytest.mark.parametrize(("direction", "x", "y"), [(0, 108, 100), (1, 92, 100), (2, 100, 84), (3, 100, 116)])
def test_the_second_character_follows_the_direction(direction, x, y):
    apart = after("A300301064064A", f"A300301{x:03X}{y:03X}B")
    assert np.array_equal(after(f"A3003{direction}1064064AB").pixels(), apart.pixels())


def test_transparent_text_keeps_what_is_behind():
    assert set(after("C0C", "A300341000000A").pixels().flat) == {RED, GREEN}


def test_each_typed_line_is_a_packet():
    messages = FAMILY.text_actions[0].messages(
        {"at": (5, 6), "text": "a\r\nb", "foreground": 1, "background": 0}
    )
    assert [(m.values["at"], m.values["text"]) for m in messages] == [((5, 6), "a"), ((5, 22), "b")]


@pytest.mark.parametrize(
    ("bodies", "origin"),
    [
        (["D11"], (128, 64)),
        (["@01"], (0, 0)),
        (["@50"], (0, 128)),
        (["@C3", "@81"], (256, 0)),
        (["@08"], (0, 448)),
        (["D11", "7"], (0, 0)),
    ],
)
def test_the_window_moves(bodies, origin):
    assert after(*bodies).window() == origin


def test_the_screen_shows_the_window_and_wraps_round():
    assert bounds(after("?30085046", "D11").pixels()) == (5, 6, 5, 6)
    wrapped = after("?30000000", "D77")
    assert bounds(wrapped.pixels()) == (128, 64, 128, 64)
    assert wrapped.image().shape == (240, 320, 3)


def test_pictures_and_batches_come_from_the_flash_folder(tmp_path):
    Image.new("RGB", (8, 4), (0x11, 0x22, 0x33)).save(tmp_path / "2 logo.bmp")
    (tmp_path / "0 start.BIN").write_bytes(packets("C30", "B02000000"))
    emulator = after("E00", flash=FlashFolder(tmp_path, FAMILY))
    assert bounds(emulator.pixels() == 0x123) == (0, 0, 7, 3)
    assert emulator.take_output() == [b"B", b"O"]
    assert "empty" in after("B02000000").notes
    assert "not in the emulator's flash" in after("E07").notes


def test_a_bad_packet_is_answered_with_e_and_draws_nothing():
    emulator = after()
    play(emulator, b"\x1bC30\x7f94\r\n", packets("C3000"), b"noise", packets("F01"))
    assert emulator.take_output() == [b"E", b"E", b"O"]
    assert not emulator.pixels().any()


def test_it_draws_again_after_noise():
    emulator = after()
    play(emulator, random.Random(1).randbytes(5000), packets("C03"))
    assert (emulator.pixels() == BLUE).all()


def test_waits_take_time_only_where_there_is_time():
    flash = batches(["C30", "F04", "C0C", "F04", "C03"])
    assert after("E00", flash=flash).pixels()[0, 0] == BLUE
    live, seen = after(flash=flash), []
    live.advance(1)
    play(live, packets("E00"))
    for seconds in 0.9, 0.2:
        live.advance(seconds)
        seen.append(live.pixels()[0, 0])
    play(live, packets("?30001000"))
    assert [*seen, *live.pixels()[0, :2]] == [RED, GREEN, BLUE, RED]


def test_batches_nest_and_return():
    emulator = after("E00", flash=batches(["E01", "?30000000"], ["C03"]))
    assert emulator.pixels()[0, :2].tolist() == [RED, BLUE]


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ([["E00"]], "calls itself"),
        ([[f"E{n + 1:02X}"] for n in range(255)], "128 deep"),
        ([[f"E{n + 1:02X}"] * 8 for n in range(20)] + [["C30"]], "was stopped"),
    ],
)
def test_runaway_batches_end(files, words):
    emulator = after("E00", "C03", flash=batches(*files))
    assert words in emulator.notes
    assert (emulator.pixels() == BLUE).all()
