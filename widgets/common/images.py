"""Arrays of pixels as Qt images."""

import numpy as np
from PySide6.QtGui import QImage

from ...protocol.palette import Rgb


def to_qimage(rgb: Rgb) -> QImage:
    """A copy, so it outlives the array. Safe on any thread."""
    rgb = np.ascontiguousarray(rgb, np.uint8)
    height, width = rgb.shape[:2]
    return QImage(rgb.data, width, height, 3 * width, QImage.Format.Format_RGB888).copy()
