"""Each picture of a near-lossless download beside what the terminal will have."""

from functools import partial

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QDialog, QGridLayout, QWidget

from ....protocol.i18n import tr
from ....protocol.palette import Palette
from ...canvas.snapshot import Snapshot
from ...canvas.zoom import ZoomView
from ...common.controls import heading, make_action, tool_button
from ...common.layout import column, combo_box, row
from ...common.plain import Note
from ...services import Prepared


class CompareWindow(QDialog):
    """It follows the plan as it grows. Both sides zoom and scroll together."""

    def __init__(self, parent: QWidget, prepared: Prepared, palette: Palette) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Compare"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._prepared, self._palette = prepared, palette
        self.pages, self.verdict = combo_box(tr("Picture")), Note(quiet=True)
        self.pages.addItems([page.name for page in prepared.items.pages])
        self.original, self.outcome = ZoomView(), ZoomView()
        zooms = [
            make_action(self, tr("Zoom out"), lambda: self.original.step_zoom(False), "Ctrl+-", "zoom_out"),
            make_action(self, tr("Zoom in"), lambda: self.original.step_zoom(True), "Ctrl++", "zoom_in"),
        ]
        grid = QGridLayout()
        sides = (
            (tr("Original"), self.original, self.outcome),
            (tr("On the terminal"), self.outcome, self.original),
        )
        for place, (title, view, other) in enumerate(sides):
            grid.addWidget(heading(title), 0, place)
            grid.addWidget(view, 1, place)
            grid.setColumnStretch(place, 1)
            view.zoomed.connect(partial(self._follow_zoom, view, other))
            view.horizontalScrollBar().valueChanged.connect(other.horizontalScrollBar().setValue)
            view.verticalScrollBar().valueChanged.connect(other.verticalScrollBar().setValue)
        column(self, row(self.pages, *map(tool_button, zooms)), grid, self.verdict, margin=8)
        self._timer = QTimer(self, singleShot=True, interval=200)
        self._timer.timeout.connect(self._show)
        self.pages.currentIndexChanged.connect(self._show)
        self._show()

    def _follow_zoom(self, view: ZoomView, other: ZoomView) -> None:
        if other.chosen_zoom != view.chosen_zoom:
            other.set_zoom(view.chosen_zoom)

    def _show(self) -> None:
        index = self.pages.currentIndex()
        pixels, planned = self._prepared.items.pages[index].pixels, self._prepared.results().get(index)
        self.original.show_snapshot(Snapshot(pixels, self._palette))
        self.outcome.show_snapshot(
            Snapshot(planned.pixels if planned else np.zeros_like(pixels), self._palette)
        )
        if planned is None:
            self.verdict.say(tr("This picture is not planned yet."))
            self._timer.start()
        else:
            share = np.count_nonzero(planned.pixels != pixels) / pixels.size
            self.verdict.say(tr("{share:.1%} of the pixels differ, each by a shade at most.", share=share))
