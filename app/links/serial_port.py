"""Serial devices and rfc2217:// servers, through pyserial."""

import errno
import os
import re
import select
import sys
import time
from collections.abc import Generator
from contextlib import contextmanager, suppress

import serial

from ...protocol.errors import LinkError
from ...protocol.i18n import tr
from .base import PTY_PREFIXES, Link, PortSettings
from .writer import Writer

if sys.platform == "win32":
    _FAILURES: tuple[type[Exception], ...] = (OSError,)
else:
    import termios

    _FAILURES = (OSError, termios.error)  # pyserial's own errors are OSErrors; this one is not

_WRITE_WAIT = 0.02
_DRAIN_WAIT = 2.0  # seconds, after the caller has waited for the wire
_WINDOWS_ERROR = re.compile(r", None, (\d+)\)")  # all that pyserial keeps of one is its text
_ACCESS_DENIED, _DEVICE_FAILURE, _SHARING_VIOLATION = 5, 31, 32


def _why_not(name: str, error: Exception) -> LinkError:
    code, text = getattr(error, "errno", None), str(error)
    windows = int(found[1]) if (found := _WINDOWS_ERROR.search(text)) else None
    if windows == _DEVICE_FAILURE:
        problem = tr(
            "The driver of {port} has failed (Windows error 31); unplug the adapter and plug it in again, "
            "or install another version of its driver."
        )
        return LinkError(problem.format(port=name))
    if code in (errno.EAGAIN, errno.EBUSY) or windows in (_ACCESS_DENIED, _SHARING_VIOLATION):
        return LinkError(tr("{port} is in use; close the program that has it open.", port=name))
    if code in (errno.ENOENT, errno.ENODEV, errno.ENXIO) or "FileNotFoundError" in text:
        return LinkError(
            tr("{port} does not exist; plug the adapter in, or pick one from “dwin-da ports”.", port=name)
        )
    if code in (errno.EACCES, errno.EPERM):
        return LinkError(
            tr("You are not permitted to open {port}; on Linux, join the dialout group.", port=name)
        )
    if code == errno.EISDIR or "Inappropriate ioctl" in text:
        return LinkError(tr("{port} is not a serial port; pick one from “dwin-da ports”.", port=name))
    return LinkError(
        tr("{port} cannot be opened ({reason}); check its name and settings.", port=name, reason=text)
    )


class SerialLink(Link):
    def __init__(self, settings: PortSettings, baud: int, parity: str) -> None:
        self.name, self.baud = settings.port, baud
        remote = "://" in self.name
        self.has_wire = not os.path.realpath(self.name).startswith(PTY_PREFIXES)
        if not self.has_wire:
            parity = "N"  # a pty has no parity bit, and Linux refuses to set one
        try:
            self._port = port = serial.serial_for_url(
                self.name, baud, parity=parity, stopbits=settings.stop_bits, timeout=0, do_not_open=True
            )
            if not remote:
                port.exclusive = True
            port.dtr, port.rts = settings.dtr, settings.rts  # before opening: some boards reset on a change
            port.open()
        except (*_FAILURES, ValueError, OverflowError) as error:
            raise _why_not(self.name, error) from error
        # pyserial's write spins on a full buffer and loses count, so use the descriptor if there is one.
        self._fd = None if remote or sys.platform == "win32" else port.fileno()
        self._writer = Writer(port.write) if self._fd is None else None
        with suppress(*_FAILURES):
            self.has_lines = port.dsr is not None

    @contextmanager
    def _guard(self) -> Generator[None]:
        try:
            yield
        except _FAILURES as error:
            raise LinkError(tr("{port} has gone; check that it is plugged in.", port=self.name)) from error

    def write(self, data: bytes) -> int:
        with self._guard():
            if self._fd is None:
                assert self._writer
                return self._writer.write(data, _WRITE_WAIT)
            try:
                return os.write(self._fd, data)
            except BlockingIOError:
                select.select([], [self._fd], [], _WRITE_WAIT)
                return 0

    def read(self, timeout: float) -> bytes:
        with self._guard():
            if self._fd is not None:
                return self._port.read(4096) if select.select([self._fd], [], [], timeout)[0] else b""
            deadline = time.perf_counter() + timeout
            while not self._port.in_waiting and time.perf_counter() < deadline:
                time.sleep(0.001)
            data = b""
            while (
                len(data) < 4096 and (waiting := self._port.in_waiting) and (more := self._port.read(waiting))
            ):
                data += more
            return data

    def set_baud(self, baud: int) -> None:
        if self._writer:
            self._writer.drain(_DRAIN_WAIT)
        try:
            self._port.baudrate = self.baud = baud
        except (*_FAILURES, ValueError) as error:
            raise LinkError(tr("{port} cannot be set to {baud} baud.", port=self.name, baud=baud)) from error

    def set_lines(self, dtr: bool, rts: bool) -> None:
        if self.has_lines:
            with self._guard():
                self._port.dtr, self._port.rts = dtr, rts

    def dsr(self) -> bool:
        with self._guard():
            return self._port.dsr

    def close(self, discard: bool = False) -> None:
        if self._writer:
            self._writer.drain(0 if discard else _DRAIN_WAIT)
            with suppress(*_FAILURES):
                self._writer.close(getattr(self._port, "cancel_write", lambda: None))
        if discard and self.has_wire:
            with suppress(*_FAILURES):
                self._port.reset_output_buffer()  # or closing waits for the wire
        with suppress(*_FAILURES):
            self._port.close()
