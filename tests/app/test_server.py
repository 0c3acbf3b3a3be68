import threading

import pytest

from dwin_da.app.links.base import Link
from dwin_da.app.serving.server import Server
from support.faulty_link import Clock
from support.terminals import emulator_for


class Script(Link):
    """Hands over each write at its time, on the tests' own clock, and then stops the server."""

    def __init__(self, clock, stop, writes):
        self.clock, self.stop, self.writes = clock, stop, writes

    def read(self, timeout):
        if self.writes and self.writes[0][0] <= self.clock.now + timeout:
            self.clock.now, data = self.writes.pop(0)
            return data
        self.clock.sleep(timeout)
        if not self.writes:
            self.stop.set()
        return b""

    def write(self, data):
        return len(data)


def test_the_manuals_own_3_ms_pause_ends_a_frame(monkeypatch):
    names, stop = [], threading.Event()
    server = Server(emulator_for("dmb32240a"), listener=lambda direction, frame: names.append(frame.name))
    # Joined, the second would be two more bytes of pixels.
    writes = [(0.0, bytes.fromhex("AA 72 00 00 00 80")), (0.003, bytes.fromhex("AA 52"))]
    server.end.link = Script(Clock(monkeypatch), stop, writes)
    server.serve(stop)
    assert names == ["write_memory", "clear"]


class HeldUp(Script):
    """The first write comes at once, but the server only gets to read it `delay` later."""

    delay = 0.0

    def read(self, timeout):
        data = super().read(timeout)
        self.clock.sleep(self.delay if data else 0)
        return data


@pytest.mark.parametrize(("delay", "remarks"), [(0.0, 1), (0.011, 0)])
def test_a_missing_pause_is_only_told_if_the_server_was_watching(monkeypatch, delay, remarks):
    """A host's pause is 10.5 ms, so a server that is held up for longer finds two good frames joined."""
    frames, stop, clock = [], threading.Event(), Clock(monkeypatch)
    monkeypatch.setattr("dwin_da.app.serving.server.time", clock)
    server = Server(emulator_for("dmb32240a"), listener=lambda direction, frame: frames.append(frame))
    server.end.link = link = HeldUp(clock, stop, [(clock.now + 0.05, bytes.fromhex("AA 52 AA 52"))])
    link.delay = delay
    server.serve(stop)
    assert [len(frame.notes) for frame in frames] == [remarks, 0]
