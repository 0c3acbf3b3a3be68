"""The memory map: the picture slots as thumbnails, and the other files with the slots that they span."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QEvent, QPoint, Qt, QTimer
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from ....protocol.errors import InputError
from ....protocol.families.base.contents import MemoryMap, StoredFile
from ....protocol.families.base.features import FontFile
from ....protocol.formats.filenames import leading_number
from ....protocol.formats.pictures import Conversion, encode_png
from ....protocol.i18n import tr
from ....protocol.jobs.download import DownloadSet
from ...common.amounts import size_words
from ...common.callbacks import Latest
from ...common.controls import heading
from ...common.drops import FileDrops
from ...common.layout import EmptyHint, button, check_box, column, elastic, named, order_tabs, row
from ...common.page_list import PageList, page_name
from ...common.plain import Note, plain_tooltip
from ...services import Services
from ...theme import colour
from ..base import Panel
from ..download.contents import span_words
from ..download.download_box import DownloadBox
from ..download.picture_batch import picture_pattern

_SETTLE = 250  # ms, since a download changes the flash with every picture
_MOST_EMPTY = 1024


class MemoryPanel(Panel):
    def __init__(self, services: Services) -> None:
        super().__init__(services)
        family = services.family
        self.map, self._stale = MemoryMap({}, lambda slot: None, []), True
        self._reading = Latest(self, services)
        self._slots = family.pictures.slots if family.pictures else ()
        self._takes_files = bool(family.fonts and family.fonts.sendable)
        self._timer = QTimer(self, singleShot=True, interval=_SETTLE)
        self._timer.timeout.connect(self._read)

        self.pages = elastic(PageList(services), 110)
        self.empty = check_box(tr("Empty slots"), tr("Also list the slots of which nothing is known"))
        self.files = named(QTreeWidget(), tr("Files"))
        self.files.setHeaderLabels([tr("Slots"), tr("File"), tr("Size")])
        self.files.setRootIsDecorated(False)
        self.files.header().setStretchLastSection(False)
        self.files.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.files.header().setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        self.save_button = button(tr("Save to file…"), tr("Save the selected picture or file"), self.save)
        self.send_button = button(
            tr("Download here…"), tr("Choose a file for the selected slot"), self._choose
        )
        self.box = DownloadBox(services, lambda: None, compact=True)
        takes = bool(self._slots) or self._takes_files
        hint = tr("As far as is known from what was sent or loaded. Click a picture to show it.")
        self.note = Note(
            f"{hint} {tr('Drop a file on a slot to download it there.')}" if takes else hint, quiet=True
        )
        column(
            self,
            row(heading(tr("Pictures")), None, self.empty),
            self.pages,
            self.files,
            self.note,
            row(self.save_button, self.send_button, None),
            self.box,
            margin=8,
        )
        order_tabs(self)
        self.empty.setVisible(bool(self._slots))
        self.send_button.setVisible(takes)
        EmptyHint(self.pages, tr("No picture is known."))
        if takes:
            FileDrops(self.pages.viewport(), self._dropped_on_pages, placed=True)
            FileDrops(self.files.viewport(), self._dropped_on_files, placed=True)
        self.empty.toggled.connect(self._list)
        self.pages.chosen.connect(self._show)
        self.pages.currentRowChanged.connect(lambda row: self._selected(row >= 0, None))
        self.files.itemSelectionChanged.connect(lambda: self._selected(False, self._chosen()))
        services.flash_changed.connect(self._timer.start)
        self._list()

    def showEvent(self, event: QEvent) -> None:
        if self._stale:
            self._read()

    def _read(self) -> None:
        family, flash = self.services.family, self.services.flash
        self._stale = not self.isVisible()
        if not self._stale:
            self._reading.start(lambda report: family.memory_map(flash), self._take)

    def _take(self, found: MemoryMap) -> None:
        self.map = replace(found, files=sorted(found.files, key=lambda file: file.slots.start))
        self._list()

    def _list(self) -> None:
        known = self.map.pictures
        free = [slot for slot in self._slots[: len(known) + _MOST_EMPTY] if slot not in known]
        names = dict.fromkeys(free if self.empty.isChecked() else free[:1], tr("(empty)"))
        names |= {slot: page_name(name) for slot, name in known.items()}
        self.pages.fill(dict(sorted(names.items())), self.map.picture)
        self.files.clear()
        for file in self.map.files:
            size = size_words(len(file.data)) if file.data else tr("not known")
            item = QTreeWidgetItem(
                self.files, [span_words(file.slots) if file.slots else "", file.name, size]
            )
            item.setToolTip(1, plain_tooltip(file.name))
            if not file.data:
                for part in range(3):
                    item.setForeground(part, colour("muted"))
        line = max(self.files.fontMetrics().height() + 4, self.files.sizeHintForRow(0) + 1)
        self.files.setFixedHeight(line * min(len(self.map.files) + 1, 8) + 32)
        self.files.setVisible(bool(self.map.files) or self._takes_files)
        self._selected(False, None)

    def _chosen(self) -> QTreeWidgetItem | None:
        """Not the current item: merely tabbing through the list makes one current."""
        return next(iter(self.files.selectedItems()), None)

    def _file(self, item: QTreeWidgetItem | None) -> StoredFile | None:
        return self.map.files[self.files.indexOfTopLevelItem(item)] if item else None

    def _selected(self, page: bool, item: QTreeWidgetItem | None) -> None:
        """One selection for both lists, so that it is clear what the buttons act on."""
        if page:
            self.files.clearSelection()
        elif item:
            self.pages.mark(None)
        slot, file = self.pages.number, self._file(self._chosen())
        self.save_button.setEnabled(slot in self.map.pictures or bool(file and file.data))
        self.send_button.setEnabled(slot in self._slots or bool(file and file.replaceable))

    def _show(self, slot: int) -> None:
        services = self.services
        if slot in self.map.pictures and services.line.port and (messages := services.family.show_slot(slot)):
            services.line.send(messages)
        elif slot in self.map.pictures:
            picture, palette = self.map.picture, services.family.screen_palette
            self._reading.start(
                lambda report: picture(slot),
                lambda pixels: (
                    pixels is None or services.views.show_picture.emit(palette.to_rgb(pixels), str(slot))
                ),
            )

    def save(self) -> None:
        services, slot, file = self.services, self.pages.number, self._file(self._chosen())
        picture, palette = self.map.picture, services.family.screen_palette

        def data() -> bytes:
            if file:
                return file.data
            if slot is None or (pixels := picture(slot)) is None:
                raise InputError(tr("Picture slot {slot} is empty, as far as is known here.", slot=slot))
            return encode_png(palette.to_rgb(pixels))

        name = f"{file.slots.start}{file.suffix}" if file else f"{slot}.png"
        if path := services.dialogs.choose_target(
            tr("Save the selected picture or file"), tr("All files") + " (*)", name
        ):
            services.background.start(
                lambda report: services.files.write(path, data()),
                lambda _: services.tell(tr("Saved {name}.", name=path.name)),
            )

    # Downloading

    def _choose(self) -> None:
        file, slot = self._file(self._chosen()), self.pages.number
        pattern = tr("All files") + " (*)" if file else picture_pattern()
        for path in self.services.dialogs.choose_files(tr("Choose a file for the selected slot"), pattern):
            self._send_file(path, file.slots.start) if file else self._send_pictures([path], slot or 0)

    def _dropped_on_pages(self, paths: list[Path], at: QPoint) -> None:
        item = self.pages.itemAt(at)
        slot = item.data(Qt.ItemDataRole.UserRole) if item else leading_number(paths[0].name)
        if slot is None:
            self.services.complain(tr("Drop it on a slot, or start its name with the slot's number."))
        else:
            self._send_pictures(paths, slot)

    def _dropped_on_files(self, paths: list[Path], at: QPoint) -> None:
        file, family = self._file(self.files.itemAt(at)), self.services.family
        slot = file.slots.start if file else (family.classify(paths[0].name) or (None, None))[1]
        if len(paths) > 1:
            self.services.complain(tr("Drop one file at a time here; the Fonts panel takes a list."))
        elif slot is None:
            self.services.complain(tr("Drop it on a slot, or start its name with the slot's number."))
        else:
            self._send_file(paths[0], slot)

    def _send_pictures(self, paths: list[Path], first: int) -> None:
        family, load, conversion = (
            self.services.family,
            self.services.files.load_page,
            Conversion(self.services.rotation),
        )
        wanted = list(enumerate(paths, first))
        self.box.warnings = lambda: [
            tr("{name} replaces the picture in slot {slot}.", name=path.name, slot=slot)
            for slot, path in wanted[:12]
            if slot in self.map.pictures
        ]
        self.box.start(
            lambda: (
                lambda report: DownloadSet(
                    [load(family, path, slot, conversion) for slot, path in wanted], []
                )
            )
        )

    def _send_file(self, path: Path, slot: int) -> None:
        fonts, read = self.services.family.need_fonts, self.services.files.read
        self.box.warnings = list
        self.box.start(
            lambda: lambda report: DownloadSet([], [FontFile(fonts().trimmed(read(path)), slot, path.name)])
        )
