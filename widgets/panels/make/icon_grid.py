"""Icons as numbered thumbnails."""

from collections.abc import Mapping

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QIcon, QImage, QPainter, QPixmap
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from ....protocol.errors import InputError
from ....protocol.formats.pictures import decode_picture
from ....protocol.i18n import tr
from ...common.images import to_qimage
from ...common.plain import plain_tooltip

_THUMBNAIL = QSize(56, 56)
_NUMBER = Qt.ItemDataRole.UserRole


def icon_image(data: bytes) -> QImage:
    """A null image for a damaged icon, which can then still be replaced."""
    try:
        return to_qimage(decode_picture(data))
    except InputError:
        return QImage()


def _thumbnail(image: QImage) -> QIcon:
    """Centred on a tile of one size, so that the numbers beneath line up."""
    tile = QPixmap(_THUMBNAIL)
    tile.fill(Qt.GlobalColor.transparent)
    with QPainter(tile) as painter:
        QIcon(QPixmap.fromImage(image)).paint(painter, tile.rect())
    return QIcon(tile)


class IconGrid(QListWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(tr("Icons"))
        self.setViewMode(QListWidget.ViewMode.IconMode)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setMovement(QListWidget.Movement.Static)
        self.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
        self.setIconSize(_THUMBNAIL)
        self.setGridSize(_THUMBNAIL + QSize(8, self.fontMetrics().height() + 10))

    def selected(self) -> list[int]:
        return sorted(item.data(_NUMBER) for item in self.selectedItems())

    def fill(self, images: Mapping[int, QImage]) -> None:
        selected, scrolled = self.selected(), self.verticalScrollBar().value()
        self.clear()
        for number, image in sorted(images.items()):
            item = QListWidgetItem(_thumbnail(image), str(number), self)
            size = tr("damaged") if image.isNull() else f"{image.width()}×{image.height()}"
            item.setToolTip(plain_tooltip(f"{number}: {size}"))
            item.setData(_NUMBER, number)
            item.setSizeHint(self.gridSize())
            item.setSelected(number in selected)
        self.doItemsLayout()
        self.verticalScrollBar().setValue(scrolled)
