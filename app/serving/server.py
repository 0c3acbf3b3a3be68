"""An emulator behind a pty, a TCP port or a serial port, for real firmware to talk to."""

import threading
import time
from collections import deque
from collections.abc import Callable, Generator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta
from itertools import chain

from ...protocol.analysis.diagnosis import Diagnosis
from ...protocol.commands.table import Frame
from ...protocol.errors import InputError, LinkError
from ...protocol.formats.dump_lines import Direction
from ...protocol.framing.decoder import SHORT_PAUSE
from ...protocol.framing.text_lines import TextLines
from ...protocol.i18n import tr
from ...protocol.palette import Rgb
from ...protocol.screen.emulator import MAX_UNREAD_REPLIES, Emulator
from ..links.base import Link, PortSettings
from ..links.endpoint import Endpoint
from ..links.traffic import Listener, Traffic

_POLL = 0.02
_SYNC_EVERY = _DIAGNOSE_EVERY = 0.5
STRETCH = 1.25  # a pause is timed from when its last byte was read, so it seems shorter than it was


def set_clock(emulator: Emulator) -> Emulator:
    """Give an emulator that a person watches the time of day."""
    emulator.power_on_time = datetime.now() - timedelta(seconds=emulator.seconds)
    return emulator


class Server:
    """Give one of `pty`, `tcp` and `port`. Other threads may use `emulator` while they hold `lock`."""

    answers = True  # otherwise it only follows a real terminal

    def __init__(
        self,
        emulator: Emulator,
        *,
        pty: bool = False,
        tcp: tuple[str, int] | None = None,
        port: PortSettings | None = None,
        listener: Listener | None = None,
        notify: Callable[[str], None] | None = None,
    ) -> None:
        self.emulator, self.family = set_clock(emulator), emulator.family
        self.listener, self.notify = listener, notify or (lambda text: None)
        self.lock = threading.RLock()
        self.end = Endpoint(self.family, pty, tcp, port)
        self.address = self.end.address
        self._take_baud(self.end)
        # The terminal's own time-out is a fraction of the gap that a host keeps, and must be timed finely.
        self._traffic = Traffic(TextLines(emulator, False), min(self.family.gap / 32, _POLL) or _POLL)
        self._replies = self.family.reply_decoder()
        self._diagnosis, self._next_diagnosis = Diagnosis(self.family), 0.0
        self._outgoing: deque[bytes] = deque(maxlen=MAX_UNREAD_REPLIES)
        self._next_reply = self._next_sync = 0.0
        self.unsaved = False  # the flash folder cannot be written, and the user has been told
        self._rests, self._closed = 0, False  # turns in which nothing came

    def _take_baud(self, end: Endpoint) -> None:
        if end.link and end.port and end.port.baud is None and self.emulator.baud:
            end.link.set_baud(self.emulator.baud)

    # For other threads

    def catch_up(self) -> None:
        """Wait until what has arrived is on the screen, but not for ever under a flood."""
        rests, deadline = self._rests, time.perf_counter() + 1
        while self._rests < rests + 2 and not self._closed and time.perf_counter() < deadline:
            time.sleep(0.001)

    def image(self, dim: bool = True) -> Rgb:
        self.catch_up()
        with self.lock:
            return self.emulator.image(dim)

    @contextmanager
    def _in_hand(self) -> Generator[Emulator]:
        if not self.answers:
            raise InputError(tr("The real screen answers here, so touch that one."))
        if self._closed:
            raise LinkError(tr("The port is closed."))
        self.catch_up()
        with self.lock:
            yield self.emulator

    def touch(self, x: int, y: int, down: bool) -> None:
        with self._in_hand() as emulator:
            emulator.check_touch(x, y)
            emulator.touch(x, y, down)

    def key(self, row: int, column: int, down: bool) -> None:
        self.family.check_key(row, column)
        with self._in_hand() as emulator:
            emulator.key(row, column, down)

    # Its own thread

    def serve(self, stop: threading.Event) -> None:
        """Run until `stop` is set, then take in what has already arrived, save the flash and close."""
        clock = time.perf_counter()
        try:
            while not stop.is_set():
                busy = self._traffic.waiting or self._outgoing
                self._rests += not self._turn(self._traffic.shortest if busy else _POLL / 2)
                now = time.perf_counter()
                with self.lock:
                    self.emulator.advance(now - clock)
                clock = now
                if now >= self._next_sync and not self._traffic.waiting:
                    self._sync()
                if now >= self._next_diagnosis:
                    self._diagnose()
            deadline = time.perf_counter() + 2
            while self._turn(_POLL) and time.perf_counter() < deadline:
                pass
        finally:
            self.close()

    def close(self) -> None:
        self._hang_up()
        self._diagnose(ended=True)
        self.end.close()
        self._sync()
        self._closed = True

    def _turn(self, timeout: float) -> bool:
        """Returns whether anything happened."""
        if (link := self.end.link) is None:
            return self._connect(timeout)
        try:
            data = link.read(timeout)
            with self.lock:
                frames = [] if data else self._traffic.idle(STRETCH)
            frames += chain.from_iterable(self._traffic.feed_shared(data, self.lock))
            self._log(frames)
            self._answer(link)
            for frame in frames:
                if baud := self.family.baud_after(frame):
                    link.set_baud(baud)
        except LinkError as error:
            if self.end.port:
                self.notify(str(error))
            self._hang_up()
            return True
        return bool(data)

    def _connect(self, timeout: float) -> bool:
        with self.lock:
            self.emulator.take_output()  # nobody was there to hear it
        with suppress(LinkError):
            if self.end.connect(timeout):
                self._take_baud(self.end)
        return self.end.link is not None

    def _hang_up(self) -> None:
        self.end.hang_up()
        self._outgoing.clear()
        with self.lock:
            self._log(self._traffic.pause(float("inf")))

    def _log(self, frames: list[Frame]) -> None:
        for frame in frames:
            self._heard("TX", frame)

    def _heard(self, direction: Direction, frame: Frame) -> None:
        self._diagnosis.add(direction, frame, datetime.now())
        if self.listener:
            self.listener(direction, frame)

    def _diagnose(self, ended: bool = False) -> None:
        baud = self.end.link.baud if self.end.port and self.end.link else self.emulator.baud
        for finding in self._diagnosis.findings(baud, ended):
            self.notify(finding)
        self._next_diagnosis = time.perf_counter() + _DIAGNOSE_EVERY

    def _answer(self, link: Link) -> None:
        """Never waits: some clients do not read."""
        with self.lock:
            replies = self.emulator.take_output()
        # A host takes any reply as proof that what it sent before is stored.
        if replies and not self.unsaved:
            self._sync()
        self._outgoing.extend(replies)
        for data in replies:
            for frame in self._replies.feed(data) + self._replies.pause(SHORT_PAUSE):
                self.emulator.hear(frame, news=False)
                self._heard("RX", frame)
        while self._outgoing and time.perf_counter() >= self._next_reply:
            data = self._outgoing.popleft()
            if rest := data[link.write(data) :]:
                self._outgoing.appendleft(rest)
                return
            if self.family.gap:
                on_wire = self.family.wire_time(len(data), link.baud or 115200)
                self._next_reply = time.perf_counter() + on_wire + self.family.gap

    def _sync(self) -> None:
        try:
            self.emulator.flash.sync()
            self.unsaved = False
        except InputError as error:
            if not self.unsaved:
                self.notify(f"{error} {tr('The emulator goes on, but what it stores is not being kept.')}")
            self.unsaved = True
        for text in self.emulator.flash.take_problems():
            self.notify(text)
        self._next_sync = time.perf_counter() + _SYNC_EVERY
