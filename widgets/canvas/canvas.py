"""The terminal's screen under the mouse or the arrow keys: drawing, picking a colour, or touching."""

from collections.abc import Sequence
from dataclasses import replace
from enum import Enum
from typing import Protocol

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFocusEvent, QImage, QKeyEvent, QMouseEvent, QPainter, QPainterPath, QPen

from ...protocol.commands.actions import Gesture
from ...protocol.commands.fields import Point, Rect, Values
from ...protocol.families.base.variables import Outline
from ...protocol.i18n import tr
from ...protocol.palette import Pixels
from ..common.controls import ARROWS
from .gestures import Sketch
from .zoom import ZoomView

_DRAG = 4  # display pixels that tell a drag from an unsteady click
_Key = Qt.Key


class Tool(Protocol):
    """It takes the mouse and the keys, and gives the picture, for as long as it is attached to a view."""

    def attach(self, view: ZoomView | None) -> None: ...
    def press(self, event: QMouseEvent) -> None: ...
    def move(self, event: QMouseEvent) -> None: ...
    def release(self, event: QMouseEvent) -> None: ...
    def key(self, event: QKeyEvent) -> bool: ...
    def paint(self, painter: QPainter) -> None: ...


class Mode(Enum):
    SELECT = "select"
    DRAW = "draw"
    PICK = "pick"
    TOUCH = "touch"


