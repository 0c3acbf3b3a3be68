"""A page's picture with boxes on it, to draw, move and resize by mouse or keyboard."""

from collections.abc import Collection
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QImage, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from ...protocol.formats.touchmap.records import Rect
from ...protocol.i18n import tr
from ...protocol.palette import Rgb
from ..common.boxes import (
    CHOSEN,
    FAR_CORNER,
    GRIP,
    SMALLEST,
    WHOLE,
    Sides,
    cursor_for,
    ordered,
    paint_frame,
    paint_tag,
    pulled,
    sides_at,
)
from ..common.controls import ARROWS

_MARGIN = 6
_PLAIN, _DOUBTFUL = QColor("#00c8ff"), QColor("#ff5040")


class Box(NamedTuple):
    rect: Rect
    label: str
    doubtful: bool


class PageView(QWidget):
    drawn = Signal(object)  # a Rect
    moved = Signal(object)  # {row: Rect}
    picked = Signal(object)  # the rows to select

    def __init__(self, size: tuple[int, int]) -> None:
        super().__init__()
        self._size = size
        self._picture: QImage | None = None
        self._boxes: dict[int, Box] = {}
        self._chosen: set[int] = set()
        self._grab: tuple[QPointF, Sides | None] | None = None  # no sides: a new box is being drawn
        self._dragged: dict[int, Rect] = {}  # -1 is the new box
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(260, 180)
        self.setAccessibleName(tr("The page's picture"))

    def sizeHint(self) -> QSize:
        return QSize(560, 400)

    def show_picture(self, rgb: Rgb | None) -> None:
        self._picture = None
        if rgb is not None:
            height, width, _ = rgb.shape
            self._picture = QImage(
                rgb.tobytes(), width, height, 3 * width, QImage.Format.Format_RGB888
            ).copy()
        self.update()

    def show_boxes(self, boxes: dict[int, Box], chosen: Collection[int]) -> None:
        self._boxes, self._chosen = boxes, boxes.keys() & chosen
        self.update()

    # Geometry

    @property
    def zoom(self) -> float:
        return min(
            (self.width() - 2 * _MARGIN) / self._size[0], (self.height() - 2 * _MARGIN) / self._size[1]
        )

    def place(self, rect: Rect) -> QRectF:
        """Where the dots of `rect`, both corners included, are in this widget."""
        x0, y0, x1, y1 = ordered(*rect)
        zoom = self.zoom
        left, top = (self.width() - self._size[0] * zoom) / 2, (self.height() - self._size[1] * zoom) / 2
        return QRectF(left + x0 * zoom, top + y0 * zoom, (x1 - x0 + 1) * zoom, (y1 - y0 + 1) * zoom)

    def _dot(self, at: QPointF) -> tuple[int, int]:
        middle = at + QPointF(0.5, 0.5) / self.devicePixelRatioF()  # an event gives the pixel's corner
        dot = (middle - self.place((0, 0, 0, 0)).topLeft()) / self.zoom
        return max(0, min(int(dot.x()), self._size[0] - 1)), max(0, min(int(dot.y()), self._size[1] - 1))

    def _hit(self, at: QPointF) -> tuple[int, Sides] | None:
        """A selected box comes first, and only such a one has edges to pull."""
        for row in (*self._chosen, *self._boxes):
            place = self.place(self._boxes[row].rect)
            if row in self._chosen and (sides := sides_at(place, at)):
                return row, sides
            if place.contains(at):
                return row, WHOLE
        return None

    def _pulled(self, sides: Sides, right: int, down: int) -> dict[int, Rect]:
        return pulled({row: self._boxes[row].rect for row in self._chosen}, sides, right, down, self._size)

    # Mouse and keyboard

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        modifiers = event.modifiers()
        hit = None if modifiers & Qt.KeyboardModifier.ShiftModifier else self._hit(event.position())
        if hit and modifiers & Qt.KeyboardModifier.ControlModifier:
            self.picked.emit(self._chosen ^ {hit[0]})
            return
        if not hit or hit[0] not in self._chosen:
            self.picked.emit({hit[0]} if hit else set())
        self._grab = event.position(), hit[1] if hit else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at = event.position()
        if self._grab is None:
            hit = self._hit(at)
            self.setCursor(cursor_for(hit[1]) if hit else Qt.CursorShape.CrossCursor)
            return
        start, sides = self._grab
        if not self._dragged and (at - start).manhattanLength() < GRIP:  # a click, not a drag
            return
        if sides is None:
            self._dragged = {-1: ordered(*self._dot(start), *self._dot(at))}
        else:
            step = (at - start) / self.zoom
            self._dragged = self._pulled(sides, round(step.x()), round(step.y()))
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        dragged, self._dragged, self._grab = self._dragged, {}, None
        if new := dragged.get(-1):
            if min(new[2] - new[0], new[3] - new[1]) >= SMALLEST:
                self.drawn.emit(new)
        elif dragged:
            self.moved.emit(dragged)
        self.update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._dragged, self._grab = {}, None
            self.update()
        elif event.key() in ARROWS and self._chosen:
            modifiers = event.modifiers()
            distance = 10 if modifiers & Qt.KeyboardModifier.ControlModifier else 1
            sides = FAR_CORNER if modifiers & Qt.KeyboardModifier.ShiftModifier else WHOLE
            self.moved.emit(self._pulled(sides, *(distance * step for step in ARROWS[event.key()])))
        else:
            super().keyPressEvent(event)

    # Painting

    def paintEvent(self, event: QPaintEvent) -> None:
        painter = QPainter(self)
        screen = self.place((0, 0, self._size[0] - 1, self._size[1] - 1))
        painter.fillRect(screen, QColor("#30343a"))
        if self._picture is None:
            painter.setPen(QColor("#b8bec6"))
            hint = tr(
                "No picture is known for this page. Use “Pages from folder…”, or download the pictures first."
            )
            painter.drawText(
                screen.adjusted(20, 0, -20, 0), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, hint
            )
        else:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawImage(screen, self._picture, QRectF(0, 0, *self._size))
        if self.hasFocus():
            painter.setPen(QPen(self.palette().highlight(), 2))
            painter.drawRect(screen.adjusted(-3, -3, 3, 3))
        small = self.font()
        small.setPixelSize(10)  # the tags must not hide small buttons
        painter.setFont(small)
        for row in sorted(self._boxes, key=self._chosen.__contains__):
            box = self._boxes[row]
            colour = CHOSEN if row in self._chosen else _DOUBTFUL if box.doubtful else _PLAIN
            self._paint_box(painter, self._dragged.get(row, box.rect), box.label, colour, row in self._chosen)
        if new := self._dragged.get(-1):
            self._paint_box(painter, new, "{}, {} – {}, {}".format(*new), CHOSEN, False)

    def _paint_box(self, painter: QPainter, rect: Rect, label: str, colour: QColor, grips: bool) -> None:
        place = self.place(rect)
        painter.fillRect(place, QColor(colour.red(), colour.green(), colour.blue(), 40))
        paint_frame(painter, place, colour, grips)
        paint_tag(painter, place.topLeft(), label, colour)
