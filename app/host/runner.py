"""The one runner: it carries out a job's steps on a line, for the window, the command line and scripts."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress

from ...protocol.commands.table import Frame
from ...protocol.errors import Cancelled, DwinError, LinkError, TerminalError
from ...protocol.i18n import tr
from ...protocol.steps import Event, Expect, Hazard, Idle, Job, Observe, Pause, Send, SetBaud, T
from .line import POLL, Line

OnEvent = Callable[[Event], None]


def run_job(
    line: Line, job: Job[T], on_event: OnEvent | None = None, cancel: threading.Event | None = None
) -> T:
    """Returns the job's result. If it stops early, the error also says what state the terminal is left in."""

    def check() -> None:
        if cancel and cancel.is_set():
            raise Cancelled(tr("Cancelled."))

    hazard, answer = Hazard(), None
    line.unobserved.clear()
    try:
        if line.quiet_owed:
            line.keep_silent(line.quiet_owed, check)
            line.quiet_owed = 0.0
        while True:
            try:
                step, answer = job.send(answer), None
            except StopIteration as stop:
                return stop.value
            # Events pass even after a cancel, so that what the terminal has confirmed is never lost.
            match step:
                case Send(data):
                    check()
                    line.send(data, check)
                case Expect():
                    answer = _wait_for(line, step, check)
                case Pause(seconds):
                    line.keep_silent(seconds, check)
                case Idle():
                    check()
                    line.poll(0.005)
                case Observe():
                    answer = line.observe()
                case SetBaud(baud, optional=True):
                    _try_baud(line, baud, check)
                case SetBaud(baud):
                    line.set_baud(baud, check)
                case Hazard():
                    if step.text:
                        check()
                    hazard = step
                case _ if on_event:
                    on_event(step)
    except BaseException as error:  # a full disk or Ctrl-C must not leave the terminal stuck either
        line.quiet_owed = max(line.quiet_owed, hazard.quiet)
        if hazard.repair and not isinstance(error, LinkError | TerminalError):
            _repair(line, hazard.repair)
        state = hazard.text
        if hazard.way_out:
            with suppress(DwinError):
                state = run_job(line, hazard.way_out())
        if isinstance(error, DwinError):
            error.args = (f"{error} {state}".strip(),)
        elif state:
            error.add_note(state)
        raise
    finally:
        job.close()
        line.settle()


def _try_baud(line: Line, baud: int, check: Callable[[], None]) -> None:
    from ..links.sockets import SocketLink

    before = line.link.baud
    try:
        if not (line.virtual or isinstance(line.link, SocketLink)):  # these only note the number
            line.set_baud(baud, check)
    except LinkError:
        line.link.set_baud(before)


def _repair(line: Line, data: bytes) -> None:
    deadline = time.perf_counter() + 0.3

    def check() -> None:
        if time.perf_counter() > deadline:
            raise Cancelled

    with suppress(DwinError):
        line.send(data, check)


def _wait_for(line: Line, expect: Expect, check: Callable[[], None]) -> Frame | None:
    waits = expect.timeout > 0 and not line.virtual  # the emulator answers at once or never
    deadline = time.perf_counter() + (
        line.backlog() + expect.timeout + line.wire_time(expect.size) if waits else 0
    )
    if line.virtual and expect.timeout:
        line.poll(0)
    while True:
        while line.inbox:
            if expect.match(frame := line.inbox.popleft()):
                if frame.error is None:
                    line.caught_up()
                return frame
        left = deadline + (line.arriving() if waits else 0) - time.perf_counter()
        if left <= 0:
            return None
        check()
        line.poll(min(POLL / 2, left))
