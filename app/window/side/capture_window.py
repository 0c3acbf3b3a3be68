"""Stepping through a log or a capture, with the screen as of the selected row."""

import threading
import time
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ....protocol.analysis.diagnosis import Diagnosis
from ....protocol.analysis.guess import interpret
from ....protocol.analysis.playback import Playback, inspect, row_times
from ....protocol.analysis.probe import as_probe, is_probe
from ....protocol.analysis.whole_frames import judge_for
from ....protocol.commands.table import Frame
from ....protocol.errors import DwinError, InputError
from ....protocol.families.base.family import Family
from ....protocol.formats.capture import open_capture
from ....protocol.formats.chunks import Chunk
from ....protocol.i18n import tr
from ....protocol.screen.flash import Flash, Overlay
from ....protocol.textfile import naming
from ....widgets.canvas.canvas_area import CanvasArea, Source
from ....widgets.common.controls import ElidedLabel, make_action, row_of, tool_button
from ....widgets.log.store import LogStore
from ....widgets.log.timeline import Timeline
from ....widgets.log.view import LogView
from ....widgets.services import Report, Services
from ...disk.files import read_file, shown
from ...disk.settings import Settings
from ...links.traffic import HOLD_TIME
from ..common.canvas_and_log import new_log
from ..common.resend import send_again
from .side_window import SideWindow

MAX_FRAMES = 2_000_000


@dataclass
class ReadCapture:
    name: str
    family: Family
    flash: Flash
    log: LogStore = field(default_factory=new_log)
    rows: list[tuple[Chunk, Frame]] = field(default_factory=list)
    problems: list[int] = field(default_factory=list)  # rows
    times: Sequence[float] = ()  # of each row
    malformed: int = 0
    remarks: list[str] = field(default_factory=list)  # on how it was read


def read_traffic(path: Path, family: Family, flash: Flash, report: Report) -> ReadCapture:
    """`flash` holds the pictures and fonts that the traffic may call on; it is never changed."""
    data = read_file(path)
    with naming(path):
        if not (opened := open_capture(data, family.prints_text, judge_for(family))).chunks:
            raise InputError(tr("The file holds no traffic; choose a log, hex text or raw bytes."))
        reading = interpret(opened, family)
        chunks, remarks = reading.chunks, reading.remarks
        if better := reading.better:
            text = tr("It does not fit {chosen} but looks like {title} traffic, so it is read as {model}.")
            names = {
                "chosen": family.model.name,
                "title": tr(better.family.title),
                "model": better.family.model.name,
            }
            family, flash, remarks = better.family, Flash(), [*remarks, text.format(**names)]
        capture = ReadCapture(shown(path.name), family, flash, remarks=remarks)
        capture.log.follow(family)
        done, total = 0, sum(len(chunk.data) for chunk in chunks)
        diagnosis = Diagnosis(family, hears_replies=reading.marked)
        frames = inspect(family, chunks, family.emulator(Overlay(flash)), diagnosis, reading.marked)
        fold = None
        for row, (chunk, frame) in enumerate(frames):
            if row == MAX_FRAMES:
                raise InputError(tr("It has more than {limit} frames; open a part of it.", limit=MAX_FRAMES))
            if chunk.fold is not fold:
                capture.log.begin_fold(fold.title) if (fold := chunk.fold) else capture.log.end_fold()
            if chunk.direction == "TX" and is_probe(frame):
                frame = as_probe(frame)
            capture.log.add_at(_timestamp(chunk), chunk.direction, frame)
            capture.rows.append((chunk, frame))
            if frame.error or frame.notes:
                capture.problems.append(row)
                capture.malformed += bool(frame.error)
            report(done := done + len(frame.raw), total)
    capture.times = row_times(family, capture.rows)
    capture.remarks += diagnosis.findings(ended=True)
    return capture


def _timestamp(chunk: Chunk) -> float | None:
    try:
        return chunk.time.timestamp() if chunk.time else None
    except (OSError, OverflowError, ValueError):  # a date that this system's clock cannot hold
        return None


