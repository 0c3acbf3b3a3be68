import numpy as np
import pytest

from dwin_da.app.host.line import Line
from dwin_da.app.host.runner import run_job
from dwin_da.app.links.base import PortSettings
from dwin_da.protocol.errors import InputError, TerminalError
from dwin_da.protocol.families.base.pictures import Page
from dwin_da.protocol.families.registry import open_family
from dwin_da.protocol.steps import Delivered, Notice
from support.monochrome import wired
from support.terminals import emulator_for, picture_job, serving, virtual_line

FAMILY = open_family("dmb19264c", {"address": 2})
FAULTS = [{}, {"echo": True}, {"echo": True, "split": 6}, {"split": 4}]


def terminals(*addresses):
    return [emulator_for("dmb19264c", address=address) for address in addresses]


@pytest.mark.parametrize("faults", FAULTS)
def test_a_scan_finds_who_is_there(faults):
    assert run_job(wired(FAMILY, *terminals(2, 3, 9), **faults), FAMILY.bus.scan(range(1, 4))) == [2, 3]


@pytest.mark.parametrize("faults", FAULTS)
def test_keys_are_polled(faults):
    ours, other = terminals(2, 3)
    other.key(3, 3, True)
    line = wired(FAMILY, ours, other, **faults)
    assert run_job(line, FAMILY.bus.poll_keys()) == set()
    ours.key(1, 0, True)  # its code, 00 02, is also how the request starts
    assert run_job(line, FAMILY.bus.poll_keys()) == {(1, 0)}


def test_an_echo_alone_is_silence():
    heard = []
    line = wired(FAMILY, echo=True, listener=lambda direction, frame: heard.append(frame.echo))
    assert run_job(line, FAMILY.handshake(0.1)) is None
    with pytest.raises(TerminalError, match="No reply came from 0x0002"):
        run_job(line, FAMILY.bus.poll_keys())
    assert heard == [False, True] * 2


def test_another_terminals_reply_does_not_count():
    (other,) = terminals(3)
    other.on_handshake()
    assert run_job(wired(FAMILY, other), FAMILY.handshake(0.1)) is None


def test_a_garbled_answer_is_reported():
    (other,), events = terminals(9), []
    other.transmit(b"\x00\x12\xeb\x00\xff")
    assert run_job(wired(FAMILY, other), FAMILY.bus.scan(range(1, 2)), events.append) == []
    assert ["garbled" in event.text for event in events if isinstance(event, Notice)] == [True]


def test_setting_an_address():
    ours, other = terminals(2, 3)
    line = wired(FAMILY, ours, other, echo=True)
    with pytest.raises(InputError, match="already answers"):
        run_job(line, FAMILY.bus.set_address(3))
    with pytest.raises(InputError, match="broadcast"):
        run_job(line, FAMILY.bus.set_address(0))
    assert run_job(line, FAMILY.bus.set_address(0x100))
    assert (ours.address, other.address) == (0x100, 3)


def test_an_address_that_nobody_takes_is_not_confirmed():
    line = virtual_line(FAMILY.at(5))
    assert run_job(line, FAMILY.bus.set_address(7)) is False


def test_a_picture_goes_through_a_pty():
    pixels, events = np.random.default_rng(2).integers(0, 2, (64, 192), np.uint16), []
    terminal, mirror = terminals(2, 2)
    job = picture_job(FAMILY, [Page(pixels)])
    with serving(terminal) as server, Line.open(FAMILY, PortSettings(server.address, 115200), mirror) as line:
        run_job(line, job, events.append)
    assert Delivered(0, "", None, True) in events
    assert np.array_equal(terminal.pixels(), pixels) and np.array_equal(mirror.pixels(), pixels)
