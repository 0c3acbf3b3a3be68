"""For the monochrome terminals: dots as sets, and a line that misbehaves as RS-485 and USB adapters do."""

import time

import numpy as np

from dwin_da.app.host.line import Line
from dwin_da.app.links.base import Link


def dots(emulator):
    return {(int(x), int(y)) for y, x in np.argwhere(emulator.pixels())}


def block(x0, y0, x1, y1):
    return {(x, y) for x in range(x0, x1 + 1) for y in range(y0, y1 + 1)}


def border(x0, y0, x1, y1):
    return block(x0, y0, x1, y1) - block(x0 + 1, y0 + 1, x1 - 1, y1 - 1)


class Wire(Link):
    """Emulators on one line. With `split`, the rest of what comes back after that many bytes is 16 ms late.
    `deaf(data)` says which frames never arrive."""

    baud, has_wire = 1_000_000, False

    def __init__(self, *terminals, echo=False, split=None, deaf=lambda data: False):
        self.terminals, self.echo, self.split, self.deaf = terminals, echo, split, deaf
        self.coming = []

    def write(self, data):
        back = data if self.echo else b""
        for terminal in () if self.deaf(data) else self.terminals:
            terminal.feed(data)
            terminal.pause(0.1)
            back += b"".join(terminal.take_output())
        cut, now = self.split or len(back), time.monotonic()
        self.coming += [(due, part) for due, part in ((now, back[:cut]), (now + 0.016, back[cut:])) if part]
        return len(data)

    def read(self, timeout):
        if self.coming and (wait := self.coming[0][0] - time.monotonic()) <= timeout:
            time.sleep(max(wait, 0))
            return self.coming.pop(0)[1]
        time.sleep(timeout)
        return b""


def wired(family, *terminals, listener=None, **faults):
    return Line(family, Wire(*terminals, **faults), listener=listener)
