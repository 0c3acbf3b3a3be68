"""Shortcuts for driving the download panels, and small pictures for them."""

import numpy as np
from PIL import Image
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

SMALL = "hmi:64x48"


def rgb565(path):
    """A picture file's pixels with the low bits dropped, worked out without the product's code."""
    with Image.open(path) as image:
        red, green, blue = np.asarray(image.convert("RGB"), np.uint16).transpose(2, 0, 1)
    return (red >> 3) << 11 | (green >> 2) << 5 | blue >> 3


def picture(path, size=(64, 48), seed=0):
    """Flat, with a patch of noise."""
    rng = np.random.default_rng(seed)
    rgb = np.full((size[1], size[0], 3), rng.integers(0, 256, 3), np.uint8)
    rgb[4:12, 4:20] = rng.integers(0, 256, (8, 16, 3))
    Image.fromarray(rgb).save(path)
    return path


def numbered_pictures(folder, *slots):
    return [picture(folder / f"{slot} page.png", seed=slot) for slot in slots]


def holds(flash, slot, path):
    return np.array_equal(flash.picture(slot), rgb565(path))


def add_files(desk, panel, paths):
    desk.answer(list(paths))
    panel.batch.add_files.click()
    desk.settle()


def download(desk, panel, *answers, button=None, seconds=30):
    """Press the button, wait for the end, and return what the panel then says."""
    button = button or panel.box.send_button
    desk.wait(button.isEnabled)
    desk.answer(*answers)
    button.click()
    desk.wait(lambda: not panel.box.running, seconds)
    desk.settle()
    return panel.box.progress.result.text()


def estimate(desk, panel, starting):
    """Wait until the line above the button starts with these words, and return it."""
    words = panel.box.estimate.words
    desk.wait(lambda: words.text().startswith(starting))
    return words.text()


def cells(tree):
    items = map(tree.topLevelItem, range(tree.topLevelItemCount()))
    return [tuple(map(item.text, range(tree.columnCount()))) for item in items]


def drop(widget, *paths, at=None):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    at = at or QPoint(5, 5)
    for kind, place in (QDragEnterEvent, at), (QDropEvent, QPointF(at)):
        actions = Qt.DropAction.CopyAction | Qt.DropAction.MoveAction
        event = kind(
            place,
            actions,
            data,
            Qt.MouseButton.LeftButton,
            Qt.KeyboardModifier.NoModifier,
        )
        QApplication.sendEvent(widget, event)
