"""What Windows does differently, played on any system."""

import threading
from itertools import pairwise

import pytest
import serial

from dwin_da.app.host.line import Line
from dwin_da.app.links import traffic
from dwin_da.app.links.base import Link, PortSettings
from dwin_da.app.links.serial_port import SerialLink
from dwin_da.app.links.writer import ROOM
from dwin_da.protocol.errors import LinkError
from dwin_da.protocol.families.registry import open_family
from support.faulty_link import Clock

DMB = ["dmb19264c", "dmb32240a"]


@pytest.mark.parametrize("model", DMB)
def test_silences_are_kept_on_a_clock_that_ticks_every_15_6_ms(monkeypatch, model):
    family, clock, starts = open_family(model), Clock(monkeypatch), []

    class Wire(Link):
        baud = 9600

        def write(self, data):
            starts.append(clock.now)
            return len(data)

        def read(self, timeout):
            clock.now += min(timeout, 0.0007)  # woken early, so that only the clock says when to go on
            return b""

    sender = Line(family, Wire())
    for _ in range(500):
        sender.send(b"\x55" * 4, lambda: None)
    on_wire = 4 * 10 / 9600
    assert min(after - before for before, after in pairwise(starts)) >= on_wire + 0.003


@pytest.mark.parametrize("model", DMB)
def test_frames_at_4800_baud_arrive_whole_on_that_clock(monkeypatch, model):
    family, clock, frames = open_family(model), Clock(monkeypatch), []
    data = family.encode(next(command for command in family.commands if not command.inputs)())
    reader = traffic.Traffic(family.decoder(), family.gap / 32)
    for _ in range(200):
        for byte in data:
            clock.now += 10 / 4800
            frames += reader.idle() + reader.feed(bytes([byte]))
        clock.now += family.gap + 0.001
        frames += reader.idle()
    assert [frame.raw for frame in frames] == [data] * 200


@pytest.mark.parametrize(
    ("reason", "said"),
    [
        ("PermissionError(13, 'Access is denied.', None, 5)", "is in use"),
        ("PermissionError(13, '连到系统上的设备没有发挥作用。', None, 31)", "driver of COM3 has failed"),
        ("PermissionError(13, 'The device is not ready.', None, 21)", "not ready"),
    ],
)
def test_only_a_denial_means_in_use(monkeypatch, reason, said):
    def refuse(self):
        raise serial.SerialException(f"could not open port 'COM3': {reason}")

    monkeypatch.setattr(serial.Serial, "open", refuse)
    with pytest.raises(LinkError, match=said):
        SerialLink(PortSettings("COM3"), 9600, "N")


class BlockingPort:
    """As pyserial's on Windows: a write returns when the peer has taken it all, or when it is cancelled."""

    dsr = None

    def __init__(self):
        self.reading, self.taken, self.error = threading.Event(), bytearray(), None
        self.cancelled = False

    def open(self):
        pass

    close = reset_output_buffer = open

    def write(self, data):
        assert self.reading.wait(30)
        if self.error:
            raise self.error
        self.taken += b"" if self.cancelled else data

    def cancel_write(self):
        self.cancelled = True
        self.reading.set()


@pytest.fixture
def blocked(monkeypatch):
    """A link whose peer does not read, and what it took before it had no more room."""
    port, data, taken = BlockingPort(), bytes(range(251)) * 100, 0
    monkeypatch.setattr(serial, "serial_for_url", lambda *given, **named: port)
    link = SerialLink(PortSettings("rfc2217://played"), 300, "N")
    while count := link.write(data[taken : taken + 1000]):
        taken += count
    assert ROOM <= taken <= 2 * ROOM and not port.taken
    yield link, port, data[:taken]
    link.close(discard=True)


def test_a_write_never_blocks_and_nothing_is_lost(blocked):
    link, port, taken = blocked
    port.reading.set()
    link.close()
    assert port.taken == taken


def test_closing_ends_a_write_that_is_stuck(blocked):
    link, port, _ = blocked
    link.close(discard=True)
    assert port.cancelled and not port.taken


def test_a_failed_write_is_reported_by_the_next(blocked):
    link, port, _ = blocked
    port.error = serial.SerialException("WriteFile failed")
    port.reading.set()
    with pytest.raises(LinkError, match="has gone"):
        for _ in range(1000):
            link.write(b"more")
