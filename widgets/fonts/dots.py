"""Glyphs on the screen: a running preview, and one glyph to edit dot by dot."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPoint, QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QImage, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from ...protocol.i18n import tr
from ...protocol.palette import Mask
from ..common.controls import ARROWS


def glyph_image(mask: Mask, ink: QColor, paper: QColor) -> QImage:
    pixels = np.where(mask, np.uint32(ink.rgba()), np.uint32(paper.rgba())).tobytes()
    return QImage(pixels, mask.shape[1], mask.shape[0], QImage.Format.Format_ARGB32).copy()


class PreviewStrip(QWidget):
    """Cells side by side, enlarged as far as the room allows, and tinted in turn to show their edges."""

    MAX_ZOOM = 4

    def __init__(self) -> None:
        super().__init__()
        self.cells: Sequence[Mask] = ()
        self.setMinimumHeight(64)
        self.setAccessibleName(tr("Preview"))

    def show_cells(self, cells: Sequence[Mask]) -> None:
        self.cells = cells
        self.update()

    def _places(self, zoom: float) -> list[QRect]:
        places, x, y = [], 0, 0
        for cell in self.cells:
            height, width = (round(side * zoom) for side in cell.shape)
            if x and x + width > self.width():
                x, y = 0, y + height
            places.append(QRect(x, y, width, height))
            x += width
        return places

    def paintEvent(self, event: QPaintEvent) -> None:
        painter, palette = QPainter(self), self.palette()
        painter.fillRect(self.rect(), palette.base())
        if not self.cells:
            return
        zooms = range(self.MAX_ZOOM, 0, -1)
        fitting = (zoom for zoom in zooms if self._places(zoom)[-1].bottom() < self.height())
        zoom = next(fitting, min(1, self.height() / len(self.cells[0])))
        tint = palette.highlight().color()
        for number, (cell, place) in enumerate(zip(self.cells, self._places(zoom), strict=True)):
            tint.setAlpha(45 if number % 2 else 15)
            painter.drawImage(place, glyph_image(cell, palette.text().color(), tint))


class DotEditor(QWidget):
    """A drag gives every dot it crosses the opposite of what the first had. Arrows and Space do the same."""

    stroked = Signal(object, bool)  # the dots as (x, y), and whether to set them

    def __init__(self) -> None:
        super().__init__()
        self.glyph: Mask | None = None
        self._spot = QPoint()
        self._stroke: set[tuple[int, int]] = set()
        self._setting = True
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(260, 260)
        self.setAccessibleName(tr("Dots of the glyph"))

    def sizeHint(self) -> QSize:
        return QSize(400, 400)

    def show_glyph(self, glyph: Mask | None) -> None:
        self.glyph = None if glyph is None else glyph.copy()
        self._stroke.clear()
        if not self._holds(self._spot):
            self._spot = QPoint()
        self.update()

    @property
    def pitch(self) -> int:
        rows, columns = (1, 1) if self.glyph is None else self.glyph.shape
        return max(1, min((self.width() - 1) // columns, (self.height() - 1) // rows, 40))

    def _holds(self, dot: QPoint) -> bool:
        return self.glyph is not None and QRect(0, 0, *self.glyph.shape[::-1]).contains(dot)

    def _paint_dot(self, dot: QPoint) -> None:
        if self.glyph is not None and self._holds(dot):
            if not self._stroke:
                self._setting = not self.glyph[dot.y(), dot.x()]
            self.glyph[dot.y(), dot.x()] = self._setting
            self._stroke.add((dot.x(), dot.y()))
            self._spot = dot
            self.update()

    def _end_stroke(self) -> None:
        stroke, self._stroke = self._stroke, set()
        if stroke:
            self.stroked.emit(stroke, self._setting)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            at = event.position()
            self._paint_dot(QPoint(int(at.x() // self.pitch), int(at.y() // self.pitch)))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._end_stroke()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space:
            self._paint_dot(self._spot)
            self._end_stroke()
        elif event.key() not in ARROWS:
            super().keyPressEvent(event)
        elif self._holds(dot := self._spot + QPoint(*ARROWS[event.key()])):
            self._spot = dot
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.glyph is None:
            return
        painter, palette, pitch = QPainter(self), self.palette(), self.pitch
        height, width = (side * pitch for side in self.glyph.shape)
        image = glyph_image(self.glyph, palette.text().color(), palette.base().color())
        painter.drawImage(QRect(0, 0, width, height), image)
        if pitch >= 4:
            painter.setPen(QColor(128, 128, 128, 110))
            for x in range(0, width + 1, pitch):
                painter.drawLine(x, 0, x, height)
            for y in range(0, height + 1, pitch):
                painter.drawLine(0, y, width, y)
        if self.hasFocus():
            painter.setPen(QPen(palette.highlight().color(), 3))
            painter.drawRect(QRect(self._spot * pitch, QSize(pitch, pitch)))
