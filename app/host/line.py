"""An open line to a terminal: writing with back-pressure, reading, the mirror, and wire time."""

import threading
import time
from collections import deque
from collections.abc import Callable

from ...protocol.commands.table import Frame
from ...protocol.errors import LinkError
from ...protocol.families.base.family import Family
from ...protocol.framing.decoder import SHORT_PAUSE
from ...protocol.framing.text_lines import TextLines
from ...protocol.i18n import tr
from ...protocol.screen.emulator import Emulator
from ...protocol.screen.flash import Flash
from ...protocol.steps import Observation
from ..links.base import Flow, Link, PortSettings, VirtualLink
from ..links.ports import is_virtual, open_link
from ..links.traffic import Listener, Traffic

STALL_TIME = 5.0  # seconds that BUSY or a full buffer may hold up a write
POLL = 0.02
_FLOW_PIECE = 32  # bytes between looks at BUSY
_MAX_BACKLOG = 256 * 1024
_ECHO_MEMORY = 64 * 1024
_MAX_INBOX = 1024


class Line:
    """Used by one thread. Another may look at `mirror`, or touch it, while it holds `lock`."""

    def __init__(
        self,
        family: Family,
        link: Link,
        mirror: Emulator | None = None,
        listener: Listener | None = None,
        flow: Flow = "off",
        lock: "threading.RLock | None" = None,
    ) -> None:
        self.family, self.link, self.mirror = family, link, mirror
        self.listener: Listener = listener or (lambda direction, frame: None)
        self.flow: Flow = flow
        self.lock = lock or threading.RLock()
        self.virtual = isinstance(link, VirtualLink)
        self.inbox: deque[Frame] = deque(maxlen=_MAX_INBOX)  # replies since the last write
        self.unobserved: deque[Frame] = deque(maxlen=_MAX_INBOX)
        self.quiet_owed = 0.0  # silence that a stopped job left due
        self._sent = Traffic(mirror or family.decoder(), POLL)
        self._received = Traffic(TextLines(family.reply_decoder(), True), POLL)
        self._wire_free = 0.0  # when the last byte written should have left the wire
        self._unsent = b""  # the rest of a frame whose write was cut short
        self._recent = bytearray()
        self._echoes = False
        self._clock = time.perf_counter()

    @classmethod
    def open(
        cls,
        family: Family,
        settings: PortSettings,
        mirror: Emulator | None = None,
        listener: Listener | None = None,
        lock: "threading.RLock | None" = None,
    ) -> "Line":
        """On `virtual` the mirror is the terminal, and one is made if none is given."""
        if mirror is None and is_virtual(settings.port):
            mirror = family.emulator(Flash())
        if mirror:
            with lock or threading.RLock():
                mirror.finish()
                mirror.take_output()
        return cls(family, open_link(settings, family, mirror), mirror, listener, settings.flow, lock)

    def __enter__(self) -> "Line":
        return self

    def __exit__(self, kind: type | None, *_: object) -> None:
        self.close(discard=kind is not None)

    def close(self, discard: bool = False) -> None:
        try:
            if self.link.has_wire and not discard:
                time.sleep(self.backlog(self.link.buffer))
        finally:
            self.link.close(discard)
            with self.lock:
                self._report(self._sent.pause(float("inf")))

    # Time on the wire

    def wire_time(self, count: int) -> float:
        return 0.0 if self.virtual else self.link.wire_time(self.family, count)

    def backlog(self, most: int = _MAX_BACKLOG) -> float:
        """Seconds until the bytes written have left the wire, given that at most `most` can be waiting."""
        return min(max(self._wire_free - time.perf_counter(), 0.0), self.wire_time(most))

    def arriving(self) -> float:
        """The wire time of a reply that has begun to arrive."""
        return self.wire_time(self._received.waiting)

    def caught_up(self) -> None:
        """The terminal has answered the last thing sent, so nothing is left on the wire."""
        self._wire_free = 0.0

    # Writing

    def send(self, data: bytes, check: Callable[[], None]) -> None:
        """Write one frame and keep the family's gap after it. `check` raises to give up a wait."""
        self.poll(0)
        self.inbox.clear()
        if self._unsent:
            self._write(self._unsent, check)
        frames = self._write(data, check)
        if self.family.gap:
            frames += self.keep_silent(self.family.gap, lambda: None)
        for frame in frames:
            if baud := self.family.baud_after(frame):
                self.set_baud(baud, check)

    def set_baud(self, baud: int, check: Callable[[], None]) -> None:
        if baud != self.link.baud:
            self.keep_silent(0.05, check)
            self.link.set_baud(baud)

    def keep_silent(self, seconds: float, check: Callable[[], None]) -> list[Frame]:
        """Wait until the wire is empty and then `seconds` more. Returns the frames that this ended."""
        with self.lock:
            frames = self._report(self._sent.pause(seconds))
            if self.virtual and self.mirror:
                self.mirror.advance(seconds)
        deadline = time.perf_counter() + (0 if self.virtual else self.backlog(self.link.buffer) + seconds)
        while True:
            self.poll(min(max(deadline - time.perf_counter(), 0), POLL))
            if time.perf_counter() >= deadline:
                break
            check()
        self.caught_up()
        return frames

    def settle(self) -> None:
        """A job has ended: show everything it sent, even what forms no frame yet."""
        with self.lock:
            self._report(self._sent.pause(SHORT_PAUSE) + self._sent.unfinished())

    def _write(self, data: bytes, check: Callable[[], None]) -> list[Frame]:
        frames: list[Frame] = []
        flow = self.flow != "off" and self.link.has_lines
        # A frame that ends at a silence must go in one piece.
        piece = _FLOW_PIECE if flow and not self.family.gap else 4096
        patience = STALL_TIME + self.wire_time(self.link.buffer // 4)
        moved = time.perf_counter()
        while data:
            # BUSY only counts while nothing is queued, or it would stop bytes that are already on their way.
            held = flow and (self.backlog() > 0.002 or self.link.dsr() != (self.flow == "dsr"))
            if count := 0 if held else self.link.write(data[:piece]):
                moved = time.perf_counter()
                self._wire_free = moved + self.backlog() + self.wire_time(count)
                written, data = data[:count], data[count:]
                self._unsent = data
                self._recent += written
                del self._recent[:-_ECHO_MEMORY]
                for part in self._sent.feed_shared(written, self.lock):
                    frames += self._report(part)
                continue
            if time.perf_counter() - moved > patience:
                busy = tr(
                    "The terminal's BUSY line (DSR) stays busy; check its wiring and polarity, "
                    "or turn flow control off."
                )
                full = tr("{port} takes no more data; check the other end.", port=self.link.name)
                raise LinkError(busy if held else full)
            check()
            self._receive(0.001 if held else 0)
        return frames

    def _report(self, frames: list[Frame]) -> list[Frame]:
        for frame in frames:
            self.listener("TX", frame)
        return frames

    # Reading

    def poll(self, timeout: float) -> None:
        """Take in what has arrived, waiting up to `timeout` for something, and let the mirror's time pass."""
        self._receive(timeout)
        now = time.perf_counter()
        with self.lock:
            if timeout:
                self._report(self._sent.idle())
            if self.mirror:
                self.mirror.advance(now - self._clock)
        self._clock = now

    def observe(self) -> Observation:
        frames = list(self.unobserved)
        self.unobserved.clear()
        return Observation(frames, time.perf_counter(), self.link.baud, self._echoes, self._received.held)

    def _receive(self, timeout: float) -> None:
        if not self.virtual:
            data = self.link.read(timeout)
            self._deliver(self._received.feed(data) if data else self._received.idle())
            return
        with self.lock:
            replies = list(iter(lambda: self.link.read(0), b""))
        for data in replies:
            self._deliver(self._received.feed(data) + self._received.pause(SHORT_PAUSE))
        if timeout and not replies:
            time.sleep(timeout)

    def _deliver(self, frames: list[Frame]) -> None:
        for frame in frames:
            if self._is_echo(frame):
                self.listener(
                    "RX", Frame(frame.raw, frame.offset, notes=(tr("Echo of what was sent."),), echo=True)
                )
            else:
                if self.mirror:
                    with self.lock:
                        self.mirror.hear(frame, news=not self.virtual)
                self.inbox.append(frame)
                self.unobserved.append(frame)
                self.listener("RX", frame)

    def _is_echo(self, frame: Frame) -> bool:
        """Some adapters hand back what is sent. A true reply can equal its request (words already in
        order), so a well-formed one only counts once a malformed one has shown that this adapter echoes."""
        raw = frame.raw
        if not (frame.error or self._echoes) or (start := self._recent.find(raw)) < 0:
            return False
        # A few bytes of noise, or a one-byte acknowledgement, occur somewhere in any download.
        if len(raw) < 4 and not (frame.error and (self._echoes or self._recent.endswith(raw))):
            return False
        self._echoes |= len(raw) > 1
        del self._recent[start : start + len(raw)]
        return True
