"""A link with a real wire's timing and a choice of faults, on a clock of its own so that tests never wait."""

import random
from collections import deque

from dwin_da.app.host import line, runner
from dwin_da.app.links import traffic
from dwin_da.app.links.base import Link
from dwin_da.protocol.errors import LinkError

BENIGN = ["noise", "late reply", "split reply", "echo", "touch", "busy for a while"]
FATAL = ["silent", "falls silent", "very late reply", "busy for ever", "stops reading", "cable pulled"]


class Clock:
    def __init__(self, monkeypatch):
        self.now = 0.0
        for module in line, runner, traffic:
            monkeypatch.setattr(module, "time", self)

    def perf_counter(self):
        self.now += 1e-5  # looking at the clock takes time too, so that no loop stands still
        return self.now

    def monotonic(self):
        """As on Windows before Python 3.13."""
        return self.perf_counter() // 0.015625 * 0.015625

    time = monotonic

    def sleep(self, seconds):
        self.now += seconds


class FaultyLink(Link):
    """The fault sets in once `after` bytes have been written. The far end is `terminal`, an emulator."""

    name, has_lines = "faulty", True

    def __init__(self, terminal, clock, fault="", after=0):
        self.terminal, self.clock, self.fault, self.after = terminal, clock, fault, after
        self.baud = terminal.family.baud
        self.written = 0
        self._wire = deque()  # when each write has arrived, and its bytes
        self._wire_free = self._last_arrival = self._next_oddity = 0.0
        self._replies = deque()
        self._busy_until = None
        self._rng = random.Random(0)

    def _has(self, *faults):
        return self.fault in faults and (self.written >= self.after or self.fault in ("silent", "echo"))

    def write(self, data):
        self._check_cable()
        if self._has("stops reading") or (self._wire_free - self.clock.now) * self.baud / 10 > 4096:
            self.clock.sleep(0.02)
            return 0
        start = max(self._wire_free, self.clock.now)
        self._wire_free = start + len(data) * 10 / self.baud
        if not self._has("silent", "falls silent"):
            self._wire.append((start, self._wire_free, data))
        self.written += len(data)
        return len(data)

    def read(self, timeout):
        self._check_cable()
        self._run_terminal()
        if not (self._replies and self._replies[0][0] <= self.clock.now):
            self.clock.sleep(min(timeout, 0.005))
            return b""
        return self._replies.popleft()[1]

    def dsr(self):
        if self._has("busy for a while") and self._busy_until is None:
            self._busy_until = self.clock.now + 2
        return not self._has("busy for ever") and self.clock.now >= (self._busy_until or 0)

    def drain(self):
        self.clock.sleep(60)
        self._run_terminal()

    def _check_cable(self):
        if self._has("cable pulled"):
            raise LinkError("faulty has gone.")

    def _run_terminal(self):
        while self._wire and self._wire[0][1] <= self.clock.now:
            start, end, data = self._wire.popleft()
            self._silence(start)
            self._last_arrival = end
            self.terminal.feed(data)
            if self._has("echo"):
                self._reply(data, 0)
            self._collect()
        self._silence(min(self._wire[0][0], self.clock.now) if self._wire else self.clock.now)

    def _silence(self, until):
        # A terminal does not count the silence that it asked for.
        if (silence := until - max(self._last_arrival, self._busy_until or 0)) >= 0.003:
            self.terminal.pause(silence)
        self._collect()

    def _collect(self):
        odd = self.clock.now >= self._next_oddity and not self._replies
        if odd and self._has("touch"):
            for down in True, False:
                self.terminal.touch(5, 5, down)
                if self.terminal.family.keypad:
                    self.terminal.key(0, 0, down)
        output = self.terminal.take_output()
        if odd and not output and self._has("noise"):
            self._reply(bytes(self._rng.choice([0xAA, 0xFF, 0x80, 0x01, 0xF8]) for _ in range(7)), 0)
        if odd:
            self._next_oddity = self.clock.now + 0.3
        for data in output:
            delay = 0.4 if self._has("late reply") else 30 if self._has("very late reply") else 0
            for piece in (data[:1], data[1:]) if self._has("split reply") else (data,):
                self._reply(piece, delay)
                delay += 0.012

    def _reply(self, data, delay):
        if data:
            self._replies.append((self.clock.now + delay, data))
