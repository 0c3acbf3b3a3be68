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
    "export": "M5 4.5 1.5 8 5 11.5M11 4.5 14.5 8 11 11.5M9.2 3 6.8 13",
    "fold_down": "M3.5 6 8 10.5 12.5 6",
    "fold_up": "M3.5 10 8 5.5 12.5 10",
    "play": "M4.5 2.5v11l9-5.5z",
    "record": "M2 8a6 6 0 1 0 12 0A6 6 0 1 0 2 8M6 8a2 2 0 1 0 4 0A2 2 0 1 0 6 8M7 8h2",
    "redo": "M10.5 2.5 14 6l-3.5 3.5M14 6H6a3.7 3.7 0 0 0 0 7.4h3",
    "side": "M1.5 2.5h13v11h-13zM10 2.5v11",
    "summary": "M2.5 3.5h11M2.5 8h7.5M2.5 12.5h4",
    "undo": "M5.5 2.5 2 6l3.5 3.5M2 6h8a3.7 3.7 0 0 1 0 7.4H7",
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
    "select": "M2 5V2h3M11 2h3v3M5 14H2v-3M7 7l7 2.7-3 1.3-1.3 3z",
    "send": "M14 2 2 6.5l5 2.5 2.5 5zM14 2 7 9",
    "touch": "M6 9V3a1.2 1.2 0 0 1 2.4 0v4l4.6 1-.7 6H6.5L3 9.8l1-1.1 2 1.3",
    "whole": "M1.5 2.5h13v11h-13zM4 5h5.5v4H4z",
    "zoom_in": _LENS + "M7 5v4",
    "zoom_out": _LENS,
    # The panels
    "bus": "M1.5 5h13M4.5 5v4M11.5 5v4M2.5 9h4v4h-4zM9.5 9h4v4h-4z",
    "card": "M6 1.5h7v13H3v-10zM7 4v2M9 4v2M11 4v2",
    "commands": "M2.5 4 6.5 8l-4 4M8.5 12h5",
    "command_list": "M5.5 3.5h8M5.5 8h8M5.5 12.5h8M2.5 3.5h.5M2.5 8h.5M2.5 12.5h.5",
    "custom": "M6.5 2.5l-2 11M11.5 2.5l-2 11M2.5 6h11.5M2 10h11.5",
    "database": "M3 4c0-2.5 10-2.5 10 0v8c0 2.5-10 2.5-10 0zM3 4c0 2.5 10 2.5 10 0M3 8c0 2.5 10 2.5 10 0",
    "display": "M1.5 2.5h13v8.5h-13zM5.5 13.5h5M8 11v2.5",
    "font_builder": "M2.5 2.5h11v11h-11zM5.5 11 8 5l2.5 6M6.3 9.2h3.4",
    "fonts": "M1.5 13 5.5 3l4 10M3 9.5h5M12.5 5v8M10.5 11l2 2 2-2",
    "graphics": "M1.5 1.5h8v8h-8zM6.5 10.5a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
    "icons": "M8 2l1.8 4 4.2.4-3.2 2.9 1 4.2L8 11.3l-3.8 2.2 1-4.2L2 6.4 6.2 6z",
    "memory": "M2 2h5v5H2zM9 2h5v5H9zM2 9h5v5H2zM9 9h5v5H9z",
    "pages": "M1.5 5.5h10v8h-10zM4.5 5.5v-3h10v8h-3",
    "pinyin": "M2.5 5h11v5.5h-11zM8 1.5v13",
    "recordings": "M2 8a6 6 0 1 0 12 0A6 6 0 1 0 2 8M6.5 5.5v5l4-2.5z",
    "text": "M3 5V3h10v2M8 3v10M6 13h4",
    "variables": "M4 2.5C1.5 5 1.5 11 4 13.5M12 2.5c2.5 2.5 2.5 8.5 0 11M6 5.5l4 5M10 5.5l-4 5",
}


_PATHS |= {"pictures": _PATHS["picture"], "project": _PATHS["folder"], "touchmap": _PATHS["touch"]}
_PATHS |= {"settings": _PATHS["line"], "files": _PATHS["folder"]}


class _Symbol(QIconEngine):
    def __init__(self, shapes: str) -> None:
        super().__init__()
        self._shapes = shapes

    def clone(self) -> QIconEngine:
        return _Symbol(self._shapes)

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        ink = colour("faint" if mode == QIcon.Mode.Disabled else "text").name()
        drawing = (
            f'<svg viewBox="0 0 16 16"><g fill="none" stroke="{ink}" stroke-width="1.2" '
            'stroke-linecap="round" '
            f'stroke-linejoin="round">{self._shapes.replace("currentColor", ink)}</g></svg>'
        )
        QSvgRenderer(QByteArray(drawing.encode())).render(painter, QRectF(rect))

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        pixmap = QPixmap(size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            self.paint(painter, pixmap.rect(), mode, state)
        return pixmap


def symbol(name: str) -> QIcon:
    return drawn_symbol(f'<path d="{_PATHS[name]}"/>')


def drawn_symbol(shapes: str) -> QIcon:
    """From SVG elements."""
    return QIcon(_Symbol(shapes))
