"""Playing and scrubbing a capture."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

RED, GREEN, BLUE = 0xF800, 0x07E0, 0x001F


def fill(colour):
    return f"AA 40 00 00 {colour.to_bytes(2).hex(' ')} CC 33 C3 3C", "AA 52 CC 33 C3 3C"


def opened(desk, path, lines):
    path.write_text("\n".join(lines), encoding="utf-8")
    desk.window.open_capture(path)
    desk.settle()
    return desk.window.others[0]


def test_a_click_or_playing_shows_the_screen_of_that_moment(open_window, tmp_path):
    desk = open_window("hmi:64x48")
    moments = ("2026-03-01 23:59:50", RED), ("2026-03-02 00:00:00", GREEN), ("2026-03-02 00:00:30", BLUE)
    lines = [f"{when}.000 TX {data}" for when, colour in moments for data in fill(colour)]
    window = opened(desk, tmp_path / "a.log", lines)
    timeline, slider, log = window.timeline, window.timeline.slider, window.area.log

    def shows(colour):
        desk.wait(lambda: window.area.canvas_area.canvas.snapshot.value_at((1, 1)) == colour)

    assert timeline.position.text() == "0:40.000 / 0:40.000"
    for part, colour, row in (0.2, RED, 1), (0.3, GREEN, 3):
        QTest.mouseClick(slider, Qt.MouseButton.LeftButton, pos=QPoint(int(slider.width() * part), 8))
        shows(colour)
        assert log.table.currentIndex().row() == row
    log.search.setText("palette")
    timeline.speed.setCurrentText("100×")
    timeline.play.trigger()
    desk.wait(lambda: not timeline.play.isChecked())
    shows(BLUE)
    assert log.search.text() == "palette"
    timeline.speed.setCurrentText("0.01×")
    timeline.play.trigger()  # from the start again
    shows(RED)
    log.choose_row(2)
    assert not timeline.play.isChecked() and timeline.seconds == 10


def test_a_capture_without_times_runs_at_the_speed_of_the_line(open_window, tmp_path):
    window = opened(open_window("hmi:64x48"), tmp_path / "a.hex", [*fill(RED), *fill(BLUE)])
    assert list(window.capture.times) == pytest.approx([size / 11520 for size in (0, 10, 16, 26)])
