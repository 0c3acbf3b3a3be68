"""The window's side of the line: the chosen terminal and port, the mirror, and the queue of jobs."""

import threading
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import replace
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QTimer, Signal

from ....protocol.analysis.diagnosis import Diagnosis
from ....protocol.analysis.probe import Found, as_probe, probe
from ....protocol.commands.fields import Values
from ....protocol.commands.table import Frame, Message
from ....protocol.errors import DwinError, InputError
from ....protocol.families.base.family import Family
from ....protocol.formats.chunks import Direction
from ....protocol.i18n import tr
from ....protocol.jobs.greeting import Answer, Greeting, greet
from ....protocol.screen.flash import Flash
from ....protocol.steps import Event, Job, Notice, Progress
from ....widgets.console.lamp import State
from ....widgets.log.store import LogStore
from ...host.line import Line
from ...host.probing import has_rate
from ...host.runner import run_job
from ...links.base import PTY_PREFIXES, VIRTUAL, PortSettings
from ...links.ports import available_ports, is_virtual
from ...serving.server import Server, set_clock
from ..common.background import Background, Throttle, Ticket
from .history import History
from .mirrors import Mirrors
from .served import Served
from .watcher import Watcher
from .worker import Worker

T = TypeVar("T")

_FOLLOW_EVERY, _FOLLOW_PATIENCE = 400, 0.3  # ms, seconds
_STATES = {Answer.FITS: State.CONNECTED, Answer.NOT_ASKED: State.UNCHECKED}


