"""Files over the line, to a screen that shares no code with the product."""

import io
import random
import re
import threading

import numpy as np
import pytest
from PIL import Image

from dwin_da.app.api import Emulator
from dwin_da.app.cli import main
from dwin_da.app.host.line import Line
from dwin_da.app.host.runner import run_job
from dwin_da.protocol.errors import DwinError, TerminalError
from dwin_da.protocol.families.base.features import FontFile
from dwin_da.protocol.families.base.pictures import Page
from dwin_da.protocol.families.registry import open_family
from dwin_da.protocol.jobs.download import DownloadSet, account
from dwin_da.protocol.steps import Progress
from support.dgus import frame, icl, pages, small_project, write_card
from support.faulty_link import BENIGN, FATAL, Clock, FaultyLink
from support.jpegs import jpeg, noise
from support.samples import SAMPLES, needs_samples
from support.t5l_screen import T5lScreen, on_a_pty
from support.terminals import needs_pty, picture_job

DATA = random.Random(0).randbytes(70_001)
T5L_SAMPLES = ["timer", "klipper-dgus", "ldmos-amp", "reloaded-cr6", "bluewater", "factory-demo"]


def download(monkeypatch, screen, files, fault="", after=0, baud=115200, on_event=None, cancel=None):
    family, events = open_family("dgus", {"crc": screen.crc}), []
    link = FaultyLink(screen, Clock(monkeypatch), fault, after)
    link.baud = baud
    job = DownloadSet((), files).download(family)
    try:
        run_job(
            Line(family, link, flow="dsr" if "busy" in fault else "off"),
            job,
            on_event or events.append,
            cancel,
        )
    except DwinError as error:
        events.append(error)
    return [event for event in events if not isinstance(event, Progress)]


@pytest.mark.parametrize("fault", ["", *BENIGN])
@pytest.mark.parametrize("kernel", [{}, {"crc": True}, {"acks": False}], ids=["plain", "crc", "no acks"])
def test_a_file_arrives_first_block_last(monkeypatch, kernel, fault):
    screen = T5lScreen(**kernel)
    (delivered,) = download(monkeypatch, screen, [FontFile(DATA, 40, "40.icl")], fault)
    assert delivered.verified and screen.holds_file(40, DATA)
    assert (screen.blocks, screen.resets) == ([322, 321, 320], 1) and min(screen.holds) >= 6000


@pytest.mark.parametrize("fault", FATAL)
def test_a_broken_line_is_never_reported_as_saved(monkeypatch, fault):
    screen = T5lScreen()
    (error,) = download(monkeypatch, screen, [FontFile(DATA, 40, "40.icl")], fault, after=30_000)
    assert ("SD card restores it" in str(error)) == (fault != "silent") and 320 not in screen.blocks


def test_the_hold_outlasts_a_block_on_a_slow_line(monkeypatch):
    download(monkeypatch, screen := T5lScreen(), [FontFile(DATA[:100], 40)], baud=9600)
    assert screen.holds[0] > 32768 * 10 / 9.6
    (error,) = download(monkeypatch, screen := T5lScreen(), [FontFile(DATA, 40)], baud=4800)
    assert "use an SD card" in str(error) and not screen.blocks


@pytest.mark.parametrize(("checks", "reads"), [(True, True), (False, True), (True, False), (False, False)])
def test_verified_is_said_only_after_a_check_and_a_spoilt_block_is_sent_again(monkeypatch, checks, reads):
    screen = T5lScreen(checks=checks, reads=reads)
    screen.spoil = 1
    *_, item = download(monkeypatch, screen, [FontFile(DATA[:40_000], 23, "23.hzk")])
    assert item.verified == item.confirmed == screen.holds_file(23, DATA[:40_000]) == (checks or reads)
    assert ("verified" in account([item], ["23.hzk"])) == item.verified


def test_a_screen_that_keeps_spoiling_is_an_error(monkeypatch):
    (screen := T5lScreen()).spoil = 99
    assert "failed twice" in str(download(monkeypatch, screen, [FontFile(DATA[:99], 23)])[-1])


def test_a_cancel_says_what_it_leaves(monkeypatch):
    screen, cancel = T5lScreen(), threading.Event()
    files = [FontFile(DATA, 40, "40.icl")]
    (error,) = download(
        monkeypatch, screen, files, on_event=lambda _: screen.blocks and cancel.set(), cancel=cancel
    )
    assert str(error).startswith("Cancelled. 40.icl is partly written") and screen.blocks == [322]


