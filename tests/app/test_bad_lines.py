"""Each transfer of each family over each kind of bad line: it ends in time, and its account is true."""

import random
import threading
from functools import cache

import numpy as np
import pytest

from dwin_da.app.host.line import Line
from dwin_da.app.host.runner import run_job
from dwin_da.protocol.cards.kinds import PICTURE
from dwin_da.protocol.errors import Cancelled, DwinError, LinkError
from dwin_da.protocol.families.base.features import FontFile
from dwin_da.protocol.families.base.pictures import Options, Page
from dwin_da.protocol.families.registry import FAMILIES, family_class, open_family
from dwin_da.protocol.jobs.download import DownloadSet
from dwin_da.protocol.screen.flash import Flash
from dwin_da.protocol.steps import Delivered, Notice
from support.faulty_link import BENIGN, FATAL, Clock, FaultyLink
from support.terminals import text_messages, virtual_line

DATA = random.Random(0).randbytes(1536)


@cache
def plans(family):
    width, height = family.size
    pages = []
    for slot in list(family.pictures.slots[1:4]) or [None]:
        pixels = np.zeros((height, width), np.uint16)
        pixels[4:30, 4:44] = np.random.default_rng(slot or 0).integers(
            0, family.screen_palette.count, (26, 40)
        )
        pages.append(Page(pixels, slot, f"page {slot}"))
    return list(
        family.pictures.plan(pages[: 1 if width * height > 70000 and not family.hello() else 3], Options())
    )


TRANSFERS = {
    "pictures": lambda family: DownloadSet([plan.page for plan in plans(family)], ()).download(
        family, plans(family)
    ),
    "fonts": lambda family: family.fonts.download(
        [FontFile(DATA, family.fonts.suggest_slot(len(DATA)), "font")]
    ),
    "database": lambda family: family.database.write(0, DATA),
    "recordings": lambda family: family.recordings.play(
        family.recordings.pack([family.encode(message) for message in text_messages(family)] * 6)
    ),
    "text_actions": lambda family: family.send(text_messages(family) * 6),
}
SMALL = [open_family(f"{name}:320x240" if family_class(name).sizes else name) for name in FAMILIES]
# Files for a screen that runs a project go through the same faults in families/dgus/test_download.py.
CASES = [(f, name) for f in SMALL for name in TRANSFERS if getattr(f, name) and not f.variables]


def stored(flash):
    return {
        key: flash.picture(key[1]).tobytes() if key[0] == PICTURE else flash.get(*key)
        for key in flash.contents()
    }


@cache
def clean_run(family, transfer):
    line, sizes = virtual_line(family), []
    line.listener = lambda direction, frame: direction == "TX" and sizes.append(len(frame.raw))
    run_job(line, TRANSFERS[transfer](family))
    line.close()
    return sum(sizes), stored(line.mirror.flash), line.mirror.pixels()


@pytest.mark.parametrize("fault", BENIGN + FATAL)
@pytest.mark.parametrize(("family", "transfer"), CASES, ids=[f"{f.model.family}-{name}" for f, name in CASES])
def test_transfer(family, transfer, fault, monkeypatch):
    size, flash, pixels = clean_run(family, transfer)
    clock, terminal, events, error = Clock(monkeypatch), family.emulator(Flash()), [], None
    link = FaultyLink(terminal, clock, fault, after=size // 2 if fault in FATAL or "busy" in fault else 0)
    try:
        run_job(
            Line(family, link, flow="dsr" if "busy" in fault else "off"),
            TRANSFERS[transfer](family),
            events.append,
        )
    except DwinError as caught:
        error = caught
    # A terminal that is silent from the start gets raw pictures, which take longer.
    assert clock.now < 3 * max(size, link.written) * 10 / link.baud + 30
    link.drain()

    held = stored(terminal.flash)
    delivered = [event for event in events if isinstance(event, Delivered)]
    for item in delivered:
        if item.confirmed and item.slot is not None:
            keys = [key for key in flash if key[1] == item.slot]
            assert keys and all(held.get(key) == flash[key] for key in keys)
    if fault in BENIGN:
        assert error is None
        assert held == flash
        assert np.array_equal(terminal.pixels(), pixels)
        assert not [event for event in events if isinstance(event, Notice) and "not answer" in event.text]
    elif fault in ("busy for ever", "stops reading", "cable pulled"):
        assert isinstance(error, LinkError) or link.written >= size
    elif fault == "silent":
        assert not any(item.confirmed for item in delivered)
        assert error or transfer != "database"


def test_cancelling_a_font_says_what_it_leaves_and_the_next_job_is_not_taken_for_the_file(monkeypatch):
    family, cancel = open_family("hmi"), threading.Event()
    link = FaultyLink(family.emulator(Flash()), Clock(monkeypatch))
    line = Line(family, link)
    with pytest.raises(Cancelled, match="slot 5 is erased or partly written"):
        run_job(
            line,
            family.fonts.download([FontFile(DATA, 5)]),
            lambda event: event.done and cancel.set(),
            cancel,
        )
    before = link.clock.now
    assert run_job(line, family.handshake())
    assert link.clock.now - before >= 2


def test_a_reply_time_out_allows_for_the_bytes_on_the_wire(monkeypatch):
    family = open_family("hmi")
    link = FaultyLink(family.emulator(Flash()), Clock(monkeypatch))
    link.baud = 1200
    line = Line(family, link)
    run_job(line, family.send(text_messages(family) * 200))  # 25 s of wire, taken at once by the buffer
    assert link.clock.now < 1
    assert run_job(line, family.handshake())


def test_a_terminals_prompts_are_passed_on(monkeypatch):
    family, events = open_family("hmi"), []
    terminal = family.emulator(Flash())
    terminal.on_load_font = lambda library: terminal.transmit(b"Please Tx Text_Lib!\r\n")
    run_job(
        Line(family, FaultyLink(terminal, Clock(monkeypatch))),
        family.fonts.download([FontFile(DATA, 5)]),
        events.append,
    )
    assert Notice("The terminal says: Please Tx Text_Lib!") in events


@pytest.mark.parametrize(("talks_for", "least"), [(0.1, 3), (6, 6.5)])
def test_the_erase_wait_is_kept_in_full_and_while_the_terminal_talks(talks_for, least, monkeypatch):
    family, times = open_family("hmi"), []
    link = FaultyLink(terminal := family.emulator(Flash()), Clock(monkeypatch))

    def talk(library):
        times.append(link.clock.now)
        for step in range(round(talks_for / 0.5) + 1):
            link._reply(b"Erasing" if step == 0 else b".", step * 0.5)

    terminal.on_load_font, terminal.on_font_data = talk, lambda data: times.append(link.clock.now)
    run_job(Line(family, link), family.fonts.download([FontFile(DATA, 5)]))
    assert least <= times[1] - times[0] < least + 2


def test_a_frame_cut_short_by_a_cancel_is_finished_before_the_next(monkeypatch):
    family, cancel = open_family("hmi"), threading.Event()
    link = FaultyLink(family.emulator(Flash()), Clock(monkeypatch), "busy for a while", after=32)
    line = Line(family, link, flow="dsr")
    dsr = link.dsr
    monkeypatch.setattr(link, "dsr", lambda: dsr() or cancel.set())
    with pytest.raises(Cancelled):
        run_job(line, family.send([family.commands["text_16"](at=(0, 0), text="x" * 99)]), cancel=cancel)
    assert link.written == 32
    assert run_job(line, family.handshake())
