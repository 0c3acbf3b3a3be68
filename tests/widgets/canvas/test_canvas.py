import os
import subprocess
import sys
import threading
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt

from dwin_da.protocol.commands.actions import Gesture
from dwin_da.protocol.palette import MONOCHROME, RGB565
from dwin_da.widgets.canvas.canvas import Canvas
from dwin_da.widgets.canvas.canvas_area import CanvasArea, Source
from dwin_da.widgets.canvas.snapshot import Snapshot
from support.cases import CASES
from support.terminals import emulator_for, play

LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
SHAPES = {
    Gesture.LINE: {"start": (50, 40), "end": (20, 0)},
    Gesture.RECT: {"rect": (20, 0, 50, 40)},
    Gesture.CIRCLE: {"centre": (50, 40), "radius": 50},
    Gesture.ELLIPSE: {"centre": (50, 40), "radius_x": 30, "radius_y": 40},
}


@pytest.fixture
def canvas(qtbot):
    qtbot.addWidget(canvas := Canvas())
    canvas.resize(340, 260)
    canvas.show()
    canvas.show_snapshot(Snapshot(np.arange(8000, dtype=np.uint16).reshape(80, 100), RGB565))
    canvas.shapes = []
    canvas.drawn.connect(canvas.shapes.append)
    return canvas


def mouse(act, canvas, at, button=LEFT):
    act(canvas.viewport(), button, pos=canvas.position_of(at).toPoint())


@pytest.mark.parametrize("gesture", SHAPES)
def test_a_drag_and_two_clicks_give_the_same_shape(qtbot, canvas, gesture):
    canvas.set_gesture(gesture)
    mouse(qtbot.mousePress, canvas, (50, 40))
    assert not canvas.sketch.band((20, 0)).isEmpty()
    mouse(qtbot.mouseRelease, canvas, (20, 0))
    for at in (50, 40), (20, 0):
        mouse(qtbot.mouseClick, canvas, at)
    assert canvas.shapes == [SHAPES[gesture]] * 2


def test_a_right_click_ends_a_polyline_and_gives_up_another_shape(qtbot, canvas):
    for gesture, points in (Gesture.POLYLINE, [(1, 2), (30, 4), (5, 60)]), (Gesture.RECT, [(1, 2)]):
        canvas.set_gesture(gesture)
        for at in points:
            mouse(qtbot.mouseClick, canvas, at)
        mouse(qtbot.mouseClick, canvas, (9, 9), RIGHT)
    assert canvas.shapes == [{"points": [(1, 2), (30, 4), (5, 60)]}] and not canvas.sketch.points


def test_a_click_beside_the_screen_is_nothing_and_a_drag_stops_at_its_edge(qtbot, canvas):
    qtbot.mouseClick(canvas.viewport(), LEFT, pos=QPoint(1, 1))
    canvas.set_gesture(Gesture.RECT)
    mouse(qtbot.mousePress, canvas, (90, 70))
    mouse(qtbot.mouseRelease, canvas, (104, 82))
    assert canvas.shapes == [{"rect": (90, 70, 99, 79)}]


def test_the_keyboard_draws(qtbot, canvas):
    canvas.set_gesture(Gesture.LINE)
    qtbot.keyClick(canvas, Qt.Key.Key_Space)
    qtbot.keyClick(canvas, Qt.Key.Key_Right, Qt.KeyboardModifier.ShiftModifier)
    qtbot.keyClick(canvas, Qt.Key.Key_Up)
    qtbot.keyClick(canvas, Qt.Key.Key_Space)
    assert canvas.shapes == [{"start": (50, 40), "end": (60, 39)}]


def test_fit_is_a_whole_number_and_every_pixel_is_painted_exactly(canvas):
    assert canvas.zoom == 3
    painted = canvas.viewport().grab().toImage()
    for x, y in (0, 0), (99, 79), (33, 21):
        corner = canvas.placement().map(QPoint(x, y))
        block = {painted.pixelColor(corner + QPoint(i, j)).getRgb()[:3] for i in range(3) for j in range(3)}
        assert block == {RGB565.rgb(y * 100 + x)}


def test_zooming_keeps_the_pixel_under_the_pointer(canvas):
    anchor = canvas.position_of((60, 30))
    before = canvas.pixel_at(anchor)
    canvas.set_zoom(16, anchor)
    assert canvas.pixel_at(anchor) == before


def test_tint_and_backlight_change_the_look_but_not_the_value():
    pixels = np.array([[0, 1]], np.uint16)
    snapshot = Snapshot(pixels, MONOCHROME, ("#80c040", "#102030"), 0.5)
    assert [snapshot.image().pixelColor(x, 0).name() for x in (0, 1)] == ["#406020", "#081018"]
    assert snapshot.value_at((1, 0)) == 1


def test_a_moving_window_is_outlined_on_the_whole_canvas(qtbot):
    emulator = emulator_for("stn3224")
    emulator.origin = 100, 50
    qtbot.addWidget(canvas_area := CanvasArea(Source(emulator)))
    canvas = canvas_area.canvas
    assert (
        canvas.snapshot.size == (320, 240)
        and canvas.nearest((0, 0)) == (100, 50)
        and canvas_area.whole.isVisible()
    )
    canvas_area.whole.trigger()
    assert (canvas.snapshot.size, canvas.snapshot.window) == ((1024, 512), (100, 50, 419, 289))


def test_the_stage_does_not_wait_for_a_busy_emulator_and_shows_its_beep(qtbot):
    source = Source(emulator_for("hmi"), threading.Lock())
    qtbot.addWidget(canvas_area := CanvasArea(source))
    with source.lock:
        play(source.emulator, "AA 40 FF FF F8 00 CC 33 C3 3C AA 52 CC 33 C3 3C AA 79 0A CC 33 C3 3C")
        canvas_area.refresh()
        assert canvas_area.canvas.snapshot.value_at((0, 0)) == 0x001F and "Buzzer" in canvas_area.sound.text()
    canvas_area.refresh()
    assert canvas_area.canvas.snapshot.value_at((0, 0)) == 0xF800


def test_a_screen_that_stands_still_says_why_beside_the_canvas(qtbot):
    emulator = emulator_for("dgus")
    qtbot.addWidget(canvas_area := CanvasArea(Source(emulator)))
    for key, words in ("55AA5AA5", "Drawing is stopped"), ("00000000", ""):
        play(emulator, "5AA5 07 82 00FC" + key)
        canvas_area.refresh()
        assert canvas_area.state.text() == words


def test_the_canvas_follows_a_screen_that_turns(qtbot):
    emulator = emulator_for("t5uic1")
    qtbot.addWidget(canvas_area := CanvasArea(Source(emulator)))
    sizes = set()
    for direction in "00", "01":
        play(emulator, f"AA 34 5A A5 {direction} CC 33 C3 3C")
        canvas_area.refresh()
        sizes.add(canvas_area.canvas.snapshot.size)
    assert sizes == {(480, 272), (272, 480)}


@pytest.mark.parametrize("scale", ["1", "1.25", "1.5", "1.75", "2"])
def test_a_click_picks_the_dot_under_it_at_any_display_scale(scale):
    script, environment = (
        Path(__file__).with_name("clicks_at_scale.py"),
        {**os.environ, "QT_SCALE_FACTOR": scale},
    )
    picked = subprocess.check_output(
        [sys.executable, script, CASES / "other/four-dots.hex"], env=environment, encoding="ascii"
    )
    # Three times at one of the display's pixels to a dot, and once at four.
    assert Counter(picked.splitlines()) == {f"{100 + 31 * n} {100 + 11 * n} F800": 7 for n in range(4)}
