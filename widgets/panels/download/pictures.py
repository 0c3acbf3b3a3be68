"""Picture download: one picture, or a batch."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTabWidget, QWidget

from ....protocol.i18n import tr
from ....protocol.steps import Delivered
from ...common.layout import column, elastic
from ...services import Services
from .contents import Work, outcome
from .conversion import ConversionBar
from .download_box import DownloadBox
from .download_panel import DownloadPanel
from .picture_batch import PictureBatch
from .picture_single import SinglePicture


class _Modes(QTabWidget):
    def state(self) -> int:
        return self.currentIndex() if self.isTabVisible(0) else 0

    def restore(self, state: int) -> None:
        if self.isTabVisible(state):
            self.setCurrentIndex(state)


class PicturesPanel(DownloadPanel):
    def __init__(self, services: Services) -> None:
        super().__init__(services, services.family.pictures is not None)

    def build(self) -> None:
        self.conversion = ConversionBar(self.services)
        self.batch = PictureBatch(self.services, self.conversion)
        self.single = SinglePicture(self.services, self.conversion)
        self.modes = _Modes()
        self.modes.setDocumentMode(True)
        self.modes.tabBar().setDrawBase(False)
        for page, title in (self.batch, tr("Batch")), (self.single, tr("Single picture")):
            holder = QWidget()
            column(holder, page).setContentsMargins(0, 6, 0, 0)
            self.modes.addTab(holder, title)
        if not self.services.family.need_pictures().slots:  # nothing can be saved, so a batch has no use
            self.modes.setTabVisible(0, False)
            self.modes.setCurrentIndex(1)
            self.modes.tabBar().hide()
            self.modes.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # or Tab would stop at the hidden bar
        self.box = DownloadBox(self.services, self._work)
        self.box.warnings = lambda: self.batch.duplicates() if self._in_batch() else []
        column(self, elastic(self.modes, 190), self.conversion, self.box, margin=8)
        self._sent_batch = True
        for signal in self.modes.currentChanged, self.batch.files.changed, self.single.changed:
            signal.connect(self._changed)
        self.single.listed.connect(self._list)
        self.conversion.changed.connect(self._changed)
        self.box.judged.connect(self.conversion.consider)
        self.box.started.connect(self._started)
        self.box.delivered.connect(self._delivered)
        self.box.ended.connect(self._ended)
        self._changed()

    def parts(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("conversion", "batch", "single", "modes", "box")}

    def _list(self, slot: int | None, path: Path) -> None:
        self.batch.files.add([(slot, path)])
        self.modes.setCurrentIndex(0)

    def _in_batch(self) -> bool:
        return self.modes.currentIndex() == 0

    def _work(self) -> Work | None:
        return self.batch.work() if self._in_batch() else self.single.work()

    def _changed(self) -> None:
        single = tr("Show and save") if self.single.saving else tr("Show")
        self.box.send_button.setText(tr("Download all") if self._in_batch() else single)
        self.box.resume_button.setEnabled(self._in_batch() == self._sent_batch)
        self.box.refresh()

    def _started(self, resuming: bool) -> None:
        self._sent_batch = self._in_batch()
        self.box.resume_button.setEnabled(True)
        self.single.note_shown(None)
        if not self._sent_batch:
            self.single.load()
        elif not resuming:
            self.batch.files.reread()

    def _delivered(self, item: Delivered) -> None:
        if self._sent_batch:
            self.batch.files.mark(item.slot, outcome(item))
        elif prepared := self.box.estimate.prepared:
            self.single.note_shown(prepared.items.pages[0])

    def _ended(self, complete: bool) -> None:
        if complete and self._sent_batch:
            self.batch.remember()
