"""Plans are run on a strict interpreter of their own, written from the guide and not from the emulator."""

import itertools

import numpy as np
import pytest

from dwin_da.protocol.families.hmi.planner import pixel_frames, plan_pictures
from dwin_da.protocol.families.hmi.planner.spans import choose_spans
from support.pages import flat_pages, interface_pages, noise, photograph
from support.slow_terminal import StrictScreen

TAIL = bytes.fromhex("CC33C33C")
AWKWARD = [0xCC33, 0xC33C, 0x00CC, 0x33C3, 0x3C00, 0xAACC, 0x3CAA]


def download(pictures, previous=None, seed=0):
    """Check a whole plan, and return the bytes that each picture took, in the order given."""
    terminal = StrictScreen(pictures[0][1].shape, seed, previous)
    originals = [pixels.copy() for _, pixels in pictures]
    sizes = {}
    for index, frames, _ in plan_pictures(pictures, previous):
        assert index not in sizes
        terminal.scramble_palette()
        for frame in frames:
            terminal.run(frame)
        assert np.array_equal(terminal.screen, originals[index])
        if pictures[index][0] is not None:
            terminal.flash[pictures[index][0]] = terminal.screen.copy()
        sizes[index] = sum(map(len, frames))
    expected = {**(previous or {}), **{slot: pixels for slot, pixels in pictures if slot is not None}}
    assert terminal.flash.keys() == expected.keys()
    assert all(np.array_equal(terminal.flash[slot], pixels) for slot, pixels in expected.items())
    return [sizes[index] for index in range(len(pictures))]


