"""`emulate --forward` between two ptys, with a full 921600 line each way.

Run: python tests/benchmarks/forward.py
"""

import os
import select
import statistics
import sys
import tempfile
import threading
import time
import tty
from bisect import bisect_left
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from dwin_da.protocol.formats.capture import read_capture
from support.program import emulating

LINE, SECONDS, PIECE = 92160, 10, 256  # bytes a second; a USB adapter hands bytes over in pieces
DRAWING = "AA 5B 0010 0010 0060 {0:04X} CC33C33C AA 54 0020 {0:04X} 32352E30B6C8 CC33C33C"
TOUCHES = "AA 73 0010 {0:04X} CC33C33C"


def carry(source, target, pattern, results):
    data = b"".join(bytes.fromhex(pattern.format(n % 200)) for n in range(LINE * SECONDS // 10))[
        : LINE * SECONDS
    ]
    sent, arrivals, got = [], [], bytearray()

    def listen():
        while len(got) < len(data) and select.select([target], [], [], 5)[0]:
            got.extend(os.read(target, 65536))
            arrivals.append((len(got), time.perf_counter()))

    (listener := threading.Thread(target=listen)).start()
    began = time.perf_counter()
    for at in range(0, len(data), PIECE):
        time.sleep(max(began + at / LINE - time.perf_counter(), 0))
        sent.append((at + PIECE, time.perf_counter()))
        os.write(source, data[at : at + PIECE])
    listener.join()
    assert got == data, "bytes were lost or changed"
    delays = sorted(arrivals[bisect_left(arrivals, (end,))][1] - when for end, when in sent)
    results[pattern] = data, (arrivals[-1][1] - began) / SECONDS, delays


def main():
    screen, far = os.openpty()
    tty.setraw(far)
    results = {}
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "a.log")
        with emulating(
            "hmi", "--pty", "--forward", os.ttyname(far), "--baud", 921600, "--log", log, quiet=False
        ) as name:
            firmware = os.open(name, os.O_RDWR)
            ways = [
                threading.Thread(target=carry, args=(*ends, results))
                for ends in ((firmware, screen, DRAWING), (screen, firmware, TOUCHES))
            ]
            for way in ways:
                way.start()
            for way in ways:
                way.join()
            ended = time.perf_counter()
        behind, chunks = time.perf_counter() - ended, read_capture(log.read_bytes())
    for direction, pattern in ("TX", DRAWING), ("RX", TOUCHES):
        data, ratio, delays = results[pattern]
        assert b"".join(chunk.data for chunk in chunks if chunk.direction == direction) == data, (
            "the log differs"
        )
        middle, most = (
            1000 * delay for delay in (statistics.median(delays), delays[len(delays) * 99 // 100])
        )
        print(
            f"{direction}: {len(data)} bytes whole and logged; time ÷ line time {ratio:.3f}; "
            f"delay {middle:.1f} ms, 99% within {most:.1f} ms"
        )
    print(f"catching up and ending ÷ line time: {behind / SECONDS:.2f}")


if __name__ == "__main__":
    main()
