"""From presses and releases on the canvas to the values of a shape."""

import math

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainterPath

from ...protocol.commands.actions import Gesture
from ...protocol.commands.fields import Point, Values
from ...protocol.i18n import mark

HINTS = {
    Gesture.POINT: mark("Click to fill in the position"),
    Gesture.LINE: mark("Drag, or click both ends"),
    Gesture.RECT: mark("Drag, or click two corners"),
    Gesture.CIRCLE: mark("Drag from the centre, or click it and then the edge"),
    Gesture.ELLIPSE: mark("Drag from the centre, or click it and then a corner"),
    Gesture.POLYLINE: mark("Click each point; a double or right click ends the line"),
    Gesture.NONE: "",
}


class Sketch:
    """The shape being drawn. Each step returns its values if that step completed it."""

    def __init__(self, gesture: Gesture = Gesture.POINT) -> None:
        self.gesture = gesture
        self.points: list[Point] = []

    def press(self, at: Point) -> Values | None:
        if self.gesture is Gesture.POINT:
            return {"at": at}
        if self.points and self.gesture is not Gesture.POLYLINE:
            return self._complete(at)
        if self.gesture is not Gesture.NONE and self.points[-1:] != [at]:
            self.points.append(at)
        return None

    def drag_to(self, at: Point) -> Values | None:
        """The button was released away from where it went down."""
        return self.press(at) if self.points else None

    def end(self) -> Values | None:
        """A right click: a polyline is complete, and any other shape is given up."""
        points, self.points = self.points, []
        return {"points": points} if points and self.gesture is Gesture.POLYLINE else None

    def _complete(self, at: Point) -> Values:
        values, self.points = self._values(at), []
        return values

    def _values(self, at: Point) -> Values:
        (x0, y0), (x1, y1) = start, _ = self.points[0], at
        if self.gesture is Gesture.RECT:
            return {"rect": (min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1))}
        if self.gesture is Gesture.CIRCLE:
            return {"centre": start, "radius": round(math.dist(start, at))}
        if self.gesture is Gesture.ELLIPSE:
            return {"centre": start, "radius_x": abs(x1 - x0), "radius_y": abs(y1 - y0)}
        return {"start": start, "end": at}

    def band(self, at: Point) -> QPainterPath:
        """The rubber band with the pointer here, through the centres of the pixels."""
        path = QPainterPath()
        if not self.points:
            return path
        first, *rest = (QPointF(x + 0.5, y + 0.5) for x, y in (*self.points, at))
        if self.gesture is Gesture.RECT:
            path.addRect(QRectF(first, rest[-1]).normalized())
        elif self.gesture in (Gesture.CIRCLE, Gesture.ELLIPSE):
            _, *radii = self._values(at).values()
            path.addEllipse(first, radii[0], radii[-1])
        else:
            path.addPolygon([first, *rest])
        return path
