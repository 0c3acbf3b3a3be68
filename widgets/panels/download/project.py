"""A folder of numbered pictures, fonts and tables: what goes where, and all of it in one job."""

from collections import Counter
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QHeaderView, QLineEdit, QTreeWidget, QTreeWidgetItem

from ....protocol.errors import DwinError
from ....protocol.families.base.features import FontFile
from ....protocol.i18n import tr
from ....protocol.jobs.download import DownloadSet
from ....protocol.steps import Delivered
from ...common.drops import FileDrops
from ...common.layout import EmptyHint, button, column, elastic, row
from ...common.plain import error_colour, plain_tooltip
from ...services import Services
from .contents import Work, outcome, span_words
from .conversion import ConversionBar
from .download_box import DownloadBox
from .download_panel import DownloadPanel

_NAME, _PLACE, _STATE = range(3)


class _Folder(QLineEdit):
    def state(self) -> str:
        return self.text()

    def restore(self, state: str) -> None:
        self.setText(state or self.text())


class ProjectPanel(DownloadPanel):
    def __init__(self, services: Services) -> None:
        super().__init__(services, services.family.pictures is not None)

    def build(self) -> None:
        self.folder = _Folder()
        self.folder.setPlaceholderText(tr("A folder of numbered pictures and fonts"))
        self.folder.setToolTip(tr("A number at the start of a file's name is its slot."))
        self.folder.setAcceptDrops(False)
        self.table = QTreeWidget()
        self.table.setHeaderLabels([tr("File"), tr("Goes to"), tr("State")])
        self.table.setRootIsDecorated(False)
        self.table.setUniformRowHeights(True)
        self.table.setAccessibleName(tr("Goes to"))
        header = self.table.header()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(_NAME, QHeaderView.ResizeMode.Stretch)
        header.resizeSection(_PLACE, 130)
        header.resizeSection(_STATE, 70)
        EmptyHint(self.table, tr("What goes where is listed here once a folder has been read."))
        self.conversion = ConversionBar(self.services)
        self.box = DownloadBox(self.services, self._work)
        self.box.send_button.setText(tr("Download all"))
        self.browse = button(tr("Open…"), tr("Choose the project's folder"), self._choose)
        self.reload = button(tr("Reload"), tr("Read the folder again"), self._reload)
        top = row(self.folder, self.browse, self.reload)
        column(self, top, elastic(self.table, 110), self.conversion, self.box, margin=8)
        self._items: dict[str, QTreeWidgetItem] = {}
        self._outcomes: dict[str, str] = {}
        FileDrops(self, lambda paths: self.open(paths[0]))
        self.folder.editingFinished.connect(self._typed)
        self.conversion.changed.connect(self.box.refresh)
        self.box.loaded.connect(self._list)
        self.box.judged.connect(self.conversion.consider)
        self.box.started.connect(self._started)
        self.box.delivered.connect(self._delivered)
        self.services.reconnected.connect(self._started)

    def parts(self) -> dict[str, Any]:
        return {"folder": self.folder, "conversion": self.conversion, "box": self.box}

    def open(self, folder: Path) -> None:
        self.folder.setText(str(folder))
        self._reload()

    def _choose(self) -> None:
        if folder := self.services.dialogs.choose_folder(tr("Choose the project's folder")):
            self.open(folder)

    def _typed(self) -> None:
        if self.folder.isModified():
            self.folder.setModified(False)
            self._reload()

    def _reload(self) -> None:
        self._outcomes.clear()
        self._list(DownloadSet([], []))
        self.box.refresh()

    def _work(self) -> Work | None:
        text = self.folder.text().strip().strip('"')
        family, settings = self.services.family, self.conversion.settings()
        return (lambda _: self.services.files.load_download(family, Path(text), settings)) if text else None

    def _font_place(self, font: FontFile) -> tuple[str, range]:
        """An empty range if the file cannot go there."""
        family = self.services.family
        try:
            span = family.need_fonts().span(font.slot, len(font.data))
        except DwinError:
            return tr("font slot {slot}", slot=font.slot), range(0)
        maps = family.touch_maps
        if maps and font.slot == maps.touch_slot:
            return tr("touch map ({slot})", slot=span_words(span)), span
        if maps and font.slot == maps.icon_slot:
            return tr("icon table ({slot})", slot=span_words(span)), span
        return tr("font slot {slot}", slot=span_words(span)), span

    def _list(self, items: DownloadSet) -> None:
        self._items.clear()
        self.table.clear()
        pictures = Counter(page.slot for page in items.pages)
        for page in items.pages:
            clash = tr("clash") if pictures[page.slot] > 1 else ""
            self._add(page.name, tr("picture slot {slot}", slot=page.slot), clash)
        places = [self._font_place(font) for font in items.fonts]
        fonts = Counter(slot for _, span in places for slot in span)
        for font, (words, span) in zip(items.fonts, places, strict=True):
            clash = tr("clash") if any(fonts[slot] > 1 for slot in span) else ""
            self._add(font.name, words, clash if span else tr("refused"))
        for name in items.ignored:
            self._add(name, tr("not sent"), "").setDisabled(True)

    def _add(self, name: str, place: str, problem: str) -> QTreeWidgetItem:
        item = QTreeWidgetItem(self.table, [name, place, problem or self._outcomes.get(name, "")])
        item.setToolTip(_NAME, plain_tooltip(name))
        if problem:
            item.setForeground(_STATE, error_colour())
        self._items[name] = item
        return item

    def _started(self, resuming: bool = False) -> None:
        if not resuming:
            for name in self._outcomes.keys() & self._items.keys():
                self._items[name].setText(_STATE, "")
            self._outcomes.clear()

    def _delivered(self, item: Delivered) -> None:
        self._outcomes[item.name] = outcome(item)
        if item.name in self._items:
            self._items[item.name].setText(_STATE, self._outcomes[item.name])
