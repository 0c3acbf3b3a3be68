"""Chosen variables over time. This module and pyqtgraph load when the first one is chosen."""

import html
import time
from collections.abc import Iterable
from functools import partial
from typing import Any

import pyqtgraph
from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtWidgets import QComboBox, QLabel, QWidget

from ....protocol.analysis.traces import Trace, as_csv
from ....protocol.errors import InputError
from ....protocol.families.base.variables import Variable, VariableEmulator
from ....protocol.i18n import tr
from ...common.controls import make_action, row_of, tool_button
from ...common.layout import column, elastic, named
from ...services import Services
from ...theme import colour

_TICK = 100  # ms
_POLL_EVERY = 3  # ticks
# Okabe and Ito's colours, which people with colour blindness can tell apart.
_INKS = "#0084cc", "#d55e00", "#009e73", "#cc79a7", "#c98a00", "#56b4e9"
_MOST_THICK_CORNERS = 500  # a thick line takes four times as long to draw
_LEAST_SPAN = 1.0  # seconds


class Recording:
    """It has no Qt part, since the emulator's thread calls it. `traces` is replaced, and never changed."""

    def __init__(self) -> None:
        self.traces: dict[str, Trace] = {}  # by colour
        self.started = time.perf_counter()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self.started

    def sample(self, runs: VariableEmulator) -> None:
        seconds = self.seconds
        for trace in self.traces.values():
            trace.sample(seconds, runs.memory)

    def follow(self, runs: VariableEmulator) -> None:
        """Look now, for what touches and replies have changed, and after each frame, to miss no peak."""
        self.sample(runs)
        runs.after_frame = self.sample if self.traces else None


def _place(variable: Variable) -> tuple[int, str]:
    return variable.address, variable.kind


