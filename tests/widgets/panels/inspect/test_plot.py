"""Watching variables over time, and sweeping one."""

import csv
import subprocess
import sys

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from dwin_da.app.api import serve as mock_screen
from dwin_da.protocol.analysis import traces
from dwin_da.protocol.families.base.variables import Variable
from support.dgus import write_card
from support.editing import card_files
from support.serving import serve, write_word

LEFT = Qt.MouseButton.LeftButton


def choose(desk, address):
    """By a click on its row."""
    panel = desk.panel("variables")
    panel.refresh()
    index = panel.model.index([each.address for each in panel.model.rows].index(address), 0)
    panel.table.scrollTo(index)
    QTest.mouseClick(panel.table.viewport(), LEFT, pos=panel.table.visualRect(index).center())
    return panel


def tick_plot(desk, address):
    panel = choose(desk, address)
    QTest.mouseClick(panel.plotted, LEFT, pos=QPoint(6, panel.plotted.height() // 2))
    return panel.plot


def drawn(plot, number=0):
    """The levels of a curve, in order."""
    plot.refresh()
    values = list(plot.curves.values())[number].getOriginalDataset()[1]
    return [] if values is None else values[::2].tolist()


@pytest.fixture
def desk(open_window, tmp_path):
    """Variable 1000 has one decimal place, and starts as 205.5."""
    desk = open_window("dgus")
    desk.services.projects.open(write_card(tmp_path / "oven", card_files()))
    desk.settle()
    return desk


def test_journey_a_hosts_stream_is_watched_in_a_plot(desk, tmp_path):
    desk.services.projects.edit("", lambda project: project.name_variable(0x1000, "温度"))
    with serve(desk) as host:
        plot = tick_plot(desk, 0x1000)
        tick_plot(desk, 0x1013)
        # In one write, so that the peak lasts for no time at all.
        host.sendall(b"".join(write_word(0x1000, value) for value in (10, 9000, -25)) + write_word(0x1013, 1))
        desk.wait(lambda: drawn(plot, 1) == [0, 1])
        assert drawn(plot) == [205.5, 1, 900, -2.5] and "温度&nbsp;-2.5" in plot.legend.text()
        arrived = plot.recording.seconds
        desk.wait(lambda: plot.recording.seconds > arrived + 0.3)
        plot.refresh()
        picture = plot.chart.grab().toImage()
        inks = {
            picture.pixelColor(x, y).name() for x in range(picture.width()) for y in range(picture.height())
        }
        assert set(list(plot.curves)[:2]) <= inks

        plot.pause.trigger()
        desk.panel("commands")
        host.sendall(write_word(0x1000, 40))
        desk.wait(lambda: desk.emulator.memory(0x1000, 1) == b"\0\x28")
        assert drawn(plot)[-1] == -2.5
        desk.window.set_language("zh_CN")
        plot = desk.panel("variables").plot
        desk.wait(lambda: drawn(plot) == [205.5, 1, 900, -2.5, 4])
    desk.answer(tmp_path / "plot.csv")
    plot.save.trigger()
    desk.settle()
    with open(tmp_path / "plot.csv", encoding="utf-8-sig", newline="") as file:
        rows = [row["value"] for row in csv.DictReader(file) if row["variable"] == "0x1000 温度"]
    assert rows == ["205.5", "1", "900", "-2.5", "4"]
    tick_plot(desk, 0x1000)
    assert drawn(plot) == [] and plot.isVisible()
    tick_plot(desk, 0x1013)
    assert not plot.isVisible() and not choose(desk, 0x1010).plotted.isEnabled() and not desk.complaints


def test_a_real_screen_is_asked_for_what_is_plotted(open_window, tmp_path):
    card = write_card(tmp_path / "oven", card_files())
    with mock_screen("dgus", project=card) as screen:
        desk = open_window("dgus", screen.address)
        desk.services.projects.open(card)
        desk.settle()
        plot = tick_plot(desk, 0x1100)
        screen.tap(210, 160)  # its key code is 10
        desk.wait(lambda: drawn(plot) == [0, 10])
        desk.close()


def test_the_slider_writes_as_it_moves_and_ends_on_its_last_value(desk):
    sweep = choose(desk, 0x1000).sweep
    assert (sweep.low.text(), sweep.high.text(), sweep.slider.value()) == ("0", "1000", 2055)
    for box, text in (sweep.high, "9999"), (sweep.low, "-2"), (sweep.high, "3"):
        box.setFocus()
        box.selectAll()
        desk.type(text)
        desk.keys("Return")
    assert "cannot hold 9999" in desk.complaints.pop()
    sweep.slider.setFocus()
    desk.keys("Home", "Right")
    assert desk.sent()[-2:] == [write_word(0x1000, -20), write_word(0x1000, -19)]
    before = len(desk.sent())
    for position in range(2, 51):
        sweep.slider.setValue(position)
    desk.settle()
    assert desk.sent()[before:] == [write_word(0x1000, -18), write_word(0x1000, 30)]
    assert choose(desk, 0x1013).sweep.high.text() == "1" and choose(desk, 0x1000).sweep.high.text() == "3"


def test_a_trace_keeps_its_newest_changes_and_starts_at_the_edge(monkeypatch):
    monkeypatch.setattr(traces, "MAX_CHANGES", 4)
    trace = traces.Trace(Variable(0))
    for second, value in enumerate([1, 1, 2, 3, 4, 5]):
        trace.sample(second, lambda address, words, value=value: value.to_bytes(2))
    assert list(trace.changes()[1]) == [3, 4, 5]
    assert np.array_equal(trace.steps(4.5, 7, 100), [[4.5, 5, 5, 7], [4, 4, 5, 5]])


def test_a_thinned_trace_keeps_its_peaks_and_its_end():
    trace = traces.Trace(Variable(0))
    for second in range(1000):
        value = {333: 500, 334: -500, 999: 7}.get(second, second % 2)
        trace.sample(second, lambda address, words, value=value: value.to_bytes(2, signed=True))
    times, values = trace.steps(0, 2000, slices=10)
    assert len(times) <= 60 and (values.min(), values.max(), times[-1], values[-1]) == (-500, 500, 2000, 7)


def test_the_plotting_library_is_not_loaded_with_the_panel():
    code = "import sys, dwin_da.widgets.panels.inspect.variables; exit('pyqtgraph' in sys.modules)"
    assert subprocess.call([sys.executable, "-c", code]) == 0