class Canvas(ZoomView):
    hovered = Signal(object)  # a point, or None
    drawn = Signal(object)
    picked = Signal(object, int)
    touched = Signal(int, int, bool)

    def __init__(self) -> None:
        super().__init__()
        self.mode, self.sketch = Mode.DRAW, Sketch()
        self.tool: Tool | None = None
        self.marked: Rect | None = None
        self.outlines: Sequence[Outline] = ()  # while there are any, a click only points at one
        self.preview: tuple[Rect, QImage | None] | None = None  # what is not sent yet, and where
        self.pointer: Point | None = None
        self._by_keys = self._touching = False
        self._pressed_at: QPointF | None = None
        self.setAccessibleName(tr("Terminal screen"))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.viewport().setMouseTracking(True)
        self.set_mode(Mode.DRAW)

    def set_mode(self, mode: Mode) -> None:
        self._lift()
        self.mode = mode
        self.set_gesture(self.sketch.gesture)
        shapes = Qt.CursorShape
        self.viewport().setCursor(shapes.PointingHandCursor if mode is Mode.TOUCH else shapes.CrossCursor)

    def use_tool(self, tool: Tool | None) -> None:
        if tool is not self.tool:
            old, self.tool = self.tool, tool
            if old:
                old.attach(None)
            if tool:
                tool.attach(self)

    def set_gesture(self, gesture: Gesture) -> None:
        self.sketch = Sketch(gesture)
        self.viewport().update()

    def mark(self, area: Rect | None) -> None:
        self.marked = area
        self.viewport().update()

    def show_preview(self, area: Rect | None, pixels: Pixels | None = None) -> None:
        image = None if pixels is None else replace(self.snapshot, pixels=pixels).image()
        self.preview = area and (area, image)
        self.viewport().update()

    # The pointer, however it is moved

    def _move(self, at: Point, by_keys: bool = False) -> None:
        if at == self.pointer and by_keys == self._by_keys:
            return
        if self.sketch.points or by_keys or self._by_keys:
            self.viewport().update()
        self.pointer, self._by_keys = at, by_keys
        self.hovered.emit(at if at == self.nearest(at) else None)
        if self._touching:
            self.touched.emit(*self.nearest(at), True)

    def _press(self, at: Point) -> None:
        value = self.snapshot.value_at(at)
        if self.outlines and self.mode is not Mode.PICK:
            self._report({"at": at})
        elif self.mode is Mode.DRAW and (value is not None or self.sketch.points):
            self._report(self.sketch.press(self.nearest(at)))
        elif self.mode is Mode.PICK and value is not None:
            self.picked.emit(at, value)
        elif self.mode is Mode.TOUCH and value is not None:
            self._touching = True
            self.touched.emit(*at, True)

    def _lift(self) -> None:
        if self._touching and self.pointer:
            self._touching = False
            self.touched.emit(*self.nearest(self.pointer), False)

    def _report(self, values: Values | None) -> None:
        self.viewport().update()
        if values:
            self.drawn.emit(values)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._move(at := self.pixel_under(event))
        if self.tool:
            self.tool.press(event)
        elif event.button() == Qt.MouseButton.LeftButton:
            self._pressed_at = event.position()
            self._press(at)
        elif event.button() == Qt.MouseButton.RightButton:
            self._report(self.sketch.end())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.sketch.gesture is Gesture.POLYLINE and len(self.sketch.points) > 1:
            self._report(self.sketch.end())
        else:
            self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._move(self.pixel_under(event))
        if self.tool:
            self.tool.move(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self.tool:
            self.tool.release(event)
        if event.button() != Qt.MouseButton.LeftButton or self._pressed_at is None:
            return
        start, self._pressed_at = self._pressed_at, None
        self._move(at := self.pixel_under(event))
        self._lift()
        if (event.position() - start).manhattanLength() >= _DRAG and at != self.pixel_at(start):
            self._report(self.sketch.drag_to(self.nearest(at)))

    def leaveEvent(self, event: QEvent) -> None:
        self.hovered.emit(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.tool:
            return None if self.tool.key(event) else super().keyPressEvent(event)
        key, (width, height) = event.key(), self.snapshot.size
        x, y = self.nearest(self.pointer or (width // 2, height // 2))
        if direction := ARROWS.get(key):
            step = 10 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1
            self._move(self.nearest((x + direction[0] * step, y + direction[1] * step)), True)
        elif key == _Key.Key_Space:
            if not event.isAutoRepeat():
                self._move((x, y), True)
                self._press((x, y))
        elif key in (_Key.Key_Return, _Key.Key_Enter):
            self._report(self.sketch.end())
        elif key == _Key.Key_Escape:
            self.set_gesture(self.sketch.gesture)
        else:
            super().keyPressEvent(event)

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        if event.key() == _Key.Key_Space and not event.isAutoRepeat():
            self._lift()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._lift()
        self.viewport().update()

    def focusInEvent(self, event: QFocusEvent) -> None:
        self.viewport().update()

    # What is painted over the picture

    def paint_over(self, painter: QPainter) -> None:
        if self.tool:
            return self.tool.paint(painter)
        placement = self.placement()
        width, height = self.snapshot.size
        painter.setClipRect(
            placement.mapRect(QRectF(*self.snapshot.origin, width, height)).adjusted(-3, -3, 3, 3)
        )
        if self.preview:
            (left, top, right, bottom), image = self.preview
            area = placement.mapRect(QRectF(left, top, right - left + 1, bottom - top + 1))
            if image:
                painter.drawImage(area, image)
            for pen in QPen(Qt.GlobalColor.black, 1), QPen(Qt.GlobalColor.white, 1, Qt.PenStyle.DashLine):
                painter.setPen(pen)
                painter.drawRect(area.adjusted(-3, -3, 2, 2))
        for outline in self.outlines:
            left, top, right, bottom = outline.rect
            area = placement.mapRect(QRectF(left, top, right - left + 1, bottom - top + 1))
            ink = QColor("#ff5ad9" if outline.is_touch else "#35e0ff")
            for pen in (
                QPen(Qt.GlobalColor.black, 1),
                QPen(ink, 1, Qt.PenStyle.DashLine) if outline.is_touch else QPen(ink, 1),
            ):
                painter.setPen(pen)
                painter.drawRect(area)
        outlines = [(self.marked, 0, 0, "#ffe600")] if self.marked else []
        if window := self.snapshot.window:  # it wraps round at the edges
            across, down = {0, -width * (window[2] >= width)}, {0, -height * (window[3] >= height)}
            outlines += [(window, x, y, "#2f9bff") for x in across for y in down]
        for (left, top, right, bottom), x, y, ink in outlines:
            area = QRectF(left + x, top + y, right - left + 1, bottom - top + 1)
            for shade, outside in ("black", 2), (ink, 1):
                painter.setPen(QPen(QColor(shade), 2))
                painter.drawRect(placement.mapRect(area).adjusted(-outside, -outside, outside, outside))
        painter.setClipping(False)
        if self.pointer is None:
            return
        at = self.nearest(self.pointer)
        path = placement.map(self.sketch.band(at))
        if self._by_keys and self.hasFocus():
            path.addPath(_crosshair(self.position_of(at)))
        # White dashes on black show on any picture.
        painter.strokePath(path, QPen(Qt.GlobalColor.black, 1))
        painter.strokePath(path, QPen(Qt.GlobalColor.white, 1, Qt.PenStyle.DashLine))


def _crosshair(centre: QPointF) -> QPainterPath:
    path = QPainterPath()
    for arm in QPointF(12, 0), QPointF(0, 12):
        path.addPolygon([centre - arm, centre + arm])
    return path