class VariablePlot(QWidget):
    """It goes on recording while it is paused, or another panel is in front."""

    changed = Signal()  # which variables it shows

    def __init__(self, services: Services, recording: Recording | None = None) -> None:
        super().__init__()
        self.services, self.recording = services, recording or Recording()
        self._ticks, self._drawn_until = 0, 0.0
        self.chart = named(pyqtgraph.PlotWidget(enableMenu=False), tr("Plot"))
        item: Any = self.chart.getPlotItem()  # it gets many of its methods at run time
        self._item = item
        item.hideButtons()
        item.showGrid(True, True, 0.15)
        item.getAxis("left").enableAutoSIPrefix(False)
        self.curves = {ink: item.plot(connect="finite") for ink in _INKS}
        self.legend = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self.span = named(QComboBox(), tr("Time shown"))
        self.span.setToolTip(tr("Time shown; the axis counts seconds"))
        for title, seconds in ("10 s", 10), ("1 min", 60), ("10 min", 600), (tr("All"), 0):
            self.span.addItem(title, seconds)
        tip = tr("Pause the plot, to drag and zoom it; it goes on recording")
        self.pause = make_action(self, tr("Pause the plot"), self._follow_pause, "", "pause", tip, True)
        self.clear = make_action(self, tr("Clear the plot"), self._clear, "", "bin")
        self.save = make_action(self, tr("Save the plot's values…"), self._save, "", "save")
        self.end = make_action(self, tr("Close the plot"), partial(self._take, {}), "", "close")
        tools = row_of(
            self.legend, self.span, *map(tool_button, (self.pause, self.clear, self.save, self.end))
        )
        tools.setStretchFactor(self.legend, 1)
        column(self, tools, elastic(self.chart, 110))
        self._timer = QTimer(self, interval=_TICK)
        self._timer.timeout.connect(self.refresh)
        self._timer.start()
        item.sigXRangeChanged.connect(self._follow_zoom)
        self._use_theme()
        self._follow_pause()

    @property
    def variables(self) -> list[Variable]:
        return [trace.variable for trace in self.recording.traces.values()]

    def shows(self, variable: Variable) -> bool:
        return _place(variable) in map(_place, self.variables)

    def add(self, variable: Variable) -> None:
        traces = self.recording.traces
        if not (free := [ink for ink in _INKS if ink not in traces]):
            raise InputError(tr("The plot shows at most {most} variables; take one off.", most=len(_INKS)))
        if not traces:
            self.recording.started = time.perf_counter()
        self._take(traces | {free[0]: Trace(variable)})

    def remove(self, variable: Variable) -> None:
        traces = self.recording.traces.items()
        self._take({ink: trace for ink, trace in traces if _place(trace.variable) != _place(variable)})

    def follow_project(self, variables: Iterable[Variable]) -> None:
        """Take over new names. With other decimal places, the old values no longer compare."""
        by_place, traces = {_place(each): each for each in variables}, dict(self.recording.traces)
        for ink, trace in traces.items():
            new = by_place.get(_place(trace.variable), trace.variable)
            if new.decimals == trace.variable.decimals:
                trace.variable = new
            else:
                traces[ink] = Trace(new)
        self.recording.traces = traces

    def _clear(self) -> None:
        self.recording.started = time.perf_counter()
        self._take({ink: Trace(trace.variable) for ink, trace in self.recording.traces.items()})

    def _take(self, traces: dict[str, Trace]) -> None:
        self.recording.traces = traces
        self.pause.setChecked(False)
        self.changed.emit()
        self._follow_pause()

    def refresh(self) -> None:
        services, recording = self.services, self.recording
        services.project.look(recording.follow)
        self._ticks += 1
        if self._ticks % _POLL_EVERY == 0 and recording.traces and (variables := services.family.variables):
            services.line.watch(variables.read_all(self.variables))
        if self.isVisible() and not self.pause.isChecked():
            span = self.span.currentData()
            self._drawn_until = end = recording.seconds
            start = max(end - span, 0) if span else 0
            self._item.setXRange(start, max(end, span or _LEAST_SPAN), padding=0)
            self._draw(start, end)

    def _draw(self, start: float, end: float) -> None:
        # pyqtgraph's own thinning takes the points as evenly spaced, and loses the last ones.
        words, slices = [], self.chart.width() // 2
        for ink, curve in self.curves.items():
            trace = self.recording.traces.get(ink)
            times, values = trace.steps(start, end, slices) if trace else ([], [])
            pen = pyqtgraph.mkPen(ink, width=2 if len(times) <= _MOST_THICK_CORNERS else 1)
            curve.setData(times, values, pen=pen)
            if trace and trace.held:
                name = trace.variable.name or trace.variable.label
                text = html.escape(f"{name} {trace.variable.show(trace.held)}").replace(" ", "&nbsp;")
                words.append(f'<span style="color: {ink}">■</span>&nbsp;{text}')
        self.legend.setText("&nbsp; ".join(words))

    def _follow_pause(self) -> None:
        paused = self.pause.isChecked()
        self._item.setMouseEnabled(paused, paused)
        self._item.enableAutoRange(y=not paused)
        self.refresh()

    def _follow_zoom(self) -> None:
        if self.pause.isChecked():
            start, end = self._item.viewRange()[0]
            self._draw(min(start, self._drawn_until), min(end, self._drawn_until))

    def _save(self) -> None:
        services, traces = self.services, list(self.recording.traces.values())
        if path := services.dialogs.choose_target(tr("Save the plot's values"), "CSV (*.csv)", "plot.csv"):
            services.background.start(
                lambda report: services.files.write(path, as_csv(traces)),
                lambda result: services.tell(tr("Saved {path}.", path=path)),
            )

    def _use_theme(self) -> None:
        self.chart.setBackground(colour("base"))
        for side in "left", "bottom":
            self._item.getAxis(side).setPen(colour("muted"))
            self._item.getAxis(side).setTextPen(colour("muted"))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._use_theme()
