"""Clicks each red dot where the display shows it, and prints what was picked. It runs once a scale."""

import sys

import numpy as np
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QImage, QMouseEvent
from PySide6.QtWidgets import QApplication, QWidget

from dwin_da.app.api import Emulator
from dwin_da.protocol.formats.capture import read_capture
from dwin_da.widgets.canvas.canvas import Canvas, Mode
from dwin_da.widgets.canvas.snapshot import Snapshot

application, window, emulator = QApplication([]), QWidget(), Emulator("hmi:480x272")
with open(sys.argv[1], "rb") as file:
    emulator.feed(b"".join(chunk.data for chunk in read_capture(file.read())))
canvas = Canvas()
canvas.setParent(window)
canvas.show_snapshot(Snapshot.of(emulator._core))
canvas.set_mode(Mode.PICK)
canvas.picked.connect(lambda at, value: print(*at, f"{value:04X}"))
window.resize(1100, 700)
window.show()
for offset, zoom in (1, 1), (2, 1), (3, 2), (7, 1):
    canvas.setGeometry(offset, offset, 1001 + offset, 600)
    canvas.set_zoom(zoom)
    image = window.grab().toImage().convertToFormat(QImage.Format.Format_RGB32)
    pixels = np.frombuffer(image.constBits(), np.uint32).reshape(image.height(), -1)
    for y, x in np.argwhere(pixels == 0xFFFF0000):
        at, left = QPointF(x, y) / window.devicePixelRatioF(), Qt.MouseButton.LeftButton
        for kind, held in (
            (QEvent.Type.MouseButtonPress, left),
            (QEvent.Type.MouseButtonRelease, Qt.MouseButton.NoButton),
        ):
            event = QMouseEvent(
                kind, at, at, window.mapToGlobal(at), left, held, Qt.KeyboardModifier.NoModifier
            )
            application.sendEvent(window.windowHandle(), event)
