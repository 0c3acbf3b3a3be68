import random
import threading

import numpy as np
import pytest

from dwin_da.app.downloads.ledger import Ledger, trusted_pictures
from dwin_da.app.downloads.planning import Planning
from dwin_da.app.host.runner import run_job
from dwin_da.protocol.cards.kinds import FONT, PICTURE
from dwin_da.protocol.errors import Cancelled, InputError, TerminalError
from dwin_da.protocol.families.base.features import FontFile
from dwin_da.protocol.families.base.pictures import Options, Page
from dwin_da.protocol.families.hmi import planner
from dwin_da.protocol.families.registry import open_family
from dwin_da.protocol.steps import Delivered, Notice
from support.terminals import play, virtual_line

HMI = open_family("hmi:64x48")
TAIL = bytes.fromhex("CC33C33C")


def picture(rng):
    """Flat areas and noise, with pixels that spell the tail at even and odd offsets."""
    pixels = np.full((48, 64), rng.choice([0, 0xCC33, 0xC33C]), np.uint16)
    for _ in range(5):
        x, y = rng.randrange(60), rng.randrange(44)
        pixels[y : y + rng.randint(1, 20), x : x + rng.randint(1, 30)] = rng.choice([0xCC33, 0xC33C, 0x1234])
    for _ in range(20):
        words = rng.choice(
            [[0xCC33, 0xC33C], [0x01CC, 0x33C3, 0x3C02], [rng.randrange(65536) for _ in range(9)]]
        )
        at = rng.randrange(pixels.size - 9)
        pixels.reshape(-1)[at : at + len(words)] = words
    return pixels


def download(line, pages, options=None, on_event=None, cancel=None):
    with Planning(HMI, pages, options or Options()) as planning:
        run_job(line, planning.download(), on_event, cancel)
    return planning


