import threading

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