class CaptureWindow(SideWindow):
    """Rows are sent again through `services`, to whatever port the main window has open."""

    def __init__(self, capture: ReadCapture, services: Services, settings: Settings) -> None:
        self.capture, self._lock = capture, threading.RLock()
        self._playback = Playback(capture.family, capture.rows, capture.flash)
        canvas_area, log = (
            CanvasArea(Source(self._playback.emulator, self._lock), draws=False),
            LogView(capture.log, False),
        )
        super().__init__(settings, "capture", canvas_area, log)
        self.setWindowTitle(f"{capture.name} · {capture.family.model.name} — dwin-da")
        self.row, self._seeking = -1, False
        self.steps = [
            make_action(self, tr("First row"), lambda: log.choose_line(0), "Ctrl+Home", "first"),
            make_action(self, tr("Previous row"), lambda: self._step(-1), "F7", "back"),
            make_action(self, tr("Next row"), lambda: self._step(1), "F8", "forward"),
            make_action(self, tr("Last row"), lambda: log.choose_line(MAX_FRAMES), "Ctrl+End", "last"),
        ]
        self.next_problem = make_action(self, tr("Next problem"), self._to_problem, "F4", "problem")
        self.next_problem.setEnabled(bool(capture.problems))
        self.details = ElidedLabel()
        top = row_of(*map(tool_button, self.steps), tool_button(self.next_problem, True), 8, self.details)
        top.setStretchFactor(self.details, 1)
        has_times = any(chunk.time for chunk, _ in capture.rows)
        remark = "" if has_times else tr("by line time at {baud} baud", baud=capture.family.baud)
        self.timeline = Timeline(capture.times, remark)
        self.timeline.row_wanted.connect(self._reach_row)
        self.arrange(top, self.timeline)
        self.area.status.port.say(
            tr(
                "Frames: {count}. Malformed: {malformed}. With remarks: {remarks}.",
                count=sum(not chunk.event for chunk, _ in capture.rows),
                malformed=capture.malformed,
                remarks=len(capture.problems) - capture.malformed,
            )
        )
        log.row_chosen.connect(self._show_row)
        log.resend_wanted.connect(lambda: send_again(services, log.selected(), self._tell, self._refused))
        log.choose_row(len(capture.rows) - 1)
        log.table.setFocus()
        if capture.remarks:
            self.area.notice.ask(" ".join(capture.remarks), [])

    # Results of sending may come after this window has closed; `background` then drops them.

    def _tell(self, text: str) -> None:
        self.background.post(lambda: self.area.notice.tell(text))

    def _refused(self, error: DwinError) -> None:
        self.background.post(self.complain, error)

    def _step(self, step: int) -> None:
        log = self.area.log
        log.choose_line(log.table.currentIndex().row() + step)

    def _to_problem(self) -> None:
        problems = self.capture.problems
        self.area.log.choose_row(problems[bisect_right(problems, self.row) % len(problems)])

    def _reach_row(self, index: int) -> None:
        """The log keeps its filter and its folds, also if they hide this row."""
        if (line := self.area.log.model.line_of(index)) is not None:
            self.area.log.choose_line(line)
        if self.row != index:
            self._show_row(index)

    def _show_row(self, index: int) -> None:
        self.timeline.show_row(index)
        self.row, row = index, self.capture.log.rows[index]
        self.details.say(
            row.words if row.event else tr("Byte {offset}: {words}", offset=row.offset, words=row.words)
        )
        self._seek()

    def _seek(self) -> None:
        if not self._seeking:
            self._seeking = True
            self.area.canvas_area.canvas.mark(None)
            self.background.start(self._play, self._arrived, self._failed)

    def _play(self, report: Report) -> None:
        playback = self._playback
        wanted = self.row + 1
        while (wanted := min(wanted, self.row + 1)) != playback.position:
            report(0, 1)
            with self._lock:
                deadline = time.perf_counter() + HOLD_TIME
                playback.seek(playback.position + 1 if playback.position < wanted else 0)
                while playback.position < wanted and time.perf_counter() < deadline:
                    playback.seek(playback.position + 1)

    def _failed(self, error: DwinError) -> None:
        self._seeking = False
        self.complain(error)

    def _arrived(self, result: None) -> None:
        self._seeking, position, canvas_area = False, self._playback.position, self.area.canvas_area
        # Also if the row has moved on meanwhile, as it always has while the capture plays.
        canvas_area.follow(Source(self._playback.emulator, self._lock))
        if position != self.row + 1:
            self._seek()
            return
        canvas_area.canvas.mark(self.capture.rows[self.row][1].area)
