"""The busy, error and done exchange (STN3224-4KP manual, 通讯协议). All times are assumed."""

from ...commands.table import Frame
from ...errors import TerminalError
from ...i18n import tr
from ...steps import Hazard, Job, Pause, Send, expect
from .commands import TICK
from .packets import is_packet

ATTEMPTS = 4
ANSWER_TIME = 2.0  # seconds until the first reply
BUSY_TIME = 10.0  # from "busy" to "done"
BATCH_TIME = 300.0  # the same for a batch file, which may hold waits
RESET_TIME = 0.5  # the terminal sends text as it starts, which must not be taken for replies
LATE_TIME = 1.0  # silence after a failure, so that a late reply is not taken for that of the next packet


def send_packet(frame: Frame) -> Job[None]:
    """Only "error" makes it send again: after silence the command may have run, and would run twice."""
    if frame.error or frame.command is None:
        yield Send(frame.raw)
        if is_packet(frame.raw):
            yield expect("error", "done", timeout=ANSWER_TIME)
        return
    title = tr(frame.command.title)
    wait = frame["quarter_seconds"] * TICK if frame.is_a("pause") else 0
    for _ in range(ATTEMPTS):
        yield Hazard(quiet=LATE_TIME)
        yield Send(frame.raw)
        reply = yield expect("busy", "error", "done", timeout=ANSWER_TIME + wait)
        if reply is None:
            problem = tr("No reply came to “{command}”; check the model, the baud rate and the wiring.")
            raise TerminalError(problem.format(command=title))
        if reply.is_a("busy"):
            limit = BATCH_TIME if frame.is_a("run_batch") else BUSY_TIME + wait
            if (reply := (yield expect("error", "done", timeout=limit))) is None:
                problem = tr("The terminal is still busy with “{command}” after {seconds:g} s; restart it.")
                raise TerminalError(problem.format(command=title, seconds=limit))
        yield Hazard()
        if reply.is_a("done"):
            if frame.is_a("reset"):
                yield Pause(RESET_TIME)
            return
    problem = tr("The terminal refused “{command}” {count} times; check the baud rate and the cable.")
    raise TerminalError(problem.format(command=title, count=ATTEMPTS))
