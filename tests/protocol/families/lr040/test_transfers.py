import threading

import numpy as np
import pytest
from PIL import Image

from dwin_da.app.disk.flash_folder import FlashFolder
from dwin_da.app.host.line import Line
from dwin_da.app.host.runner import run_job
from dwin_da.app.links.base import PortSettings
from dwin_da.protocol.cards.kinds import FONT
from dwin_da.protocol.errors import Cancelled, InputError
from dwin_da.protocol.families.base.features import FontFile
from dwin_da.protocol.families.base.pictures import Page
from dwin_da.protocol.families.lr040 import pacing
from dwin_da.protocol.families.registry import open_family
from dwin_da.protocol.screen.flash import Flash
from dwin_da.protocol.steps import Delivered, Pause, Progress, Send
from support.terminals import picture_job, serving, virtual_line

FAMILY = open_family("lr040")
PIXELS = np.random.default_rng(0).integers(0, 256, (234, 320)).astype(np.uint16)
DATA = PIXELS.astype(np.uint8).tobytes()


def download(slot, family=FAMILY):
    page = Page(PIXELS % family.palette.count, slot, "noise")
    return picture_job(family, [page])


def sent(job):
    return b"".join(step.data for step in job if isinstance(step, Send))


def action(title, **values):
    found = next(a for a in (*FAMILY.text_actions, *FAMILY.graphics_actions) if a.title == title)
    return FAMILY.send(found.messages(values))


def test_the_bytes_of_a_download():
    assert sent(download(None)) == bytes.fromhex("1B 18 0000 0000 4001 EA00") + DATA
    assert sent(download(9)) == bytes.fromhex("1B 20 09 00") + DATA + bytes.fromhex("1B 19 09")


@pytest.mark.parametrize(
    "job",
    [
        lambda: download(1),
        lambda: FAMILY.transmit(b"A" * 3000),
        lambda: FAMILY.send([FAMILY.commands["cursor_up"]()] * 999),
        lambda: FAMILY.send([FAMILY.commands["polyline"](colour=1, points=[(1, 1)] * 255)] * 2),
        lambda: FAMILY.fonts.send(FontFile(bytes(500), 0)),
    ],
)
def test_a_pause_follows_every_group_of_under_256_bytes(job):
    groups = [0]
    for step in job():
        if isinstance(step, Send):
            groups[-1] += len(step.data)
        elif isinstance(step, Pause):
            groups.append(0)
    assert 200 < max(groups) < 256 and groups[-1] == 0


def test_pauses_add_a_sixth_at_most_to_a_pictures_wire_time():
    assert sum(step.seconds for step in download(1) if isinstance(step, Pause)) < 74880 * 10 / 38400 / 6


@pytest.mark.parametrize("colours", [256, 8])
def test_a_stored_picture_is_sent_not_confirmed_and_becomes_a_png(tmp_path, colours):
    family, events = open_family("lr040", {"colours": colours}), []
    line = virtual_line(family, FlashFolder(tmp_path, family))
    run_job(line, download(11, family), events.append)
    line.mirror.flash.sync()
    assert [event for event in events if isinstance(event, Delivered)] == [Delivered(0, "noise", 11, False)]
    assert np.array_equal(line.mirror.pixels(), PIXELS % colours)
    with Image.open(tmp_path / "pictures" / "11.png") as png:
        assert np.array_equal(png.convert("RGB"), line.mirror.image())


def test_a_picture_arrives_through_a_port(monkeypatch):
    monkeypatch.setattr(pacing, "DATA_TIME", 0)
    terminal = FAMILY.emulator(Flash())
    with serving(terminal) as server, Line.open(FAMILY, PortSettings(server.address, 921600)) as line:
        run_job(line, download(None))
    assert np.array_equal(terminal.pixels(), PIXELS)


@pytest.mark.parametrize(("slot", "words"), [(8, "reserved"), (10, "reserved"), (128, "0 to 127")])
def test_blocks_that_take_no_picture(slot, words):
    with pytest.raises(InputError, match=words):
        FAMILY.pictures.check_slot(slot)