class Connection(QObject):
    """Used from the window's thread. `mirror` may be looked at only while holding `lock`."""

    changed = Signal()  # the state, the settings or `busy`
    mirror_changed = Signal()
    reconnected = Signal()
    greeted = Signal(object)
    probed = Signal(object)
    diagnosed = Signal(str)  # the cause of the garbage that arrives
    progressed = Signal(object, object)  # a ticket, and its Progress or None once it has ended
    told = Signal(str)
    troubled = Signal(object)

    def __init__(
        self, family: Family, settings: PortSettings, background: Background, mirrors: Mirrors, log: LogStore
    ) -> None:
        super().__init__()
        self.family, self.settings = family, settings
        self._background, self._mirrors, self._log = background, mirrors, log
        self.state, self.lock = State.CLOSED, threading.RLock()
        self.flash = mirrors.flash(family, is_virtual(settings.port))
        self.mirror = set_clock(family.emulator(self.flash))
        self.history = History(family, self.mirror, self.lock)
        self.changed.connect(lambda: log.follow(self.family, self.baud))
        log.follow(family, self.baud)
        self.recorder: Callable[[bytes], None] | None = None
        self.terminal, self.in_doubt, self.openings = 0, False, 0
        self.byte_counts = {"TX": 0, "RX": 0}  # also of what the log leaves out
        self.reported: dict[str, Values] = {}
        self.state_frames: dict[str, Frame] = {}  # the last of each state command, oldest first
        self.served: Served | None = None
        self._port_before = settings.port  # while it serves, the port is `virtual`
        self._stopping: list[Served] = []
        self._diagnosis = Diagnosis(family)  # the worker's
        self._tickets: list[Ticket] = []
        self._asks_all = False
        self._watcher, self._watching = Watcher(), 0
        self._opening = Ticket()  # cancelled once the port it stands for is no longer wanted
        self._worker = Worker(
            lambda error: background.post(self._lost, error), lambda: background.post(self._back)
        )
        self._worker.start()
        self._follower = QTimer(self, interval=_FOLLOW_EVERY)
        self._follower.timeout.connect(self._follow_page)
        self._follower.timeout.connect(self._diagnose)
        self._follower.timeout.connect(self._follow_server)
        self._follower.start()

    @property
    def baud(self) -> int:
        return self.settings.baud or self.family.baud

    @property
    def is_open(self) -> bool:
        return self.state not in (State.CLOSED, State.LOST)

    @property
    def port(self) -> str:
        return self.settings.port if self.is_open else ""

    @property
    def answers(self) -> bool:
        """Whether the mirror is the terminal, and so takes touches."""
        return self.served.server.answers if self.served else is_virtual(self.port)

    def wire_time(self, count: int) -> float:
        extra = count * self.settings.extra_bits(self.family) / self.baud
        return self.family.wire_time(count, self.baud) + extra

    available_ports = staticmethod(available_ports)

    @property
    def busy(self) -> bool:
        return bool(self._tickets)

    def _enter(self, state: State) -> None:
        self.state = state
        self.changed.emit()

    # The port

    def open(self) -> None:
        self._meet_again()
        self._attach(keep_link=False)

    def _meet_again(self) -> None:
        """A real terminal may have been switched off meanwhile, or be another one."""
        real = not is_virtual(self.settings.port)
        self._renew_mirror(self.family, restart=real)
        self.openings += real
        self.in_doubt, self.reported = self._rests_on_memory(self.flash), {}
        if real:
            self.reconnected.emit()

    def _rests_on_memory(self, flash: Flash, family: Family | None = None) -> bool:
        """Whether a real terminal is taken to hold something only because an earlier one did."""
        told = is_virtual(self.settings.port) or self._mirrors.has_project(family or self.family)
        return not told and bool(flash.contents())

    def vouch(self, same: bool) -> None:
        self.in_doubt = False
        if not same:
            self.terminal += 1
            with self.lock:
                self.flash.erase()
            self._renew_mirror(self.family, restart=True)
            if self.is_open:
                self._attach(keep_link=True)

    def close(self) -> None:
        def drop() -> None:
            self._worker.reopen = None
            self._worker.drop()

        self._opening.cancel()
        self.cancel_all()
        self._request(Ticket(), drop)
        self._enter(State.CLOSED)
        if self.served:
            self._stop_serving(self.served)

    def configure(self, settings: PortSettings) -> None:
        """An open port follows: it takes the new settings, or is closed if another port is chosen."""
        if self.served:
            return self._refuse_while_serving()
        old, self.settings = self.settings, settings
        if settings.port != old.port and self.state is not State.CLOSED:
            self.close()
        self._renew_mirror(self.family)
        if self.is_open:
            same_format = settings.byte_format(self.family) == old.byte_format(self.family)
            self._attach(keep_link=same_format, check=settings.baud != old.baud or not same_format)
        self.changed.emit()

    def set_family(self, family: Family) -> None:
        if self.served and not self.served.suits(family):
            self.close()
            self.told.emit(tr("Serving has stopped, since the model or its options have changed."))
        old = self.family
        self._renew_mirror(family)
        if self.state is not State.CLOSED and not self.served:
            self._attach(keep_link=family.parity == old.parity)
        self.changed.emit()

    def _renew_mirror(self, family: Family, restart: bool = False) -> None:
        flash, mirror = self._mirrors.flash(family, is_virtual(self.settings.port)), self.mirror
        if family is self.family and flash is self.flash and not restart:
            return
        if flash is not self.flash:
            self.terminal += 1
            self.in_doubt = self._rests_on_memory(flash, family)
            self.reconnected.emit()
        if family.model != self.family.model:
            self.state_frames, self.reported = {}, {}
        if flash is self.flash and family.model == self.family.model and not restart:
            if not self.served:  # its options are the same, and a frame may be on its way
                with self.lock:
                    mirror.follow(family)
        else:
            mirror = set_clock(family.emulator(flash))
        self.family, self.flash, self.mirror = family, flash, mirror
        self.history.follow(family, mirror)
        self._log.follow(family, self.baud)
        self.mirror_changed.emit()

    def _attach(self, keep_link: bool, check: bool = True) -> None:
        """Have the worker use the present family, mirror and settings."""
        family, mirror, worker = self.family, self.mirror, self._worker
        settings = replace(self.settings, baud=self.baud)
        self._opening.cancel()
        self._opening = ticket = Ticket()

        mirror.on_event = lambda frame: self._log.add("RX", frame)  # touches on the canvas

        def opener() -> Line:
            # For a port that comes back, the baud rate and the lines may have been changed since.
            latest = replace(self.settings, port=settings.port) if worker.reopen else settings
            return Line.open(family, latest, mirror, self._heard, self.lock)

        def attach() -> None:
            old, worker.reopen, self._diagnosis = worker.line, None, Diagnosis(family)
            same = old and old.mirror is mirror and old.family is family
            if keep_link and old and (same or not old.virtual):
                if not same:
                    worker.line = Line(family, old.link, mirror, self._heard, lock=self.lock)
                line = worker.need_line()
                line.flow = settings.flow
                line.link.set_lines(settings.dtr, settings.rts)
                line.set_baud(settings.baud or family.baud, lambda: None)
            else:
                worker.drop()
                worker.connect_line(opener, lambda: not ticket.cancelled.is_set())
            # A pty's number is handed to whatever program asks next, so it is never reopened.
            worker.reopen = None if settings.port.startswith(PTY_PREFIXES) else opener

        def failed(error: DwinError) -> None:
            if not ticket.cancelled.is_set():
                self.close()
                self.troubled.emit(error)

        self._request(ticket, attach, failed=failed)
        if check:
            self._greet()

    def _greet(self) -> None:
        opening = self._opening

        def answered(greeting: Greeting) -> None:
            if opening is self._opening and self.is_open:
                self._enter(_STATES.get(greeting.answer, State.SILENT))
                self.greeted.emit(greeting)

        def failed(error: DwinError) -> None:
            if opening is self._opening and self.state is State.OPENING:
                self._enter(State.SILENT)
                self.troubled.emit(error)

        self._enter(State.OPENING)
        self.run(greet(self.family), "", answered, failed, asks_all=True)

    def _lost(self, error: DwinError) -> None:
        if self.is_open:
            self.cancel_all()
            self._enter(State.CLOSED if self.settings.port.startswith(PTY_PREFIXES) else State.LOST)
            self.troubled.emit(error)

    def _back(self) -> None:
        if self.state is State.LOST:
            self.told.emit(tr("{port} is back, and was opened again.", port=self.settings.port))
            self._meet_again()
            self._attach(keep_link=True)

    def probe(self, take: Callable[[Found], None] | None = None) -> None:
        """With `take`, no family is preferred, and the result goes there in place of `probed`."""

        def ended(found: Found) -> None:
            if found.fits(self.family):
                self._greet()
            else:
                unanswered()
            (take or self.probed.emit)(found)

        def unanswered(error: DwinError | None = None) -> None:
            if self.state is State.OPENING:
                self._enter(State.SILENT)
            if error:
                self.troubled.emit(error)

        def job() -> Job[Found]:
            try:
                return (yield from probe(None if take else family, has_rate(port)))
            finally:
                self._diagnosis = Diagnosis(family)  # what was heard at the wrong rates means nothing

        if self.served:
            return self._refuse_while_serving()
        family, port = self.family, self.settings.port
        if not self.is_open:  # with no handshake first, whose late replies would confuse the probe
            self._meet_again()
            self._attach(keep_link=False, check=False)
            self._enter(State.OPENING)
        self.run(job(), tr("Finding the baud rate"), ended, unanswered, fold=True, asks_all=True)

    def _diagnose(self) -> None:
        def told(findings: list[str] | None, error: DwinError | None) -> None:
            for finding in findings or ():
                self._background.post(self.diagnosed.emit, finding)

        if self.is_open and not self.busy and self._diagnosis.has_garbage:
            baud = self.baud
            self._worker.submit(lambda: self._diagnosis.findings(baud), told)

    # Serving

    def serve(self, server: Server) -> None:
        """Its emulator becomes the mirror and takes the jobs, until `close`. Set its family first."""

        def heard(when: float, direction: Direction, frame: Frame) -> None:
            self.byte_counts[direction] += len(frame.raw)
            self._log.add_at(when, direction, frame)

        def attach() -> None:
            self._worker.reopen = None
            self._worker.drop()
            self._worker.line = served.line(baud)

        def notify(text: str) -> None:
            self._background.post(self.troubled.emit, DwinError(text))

        self._opening.cancel()
        self._opening = Ticket()  # or the answer to a handshake would still set the state
        self.cancel_all()
        self._port_before, self.settings = self.settings.port, replace(self.settings, port=VIRTUAL)
        self.mirror, self.lock, self.in_doubt = server.emulator, server.lock, False
        self.flash = self._mirrors.served = server.emulator.flash
        self.history, baud = History(self.family, self.mirror, self.lock), self.baud
        self.terminal += 1
        self.served = served = Served(server, heard, notify)
        self.state = served.state
        self._request(Ticket(), attach)
        self.reconnected.emit()
        self.mirror_changed.emit()

    def _follow_server(self) -> None:
        if self.served and (state := self.served.state) is not self.state:
            self.close() if state is State.CLOSED else self._enter(state)

    def _refuse_while_serving(self) -> None:
        self.troubled.emit(InputError(tr("Stop serving before you change the port's settings.")))

    def _stop_serving(self, served: Served) -> None:
        self.served = self._mirrors.served = None
        self.settings = replace(self.settings, port=self._port_before)
        self._stopping.append(served)
        self.after_jobs(served.stop, lambda _: self._stopping.remove(served))
        self._renew_mirror(self.family)
        self.open() if is_virtual(self.settings.port) else self.changed.emit()

    # Jobs

    def after_jobs(self, work: Callable[[], T], done: Callable[[T], None]) -> None:
        """Run it in the worker's thread, when all that was asked before has ended."""
        self._request(Ticket(), work, done)

    def run(
        self,
        job: Job[T],
        title: str,
        done: Callable[[T], None] | None = None,
        failed: Callable[[DwinError], None] | None = None,
        on_event: Callable[[Event], None] | None = None,
        fold: bool = False,
        recorded: bool = True,
        asks_all: bool = False,
    ) -> Ticket:
        """A job that `asks_all` sends other families' handshakes too."""
        ticket, throttle = Ticket(title), Throttle()

        def show(event: Event) -> None:
            if isinstance(event, Progress):
                self.progressed.emit(ticket, event)
            elif isinstance(event, Notice):
                self.told.emit(event.text)
            if on_event:
                on_event(event)

        def note(event: Event) -> None:
            if not isinstance(event, Progress) or throttle.lets_through(event.done, event.total):
                self._background.post(show, event)

        def work() -> T:
            ticket.check()
            line = self._worker.need_line()
            baud, self._asks_all = line.link.baud, asks_all
            try:
                if fold:
                    self._log.begin_fold(title)
                with self.history.recording(not fold) if recorded else nullcontext():
                    return run_job(line, job, note, ticket.cancelled)
            finally:
                self._asks_all = False
                self._log.end_fold()
                if line.link.baud != baud:
                    self._background.post(self._follow_baud, line.link.baud)

        return self._request(ticket, work, done, failed)

    def send(self, messages: Sequence[Message]) -> Ticket:
        return self.run(self.family.send(messages), "")

    def undo(self) -> None:
        self.run(self.history.undo(), tr("Undo"), fold=True, recorded=False)

    def redo(self) -> None:
        self.run(self.history.redo(), tr("Redo"), fold=True, recorded=False)

    def watch(self, job: Job[object]) -> None:
        def ended(error: DwinError | None) -> None:
            self._watching -= 1

        if (
            self.state is State.CONNECTED
            and not self.busy
            and self._watching < 2
            and not is_virtual(self.port)
        ):
            self._watching += 1
            self._worker.submit(
                lambda: self._watcher.ask(self._worker.need_line(), job),
                lambda result, error: self._background.post(ended, error),
            )

    def _follow_page(self) -> None:
        """A screen turns its own pages without a word."""
        if (variables := self.family.variables) and not self._watching:
            self.watch(self.family.exchange(variables.ask_page(), _FOLLOW_PATIENCE))

    def sent_frames(self, listener: Callable[[bytes], None] | None) -> None:
        self.recorder = listener

    def _follow_baud(self, baud: int) -> None:
        self.settings = replace(self.settings, baud=baud)
        self.changed.emit()
        self.told.emit(tr("The port now runs at {baud} baud.", baud=baud))

    def _request(
        self,
        ticket: Ticket,
        work: Callable[[], Any],
        done: Callable[[Any], None] | None = None,
        failed: Callable[[DwinError], None] | None = None,
    ) -> Ticket:
        def finish(result: Any, error: DwinError | None) -> None:
            self._tickets.remove(ticket)
            self.progressed.emit(ticket, None)
            self._mirrors.announce()
            try:
                self._background.conclude(result, error, done, failed)
            finally:
                self.changed.emit()

        self._tickets.append(ticket)
        self._worker.submit(work, lambda result, error: self._background.post(finish, result, error))
        self.changed.emit()
        return ticket

    def _heard(self, direction: Direction, frame: Frame) -> None:
        """In the worker's thread."""
        self.byte_counts[direction] += len(frame.raw)
        if direction == "RX":  # a job itself says when its read is not answered
            self._diagnosis.add(direction, frame)
        if self._watcher.hides(direction, frame):
            return
        if direction == "TX" and self._asks_all and frame.problems():
            return self._log.add(direction, as_probe(frame))
        self._log.add(direction, frame)
        self.reported = self.reported | self.family.reported(frame)
        if direction == "TX":
            self.history.heard(frame)
        if direction == "TX" and frame.is_a(*self.family.state_commands):
            older = {name: old for name, old in self.state_frames.items() if name != frame.name}
            self.state_frames = older | {frame.name or "": frame}
        if (recorder := self.recorder) and direction == "TX" and frame.command and not frame.error:
            self._background.post(recorder, frame.raw)

    def cancel_all(self) -> None:
        for ticket in self._tickets:
            ticket.cancel()

    def shut_down(self) -> None:
        self._follower.stop()
        self.cancel_all()
        self._worker.stop()
        for served in filter(None, [*self._stopping, self.served]):
            served.stop()
        if self.served:
            self.settings = replace(self.settings, port=self._port_before)
