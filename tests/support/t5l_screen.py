"""A T5L as far as a download goes, written from its guide (5.1, 6.3) apart from the emulator."""

import binascii
import os
import select
import struct
import threading
from contextlib import contextmanager
from functools import lru_cache
from types import SimpleNamespace

from support.dgus import frame, modbus

_TABLE = [int.from_bytes(modbus(bytes([byte ^ 0xFF])), "little") ^ 0xFF for byte in range(256)]


def _crc(data):
    crc = 0xFFFF
    for byte in data:
        crc = crc >> 8 ^ _TABLE[(crc ^ byte) & 0xFF]
    return crc.to_bytes(2, "little")


_flash_crc = lru_cache(256)(_crc)
_FLASH_CRCS = {
    "modbus": _flash_crc,
    "swapped": lambda data: _flash_crc(data)[::-1],
    "ccitt": lambda data: binascii.crc_hqx(data, 0xFFFF).to_bytes(2),
}
_KEY = bytes.fromhex("55AA5AA5")


class T5lScreen:
    """It has the methods of an emulator that `FaultyLink` and `on_a_pty` call. `blocks` are those written.

    `checks` names the CRC of variable E0: one of `_FLASH_CRCS`, "no result", or None if it never ends.
    `reads` are the slots that can be read. A flash of 8 `megabytes` ignores the top address bit.
    """

    family = SimpleNamespace(baud=115200, keypad=None)

    def __init__(
        self, crc=False, acks=True, checks="modbus", reads=range(16, 64), files=(), megabytes=16, boosts=True
    ):
        self.crc, self.acks, self.checks, self.reads, self.boosts = crc, acks, checks, reads, boosts
        self.flash = bytearray(b"\xff" * (megabytes << 20))
        self.identity = struct.pack(">HH8x", 480, 272)
        self.blocks, self.holds, self.resets, self.received = [], [], 0, 0
        self.spoil = 0  # so many of the next blocks get a wrong byte
        self.hangs = False  # whether a write to flash never ends
        self.on_block = self.on_reset = lambda: None
        self._input, self._output = b"", []
        self.power_on()
        for slot, data in dict(files).items():
            self.flash[self._at(slot << 18) : self._at(slot << 18) + len(data)] = data

    def power_on(self):
        self.ram = bytearray(bytes(0x2000) + b"\x77" * 0x1E000)
        self.ram[2 * 0x7A : 2 * 0x80] = self.identity
        self.baud, self._busy = None, 0  # the rate that variable 0C has set

    @property
    def stopped(self):
        return self.ram.startswith(_KEY, 2 * 0xFC)

    def _at(self, address):
        return address % len(self.flash)

    def holds_file(self, slot, data):
        return self.flash.startswith(data, self._at(slot << 18))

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
        if len(body) == 4 and body[0] == 0x83 and body[3] <= 0x7C:
            self._busy -= 1
            if self._busy == 0:
                self._finish()
            self._say(body + self.ram[at : at + 2 * body[3]])
        elif len(body) > 3 and body[0] == 0x82:
            self.ram[at : at + len(body) - 3] = body[3:]
            if self.acks:
                self._say(b"\x82OK")
            if self._busy <= 0 and 0x5A in (self.ram[2 * 0xAA], self.ram[2 * 0xE0]):
                self._busy = 2  # it takes a while, so the first look finds it unfinished
            if self.ram[2 * 0x0C] == 0x5A and self.boosts:
                self.crc, self.ram[2 * 0x0C] = self.ram[2 * 0x0C + 1] >= 0x80, 0
                self.baud = 3225600 // max(int.from_bytes(self.ram[2 * 0x0D : 2 * 0x0E]), 1)
            if self.ram.startswith(_KEY, 2 * 0x04):
                self.resets += 1
                self.on_reset()
                self.power_on()

    def _finish(self):
        job, check = self.ram[0x154:0x160], self.ram[0x1C0:0x1C4]
        if job[:2] == b"\x5a\x02":
            if self.hangs:
                return
            block, source, hold = struct.unpack(">HHH", job[2:8])
            start = self._at(block << 15)
            self.flash[start : start + 0x8000] = self.ram[2 * source : 2 * source + 0x8000].ljust(0x8000)
            self.flash[start + 70] ^= self.spoil > 0
            self.spoil -= 1
            self.blocks.append(block)
            self.holds.append(hold if self.stopped else 0)
            self.on_block()
        elif job[:2] == b"\x5a\x01" and job[2] in self.reads:
            start = self._at((job[2] << 18) + 2 * int.from_bytes(job[3:6]))
            target, words = struct.unpack(">HH", job[6:10])
            self.ram[2 * target : 2 * (target + words)] = self.flash[start : start + 2 * words]
        if job[0] == 0x5A:
            self.ram[0x154] = 0
        if check[0] == 0x5A and self.checks:
            self.ram[0x1C0], start = 0, self._at(check[2] << 18)
            if self.checks != "no result":
                self.ram[0x1C2:0x1C4] = _FLASH_CRCS[self.checks](
                    bytes(self.flash[start : start + 4096 * check[3]])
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
