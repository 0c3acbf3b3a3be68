"""Questions that the window asks over and over while the line is idle, and keeps out of the log."""

from collections.abc import Callable
from contextlib import suppress

from ....protocol.commands.table import Frame
from ....protocol.errors import TerminalError
from ....protocol.formats.chunks import Direction
from ....protocol.steps import Expect, Job, Send, Step, relay
from ...host.line import Line
from ...host.runner import run_job

_MAX_REMEMBERED = 4096


class Watcher:
    """Used from the worker's thread. An answer is logged only when it differs from the one before."""

    def __init__(self) -> None:
        self._asking = False
        self._wanted: Callable[[Frame], bool] = lambda frame: False
        self._question = b""
        self._answers: dict[bytes, bytes] = {}

    def ask(self, line: Line, job: Job[object]) -> None:
        """A terminal that does not answer is not worth a message each time."""

        def note(step: Step) -> list[Step]:
            if isinstance(step, Send):
                self._question = step.data
            elif isinstance(step, Expect):
                self._wanted = step.match
            return [step]

        self._asking = True
        try:
            with suppress(TerminalError):
                run_job(line, relay(job, note))
        finally:
            self._asking, self._wanted = False, lambda frame: False

    def hides(self, direction: Direction, frame: Frame) -> bool:
        if not self._asking or direction == "TX" or frame.echo:
            return self._asking
        if not self._wanted(frame):
            return False
        if len(self._answers) > _MAX_REMEMBERED:
            self._answers.clear()
        before, self._answers[self._question] = self._answers.get(self._question), frame.raw
        return before == frame.raw
