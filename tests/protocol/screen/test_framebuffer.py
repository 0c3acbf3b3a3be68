import random

import numpy as np

from dwin_da.protocol.palette import MONOCHROME, RGB332, RGB565
from dwin_da.protocol.screen import shapes
from dwin_da.protocol.screen.framebuffer import FrameBuffer


def midpoint_circle(radius):
    x, y, error, dots = 0, radius, 1 - radius, set()
    while x <= y:
        dots |= {(sx * a, sy * b) for a, b in ((x, y), (y, x)) for sx in (1, -1) for sy in (1, -1)}
        x += 1
        if error >= 0:
            y -= 1
            error -= 2 * y
        error += 2 * x + 1
    return dots


def test_circles_are_the_textbook_ones():
    for radius in range(256):
        assert set(zip(*shapes.ellipse(radius, radius), strict=True)) == midpoint_circle(radius), radius


def test_an_ellipse_has_no_gap_for_a_fill_to_leak_through():
    for rx in range(2, 30):
        for ry in range(2, 30):
            screen = FrameBuffer(64, 64)
            screen.ellipse((32, 32), rx, ry, 1)
            screen.flood(32, 32, 2)
            assert screen.pixels[0, 0] == 0, (rx, ry)
            assert screen.pixels[32, 32 + rx] == screen.pixels[32 - ry, 32] == 1


def test_lines_keep_within_half_a_pixel_and_include_both_ends():
    rng = random.Random(0)
    for _ in range(300):
        x0, y0, x1, y1 = (rng.randint(-60, 60) for _ in range(4))
        xs, ys = shapes.line(x0, y0, x1, y1)
        along = np.linspace(0, 1, max(abs(x1 - x0), abs(y1 - y0)) + 1)
        assert np.abs(xs - (x0 + along * (x1 - x0))).max() <= 0.5 + 1e-9
        assert np.abs(ys - (y0 + along * (y1 - y0))).max() <= 0.5 + 1e-9


def test_clipped_drawing_equals_a_cut_from_a_larger_screen():
    rng = random.Random(1)
    small, large = FrameBuffer(20, 20), FrameBuffer(200, 200)
    for colour in range(1, 200):
        x, y, a, b = (rng.randint(-15, 35) for _ in range(4))
        mask = np.random.default_rng(colour).random((9, 7)) > 0.5
        for screen, by in (small, 0), (large, 90):
            start, end = (x + by, y + by), (a + by, b + by)
            match colour % 4:
                case 0:
                    screen.line(start, end, colour)
                case 1:
                    screen.ellipse(start, abs(a), abs(b), colour, filled=colour % 3 == 0)
                case 2:
                    screen.outline(start + end, colour)
                case 3:
                    screen.stamp(*start, mask, colour, None if colour % 3 else 0)
        assert np.array_equal(small.pixels, large.pixels[90:110, 90:110])


def test_colours_widen_by_bit_replication_and_narrow_by_dropping_bits():
    assert RGB565.rgb(0b10000_100000_00001) == (0b10000100, 0b10000010, 0b00001000)
    assert RGB332.rgb(0b101_010_01) == (0b10110110, 0b01001001, 0b01010101)
    assert RGB565.value(7, 7, 255) == 0b00000_000001_11111
    assert [MONOCHROME.value(level, level, level) for level in (127, 128)] == [1, 0]


def test_dither_keeps_exact_colours_and_the_mean_of_others():
    every = np.arange(65536, dtype=np.uint16).reshape(256, 256)
    assert np.array_equal(RGB565.from_rgb(RGB565.to_rgb(every), dither=True), every)
    grey = np.full((16, 16, 3), 100, np.uint8)
    assert abs(RGB332.to_rgb(RGB332.from_rgb(grey, dither=True)).mean() - 100) < 3
