"""Recordings that a terminal keeps and runs by number: record, edit, save, play, store and call them."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from ....protocol.analysis.whole_frames import judge_for
from ....protocol.commands.fields import Int
from ....protocol.errors import InputError
from ....protocol.families.base.features import Recordings
from ....protocol.formats.capture import read_capture
from ....protocol.framing.decoder import SHORT_PAUSE
from ....protocol.i18n import tr
from ....protocol.steps import Job
from ....protocol.textfile import naming
from ...common.callbacks import Latest, may_leave, while_alive
from ...common.layout import button, column, elastic, main_button, row
from ...common.plain import Note, plain_tooltip
from ...common.progress import JobView
from ...forms.number import NumberBox
from ...services import Services
from ..base import Panel

MAX_SIZE = 256 * 1024  # bytes; far more than any terminal has room for


class RecordingsPanel(Panel):
    def __init__(self, services: Services) -> None:
        super().__init__(services)
        assert services.family.recordings
        self.feature: Recordings = services.family.recordings
        self.steps: list[bytes] = []
        self.unsaved = False
        self._size = 0
        self._decoder = services.family.decoder()
        self._opener = Latest(self, services)
        self._make_controls()
        stores = [self.store_button] if self.feature.can_store else []
        column(
            self,
            row(self.record_button, self.remove_button, self.clear_button),
            self.list,
            self.caption,
            row(self.open_button, self.save_button, self.play_button),
            row(tr("Number"), self.number, self.call_button),
            row(self.put_button, self.load_button),
            *stores,
            Note(tr(self.feature.note), quiet=True),
            self.progress,
            margin=8,
        )
        remove_key = QShortcut(QKeySequence(QKeySequence.StandardKey.Delete), self.list)
        remove_key.setContext(Qt.ShortcutContext.WidgetShortcut)
        remove_key.activated.connect(self.remove_button.click)
        self.record_button.toggled.connect(self._record)
        self.list.itemSelectionChanged.connect(self._refresh)
        self.number.changed.connect(self._refresh)
        self.progress.changed.connect(self._refresh)
        services.flash_changed.connect(self._refresh)
        self._refresh()

    def _make_controls(self) -> None:
        numbers = self.feature.numbers
        self.list = elastic(QListWidget(), 90)
        self.list.setAccessibleName(tr("Recorded steps"))
        self.list.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
        self.list.setUniformItemSizes(True)
        self.caption, self.progress = Note(quiet=True), JobView(self.services)
        self.number = NumberBox(Int("number", low=numbers[0], high=numbers[-1]))
        self.record_button = button(tr("Record"), tr("Add whatever is sent from the other panels as steps"))
        self.record_button.setCheckable(True)
        self.remove_button = button(tr("Remove"), tr("Remove the selected steps"), self.remove)
        self.clear_button = button(tr("New"), tr("Start an empty recording"), self.clear)
        self.open_button = button(tr("Open file…"), tr("Open a recording, hex text or a log"), self.open)
        self.save_button = button(tr("Save to file…"), tr("Save the steps as a file"), self.save)
        self.play_button = main_button(tr("Play"), tr("Send the steps without storing them"), self.play)
        self.call_button = button(tr("Call"), tr("Have the terminal run the one with this number"), self.call)
        self.put_button = button(
            tr("Put in emulator"), tr("Keep the steps under this number in the emulator's flash"), self.put
        )
        self.load_button = button(
            tr("Take from emulator"), tr("Open the one with this number in the emulator's flash"), self.load
        )
        self.store_button = button(
            tr("Store in terminal"),
            tr("Write the steps to the terminal's flash under this number"),
            self.store,
        )

    def _refresh(self) -> None:
        idle, numbered, filled = self.progress.task is None, not self.number.problem(), bool(self.steps)
        recording = self.record_button.isChecked()
        self.record_button.setText(tr("Stop recording") if recording else tr("Record"))
        for control, enabled in (
            (self.record_button, idle),
            (self.remove_button, bool(self.list.selectedItems())),
            (self.clear_button, filled),
            (self.save_button, filled),
            (self.play_button, filled and idle),
            (self.call_button, numbered and idle),
            (self.put_button, filled and numbered),
            (self.load_button, numbered and self._stored() is not None),
            (self.store_button, filled and numbered and idle),
        ):
            control.setEnabled(enabled)
        if filled:
            count = tr("Steps: {count} ({size} {size:byte|bytes}).", count=len(self.steps), size=self._size)
            self.caption.say(f"{count} {tr('Not saved.')}" if self.unsaved else count)
        else:
            self.caption.say(tr("While it records, what you send from the other panels is listed here."))

    # The steps

    def _record(self, on: bool) -> None:
        self.services.line.sent_frames(while_alive(self, self._heard) if on else None)
        self._refresh()

    def _heard(self, frame: bytes) -> None:
        if self._size >= MAX_SIZE:
            self.record_button.setChecked(False)
            self.services.complain(
                tr("Recording has stopped at {count} {count:byte|bytes}.", count=self._size)
            )
            return
        self._append(frame)
        self.unsaved = True
        self._refresh()

    def _append(self, step: bytes) -> None:
        # One decoder for all, since a step may be data that belongs to the one before.
        frames = self._decoder.feed(step) + self._decoder.pause(SHORT_PAUSE)
        self._size += len(step)
        if self.steps and not (frames and (frames[0].name or "") in self.services.family.commands):
            self.steps[-1] += step
            return
        words = frames[0].words() if frames else tr("{count} {count:byte|bytes}", count=len(step))
        self.steps.append(step)
        QListWidgetItem(f"{len(self.steps)}. {words}", self.list).setToolTip(plain_tooltip(words))

    def _hold(self, steps: Sequence[bytes], unsaved: bool = False) -> None:
        self.steps, self._size, self.unsaved = [], 0, unsaved and bool(steps)
        self._decoder.finish()
        self.list.clear()
        for step in steps:
            self._append(step)
        self._refresh()

    def remove(self) -> None:
        chosen = {index.row() for index in self.list.selectedIndexes()}
        self._hold([step for index, step in enumerate(self.steps) if index not in chosen], unsaved=True)
        self.list.setCurrentRow(min([*chosen, len(self.steps) - 1]))

    def clear(self) -> None:
        if self.can_close():
            self._hold([])

    def _with_file(self, use: Callable[[bytes], object]) -> None:
        """Recording stops first, or playing and storing would be recorded too."""
        self.record_button.setChecked(False)
        try:
            use(self.feature.pack(self.steps))
        except InputError as error:
            self.progress.end(error, error=True)

    # Files

    def _pattern(self) -> str:
        return f"{tr(self.feature.title)} (*{self.feature.kind.suffix});;{tr('All files')} (*)"

    def open(self) -> None:
        if self.can_close() and (
            paths := self.services.dialogs.choose_files(tr("Open a recording"), self._pattern())
        ):
            self.record_button.setChecked(False)
            self._opener.start(lambda _: self._read(paths[0]), self._hold)

    def _read(self, path: Path) -> list[bytes]:
        data = self.services.files.read(path)
        with naming(path.name):
            chunks = read_capture(data, self.services.family.prints_text, judge_for(self.services.family))
            sent = b"".join(chunk.data for chunk in chunks if chunk.direction == "TX")
            if steps := self.feature.unpack(sent):
                return steps
            raise InputError(tr("The file holds no commands."))

    def save(self) -> None:
        self._with_file(self._save)

    def _save(self, data: bytes) -> None:
        # The number first, so that a flash folder knows where the file goes.
        suggested = f"{0 if self.number.problem() else self.number.value()}{self.feature.kind.suffix}"
        steps = list(self.steps)

        def saved(name: str) -> None:
            self.unsaved = self.steps != steps
            self.progress.end(tr("Saved {name}.", name=name))
            self._refresh()

        if path := self.services.dialogs.choose_target(tr("Save the recording"), self._pattern(), suggested):
            self.services.background.start(
                lambda _: self.services.files.write(path, data), while_alive(self, lambda _: saved(path.name))
            )

    # The emulator's flash

    def _stored(self) -> bytes | None:
        return self.services.flash.get(self.feature.kind, self.number.value())

    def _may_replace(self, data: bytes) -> bool:
        question = tr("Number {number} holds another recording. Replace it?", number=self.number.value())
        return self._stored() in (None, data) or self.services.dialogs.confirm(question, tr("Replace"))

    def put(self) -> None:
        self._with_file(self._put)

    def _put(self, data: bytes) -> None:
        if self._may_replace(data):
            self.services.flash.put(self.feature.kind, self.number.value(), data)
            self.services.flash_changed.emit()
            self.progress.end(tr("The emulator now holds it as number {number}.", number=self.number.value()))

    def load(self) -> None:
        if (data := self._stored()) and self.can_close():
            self.record_button.setChecked(False)
            self._opener.start(lambda _: self.feature.unpack(data), self._hold)

    # The line

    def play(self) -> None:
        self._with_file(lambda data: self._run(self.feature.play(data), tr("Play recording"), ""))

    def store(self) -> None:
        self._with_file(self._store)

    def _store(self, data: bytes) -> None:
        if self._may_replace(data):
            number = self.number.value()
            sent = tr("Sent for number {number}; call it to check that it was stored.", number=number)
            self._run(self.feature.store(number, data), tr("Store recording"), sent)

    def call(self) -> None:
        self._run(
            self.services.family.send([self.feature.call(self.number.value())]), tr("Call recording"), ""
        )

    def _run(self, job: Job[object], title: str, success: str) -> None:
        self.progress.run(job, title, lambda _: success)

    # What the window asks

    def can_close(self) -> bool:
        return may_leave(self.services, [tr("The recording")], self.save, lambda: self.unsaved)

    def state(self) -> object:
        return (
            self.feature.title,
            list(self.steps),
            self.unsaved,
            self.number.text(),
            self.record_button.isChecked(),
        )

    def restore(self, state: object) -> None:
        if isinstance(state, tuple) and state[0] == self.feature.title:
            self._hold(state[1], state[2])
            self.number.set_text(state[3])
            self.record_button.setChecked(state[4])
