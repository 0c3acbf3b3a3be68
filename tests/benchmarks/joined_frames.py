"""Splitting frames that lack their pauses, at two sizes: python tests/benchmarks/joined_frames.py

Ten times the input should cost about ten times as much, whatever it holds.
"""

import random
import time

from dwin_da.protocol.families.registry import open_family

STREAMS = {
    "short commands": bytes.fromhex("AA 52 AA 51 00 10 10 AA 53 00 00 00 31 32 33"),
    "pixels, all AA": b"\xaa\x72\0\0\0" + b"\xaa" * 248,
    "random bytes": random.Random(0).randbytes(20_000),
    "heads that never fit": b"\xaa\x54",
    "heads that always fit": b"\xaa\x53",
    "nested heads": b"\xaa\xe6",
}


def seconds_for(pattern, size):
    decoder, data = open_family("dmb32240a").decoder(), (pattern * (size // len(pattern) + 1))[:size]
    start = time.process_time()
    for at in range(0, size, 4096):
        decoder.feed(data[at : at + 4096])
    decoder.finish()
    return time.process_time() - start


if __name__ == "__main__":
    for name, pattern in STREAMS.items():
        small, large = seconds_for(pattern, 10_000), seconds_for(pattern, 100_000)
        print(f"{name:22} {100 / large:7.0f} kB/s; ten times the input takes x{large / max(small, 1e-6):.1f}")
