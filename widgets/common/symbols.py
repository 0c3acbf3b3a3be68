"""Line icons on a 16-unit grid, drawn in the theme's colour at whatever size the screen needs."""

from PySide6.QtCore import QByteArray, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QIcon, QIconEngine, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from ..theme import colour

_LENS = "M2 7a5 5 0 1 0 10 0A5 5 0 1 0 2 7M10.7 10.7 14 14M5 7h4"
_PATHS = {
    "add": "M8 3v10M3 8h10",
    "back": "M10 3 5 8l5 5",
    "bin": "M2.5 4.5h11M6 4.5v-2h4v2M4 4.5l.7 9h6.6l.7-9M6.8 7v4M9.2 7v4",
    "camera": "M1.5 4.5h3l1-2h5l1 2h3v9h-13zM5.5 8.7a2.5 2.5 0 1 0 5 0a2.5 2.5 0 1 0-5 0",
    "close": "M4 4l8 8M12 4l-8 8",
    "code": "M6 2.5C3 2.5 5.5 8 2.5 8C5.5 8 3 13.5 6 13.5M10 2.5C13 2.5 10.5 8 13.5 8C10.5 8 13 13.5 10 13.5",
    "copy": "M5.5 5.5h8v8h-8zM2.5 10.5v-8h8",
    "draw": "M3 2v11l3.2-2.8L8.3 14.5l1.9-1L8.2 9.4h4.3z",
    "first": "M12 3 7 8l5 5M4 3v10",
    "fit": "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10",
    "folder": "M1.5 3h4.5L7.5 4.8h7V13h-13z",
    "forward": "M6 3l5 5-5 5",
    "keypad": "M2.5 2.5h11v11h-11zM2.5 6.2h11M2.5 9.8h11M6.2 2.5v11M9.8 2.5v11",
    "last": "M4 3l5 5-5 5M12 3v10",
    "line": "M2 4.5h12M2 11.5h12M5.5 2.5v4M10.5 9.5v4",
    "pause": "M5.5 3v10M10.5 3v10",
    "pick": "M8 3.5 12.5 8M9 4.5l-6 6-.7 3.2 3.2-.7 6-6M9.5 4.8l2.3-2.3a1.2 1.2 0 0 1 1.7 1.7L11.2 6.5",
    "picture": "M1.5 2.5h13v11h-13zM1.5 11l4-4 3.5 3.5 2-2 3.5 3.5M11 5.5h.1",
    "problem": "M8 2l6.5 11.5h-13zM8 6.5v3M8 11.5v.1",
    "rescan": "M13.3 9.5A5.5 5.5 0 1 1 12.8 5.2M13.5 2v3.5H10",
    "save": "M8 2v8M4.5 7 8 10.5 11.5 7M2.5 11v2.5h11V11",
    "send": "M14 2 2 6.5l5 2.5 2.5 5zM14 2 7 9",
    "touch": "M6 9V3a1.2 1.2 0 0 1 2.4 0v4l4.6 1-.7 6H6.5L3 9.8l1-1.1 2 1.3",
    "whole": "M1.5 2.5h13v11h-13zM4 5h5.5v4H4z",
    "zoom_in": _LENS + "M7 5v4",
    "zoom_out": _LENS,
}


class _Symbol(QIconEngine):
    def __init__(self, name: str) -> None:
        super().__init__()
        self._name = name

    def clone(self) -> QIconEngine:
        return _Symbol(self._name)

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        ink = colour("faint" if mode == QIcon.Mode.Disabled else "text").name()
        drawing = (
            f'<svg viewBox="0 0 16 16"><path d="{_PATHS[self._name]}" fill="none" stroke="{ink}" '
            'stroke-width="1.2" stroke-linecap="round" stroke-linejoin="round"/></svg>'
        )
        QSvgRenderer(QByteArray(drawing.encode())).render(painter, QRectF(rect))

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        pixmap = QPixmap(size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            self.paint(painter, pixmap.rect(), mode, state)
        return pixmap


def symbol(name: str) -> QIcon:
    return QIcon(_Symbol(name))
