"""Arrays of pixels as Qt images."""

import numpy as np
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QImage, QPainter, QPen

from ...protocol.palette import Rgb


def to_qimage(rgb: Rgb) -> QImage:
    """A copy, so it outlives the array. Safe on any thread."""
    rgb = np.ascontiguousarray(rgb, np.uint8)
    height, width = rgb.shape[:2]
    return QImage(rgb.data, width, height, 3 * width, QImage.Format.Format_RGB888).copy()


def thumbnail(image: QImage, size: QSize) -> QImage:
    """Always the same size, so that names line up; twice the size shown, for dense screens."""
    frame = QImage(size * 2, QImage.Format.Format_ARGB32)
    frame.fill(Qt.GlobalColor.transparent)
    small = shrunk(image, size * 2)
    with QPainter(frame) as painter:
        place = small.rect()
        place.moveCenter(frame.rect().center())
        painter.drawImage(place, small)
        painter.setPen(QPen(Qt.GlobalColor.gray, 2))  # or a white page would melt into the list
        painter.drawRect(place.adjusted(1, 1, -1, -1))
    return frame


def shrunk(image: QImage, size: QSize) -> QImage:
    return image.scaled(size, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation)
