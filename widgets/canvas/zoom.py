"""A picture that zooms and scrolls. Its pixels lie exactly on the display's, so it stays sharp."""

import math

import numpy as np
from PySide6.QtCore import QPoint, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QTransform, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame

from ...protocol.commands.fields import Point
from ...protocol.palette import MONOCHROME
from ..theme import colour
from .snapshot import Snapshot

ZOOMS = (0.125, 0.25, 0.5, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32)  # display pixels to one of the picture
_MARGIN = 4
_SNAP = 0.88  # fitting takes a whole number of display pixels if that fills this much of the room


class ZoomView(QAbstractScrollArea):
    zoomed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.snapshot = Snapshot(np.zeros((1, 1), np.uint16), MONOCHROME)
        self.image = self.snapshot.image()
        self.chosen_zoom: float | None = None  # None: fit
        self._wheel = 0
        self.setFrameShape(QFrame.Shape.NoFrame)

    def sizeHint(self) -> QSize:
        return QSize(*self.snapshot.size) + QSize(4 * _MARGIN, 4 * _MARGIN)

    def show_snapshot(self, snapshot: Snapshot) -> None:
        resized, self.snapshot, self.image = snapshot.size != self.snapshot.size, snapshot, snapshot.image()
        if resized:  # a zoom that suited the old shape would hide part of the new one
            self.chosen_zoom = None
            self._lay_out()
        self.viewport().update()

    @property
    def zoom(self) -> float:
        if self.chosen_zoom:
            return self.chosen_zoom
        room, (width, height) = self.size(), self.snapshot.size
        most = min((room.width() - 2 * _MARGIN) / width, (room.height() - 2 * _MARGIN) / height)
        most *= self.devicePixelRatioF()
        return min(math.floor(most) if math.floor(most) >= _SNAP * most > 0 else max(most, 0.01), ZOOMS[-1])

    def set_zoom(self, zoom: float | None, anchor: QPointF | None = None) -> None:
        """The part of the picture under `anchor` stays there."""
        anchor = QRectF(self.viewport().rect()).center() if anchor is None else anchor
        held = self.placement().inverted()[0].map(anchor)
        self.chosen_zoom = zoom
        self._lay_out()
        shift = self.placement().map(held) - anchor
        for bar, distance in (self.horizontalScrollBar(), shift.x()), (self.verticalScrollBar(), shift.y()):
            bar.setValue(bar.value() + round(distance))

    def step_zoom(self, closer: bool, anchor: QPointF | None = None) -> None:
        steps = [zoom for zoom in ZOOMS if zoom != self.zoom and (zoom > self.zoom) == closer]
        if steps:
            self.set_zoom(steps[0 if closer else -1], anchor)

    def _lay_out(self) -> None:
        scale, room = self.zoom / self.devicePixelRatioF(), self.viewport().size()
        bars = self.horizontalScrollBar(), self.verticalScrollBar()
        for bar, side, visible in zip(bars, self.snapshot.size, (room.width(), room.height()), strict=True):
            bar.setRange(
                0, max(math.ceil(side * scale) + 2 * _MARGIN - visible, 0) if self.chosen_zoom else 0
            )
            bar.setPageStep(visible)
            bar.setSingleStep(20)
        self.viewport().update()
        self.zoomed.emit()

    def placement(self) -> QTransform:
        """From the terminal's coordinates to the viewport's."""
        ratio, room = self.devicePixelRatioF(), self.viewport().size()
        scale, corner = self.zoom / ratio, []
        # At 150% the viewport itself may start in the middle of one of the display's pixels.
        place = self.viewport().mapTo(self.window(), QPoint())
        bars = self.horizontalScrollBar(), self.verticalScrollBar()
        for bar, side, visible in zip(bars, self.snapshot.size, (room.width(), room.height()), strict=True):
            start = _MARGIN - bar.value() if bar.maximum() else (visible - side * scale) / 2
            offset = place.y() if corner else place.x()
            corner.append(round((offset + start) * ratio) / ratio - offset)
        x, y = self.snapshot.origin
        return QTransform(scale, 0, 0, scale, corner[0] - x * scale, corner[1] - y * scale)

    def pixel_under(self, event: QMouseEvent) -> Point:
        """An event gives a corner of the display's pixel, and only its place in the window is not rounded."""
        exact = self.viewport().mapFrom(self.window(), event.scenePosition())
        position = exact if (exact - event.position()).manhattanLength() <= 2 else event.position()
        return self.pixel_at(position + QPointF(0.5, 0.5) / self.devicePixelRatioF())

    def pixel_at(self, position: QPointF) -> Point:
        exact = self.placement().inverted()[0].map(position)
        return math.floor(exact.x()), math.floor(exact.y())

    def position_of(self, at: Point) -> QPointF:
        return self.placement().map(QPointF(at[0] + 0.5, at[1] + 0.5))

    def nearest(self, at: Point) -> Point:
        (left, top), (width, height) = self.snapshot.origin, self.snapshot.size
        return min(max(at[0], left), left + width - 1), min(max(at[1], top), top + height - 1)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if not event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            super().wheelEvent(event)
            return
        self._wheel += event.angleDelta().y()  # a touch pad sends parts of a notch
        if abs(self._wheel) >= 120:
            self.step_zoom(self._wheel > 0, event.position())
            self._wheel = 0

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            painter.fillRect(event.rect(), colour("well"))
            area = self.placement().mapRect(QRectF(*self.snapshot.origin, *self.snapshot.size))
            painter.fillRect(area.adjusted(-1, -1, 1, 1), colour("accent" if self.hasFocus() else "faint"))
            # Between whole sizes, shrinking from the next one keeps edges crisp and stems even.
            uneven = self.zoom % 1 and self.zoom < 4
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, bool(uneven))
            painter.drawImage(
                area, self.image.scaled(self.image.size() * math.ceil(self.zoom)) if uneven else self.image
            )
            self.paint_over(painter)

    def paint_over(self, painter: QPainter) -> None:
        """For subclasses."""
