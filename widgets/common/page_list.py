"""Numbered pages as thumbnails. Each is made off the window's thread when it first comes into view."""

import re
from collections.abc import Callable, Mapping
from itertools import islice

from PySide6.QtCore import QPoint, QSize, Qt, Signal
from PySide6.QtGui import QColor, QIcon, QImage, QKeyEvent, QPixmap, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from ...protocol.formats.filenames import is_picture_name
from ...protocol.i18n import tr
from ...protocol.palette import Pixels
from ..services import Services
from .callbacks import Latest
from .images import thumbnail, to_qimage
from .plain import plain_tooltip

_NUMBER = Qt.ItemDataRole.UserRole
_AT_ONCE = 6


def page_name(file_name: str) -> str:
    """Without the number in front and the ending."""
    stem = file_name.rpartition(".")[0] if is_picture_name(file_name) else file_name
    return re.sub(r"^\d+[-_ .]*", "", stem)


class PageList(QListWidget):
    chosen = Signal(int)

    def __init__(self, services: Services, one_row: bool = False) -> None:
        super().__init__()
        self._palette, self._loading = services.family.screen_palette, Latest(self, services)
        self._picture: Callable[[int], Pixels | None] = lambda number: None
        self._waiting: dict[int, QListWidgetItem] = {}
        self.rows: dict[int, QListWidgetItem] = {}
        self.setAccessibleName(tr("Pages"))
        self.setViewMode(QListWidget.ViewMode.IconMode)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setMovement(QListWidget.Movement.Static)
        self.setUniformItemSizes(True)
        self.setIconSize(QSize(*services.family.size).scaled(104, 68, Qt.AspectRatioMode.KeepAspectRatio))
        self.setGridSize(
            QSize(
                max(self.iconSize().width(), 76) + 10,
                self.iconSize().height() + self.fontMetrics().height() + 12,
            )
        )
        self.setHorizontalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        if one_row:
            self.setWrapping(False)
            self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
            self.setFixedHeight(self.gridSize().height() + 16)
        blank = QPixmap(self.iconSize())
        blank.fill(QColor(128, 128, 128, 48))
        self._blank = QIcon(blank)
        for bar in self.horizontalScrollBar(), self.verticalScrollBar():
            bar.valueChanged.connect(self._load)
        self.itemClicked.connect(lambda item: self.chosen.emit(item.data(_NUMBER)))

    def fill(self, names: Mapping[int, str], picture: Callable[[int], Pixels | None]) -> None:
        """`picture` is called from another thread."""
        old, current = {number: item.icon() for number, item in self.rows.items()}, self.number
        self._loading.cancel()
        self.clear()
        self._picture, self.rows = picture, {}
        for number, name in names.items():
            self.rows[number] = item = QListWidgetItem(
                old.get(number, self._blank), f"{number} {name}".strip(), self
            )
            item.setData(_NUMBER, number)
            item.setToolTip(plain_tooltip(item.text()))
            item.setSizeHint(self.gridSize())
        self._waiting = dict(self.rows)
        self.doItemsLayout()
        self.mark(current)
        self._load()

    def rename(self, names: Mapping[int, str]) -> None:
        for number, item in self.rows.items():
            item.setText(f"{number} {names.get(number, '')}".strip())
            item.setHidden(number not in names)
        self._load()

    def forget(self) -> None:
        """The pictures have changed: each thumbnail is made again."""
        self._loading.cancel()
        self._waiting = dict(self.rows)
        self._load()

    @property
    def number(self) -> int | None:
        return item.data(_NUMBER) if (item := self.currentItem()) else None

    def number_at(self, at: QPoint) -> int | None:
        return item.data(_NUMBER) if (item := self.itemAt(at)) else None

    def mark(self, number: int | None) -> None:
        if number is not None and number in self.rows:
            self.setCurrentItem(self.rows[number])
        else:
            self.setCurrentRow(-1)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space) and self.number is not None:
            self.chosen.emit(self.number)
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._load()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._load()

    def _load(self) -> None:
        room, picture, size = self.viewport().rect(), self._picture, self.iconSize()
        seen = (
            number for number, item in self._waiting.items() if self.visualItemRect(item).intersects(room)
        )
        if self._loading.running or not self.isVisible() or not (numbers := list(islice(seen, _AT_ONCE))):
            return

        def make(number: int) -> QImage | None:
            pixels = picture(number)
            return None if pixels is None else thumbnail(to_qimage(self._palette.to_rgb(pixels)), size)

        self._loading.start(lambda report: {number: make(number) for number in numbers}, self._show)

    def _show(self, images: Mapping[int, QImage | None]) -> None:
        for number, image in images.items():
            icon = QIcon(QPixmap.fromImage(image)) if image else self._blank
            icon.addPixmap(
                icon.pixmap(self.iconSize() * 2), QIcon.Mode.Selected
            )  # or selecting would tint it
            self._waiting.pop(number).setIcon(icon)
        self._load()