@pytest.mark.parametrize("raw", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_any_sequence_arrives_exactly_even_if_cancelled_and_resumed(seed, raw):
    rng = random.Random(seed)
    pages = [Page(picture(rng), rng.choice([1, 2, 3, 300])) for _ in range(7)]
    line, cancel, done, sent = virtual_line(HMI), threading.Event(), set(), []
    stop_at = rng.randint(3, 60)

    def count(direction, frame):
        sent.append(frame)
        if len(sent) == stop_at:
            cancel.set()

    line.listener = count
    with pytest.raises(Cancelled):
        download(
            line,
            pages,
            Options(raw),
            lambda event: isinstance(event, Delivered) and done.add(event.index),
            cancel,
        )
    assert (line.mirror.drawing.foreground, line.mirror.drawing.background) == (0xFFFF, 0x001F)
    play(line.mirror, "AA 40 1111 2222 CC33C33C AA 52 CC33C33C")  # anything may happen in between
    download(line, [page for index, page in enumerate(pages) if index not in done], Options(raw))

    expected = {page.slot: page.pixels for page in pages}
    assert line.mirror.flash.numbers(PICTURE) == sorted(expected)
    assert all(np.array_equal(line.mirror.flash.picture(slot), pixels) for slot, pixels in expected.items())
    assert not [frame.words() for frame in sent if frame.problems()]


def test_the_estimate_is_the_bytes_sent_and_the_palette_is_the_consoles():
    line, sent = virtual_line(HMI), []
    line.listener = lambda direction, frame: direction == "TX" and sent.append(frame.raw)
    planning = download(line, [Page(picture(random.Random(1)), 4)], Options(colours=(1, 2)))
    assert planning.sizes()[0] + 6 == sum(map(len, sent))  # and the opening handshake
    assert (line.mirror.drawing.foreground, line.mirror.drawing.background) == (1, 2)


def test_a_wrong_plan_is_caught_and_the_picture_goes_raw(monkeypatch):
    # Right on a terminal that has just been switched on, and wrong on any other.
    monkeypatch.setattr(
        planner,
        "plan_pictures",
        lambda *_: iter([(0, [b"\xaa\x52" + TAIL], np.full((48, 64), 0x001F, np.uint16))]),
    )
    line, events = virtual_line(HMI), []
    play(line.mirror, "AA 40 0000 0000 CC33C33C")
    download(line, [Page(np.full((48, 64), 0x001F, np.uint16), 1, "blue.bmp")], on_event=events.append)
    assert (line.mirror.flash.picture(1) == 0x001F).all()
    assert any(isinstance(event, Notice) and "blue.bmp" in event.text for event in events)


def test_changes_only_trusts_just_what_was_confirmed():
    old = np.random.default_rng(0).integers(0, 65536, (48, 64), np.uint16)
    line, new = virtual_line(HMI), old.copy()
    new[5:9, 5:9] = 7
    flash = line.mirror.flash
    download(line, [Page(old, 1), Page(old, 2)], on_event=Ledger(flash).note)
    download(line, [Page(old, 3)])
    play(line.mirror, "AA 52 CC33C33C AA E2 02 CC33C33C")
    previous = trusted_pictures(flash, [1, 2, 3])
    assert list(previous) == [1]
    assert download(line, [Page(new, 1)], Options(previous=previous)).sizes()[0] < 100
    assert np.array_equal(flash.picture(1), new)


def test_a_font_is_sent_bare_after_f2_and_only_called_sent():
    line, sent, events = virtual_line(HMI), [], []
    line.listener = lambda direction, frame: sent.append(frame.raw)
    data = random.Random(0).randbytes(700) + TAIL + bytes(9)
    run_job(line, HMI.fonts.download([FontFile(data, 0x24, "a.hzk")]), events.append)
    assert b"".join(sent) == bytes.fromhex("AA F2 F2F25AA5 24") + TAIL + data
    assert line.mirror.flash.get(FONT, 0x24) == data
    assert events[-1] == Delivered(0, "a.hzk", 0x24, confirmed=False)


@pytest.mark.parametrize(
    ("slot", "size", "span"),
    [(1, 128 * 1024, [1]), (30, 128 * 1024 + 1, [30, 31]), (31, 200000, [31, 32]), (32, 1723680, [32, 33])],
)
def test_font_spans(slot, size, span):
    assert list(HMI.fonts.span(slot, size)) == span


@pytest.mark.parametrize(
    ("slot", "size", "reason"),
    [(0, 1, "slot 0"), (60, 1, "1 to 59"), (59, 2**20 + 1, "past the last"), (1, 0, "empty")],
)
def test_font_refusals(slot, size, reason):
    with pytest.raises(InputError, match=reason):
        HMI.fonts.span(slot, size)


def test_turning_page_switching_on_keeps_the_other_settings():
    line = virtual_line(HMI)
    play(line.mirror, "AA E0 55AA5AA5 09 03 C0 CC33C33C")
    run_job(line, HMI.touch_maps.enable())
    assert (line.mirror.panel_id, line.mirror.baud_code, line.mirror.flags) == (9, 3, 0xE0)


def test_the_database_takes_data_that_holds_the_tail_and_verifies_it():
    line, data = virtual_line(HMI), (TAIL + bytes(range(99))) * 60
    run_job(line, HMI.database.write(0x20000, data))
    assert run_job(line, HMI.database.read(0x20000, len(data))) == data
    with pytest.raises(TerminalError, match="differs at 0x00020002"):
        run_job(line, HMI.database.write(0x20001, b"\x33\x00"))


def test_database_warnings():
    warnings = " ".join(open_family("hmi:640x480").database.warnings(0x1FFFF, 2))
    assert "erases everything from 0x00020000 to 0x0003FFFF" in warnings
    assert "from slot 102 up" in warnings  # guide 6.3
    with pytest.raises(InputError, match="do not fit"):
        HMI.database.warnings(0x01DEFFFF, 2)


@pytest.mark.parametrize(
    ("name", "slot"),
    [("HMIConfig.bin", 30), ("1E.bin", 30), ("0x1d icons.BIN", 29), ("1Digits.bin", 1), ("36_宋体.HZK", 36)],
)
def test_file_names_give_font_slots(name, slot):
    assert HMI.classify(name) == (FONT, slot)


@pytest.mark.parametrize("raw", [False, True])
def test_a_pixel_that_spells_the_tail_with_its_own_address(raw):
    family, pixels = open_family("hmi"), np.zeros((272, 480), np.uint16)
    pixels.reshape(-1)[0xCC32:0xCC34] = 0xCC33, 0xC33C
    line = virtual_line(family)
    with Planning(family, [Page(pixels, 1)], Options(raw)) as planning:
        run_job(line, planning.download())
    assert np.array_equal(line.mirror.flash.picture(1), pixels)
    assert (line.mirror.drawing.foreground, line.mirror.drawing.background) == (0xFFFF, 0x001F)
