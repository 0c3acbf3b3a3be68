"""An emulator behind a pty, a TCP port or a serial port, for real firmware to talk to."""

import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime, timedelta

from ..protocol.commands.table import Frame
from ..protocol.errors import InputError, LinkError
from ..protocol.framing.decoder import SHORT_PAUSE
from ..protocol.screen.emulator import MAX_UNREAD_REPLIES, Emulator
from .links.base import Link, PortSettings
from .links.ports import open_link
from .links.pseudo_terminal import PtyLink
from .links.sockets import TcpListener
from .traffic import Listener, Traffic

_POLL = 0.02
_SYNC_EVERY = 0.5
_STRETCH = 1.25  # a pause is timed from when its last byte was read, so it seems shorter than it was


def set_clock(emulator: Emulator) -> Emulator:
    """Give an emulator that a person watches the time of day."""
    emulator.power_on_time = datetime.now() - timedelta(seconds=emulator.seconds)
    return emulator


class Server:
    """Give one of `pty`, `tcp` and `port`. Other threads may use `emulator` while they hold `lock`."""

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
        self._port, self._tcp = port, TcpListener(*tcp) if tcp else None
        self.link: Link | None = PtyLink() if pty else self._open_port()
        self.address = self._tcp.address if self._tcp else self.link.name if self.link else ""
        # The terminal's own time-out is a fraction of the gap that a host keeps, and must be timed finely.
        self._traffic = Traffic(emulator, min(self.family.gap / 32, _POLL) or _POLL)
        self._replies = self.family.reply_decoder()
        self._outgoing: deque[bytes] = deque(maxlen=MAX_UNREAD_REPLIES)
        self._next_reply = self._next_sync = 0.0
        self._sync_problem = ""

    def _open_port(self) -> Link | None:
        if not self._port:
            return None
        link = open_link(self._port, self.family)
        if self._port.baud is None and self.emulator.baud:
            link.set_baud(self.emulator.baud)
        return link

    def serve(self, stop: threading.Event) -> None:
        """Run until `stop` is set, then take in what has already arrived, save the flash and close."""
        clock = time.monotonic()
        try:
            while not stop.is_set():
                self._turn(self._traffic.shortest if self._traffic.waiting or self._outgoing else _POLL / 2)
                now = time.monotonic()
                with self.lock:
                    self.emulator.advance(now - clock)
                clock = now
                if now >= self._next_sync and not self._traffic.waiting:
                    self._sync()
            deadline = time.monotonic() + 2
            while self._turn(_POLL) and time.monotonic() < deadline:
                pass
        finally:
            self.close()

    def close(self) -> None:
        self._hang_up()
        if self._tcp:
            self._tcp.close()
        self._sync()

    def _turn(self, timeout: float) -> bool:
        """Returns whether anything happened."""
        if self.link is None:
            return self._connect(timeout)
        try:
            data = self.link.read(timeout)
            with self.lock:
                frames = self._traffic.feed(data) if data else self._traffic.idle(_STRETCH)
            self._log(frames)
            self._answer(self.link)
            for frame in frames:
                if baud := self.family.baud_after(frame):
                    self.link.set_baud(baud)
        except LinkError as error:
            if self._port:
                self.notify(str(error))
            self._hang_up()
            return True
        return bool(data)

    def _connect(self, timeout: float) -> bool:
        with self.lock:
            self.emulator.take_output()  # nobody was there to hear it
        if self._tcp:
            self.link = self._tcp.accept(timeout)
        else:
            time.sleep(10 * timeout)
            with suppress(LinkError):
                self.link = self._open_port()
        return self.link is not None

    def _hang_up(self) -> None:
        if self.link:
            self.link.close(discard=True)
        self.link = None
        self._outgoing.clear()
        with self.lock:
            self._log(self._traffic.pause(float("inf")))

    def _log(self, frames: list[Frame]) -> None:
        if self.listener:
            for frame in frames:
                self.listener("TX", frame)

    def _answer(self, link: Link) -> None:
        """Never waits: some clients do not read."""
        with self.lock:
            replies = self.emulator.take_output()
        self._outgoing.extend(replies)
        if self.listener:
            for data in replies:
                for frame in self._replies.feed(data) + self._replies.pause(SHORT_PAUSE):
                    self.emulator.hear(frame, news=False)
                    self.listener("RX", frame)
        while self._outgoing and time.monotonic() >= self._next_reply:
            data = self._outgoing.popleft()
            if rest := data[link.write(data) :]:
                self._outgoing.appendleft(rest)
                return
            if self.family.gap:
                on_wire = self.family.wire_time(len(data), link.baud or 115200)
                self._next_reply = time.monotonic() + on_wire + self.family.gap

    def _sync(self) -> None:
        problem = ""
        try:
            self.emulator.flash.sync()
        except InputError as error:
            problem = str(error)
        for text in self.emulator.flash.take_problems():
            self.notify(text)
        if problem not in ("", self._sync_problem):
            self.notify(problem)
        self._sync_problem, self._next_sync = problem, time.monotonic() + _SYNC_EVERY
