"""Time and memory of reading traffic files at two sizes: python tests/benchmarks/file_reading.py

Ten times the input should cost about ten times as much.
"""

import random
import time
import tracemalloc
from datetime import datetime

from dwin_da.protocol.formats.capture import format_log_line, read_capture
from dwin_da.protocol.formats.hextext import format_c_array, format_hex

FRAME = b"\xaa\x72" + random.Random(0).randbytes(243) + b"\xcc\x33\xc3\x3c"
LOG_LINE = format_log_line(datetime(2026, 1, 1), "TX", FRAME, "write pixels")
FORMS = {
    "raw bytes": lambda frames: FRAME * frames,
    "hex text": lambda frames: f"{format_hex(FRAME)}\n".encode() * frames,
    "log": lambda frames: f"{LOG_LINE}\n".encode() * frames,
    "C array": lambda frames: format_c_array(FRAME * frames).encode(),
}


def measure(data):
    start = time.process_time()
    read_capture(data)
    seconds = time.process_time() - start
    tracemalloc.start()
    read_capture(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak


if __name__ == "__main__":
    for name, make in FORMS.items():
        large = make(40_000)
        (small_time, small_peak), (seconds, peak) = measure(make(4_000)), measure(large)
        print(
            f"{name:10} {len(large) / 1e6:3.0f} MB in {seconds:5.2f} s; against a tenth of it: "
            f"time x{seconds / max(small_time, 1e-6):.1f}, memory x{peak / small_peak:.1f}"
        )
