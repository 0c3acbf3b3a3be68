"""An emulator behind a pty, a TCP port or a serial port, for real firmware to talk to."""

import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from itertools import chain

from ...protocol.analysis.diagnosis import Diagnosis
from ...protocol.commands.table import Frame
from ...protocol.errors import InputError, LinkError
from ...protocol.formats.chunks import Direction
from ...protocol.framing.decoder import SHORT_PAUSE
from ...protocol.framing.text_lines import TextLines
from ...protocol.i18n import tr
from ...protocol.log_events import LogEvent
from ...protocol.screen.emulator import MAX_UNREAD_REPLIES, Emulator
from ...protocol.screen.event_frame import EventFrame
from ..links.base import Link, PortSettings
from ..links.endpoint import Endpoint
from ..links.traffic import Listener, Traffic

_POLL = 0.02
_SYNC_EVERY = _DIAGNOSE_EVERY = 0.5
# Judging garbage takes so long that a host trying handshakes would miss its reply. It waits for a quiet line.
_QUIET_FOR_DIAGNOSIS, _LONGEST_PUT_OFF = 0.8, 3.0  # seconds
_BAUD_TOLERANCE = 0.03  # a UART still reads a rate that is this far off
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
        self._diagnose_by: float | None = None
        self._outgoing: deque[bytes] = deque(maxlen=MAX_UNREAD_REPLIES)
        self._due: list[bytes] = []  # replies to the client that `run_aside` found waiting
        self._next_reply = self._next_sync = 0.0
        self.unsaved = False  # the flash folder cannot be written, and the user has been told
        self.closed = False
        # Called with the lock held: after each touch with its event, and otherwise as time passes.
        self.watcher: Callable[[LogEvent | None], None] = lambda event: None
        self._rests = 0  # turns in which nothing came
        self._clock = self._last_read = time.perf_counter()
        self._stroke: deque[tuple[float, LogEvent]] = deque()  # each is due at a time of the emulator's
        self._events: deque[EventFrame] = deque()  # not yet logged
        self._told_baud: tuple[int, int] | None = None
        self._marks_run = False  # whether its start is in the log, and its end is not yet
        emulator.on_event = self._on_event

    def _take_baud(self, end: Endpoint) -> None:
        if end.link and end.port and end.port.baud is None and self.emulator.baud:
            end.link.set_baud(self.emulator.baud)

    def _on_event(self, frame: EventFrame) -> None:
        self._events.append(frame)
        self.watcher(frame.event)

    def now(self) -> datetime:
        """By the emulator's own count, so that a replay lets exactly the same time pass."""
        return self.emulator.power_on_time + timedelta(seconds=self.emulator.seconds)

    # For other threads

    def catch_up(self) -> None:
        """Wait until what has arrived is on the screen, but not for ever under a flood."""
        rests, deadline = self._rests, time.perf_counter() + 1
        while self._rests < rests + 2 and not self.closed and time.perf_counter() < deadline:
            time.sleep(0.001)

    def _prepare_input(self) -> None:
        if not self.answers:
            raise InputError(tr("The real screen answers here, so touch that one."))
        if self.closed:
            raise LinkError(tr("The port is closed."))
        self.catch_up()

    def play(self, stroke: Sequence[tuple[float, LogEvent]]) -> None:
        """Each event comes after its delay, and this returns after the last. The server's own thread
        times them, so a hold is exactly as long on a busy computer."""
        self._prepare_input()
        with self.lock:
            due = self._stroke[-1][0] if self._stroke else self.emulator.seconds
            self._stroke.extend([(due := due + delay, event) for delay, event in stroke])
        while self._stroke and not self.closed:
            time.sleep(0.001)
        if self._stroke:
            raise LinkError(tr("The port is closed."))

    def key(self, row: int, column: int, down: bool) -> None:
        self.family.check_key(row, column)
        self._prepare_input()
        with self.lock:
            self.emulator.key(row, column, down)

    def run_aside(self, frame: Frame) -> list[bytes]:
        """Run a frame that did not come over the line. Its replies are returned, and not sent."""
        with self.lock:
            self._due += self.emulator.take_output()
            self.emulator.run([frame])
            if self.listener:
                self.listener("TX", frame)
            return self.emulator.take_output()

    # Its own thread

    def serve(self, stop: threading.Event) -> None:
        """Run until `stop` is set, then take in what has already arrived, save the flash and close."""
        # Between frames that end at a silence, the line must be looked at more often than that silence.
        idle_wait = self.family.gap / 8 or _POLL / 2
        try:
            # A project's pages change with time, so a replay must know when it began.
            if self.answers and self.family.variables:
                with self.lock:
                    self._marks_run = True
                    self.emulator.happen(LogEvent("start"))
            while not stop.is_set():
                busy = self._traffic.waiting or self._outgoing
                happened = self._turn(self._traffic.shortest if busy else idle_wait)
                self._rests += not (happened or (self.family.gap and self._traffic.waiting))
                self._pass_time()
                if self._clock >= self._next_sync and not self._traffic.waiting:
                    self._sync()
                if self._clock >= self._next_diagnosis:
                    self._diagnose()
            deadline = time.perf_counter() + 2
            while self._turn(_POLL) and time.perf_counter() < deadline:
                pass
        finally:
            self.close()

    def close(self) -> None:
        try:
            self._hang_up()
            if self._marks_run:
                with self.lock:
                    self._marks_run = False
                    self.emulator.happen(LogEvent("end"))
                    self._log_events()
            self._diagnose(ended=True)
            self.end.close()
            self._sync()
        finally:
            self.closed = True

    def _pass_time(self) -> None:
        with self.lock:
            self._log_events()
            emulator, now = self.emulator, time.perf_counter()
            until, self._clock = emulator.seconds + now - self._clock, now
            while self._stroke and self._stroke[0][0] <= until:
                due, event = self._stroke[0]
                emulator.advance(max(due - emulator.seconds, 0))
                emulator.happen(event)
                self._log_events()
                self._stroke.popleft()
            emulator.advance(max(until - emulator.seconds, 0))
            self.watcher(None)

    def _turn(self, timeout: float) -> bool:
        """Returns whether anything happened."""
        if (link := self.end.link) is None:
            return self._connect(max(timeout, _POLL / 2))
        try:
            started, data = time.perf_counter(), link.read(timeout)
            # On a busy computer this thread is held up, and then cannot tell when each byte came.
            unwatched = time.perf_counter() - self._last_read
            self._last_read, baud_before = started, self.emulator.baud
            if data:
                self._pass_time()
            with self.lock:
                if data:
                    self.emulator.decoder.unwatched(unwatched)
                frames = [] if data else self._traffic.idle(STRETCH)
            frames += chain.from_iterable(self._traffic.feed_shared(data, self.lock))
            if frames and self.family.variables and baud_before and baud_before == self.emulator.baud:
                self._check_baud(link, baud_before, frames[0])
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

    def _check_baud(self, link: Link, own: int, frame: Frame) -> None:
        """A pty carries bytes at any rate, and would hide what a wire does not."""
        if (peer := link.peer_baud()) is None or abs(peer - own) <= _BAUD_TOLERANCE * own:
            self._told_baud = None
        elif self._told_baud != (peer, own):
            self._told_baud = peer, own
            problem = tr(
                "The client's port is set to {peer} baud and the screen to {own}; "
                "on a wire, the screen could not read this."
            )
            frame.notes += (problem.format(peer=peer, own=own),)

    def _connect(self, timeout: float) -> bool:
        with self.lock:
            self.emulator.take_output()  # nobody was there to hear it
            self._due.clear()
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
        """With the events that have happened meanwhile, each in its place."""
        for frame in frames:
            self._log_events(frame.offset)
            self._heard("TX", frame)
        self._log_events()

    def _log_events(self, offset: float = float("inf")) -> None:
        while self._events and self._events[0].offset <= offset:
            event = self._events.popleft()
            if self.listener:
                self.listener("RX", event)

    def _heard(self, direction: Direction, frame: Frame) -> None:
        self._diagnosis.add(direction, frame, datetime.now())
        if self._diagnosis.has_garbage:
            now = time.perf_counter()
            self._diagnose_by = self._diagnose_by or now + _LONGEST_PUT_OFF
            self._next_diagnosis = min(now + _QUIET_FOR_DIAGNOSIS, self._diagnose_by)
        if self.listener:
            self.listener(direction, frame)

    def _diagnose(self, ended: bool = False) -> None:
        baud = self.end.link.baud if self.end.port and self.end.link else self.emulator.baud
        for finding in self._diagnosis.findings(baud, ended):
            self.notify(finding)
        self._next_diagnosis, self._diagnose_by = time.perf_counter() + _DIAGNOSE_EVERY, None

    def _answer(self, link: Link) -> None:
        """Never waits: some clients do not read."""
        with self.lock:
            replies, self._due = self._due + self.emulator.take_output(), []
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
                on_wire = link.wire_time(self.family, len(data))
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
