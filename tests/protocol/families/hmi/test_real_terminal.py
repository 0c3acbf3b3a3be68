"""Downloads to a terminal that is slow, drops what it cannot hold, and is touched."""

import random
from functools import cache

import numpy as np
import pytest

from dwin_da.app.host.line import Line
from dwin_da.app.host.runner import run_job
from dwin_da.protocol.errors import DwinError
from dwin_da.protocol.families.base.pictures import Options, Page
from dwin_da.protocol.families.registry import open_family
from dwin_da.protocol.steps import Delivered, Notice, Progress
from support.faulty_link import Clock
from support.pages import interface_pages, noise
from support.slow_terminal import SlowTerminal
from support.terminals import picture_job

HMI = open_family("hmi:320x240")
BUTTONS = [(None, 7), (1000, None), (2000, 9)]  # a key code alone, a page alone, and both


@cache
def pages():
    return [Page(pixels, slot, f"page {slot}") for slot, pixels in enumerate(interface_pages(8, 320, 240))]


def download(monkeypatch, pages, baud=115200, options=None, **how):
    """Returns the terminal, the slots reported as saved, every event, and the error if there was one."""
    terminal, events, error = SlowTerminal(pages[0].pixels.shape, Clock(monkeypatch), baud, **how), [], None
    try:
        run_job(Line(HMI, terminal), picture_job(HMI, pages, options), events.append)
    except DwinError as caught:
        error = caught
    terminal.drain()
    return (
        terminal,
        [event.slot for event in events if isinstance(event, Delivered) and event.confirmed],
        events,
        error,
    )


def right(terminal, pages):
    return [page.slot for page in pages if np.array_equal(terminal.glass.flash.get(page.slot), page.pixels)]


def nested_and_dotted():
    """Large fills with many short frames behind them, which is what overruns a buffer."""
    pixels = np.zeros((240, 320), np.uint16)
    for step in range(60):
        pixels[step : 240 - step, step : 320 - step] = 100 * step
    return [Page(pixels, 8, "nested")]


@pytest.mark.parametrize("baud", [9600, 115200, 460800, 921600, 3_000_000])
def test_nothing_is_dropped_at_any_rate(baud, monkeypatch):
    wanted = pages()[:3] + nested_and_dotted()
    terminal, saved, _, error = download(monkeypatch, wanted, baud)
    assert (terminal.dropped, error, terminal.saves) == (0, None, 4)
    assert sorted(saved) == right(terminal, wanted) == [0, 1, 2, 8]


def test_the_simulated_terminal_does_drop_what_is_not_paced(monkeypatch):
    monkeypatch.setattr("dwin_da.protocol.families.hmi.planner.pacing.PIXELS_A_SECOND", 1e12)
    assert download(monkeypatch, nested_and_dotted(), 921600)[0].dropped


@pytest.mark.parametrize("seed", range(8))
def test_after_random_taps_every_slot_is_right(seed, monkeypatch):
    rng = random.Random(seed)
    presses = [
        (rng.uniform(0, 9), rng.choice([0, 0.1, 0.6, 1.8]), (page and page + number, code))
        for number, (page, code) in enumerate(rng.choices(BUTTONS, k=3))
    ]
    terminal, saved, _, error = download(monkeypatch, pages(), presses=presses)
    assert (error, terminal.dropped) == (None, 0)
    assert sorted(saved) == right(terminal, pages()) == list(range(8))


@pytest.mark.parametrize("button", BUTTONS)
def test_a_press_held_over_the_last_save_counts(button, monkeypatch):
    clock_at_end = download(monkeypatch, pages()[:1], switching=True)[0].clock.now - 600
    terminal, saved, events, _ = download(
        monkeypatch, pages()[:1], presses=[(clock_at_end - 2.5, 1.5, button)]
    )
    assert (saved, right(terminal, pages()), terminal.saves) == ([0], [0], 2)
    assert Notice("The screen was touched, so page 0 is painted again.") in events


def test_endless_taps_end_in_a_true_account(monkeypatch):
    presses = [(6 + 0.2 * number, 0.1, (None, 1)) for number in range(1000)]
    terminal, saved, _, error = download(monkeypatch, pages(), presses=presses)
    assert "keeps being touched" in str(error)
    assert 0 < len(saved) < 8 and set(saved) <= set(right(terminal, pages()))


def test_a_terminal_whose_number_follows_each_save_still_gets_through(monkeypatch):
    terminal, saved, _, error = download(monkeypatch, pages(), switching=True, renumbers=True)
    assert error is None and sorted(saved) == right(terminal, pages()) == list(range(8))


def test_a_near_lossless_page_is_painted_again_as_later_pages_expect_it(monkeypatch):
    options = Options(near_lossless=True)
    calm = download(monkeypatch, pages(), options=options)[0].glass.flash
    touched = download(monkeypatch, pages(), options=options, presses=[(2, 0.5, (None, 1))])[0].glass.flash
    assert len(calm) == 8 and all(np.array_equal(calm[slot], touched[slot]) for slot in calm)


def test_progress_follows_the_bytes(monkeypatch):
    wanted = [Page(np.zeros((240, 320), np.uint16), slot) for slot in range(3)] + [Page(noise(320, 240), 3)]
    events = download(monkeypatch, wanted, 921600)[2]
    third = [place for place, event in enumerate(events) if isinstance(event, Delivered)][2]
    shares = [event.done / event.total for event in events if isinstance(event, Progress)]
    assert events[third + 1].done / events[third + 1].total < 0.01
    assert shares == sorted(shares) and shares[-1] == pytest.approx(1)
