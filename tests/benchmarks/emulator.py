"""How fast the HMI emulator consumes traffic, against a 921600-baud line, and how that scales.

Run: python tests/benchmarks/emulator.py
"""

import random
import sys
import time
import tracemalloc

import numpy as np

from dwin_da.protocol.families.base.pictures import Page
from dwin_da.protocol.families.registry import open_family
from dwin_da.protocol.screen.flash import Flash

LINE = 92160  # bytes a second
HMI = open_family("hmi:800x480")


def pictures(count):
    rng = np.random.default_rng(0)
    pages = (Page(rng.integers(0, 65536, (480, 800), np.uint16)) for _ in range(count))
    return b"".join(frame for page in pages for frame in HMI.pictures.paint(page) + HMI.pictures.save(1))


def mix(count):
    """Equal numbers of nine kinds of small command, at random places."""
    rng, table, frames = random.Random(0), HMI.commands, []
    for _ in range(count):
        x, y, colour = rng.randrange(30, 600), rng.randrange(30, 400), rng.randrange(0xC000)
        rect = x, y, x + rng.randrange(60), y + rng.randrange(40)
        frames += [
            table["set_palette"](foreground=colour, background=0),
            table["points"](points=[(x, y)]),
            table["polyline"](points=[rect[:2], rect[2:]]),
            table["rectangles"](rects=[rect]),
            table["fill_areas"](rects=[rect]),
            table["circles"](circles=[(1, x, y, rng.randrange(2, 30))]),
            table["curve_column"](x=x, top=10, bottom=310, background=0, dots=[(y, colour)]),
            table["text_16"](at=(x, y), text=f"温度 {rng.randrange(1000) / 10}℃"),
            table["text"](
                at=(x, y), paint_background=False, foreground=colour, background=0, text=f"Speed {x} rpm"
            ),
        ]
    return b"".join(map(HMI.encode, frames))


def seconds(stream):
    emulator, start = HMI.emulator(Flash()), time.process_time()
    for at in range(0, len(stream), 4096):
        emulator.feed(stream[at : at + 4096])
    return time.process_time() - start


def peak_memory(stream):
    tracemalloc.start()
    seconds(stream)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main():
    missed = False
    for name, make, usual, target in (
        ("picture data", pictures, 2, 50),
        ("small commands", mix, 500, 5),
        ("random bytes", lambda count: random.Random(0).randbytes(count), 500_000, 0),
    ):
        small, large = make(usual), make(10 * usual)
        once, tenfold = (min(seconds(stream) for _ in range(3)) for stream in (small, large))
        ratio = len(large) / tenfold / LINE
        missed |= ratio < target
        print(
            f"{name}: {ratio:.1f} times the line (target {target or 'none'}); ten times the input takes "
            f"{tenfold / once:.1f} times the time and "
            f"{peak_memory(large) / peak_memory(small):.1f} times the memory"
        )
    return missed


if __name__ == "__main__":
    sys.exit(main())
