"""How far a long job has come, and what came of it. Only the status bar says how long it has left."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QProgressBar, QWidget

from ...protocol.errors import DwinError
from ...protocol.i18n import tr
from ...protocol.steps import Event, Job, Notice, Progress
from ..services import Services, Task
from .callbacks import while_alive
from .layout import button, column, row
from .plain import Note

T = TypeVar("T")
_STEPS = 1000
_MAX_NOTICES = 4


class ProgressView(QWidget):
    cancelled = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.bar = QProgressBar()
        self.bar.setRange(0, _STEPS)
        self.cancel = button(tr("Cancel"), tr("Stop now; what is done stays done"), self.cancelled.emit)
        self.item, self.notices, self.result = Note(quiet=True), Note(), Note()
        self._said: list[str] = []
        self._running = QWidget()
        column(self._running, row(self.bar, self.cancel), self.item)
        column(self, self._running, self.notices, self.result)
        self.clear()

    def clear(self) -> None:
        self._said.clear()
        self.notices.say("")
        self.end("")

    def begin(self) -> None:
        self.clear()
        self.bar.setValue(0)
        self.item.say("")
        self._running.show()
        self.show()

    def note(self, event: Event) -> None:
        if isinstance(event, Progress):
            self.bar.setValue(int(_STEPS * event.done / (event.total or 1)))
            if event.label != self.item.text():
                self.item.say(event.label)
        elif isinstance(event, Notice) and event.text not in self._said:
            self._said = [*self._said, event.text][-_MAX_NOTICES:]
            self.notices.say("\n".join(self._said))

    def end(self, result: object, error: bool = False) -> None:
        self._running.hide()
        self.result.say(result, error)
        self.setVisible(bool(self.result.text() or self._said))


class JobView(ProgressView):
    """Runs one job at a time on the line, and shows it. `changed` says that it has begun or ended."""

    changed = Signal()

    def __init__(self, services: Services) -> None:
        super().__init__()
        self.services = services
        self.task: Task | None = None
        self.cancelled.connect(self._cancel)

    def run(self, job: Job[T], title: str, done: Callable[[T], str | None]) -> None:
        """`done` takes the job's result, and may return what to tell the user."""
        self.begin()
        succeeded = while_alive(self, lambda result: self._finish(done(result) or ""))
        failed, on_event = while_alive(self, self._finish), while_alive(self, self.note)
        self.task = self.services.line.run(job, title, succeeded, failed, on_event, fold=True)
        self.changed.emit()

    def _finish(self, outcome: DwinError | str) -> None:
        self.task = None
        self.end(outcome, error=isinstance(outcome, DwinError))
        self.changed.emit()

    def _cancel(self) -> None:
        if self.task:
            self.task.cancel()