def raw_size(picture):
    return 2 * picture.size + 9 * len(picture) * -(-picture.shape[1] // 124)


def scribble(rng, shape, earlier):
    """Fills, specks, noise and pieces of earlier pictures, rich in colours that spell the tail."""
    colours = np.array([*AWKWARD, *rng.integers(0, 1 << 16, 3)], np.uint16)
    fresh = not earlier or rng.random() < 0.4
    picture = np.full(shape, rng.choice(colours)) if fresh else earlier[rng.integers(len(earlier))].copy()
    for _ in range(rng.integers(8)):
        height, width = (rng.integers(1, side + 1) for side in shape)
        y, x, y2, x2 = (rng.integers(room + 1) for room in (shape[0] - height, shape[1] - width) * 2)
        part = picture[y : y + height, x : x + width]
        kind = rng.integers(5)
        if kind == 0:
            part[:] = rng.choice(colours, part.shape)
        elif kind == 1:
            part[:] = rng.integers(0, 1 << 16, part.shape)
        elif kind == 2:
            part[rng.random(part.shape) < rng.random()] = rng.choice(colours)
        elif kind == 3 and earlier:
            part[:] = earlier[rng.integers(len(earlier))][y2 : y2 + height, x2 : x2 + width]
        else:
            part[:] = rng.choice(colours)
    return picture


@pytest.mark.parametrize("seed", range(60))
def test_any_sequence_arrives_exactly(seed):
    rng = np.random.default_rng(seed)
    shape = tuple(rng.integers(1, 9 if seed % 4 == 0 else 70, 2))
    made = []
    for _ in range(9):
        made.append(scribble(rng, shape, made))
    slots = [None, 0, 1, 2, 0xCC, 255, 256, 0xCC33]
    previous = {1: made[0], 256: made[1], 7: made[2]} if seed % 2 else None
    pictures = [(slots[rng.integers(len(slots))], made[i]) for i in rng.integers(len(made), size=8)]
    sizes = download(pictures, previous, seed)
    plain = [sum(map(len, pixel_frames(0, pixels.ravel(), shape[1]))) for _, pixels in pictures]
    assert all(size <= 1.01 * limit for size, limit in zip(sizes, plain, strict=True))


@pytest.mark.parametrize("make", [interface_pages, flat_pages])
def test_interface_pages_shrink_tenfold(make):
    pages = make(9)
    assert 10 * sum(download(list(enumerate(pages)))) < 9 * raw_size(pages[0])


@pytest.mark.parametrize("make", [noise, photograph])
def test_pictures_without_structure_stay_within_one_per_cent_of_raw(make):
    pictures = [make(160, 120, seed) for seed in range(2)]
    assert max(download(list(enumerate(pictures)))) <= 1.01 * raw_size(pictures[0])


def with_button(x, y, seed=0):
    picture = np.full((272, 480), 0x1234, np.uint16)
    picture[y : y + 40, x : x + 90] = noise(90, 40, seed)
    return picture


def test_a_moved_button_is_copied():
    assert min(download([(0, with_button(10, 20)), (1, with_button(301, 203))])) < 60


def test_changes_only_copies_from_the_slot_being_replaced():
    assert download([(4, with_button(13, 27))], {4: with_button(10, 20)})[0] < 120


def test_an_unchanged_picture_is_only_shown():
    [plan] = plan_pictures([(4, noise())], {4: noise()})
    assert plan.frames == [bytes.fromhex("AA7004") + TAIL]


def test_parts_come_from_several_pages():
    first, second = with_button(10, 20, 1), with_button(200, 100, 2)
    assert download([(0, first), (1, second), (2, np.where(first == 0x1234, second, first))])[2] < 60


def test_an_overwritten_or_unsaved_picture_is_no_source():
    button, other = with_button(10, 20), with_button(10, 20, 1)
    assert download([(0, button), (0, other), (None, with_button(50, 60))])[2] > 7200
    assert download([(None, button), (None, other), (None, button)])[2] > 7200


def test_previous_pictures_of_another_size_are_ignored():
    assert download([(0, noise(20, 20))], {0: noise(30, 30)}) == [raw_size(noise(20, 20))]


def test_the_two_colours_that_spell_the_tail_never_share_a_palette():
    for back, fore in ((0xCC33, 0xC33C), (0xC33C, 0xCC33)):
        picture = np.full((50, 50), back, np.uint16)
        picture[10:20, 10:20] = fore
        assert download([(0, picture)])[0] < 60


def test_large_nested_fills_stay_cheap():
    picture = np.zeros((272, 480), np.uint16)
    for step in range(20):
        picture[4 * step : 272 - 4 * step, 4 * step : 480 - 4 * step] = step
    assert download([(0, picture)])[0] < 1000


def test_a_fill_runs_under_the_detail_on_top_of_it():
    picture = np.zeros((100, 100), np.uint16)
    picture[20:60, 20:60] = 1
    picture[22:58:4, 22:58:4] = 2
    # A palette and a clear; a palette and one fill; 81 points in two frames.
    assert download([(0, picture)])[0] <= (10 + 6) + (10 + 14) + (81 * 4 + 2 * 6)


@pytest.mark.parametrize("seed", range(20))
def test_spans_are_the_cheapest_choice(seed):
    rng = np.random.default_rng(seed)
    lengths, prices = rng.integers(1, 4, 9), rng.integers(0, 14, 9).astype(float)
    starts = np.cumsum(lengths + rng.integers(0, 7, 9)) - lengths
    gaps = starts - np.append(-100, (starts + lengths)[:-1])

    def cost(inside):
        opening = [min(9, 2 * gap) if i and inside[i - 1] else 9 for i, gap in enumerate(gaps)]
        return np.where(inside, opening + 2 * lengths, prices).sum()

    chosen, firsts, ends = choose_spans(starts, lengths, prices)
    paid = prices[~chosen].sum() + (9 + 2 * (ends - firsts)).sum()
    assert paid == min(map(cost, itertools.product((False, True), repeat=9)))


def test_views_and_read_only_arrays_are_accepted():
    picture = interface_pages(1, 120, 90)[0].T
    picture.flags.writeable = False
    assert download([(0, picture), (1, picture[::-1])])[0] < raw_size(picture)


def test_nothing_to_send():
    assert list(plan_pictures([])) == []


def test_pixel_frames_hold_124_pixels_each():
    frames = pixel_frames(0x012345, np.full(125, 0xF800, np.uint16), 480)
    assert frames == [
        bytes.fromhex("AA72 012345" + "F800" * 124) + TAIL,
        bytes.fromhex("AA72 0123C1 F800") + TAIL,
    ]


@pytest.mark.parametrize("address", [0, 0xC8, 0xCC, 0xCC33 - 124, 0xCC31, 0xCC32, 0xCC33, 0x1CC32])
def test_pixel_frames_never_spell_the_tail(address):
    rng = np.random.default_rng(address)
    terminal = StrictScreen((272, 480))
    for _ in range(150):
        pixels = rng.choice(AWKWARD[:5], rng.integers(1, 140)).astype(np.uint16)
        expected = terminal.screen.flatten()
        expected[address : address + len(pixels)] = pixels
        for frame in pixel_frames(address, pixels, 480):
            terminal.run(frame)
        assert np.array_equal(terminal.screen.ravel(), expected)


def test_the_pixel_that_no_72_frame_can_carry():
    picture = noise()
    picture.ravel()[0xCC32:0xCC34] = 0xCC33, 0xC33C
    assert download([(0, picture)])[0] <= 1.01 * raw_size(picture)


def test_each_row_starts_a_new_frame():
    frames = pixel_frames(478, np.full(4, 0xF800, np.uint16), 480)
    assert frames == [bytes.fromhex(f"AA72 {at} F800 F800") + TAIL for at in ("0001DE", "0001E0")]


def channels(pixels):
    return np.stack([pixels >> 11, pixels >> 5 & 63, pixels & 31]).astype(int)


def shaded(rng, shape, earlier):
    """A gradient with grain and flat boxes, or an earlier picture with every shade moved a little."""
    y, x = np.indices(shape)
    levels = channels(earlier[-1]) if earlier and rng.random() < 0.6 else np.stack([x // 3, y, (x + y) // 5])
    levels = np.clip(levels + rng.integers(-1, 2, levels.shape) * (rng.random(shape) < rng.random()), 0, 31)
    picture = (levels[0] << 11 | levels[1] << 5 | levels[2]).astype(np.uint16)
    for _ in range(3):
        top, left = rng.integers(shape[0]), rng.integers(shape[1])
        picture[top : top + 20, left : left + 30] = picture[top, left]
    return picture


@pytest.mark.parametrize("seed", range(12))
def test_near_lossless_pixels_stay_in_range_through_any_chain_of_copies(seed):
    rng, shape, made = np.random.default_rng(seed), (40, 64), []
    for _ in range(8):
        made.append((scribble if seed % 4 == 0 else shaded)(rng, shape, made))
    terminal = StrictScreen(shape, seed)
    for index, frames, _ in plan_pictures(list(enumerate(made)), None, near_lossless=True):
        for frame in frames:
            terminal.run(frame)
        terminal.flash[index] = terminal.screen.copy()
        error = abs(channels(terminal.screen) - channels(made[index]))
        assert (error.max(axis=(1, 2)) <= (1, 2, 1)).all()
        around = np.lib.stride_tricks.sliding_window_view(np.pad(made[index], 1, "edge"), (3, 3))
        assert not error[:, around.min(axis=(2, 3)) == around.max(axis=(2, 3))].any()
        assert np.mean((error.T * (255 / 31, 255 / 63, 255 / 31)) ** 2) <= 1.06 * 255**2 / 10**3.5


def test_near_lossless_makes_a_grainy_page_far_cheaper():
    picture = np.full((272, 480), 0x8410, np.uint16)
    picture[:60] += (np.random.default_rng(0).integers(0, 2, (60, 480)) << 5).astype(np.uint16)
    exact, near = (
        sum(map(len, next(plan_pictures([(0, picture)], None, on)).frames)) for on in (False, True)
    )
    assert near * 10 < exact
