"""Playing a capture, and going to any moment of it."""

import time
from bisect import bisect_right
from collections.abc import Sequence

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QComboBox, QSlider, QStyle, QWidget

from ...protocol.i18n import tr
from ..common.controls import caption, make_action, row_of, tool_button
from ..common.layout import named
from ..common.symbols import symbol
from ..theme import code_font

_TICK = 33  # ms
_STEPS = 100_000
_SPEEDS = 0.01, 0.1, 0.5, 1, 2, 10, 100


def _clock(seconds: float) -> str:
    minutes, milliseconds = divmod(round(seconds * 1000), 60_000)
    return f"{minutes}:{milliseconds / 1000:06.3f}"


class _Scrubber(QSlider):
    def mousePressEvent(self, event: QMouseEvent) -> None:
        """The handle jumps to a click, as in a media player."""
        handle = self.style().pixelMetric(QStyle.PixelMetric.PM_SliderLength, None, self)
        along = round(event.position().x()) - handle // 2
        self.setValue(QStyle.sliderValueFromPosition(0, _STEPS, along, self.width() - handle))
        super().mousePressEvent(event)


class Timeline(QWidget):
    """`times` has the seconds of each row, in rising order."""

    row_wanted = Signal(int)

    def __init__(self, times: Sequence[float], remark: str = "") -> None:
        super().__init__()
        self._times, self._length = times, times[-1] if times else 0.0
        self.seconds, self._row, self._last_tick = 0.0, -1, 0.0
        self.play = make_action(self, tr("Play or pause"), self._follow_play, "F6", "play", checkable=True)
        self.slider = named(_Scrubber(Qt.Orientation.Horizontal), tr("Time"))
        self.slider.setRange(0, _STEPS)
        self.slider.setSingleStep(_STEPS // 200)
        self.slider.setPageStep(_STEPS // 10)
        self.position = caption("")
        self.position.setFont(code_font())
        self.speed = named(QComboBox(), tr("Speed"))
        self.speed.setToolTip(tr("Speed"))
        for speed in _SPEEDS:
            self.speed.addItem(f"{speed}×", speed)
        self.speed.setCurrentIndex(_SPEEDS.index(1))
        self.setLayout(
            row_of(tool_button(self.play), self.slider, self.position, caption(remark), self.speed)
        )
        self.slider.valueChanged.connect(lambda value: self._go_to(self._length * (value / _STEPS)))
        self._timer = QTimer(self, interval=_TICK)
        self._timer.timeout.connect(self._tick)

    def show_row(self, row: int) -> None:
        """A row that the user chose elsewhere ends the playing."""
        if row != self._row:
            self._row = row
            self._show(self._times[row])
            self._stop()

    def _show(self, seconds: float) -> None:
        self.seconds = seconds
        self.position.setText(f"{_clock(seconds)} / {_clock(self._length)}")
        self.slider.blockSignals(True)
        self.slider.setValue(round(_STEPS * seconds / (self._length or 1)))
        self.slider.blockSignals(False)

    def _go_to(self, seconds: float) -> None:
        self._show(seconds)
        if (row := max(bisect_right(self._times, seconds) - 1, 0)) != self._row:
            self._row = row
            self.row_wanted.emit(row)

    def _follow_play(self) -> None:
        playing = self.play.isChecked()
        self.play.setIcon(symbol("pause" if playing else "play"))
        if playing and self.seconds >= self._length:
            self._go_to(0)
        self._last_tick = time.perf_counter()
        self._timer.start() if playing else self._timer.stop()

    def _stop(self) -> None:
        if self.play.isChecked():
            self.play.trigger()

    def _tick(self) -> None:
        elapsed, self._last_tick = (now := time.perf_counter()) - self._last_tick, now
        if not self.slider.isSliderDown():
            self._go_to(min(self.seconds + elapsed * self.speed.currentData(), self._length))
            if self.seconds >= self._length:
                self._stop()
