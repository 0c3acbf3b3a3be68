import numpy as np
import pytest

from dwin_da.app.host.line import Line
from dwin_da.app.host.runner import run_job
from dwin_da.app.links.base import PortSettings
from dwin_da.protocol.errors import TerminalError
from dwin_da.protocol.families.base.pictures import Page
from dwin_da.protocol.families.registry import open_family
from dwin_da.protocol.screen.flash import Flash
from dwin_da.protocol.steps import Delivered, Notice
from support.monochrome import wired
from support.terminals import picture_job, serving, virtual_line

FAMILY = open_family("dmb32240a", {"timeout_ms": 1})
PIXELS = np.random.default_rng(1).integers(0, 2, (240, 320), np.uint16)


def download(line, slot):
    events, pictures = [], FAMILY.pictures
    run_job(
        line,
        picture_job(pictures.family, [Page(PIXELS, slot, "a")]),
        events.append,
    )
    confirmed = [event.confirmed for event in events if isinstance(event, Delivered)]
    return confirmed, " ".join(event.text for event in events if isinstance(event, Notice))


def test_a_shown_picture_is_confirmed():
    line = virtual_line(FAMILY)
    assert download(line, None) == ([True], "")
    assert np.array_equal(line.mirror.pixels(), PIXELS)


def test_a_saved_picture_is_only_ever_sent_and_is_shown_again():
    terminal, mirror = FAMILY.emulator(Flash()), FAMILY.emulator(Flash())
    with serving(terminal) as server, Line.open(FAMILY, PortSettings(server.address, 921600), mirror) as line:
        confirmed, notices = download(line, 143)
    assert confirmed == [False] and "JP2" in notices
    for pixels in terminal.flash.picture(143), terminal.pixels(), mirror.pixels():
        assert np.array_equal(pixels, PIXELS)


def busy_for(count):
    """Drops this many frames after a save."""
    left = [0]

    def deaf(data):
        left[0] = count + 1 if data[1] == 0xE2 else left[0] - 1
        return 0 < left[0] <= count

    return deaf


def test_a_terminal_that_is_saving_is_asked_again():
    terminal = FAMILY.emulator(Flash())
    download(wired(FAMILY, terminal, echo=True, split=3, deaf=busy_for(1)), 0)
    assert np.array_equal(terminal.pixels(), PIXELS)


def test_one_that_never_comes_back_ends_the_job(monkeypatch):
    monkeypatch.setattr("dwin_da.protocol.families.dmb32240a.pictures._ASKS", 1)
    with pytest.raises(TerminalError, match=r"stopped answering.*not known whether slot 7"):
        download(wired(FAMILY, FAMILY.emulator(Flash()), deaf=busy_for(999)), 7)


def test_the_port_keeps_its_rate_since_jp2_pins_the_terminals():
    line = virtual_line(FAMILY)
    run_job(line, FAMILY.send([FAMILY.commands["configure"](baud_word=0xFF60)]))
    assert (line.link.baud, line.mirror.baud) == (9600, 19200)