@pytest.mark.parametrize(
    ("job", "words"),
    [
        (lambda: download(3), "Block 3 may be erased"),
        (lambda: FAMILY.fonts.download([FontFile(bytes(5000), 2)]), "User font 2 may be erased"),
        (lambda: FAMILY.recordings.store(4, b"A" * 2000), "pages from 4 on"),
    ],
)
def test_cancelling_says_that_the_terminal_still_waits(job, words):
    cancel, line = threading.Event(), virtual_line(FAMILY)
    with pytest.raises(Cancelled, match=f"still waiting.*{words}"):
        run_job(line, job(), lambda event: isinstance(event, Progress) and cancel.set(), cancel)
    assert not line.mirror.flash.contents()


def test_a_font_is_padded_sent_and_shown():
    font, line = bytes(32) + b"\xff" * 32 + bytes(500), virtual_line(FAMILY)
    assert sent(FAMILY.fonts.send(FontFile(font, 9))) == b"\x1b\x20\x08\x02\x09" + font.ljust(1024, b"\0")
    run_job(line, FAMILY.fonts.download([FontFile(font, 9)]))
    title, values = FAMILY.fonts.text_settings(9, "", 16, 16)
    run_job(line, action(title, **values, at=(0, 0), count=2, foreground=5, background=0))
    assert line.mirror.flash.numbers(FONT) == [9]
    assert line.mirror.pixels().sum() == line.mirror.pixels()[:16, 16:32].sum() == 5 * 256
    with pytest.raises(InputError, match="at most 130560"):
        FAMILY.fonts.span(0, 130561)


def test_actions_make_the_bytes_of_the_manual():
    ellipse = action("Draw ellipse", colour=7, centre=(0x94, 0x59), radius_x=0x6A, radius_y=0x35)
    assert sent(ellipse) == bytes.fromhex("1B 4E 02 01 1B 59 07 9400 5900 3500 1B 4E 01 01")
    curve = action("Draw curve", curve=1, colour=0xE0, points=[(0, 0), (0, 1), (1, 2), (1, 1)])
    assert sent(curve) == bytes.fromhex("1B 31 0000 0000 E0 1B 45 19 1A 11 80")
    lines = action("Write text", at=(5, 6), text="A\r\nB", foreground=1, background=0)
    assert sent(lines).endswith(bytes.fromhex("41 1B 48 0500 1600 42"))


def test_a_page_is_padded_written_and_called():
    steps = [b"\x1b\x42\xff", b"\x1b\x18\0\0\0\0\x20\0\x20\0" + b"\x1b\x50\xff\x07" * 256]
    data, line = FAMILY.recordings.pack(steps), virtual_line(FAMILY)
    assert data == (b"".join(steps) + b"\x1b\x50\xff").ljust(9 * 128, b"\xff")
    assert FAMILY.recordings.unpack(data) == steps
    assert sent(FAMILY.recordings.store(5, data)) == b"\x1b\x56\x05\x09" + data
    run_job(line, FAMILY.recordings.store(5, data))
    run_job(line, FAMILY.send([FAMILY.recordings.call(5)]))
    assert line.mirror.pixels()[31, 28:33].tolist() == [0x1B, 0x50, 0xFF, 7, 0xFF]


def test_in_playing_the_host_does_the_waiting():
    steps = list(FAMILY.recordings.play(b"A\x1b\x53\x08B\x1b\x50\xff"))
    assert Pause(2.0) in steps and sent(steps) == b"AB"


@pytest.mark.parametrize(
    ("steps", "words"),
    [
        ([b"A", b"\x1b\x56\0\x01" + bytes(128)], "Step 2"),
        ([b"\x1b\x46\x01"], "Step 1"),
        ([b"\x1b\x18\0\0\0\0\x20\0\x20\0"], "Step 1"),
        ([b"\x1b\x45\x19"], "not finished"),
        ([b"A", b"\x1b\x50\xff", b"B"], "ends after step 1"),
        ([b"A" * 32640], "room for 32640"),
    ],
)
def test_what_cannot_be_a_page(steps, words):
    with pytest.raises(InputError, match=words):
        FAMILY.recordings.pack(steps)
