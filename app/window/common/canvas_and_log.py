"""What every window has: a canvas above a log, with messages and a status bar below."""

import tempfile
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime
from pathlib import Path
from typing import IO, Any, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QVBoxLayout, QWidget

from ....protocol.analysis.export import FUNCTION, as_code
from ....protocol.commands.fields import Point
from ....protocol.commands.table import Frame
from ....protocol.errors import DwinError
from ....protocol.families.base.family import Family
from ....protocol.formats.pictures import encode_png
from ....protocol.i18n import tr
from ....protocol.jobs.replay import frames_in
from ....protocol.screen.flash import Flash
from ....protocol.steps import Progress
from ....widgets.canvas.canvas_area import CanvasArea
from ....widgets.log.store import BLOCK, LogStore
from ....widgets.log.view import LogView
from ....widgets.messages.dialogs import Dialogs
from ....widgets.messages.notice import NoticeBar
from ....widgets.messages.statusbar import StatusBar
from ....widgets.services import Report
from ...disk.files import shown, write_file
from ...disk.flash_folder import load_folder
from .background import Background
from .resend import host_bytes

T = TypeVar("T")
_LOG_HEIGHT = 130


def _scratch_file() -> IO[bytes] | None:
    try:
        return tempfile.TemporaryFile(buffering=0, prefix="dwin-da-")
    except OSError:
        return None


def new_log() -> LogStore:
    return LogStore(_scratch_file)


class CanvasAndLog(QSplitter):
    def __init__(
        self, canvas_area: CanvasArea, log: LogView, background: Background, dialogs: Dialogs
    ) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self.canvas_area, self.log, self._background, self._dialogs = canvas_area, log, background, dialogs
        self.notice, self.status = NoticeBar(), StatusBar()
        # A message takes its room from the foot of the log, so that nothing moves under the mouse.
        self._lower = lower = QWidget()
        lower.setMinimumHeight(_LOG_HEIGHT)
        self._unfolded = 0
        layout = QVBoxLayout(lower)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addWidget(log, 1)
        layout.addWidget(self.notice)
        self.addWidget(canvas_area)
        self.addWidget(lower)
        self.setHandleWidth(6)
        self.setChildrenCollapsible(False)
        self.setSizes([667, 333])  # as shares, which a larger window keeps
        canvas_area.told.connect(self.notice.tell)
        canvas_area.screenshot_wanted.connect(self.save_screenshot)
        canvas_area.canvas.hovered.connect(self._hovered)
        log.troubled.connect(self.notice.complain)
        log.save_wanted.connect(self.save_log)
        log.export_wanted.connect(self._export_rows)
        log.fold.toggled.connect(self._fold)

    def _fold(self, folded: bool) -> None:
        """A message then lies over the foot of the canvas, since the log has no room to give."""
        lower, layout = self._lower, self._lower.layout()
        assert isinstance(layout, QVBoxLayout)
        if folded:
            self._unfolded = lower.height()
            lower.setFixedHeight(self.log.search.sizeHint().height() + 2)
            self.canvas_area.float_over(self.notice)
        else:
            lower.setMinimumHeight(_LOG_HEIGHT)
            lower.setMaximumHeight(self.maximumHeight())
            layout.addWidget(self.notice)
        self.notice.setVisible(bool(self.notice.text))
        height = lower.maximumHeight() if folded else min(self._unfolded, self.height() // 2)
        self.setSizes([self.height() - height - self.handleWidth(), height])

    def _export_rows(self) -> None:
        family, rows = self.log.store.family, self.log.selected()
        assert family
        self.export(family, lambda: frames_in(family, host_bytes(rows)))

    def export(self, family: Family, frames: Callable[[], Iterable[Frame]]) -> None:
        """The file's ending chooses the language."""
        pattern = tr("C function (*.c);;Python script (*.py)")
        if path := self._dialogs.choose_target(tr("Export as code"), pattern, f"{FUNCTION}.c"):
            language = "python" if path.suffix.lower() == ".py" else "c"
            self._background.start(
                lambda report: write_file(path, as_code(family, frames(), language).encode()),
                lambda result: self._saved(path),
            )

    def _hovered(self, at: Point | None) -> None:
        self.status.show_pointer(self.canvas_area.canvas.snapshot, at)

    def _saved(self, path: Path) -> None:
        self.notice.tell(tr("Saved {path}.", path=shown(path)))

    def save_screenshot(self) -> None:
        """The terminal's exact pixels, without the look of its glass."""
        snapshot = self.canvas_area.canvas.snapshot
        if path := self._dialogs.choose_target(tr("Save a screenshot"), "PNG (*.png)", "screen.png"):
            self._background.start(
                lambda report: write_file(path, encode_png(snapshot.palette.to_rgb(snapshot.pixels))),
                lambda result: self._saved(path),
            )

    def save_log(self) -> None:
        """Every row: folded, filtered out or held back by a pause."""
        name = f"{datetime.now():%Y%m%d-%H%M%S}.log"
        if not (path := self._dialogs.choose_target(tr("Save the log"), tr("Logs (*.log)"), name)):
            return
        rows = self.log.store.rows
        count = rows.count

        def blocks(report: Report) -> Iterator[bytes]:
            for number, block in enumerate(rows.as_log(count)):
                report(number * BLOCK, count)
                yield block

        self.work(
            tr("Saving the log"), lambda report: write_file(path, blocks(report)), lambda _: self._saved(path)
        )

    def work(self, title: str, work: Callable[[Report], T], done: Callable[[T], None]) -> None:
        """Run it in the background, with its progress and a way to cancel in the status bar."""

        def ended(result: Any, error: DwinError | None = None) -> None:
            self.status.show_progress(ticket, title, None)
            self._background.conclude(result, error, done, None)

        ticket = self._background.start(
            work,
            ended,
            lambda error: ended(None, error),
            lambda count, total: self.status.show_progress(ticket, title, Progress(count, total)),
        )
        self.status.show_progress(ticket, title, Progress(0, 1))

    def load_folder(self, flash: Flash, family: Family) -> None:
        """Put a folder's numbered files straight into an emulator's flash."""
        if folder := self._dialogs.choose_folder(tr("Load a folder into the flash")):
            self._background.start(lambda report: load_folder(flash, family, folder), self.tell_loaded)

    def tell_loaded(self, result: tuple[int, list[str]]) -> None:
        count, problems = result
        text = tr("Files loaded into the flash: {count}.", count=count)
        self.notice.complain(" ".join([text, *problems])) if problems else self.notice.tell(text)
