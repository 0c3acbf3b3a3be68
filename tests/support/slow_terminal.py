"""An HMI terminal written from the guide and not from the emulator: strict, slow, and with a small buffer."""

import heapq
import itertools
import struct
from collections import deque

import numpy as np

from dwin_da.app.links.base import Link

TAIL = bytes.fromhex("CC33C33C")


class StrictScreen:
    """Starts in a random state, and fails on anything whose effect on a real terminal is in doubt."""

    def __init__(self, shape, seed=0, flash=None):
        self.rng = np.random.default_rng(seed)
        self.screen = self.rng.integers(0, 1 << 16, shape, np.uint16)
        self.flash = dict(flash or {})
        self.scramble_palette()

    def scramble_palette(self):
        self.fore, self.back = self.rng.integers(0, 1 << 16, 2).tolist()

    def area(self, x0, y0, x1, y1):
        assert x0 <= x1 < self.screen.shape[1] and y0 <= y1 < self.screen.shape[0]
        return np.s_[y0 : y1 + 1, x0 : x1 + 1]

    def stored(self, number):
        slot = int.from_bytes(number, "big")
        assert len(number) == (2 if slot > 255 else 1)
        return self.flash[slot]

    def run(self, frame):
        """Returns the number of pixels written."""
        assert frame[0] == 0xAA and frame.index(TAIL) == len(frame) - 4
        command, data = frame[1], frame[2:-4]
        assert len(data) <= (251 if command == 0x72 else 248)
        pen = self.fore if command in (0x51, 0x5B) else self.back
        writes = []
        if command == 0x40:
            self.fore, self.back = struct.unpack(">2H", data)
        elif command in (0x50, 0x51):
            writes = [(self.area(x, y, x, y), pen) for x, y in struct.iter_unpack(">2H", data)]
        elif command in (0x5A, 0x5B):
            writes = [(self.area(*corners), pen) for corners in struct.iter_unpack(">4H", data)]
        elif command == 0x52:
            assert not data
            writes = [(np.s_[:], pen)]
        elif command == 0x70:
            writes = [(np.s_[:], self.stored(data))]
        elif command == 0x71:
            x0, y0, x1, y1, x, y = struct.unpack(">6H", data[-12:])
            source = self.stored(data[:-12])[self.area(x0, y0, x1, y1)]
            writes = [(self.area(x, y, x + x1 - x0, y + y1 - y0), source)]
        else:
            assert command == 0x72
            address, pixels = int.from_bytes(data[:3], "big"), np.frombuffer(data[3:], ">u2")
            assert 0 < len(pixels) <= self.screen.size - address
            assert address % self.screen.shape[1] + len(pixels) <= self.screen.shape[1], (
                "it crosses a row end"
            )
            self.screen.ravel()[address : address + len(pixels)] = pixels
            return len(pixels)
        for where, value in writes:
            self.screen[where] = value
        return sum(self.screen[where].size for where, _ in writes)


class SlowTerminal(Link):
    """It draws a million pixels a second and drops what does not fit 24 frames or 1 KB, on `clock`'s time.

    `presses` are (when, for how long, button). A button is (next page, key code), either of them None;
    while it is held, a corner of the screen shows its pressed picture.
    """

    name, REPLY_TIME, SAVE_TIME = "slow", 0.016, 0.3

    def __init__(self, shape, clock, baud, presses=(), switching=False, renumbers=False):
        self.glass, self.clock, self.baud = StrictScreen(shape), clock, baud
        self.switching, self.renumbers, self.page = switching or bool(presses), renumbers, 0
        self.dropped = self.saves = self.written = 0
        self._wire_free = self._busy_until = 0.0
        self._held, self._due, self._replies, self._order = deque(), [], deque(), itertools.count()
        for when, length, button in presses:
            self._at(when, self._press)
            self._at(when + length, lambda when, button=button: self._release(when, *button))

    def _at(self, when, act):
        heapq.heappush(self._due, (when, next(self._order), act))

    def write(self, data):
        self._catch_up()
        if (wait := self._wire_free - self.clock.now - 4096 * 10 / self.baud) > 0:  # the driver's buffer
            self.clock.sleep(wait)
        self._wire_free = max(self._wire_free, self.clock.now) + len(data) * 10 / self.baud
        self._at(self._wire_free, lambda when: self._arrive(when, data))
        self.written += len(data)
        return len(data)

    def read(self, timeout):
        self._catch_up()
        if self._replies and self._replies[0][0] <= self.clock.now:
            return self._replies.popleft()[1]
        coming = [queue[0][0] - self.clock.now for queue in (self._due, self._replies) if queue]
        self.clock.sleep(min([timeout, *(max(wait, 0.001) for wait in coming)]))
        return b""

    def drain(self):
        self.clock.sleep(600)
        self._catch_up()

    def _catch_up(self):
        while self._due and self._due[0][0] <= self.clock.now:
            when, _, act = heapq.heappop(self._due)
            act(when)

    def _arrive(self, when, frame):
        while self._held and self._held[0][0] <= when:
            self._held.popleft()
        if len(self._held) >= 24 or sum(size for _, size in self._held) + len(frame) > 1024:
            self.dropped += 1
            return
        start = max(when, self._busy_until)
        self._busy_until = start + self._duration(frame)
        self._held.append((self._busy_until, len(frame)))
        self._at(start, lambda when: self._run(when, frame))

    def _duration(self, frame):
        command, data = frame[1], frame[2:-4]
        if command in (0x5A, 0x5B, 0x71):
            boxes = struct.iter_unpack(">4H", data[-12:-4] if command == 0x71 else data)
            return sum((x1 - x0 + 1) * (y1 - y0 + 1) for x0, y0, x1, y1 in boxes) / 1e6
        pixels = self.glass.screen.size if command in (0x52, 0x70) else len(data) // 2
        return self.SAVE_TIME if command == 0xE2 else pixels / 1e6

    def _run(self, when, frame):
        number = int.from_bytes(frame[2:-4], "big")
        if frame[1] == 0:
            self._reply(
                when, b"\0OK_V2.0\0\7" + bytes([0x20 * self.switching]) + self.page.to_bytes(2, "big")
            )
        elif frame[1] == 0xE2:
            self.glass.flash[number], self.saves = self.glass.screen.copy(), self.saves + 1
            self.page = number if self.renumbers else self.page
        else:
            self.glass.run(frame)
            self.page = number if frame[1] == 0x70 else self.page

    def _reply(self, when, body):
        self._replies.append((when + self.REPLY_TIME, b"\xaa" + body + TAIL))

    def _press(self, when):
        self.glass.screen[:8, :8] = 0xBAD

    def _release(self, when, next_page, code):
        if next_page is not None:
            self.page, self.glass.screen[:] = next_page, 0xBAD
        if code is not None:
            self._reply(when, b"\x78" + code.to_bytes(2, "big"))