@pytest.mark.parametrize("name", ["T5L51.bin", "DWINOS_a.bin", "T5L_UI_V60.BIN", "T5LCFG.CFG"])
def test_code_and_settings_are_never_sent(monkeypatch, name):
    (error,) = download(monkeypatch, screen := T5lScreen(), [FontFile(DATA, 40, name)])
    assert "only an SD card" in str(error) and not screen.received


def test_a_silent_hmi_port_is_checked_for_a_dgus_screen_before_any_pixels(monkeypatch):
    family, screen = open_family("hmi:64x48"), T5lScreen(crc=True)
    with pytest.raises(TerminalError, match="DGUS II"):
        run_job(
            Line(family, FaultyLink(screen, Clock(monkeypatch))),
            picture_job(family, [Page(np.zeros((48, 64), "u2"), 0)]),
        )
    assert screen.received < 50


def sent_by_command(capsys, screen, *arguments):
    with on_a_pty(screen) as port:
        options = ["--option", "crc=on"] * screen.crc
        status = main([*map(str, arguments), "--model", "dgus", "--port", port, "--baud", "921600", *options])
    return status, "".join(capsys.readouterr())


@pytest.fixture
def no_wait(monkeypatch):
    monkeypatch.setattr("dwin_da.protocol.families.dgus.device.download._STOP_TIME", 0)
    monkeypatch.setattr("dwin_da.protocol.families.dgus.device.download._POLL", 0.002)


@needs_pty
@needs_samples
@pytest.mark.parametrize("name", T5L_SAMPLES)
def test_each_sample_arrives_byte_for_byte(name, capsys, no_wait):
    card, turn = SAMPLES / "dgus" / name / "DWIN_SET", T5L_SAMPLES.index(name) % 3
    screen = T5lScreen(crc=turn == 1, acks=turn != 2)
    status, said = sent_by_command(capsys, screen, "project", card)
    files = {
        int(number[0]): path.read_bytes()
        for path in card.iterdir()
        if (number := re.match(r"\d+", path.name))
        and path.suffix.lower() in (".bin", ".hzk", ".dzk", ".icl", ".wae")
    }
    assert status == 0 and f"Saved and verified: {len(files)}," in said and "SD card" in said
    assert all(screen.holds_file(slot, data) for slot, data in files.items())


@needs_pty
@pytest.mark.parametrize("screen_has_it", [True, False])
def test_one_page_goes_as_a_few_blocks_and_the_users_files_stay(tmp_path, capsys, no_wait, screen_has_it):
    pictures = {number: jpeg(noise(160, 120, number), quality=90) for number in range(12)}
    files = {**small_project(), "32.icl": icl(pictures)}
    card, screen = (
        write_card(tmp_path, files),
        T5lScreen(files={32: files["32.icl"]} if screen_has_it else {}),
    )
    Image.new("RGB", (160, 120), "red").save(tmp_path / "new.png")
    arguments = "picture", "--flash", card, "--slot", 5, "--changes-only", tmp_path / "new.png"
    assert sent_by_command(capsys, screen, *arguments)[0] == 0
    held = open_family("dgus").icon_libraries[0].read(bytes(screen.flash[32 << 18 : 40 << 18]))
    assert Image.open(io.BytesIO(held.pop(5))).getpixel((9, 9))[0] > 250
    assert held == {number: data for number, data in pictures.items() if number != 5}
    assert (len(screen.blocks) <= 5) == screen_has_it and screen.blocks[-1] == 256
    assert all((card / name).read_bytes() == data for name, data in files.items())
    mirror = Emulator("dgus", card)
    mirror.feed(frame("82 0084 5A01 0005"))
    assert mirror.array()[9, 9, 0] > 245


def test_a_library_may_not_grow_into_another_file(tmp_path, capsys):
    library = icl(
        {number: jpeg(noise(400, 300, number), quality=60) for number in range(2)}
        | {2: jpeg("red", (400, 300))}
    )
    card = write_card(
        tmp_path, {"32.icl": library.ljust(1 << 18, b"\0")[: 1 << 18], "33_icons.icl": pages("red")}
    )
    Image.fromarray(noise(400, 300, 9)).save(tmp_path / "2.png")
    assert (
        main(
            ["picture", "--model", "dgus", "--port", "virtual", "--flash", str(card), str(tmp_path / "2.png")]
        )
        == 1
    )
    assert "32.icl would grow into 33_icons.icl" in capsys.readouterr().err


def test_the_emulator_takes_a_project_and_runs_it(tmp_path):
    card, held = write_card(tmp_path, small_project()), tmp_path / "flash"
    assert (
        main(["project", "--model", "dgus:64x48", "--port", "virtual", "--flash", str(held), str(card)]) == 0
    )
    assert np.array_equal(Emulator("dgus", held).array(), Emulator("dgus", card).array())
