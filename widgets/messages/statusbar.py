"""The status bar: the port, the job in hand with its time left, and what is under the pointer."""

import time

from PySide6.QtGui import QColor, QPixmap
from PySide6.QtWidgets import QLabel, QProgressBar, QPushButton, QStatusBar, QWidget

from ...protocol.commands.fields import Point
from ...protocol.i18n import tr
from ...protocol.steps import Progress
from ..canvas.snapshot import Snapshot
from ..common.amounts import time_left
from ..common.controls import ElidedLabel, caption, row_of
from ..services import Task

_STEPS = 1000


class StatusBar(QStatusBar):
    def __init__(self) -> None:
        super().__init__()
        self.setSizeGripEnabled(False)
        self._jobs: dict[Task, tuple[float, float]] = {}  # when each first reported, and how far it was
        self.port, self.job, self.remaining = ElidedLabel(), ElidedLabel(), caption("")
        self.progress = QProgressBar(maximum=_STEPS, textVisible=False)
        self.progress.setFixedSize(180, 8)
        self.cancel = QPushButton(tr("Cancel"))
        self.cancel.setStyleSheet("min-height: 0; padding: 1px 10px;")
        self.cancel.clicked.connect(self.cancel_jobs)
        self.position, self.value, self._swatch = caption(""), caption(""), QLabel()
        self.position.setMinimumWidth(self.fontMetrics().horizontalAdvance("X 0000  Y 0000"))
        self.value.setMinimumWidth(self.fontMetrics().horizontalAdvance("0xDDDD "))
        self._swatch.setFixedSize(12, 12)
        self._working = self.job, self.progress, self.remaining, self.cancel
        whole = QWidget()
        self._row = row_of(6, self.port, None, *self._working, 16, self.position, self._swatch, self.value)
        whole.setLayout(self._row)
        whole.setMinimumHeight(self.cancel.sizeHint().height())
        self.addPermanentWidget(whole, 1)
        self._show_working()

    def add_beside_port(self, widget: QWidget) -> None:
        self._row.insertWidget(self._row.indexOf(self.port) + 1, widget)

    def show_pointer(self, snapshot: Snapshot, at: Point | None) -> None:
        value = snapshot.value_at(at) if at else None
        self.position.setText("X {}  Y {}".format(*at) if at else "")
        self.value.setText("" if value is None else snapshot.palette.format(value))
        swatch = QPixmap(12, 12)
        swatch.fill(QColor(0, 0, 0, 0) if value is None else QColor(*snapshot.palette.rgb(value)))
        self._swatch.setPixmap(swatch)

    def show_progress(self, task: Task, title: str, progress: Progress | None) -> None:
        """None: the task has ended. Of several at once, the oldest is shown."""
        if progress is None:
            self._jobs.pop(task, None)
        else:
            fraction = min(progress.done / (progress.total or 1), 1.0)
            started, head_start = self._jobs.setdefault(task, (time.perf_counter(), fraction))
            if task is next(iter(self._jobs)):
                self.job.say(": ".join(filter(None, [title, progress.label])))
                self.progress.setValue(round(fraction * _STEPS))
                since = (fraction - head_start) / (1 - head_start or 1)
                self.remaining.setText(time_left(time.perf_counter() - started, since))
        self._show_working()

    def _show_working(self) -> None:
        for widget in self._working:
            widget.setVisible(bool(self._jobs))

    @property
    def working(self) -> bool:
        return bool(self._jobs)

    def cancel_jobs(self) -> None:
        for task in list(self._jobs):
            task.cancel()
