"""A T5L as far as a download goes, written from its guide (5.1, 6.3) apart from the emulator."""

import os
import select
import struct
import threading
from contextlib import contextmanager
from types import SimpleNamespace

from support.dgus import frame, modbus

_TABLE = [int.from_bytes(modbus(bytes([byte ^ 0xFF])), "little") ^ 0xFF for byte in range(256)]


def _crc(data):
    crc = 0xFFFF
    for byte in data:
        crc = crc >> 8 ^ _TABLE[(crc ^ byte) & 0xFF]
    return crc.to_bytes(2, "little")


class T5lScreen:
    """It has the methods of an emulator that `FaultyLink` and `on_a_pty` call. `blocks` are those written."""

    family = SimpleNamespace(baud=115200, keypad=None)

    def __init__(self, crc=False, acks=True, checks=True, reads=True, files=()):
        self.crc, self.acks, self.checks, self.reads = crc, acks, checks, reads
        self.ram, self.flash = bytearray(b"\x77" * 0x20000), bytearray(b"\xff" * (16 << 20))
        self.ram[:0x2000] = bytes(0x2000)
        self.blocks, self.holds, self.resets, self.received = [], [], 0, 0
        self.spoil = 0  # so many of the next blocks get a wrong byte
        self._input, self._output, self._busy, self._stopped = b"", [], 0, False
        for slot, data in dict(files).items():
            self.flash[slot << 18 : (slot << 18) + len(data)] = data

    def holds_file(self, slot, data):
        return self.flash.startswith(data, slot << 18)

    def feed(self, data):
        self.received += len(data)
        self._input += data
        while (start := self._input.find(b"\x5a\xa5")) >= 0 and len(rest := self._input[start + 2 :]) > (
            rest or b"\0"
        )[0]:
            body, self._input = rest[1 : 1 + rest[0]], rest[1 + rest[0] :]
            if not self.crc or _crc(body[:-2]) == body[-2:]:
                self._run(body[:-2] if self.crc else body)

    def _run(self, body):
        at = 2 * int.from_bytes(body[1:3])
        if body[0] == 0x83:
            self._busy -= 1
            if self._busy == 0:
                self._finish()
            self._say(body + self.ram[at : at + 2 * body[3]])
        elif body[0] == 0x82:
            assert self.ram[0x154] != 0x5A or at < 0x2000, (
                "memory changed while it was being written to flash"
            )
            self.ram[at : at + len(body) - 3] = body[3:]
            self._stopped |= body[1:] == bytes.fromhex("00FC 55AA5AA5")
            self.resets += body[1:] == bytes.fromhex("0004 55AA5AA5")
            if at in (2 * 0xAA, 2 * 0xE0):
                self._busy = 2  # it takes a while, so the first look finds it unfinished
            if self.acks:
                self._say(b"\x82OK")

    def _finish(self):
        job, check = self.ram[0x154:0x160], self.ram[0x1C0:0x1C4]
        if job[:2] == b"\x5a\x02":
            assert self._stopped, "it was still drawing"
            block, source, hold = struct.unpack(">HHH", job[2:8])
            self.flash[block << 15 : block + 1 << 15] = self.ram[2 * source : 2 * source + 0x8000]
            self.flash[block << 15] ^= self.spoil > 0
            self.spoil -= 1
            self.blocks.append(block)
            self.holds.append(hold)
        elif job[:2] == b"\x5a\x01" and self.reads:
            start, (target, words) = (
                (job[2] << 18) + 2 * int.from_bytes(job[3:6]),
                struct.unpack(">HH", job[6:10]),
            )
            self.ram[2 * target : 2 * (target + words)] = self.flash[start : start + 2 * words]
        self.ram[0x154] = 0
        if check[0] == 0x5A and self.checks:
            self.ram[0x1C0:0x1C4] = b"\0\0" + _crc(
                self.flash[check[2] << 18 : (check[2] << 18) + 4096 * check[3]]
            )

    def _say(self, body):
        self._output.append(frame(bytes(body) + (_crc(body) if self.crc else b"")))

    def take_output(self):
        output, self._output = self._output, []
        return output

    def pause(self, seconds):
        pass

    def touch(self, x, y, down):
        self._say(bytes.fromhex("83 1100 01 000A"))


@contextmanager
def on_a_pty(screen):
    import pty
    import tty

    near, far = pty.openpty()
    tty.setraw(far)
    stop = threading.Event()

    def run():
        while not stop.is_set():
            if select.select([near], [], [], 0.02)[0]:
                screen.feed(os.read(near, 4096))
                os.write(near, b"".join(screen.take_output()))

    thread = threading.Thread(target=run)
    thread.start()
    try:
        yield os.ttyname(far)
    finally:
        stop.set()
        thread.join()
        os.close(near)
        os.close(far)
