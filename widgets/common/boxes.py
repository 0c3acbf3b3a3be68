"""Boxes on a picture: catching them with the mouse, pulling their sides, and painting them."""

from collections.abc import Mapping

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from ...protocol.commands.fields import Rect

Sides = tuple[bool, bool, bool, bool]  # which of left, top, right and bottom follow the mouse

WHOLE: Sides = True, True, True, True
FAR_CORNER: Sides = False, False, True, True
GRIP = 4  # pixels of the window within which an edge is caught
SMALLEST = 2  # a touch area needs a dot inside its border
CHOSEN = QColor("#ffd400")
_CURSORS = {
    WHOLE: Qt.CursorShape.SizeAllCursor,
    (True, True, False, False): Qt.CursorShape.SizeFDiagCursor,
    FAR_CORNER: Qt.CursorShape.SizeFDiagCursor,
    (True, False, False, True): Qt.CursorShape.SizeBDiagCursor,
    (False, True, True, False): Qt.CursorShape.SizeBDiagCursor,
}


def ordered(x0: int, y0: int, x1: int, y1: int) -> Rect:
    return min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)


def sides_at(place: QRectF, at: QPointF) -> Sides | None:
    """What the mouse catches of a selected box."""
    if not place.adjusted(-GRIP, -GRIP, GRIP, GRIP).contains(at):
        return None
    across, down = min(GRIP, place.width() / 4), min(GRIP, place.height() / 4)
    inner = place.adjusted(across, down, -across, -down)
    sides = at.x() < inner.left(), at.y() < inner.top(), at.x() > inner.right(), at.y() > inner.bottom()
    return sides if any(sides) else WHOLE


def cursor_for(sides: Sides) -> Qt.CursorShape:
    edge = Qt.CursorShape.SizeHorCursor if sides[0] or sides[2] else Qt.CursorShape.SizeVerCursor
    return _CURSORS.get(sides, edge)


def pulled(
    boxes: Mapping[int, Rect], sides: Sides, right: int, down: int, size: tuple[int, int]
) -> dict[int, Rect]:
    """The boxes with these sides moved, as far as the screen and their own size allow."""
    rects = {key: list(ordered(*rect)) for key, rect in boxes.items()}
    for axis, step in enumerate((right, down)):
        near, far = sides[axis], sides[axis + 2]
        for rect in rects.values():
            spare = max(0, rect[axis + 2] - rect[axis] - SMALLEST)
            step = max(step, min(0, -rect[axis]) if near else -spare)
            step = min(step, max(0, size[axis] - 1 - rect[axis + 2]) if far else spare)
        for rect in rects.values():
            rect[axis] += step * near
            rect[axis + 2] += step * far
    return {key: ordered(*rect) for key, rect in rects.items()}


def paint_frame(painter: QPainter, place: QRectF, colour: QColor, grips: bool = False) -> None:
    for pen in QPen(QColor(0, 0, 0, 150), 3), QPen(colour, 1):  # visible on any picture
        painter.setPen(pen)
        painter.drawRect(place)
    if grips:
        for corner in place.topLeft(), place.topRight(), place.bottomLeft(), place.bottomRight():
            painter.fillRect(QRectF(corner.x() - 3, corner.y() - 3, 7, 7), colour)


def paint_tag(painter: QPainter, corner: QPointF, label: str, colour: QColor) -> None:
    metrics = painter.fontMetrics()
    tag = QRectF(corner.x(), corner.y(), metrics.horizontalAdvance(label) + 6, metrics.height() - 2)
    painter.fillRect(tag, colour)
    painter.setPen(QColor("black"))
    painter.drawText(tag, Qt.AlignmentFlag.AlignCenter, label)
