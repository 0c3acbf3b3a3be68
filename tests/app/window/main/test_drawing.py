"""From a sketch to code, with the mouse and the keys."""

import runpy

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

from dwin_da.protocol.families.registry import FAMILIES, open_family
from dwin_da.widgets.canvas.canvas import Mode
from dwin_da.widgets.panels.draw.shape_bar import shape_drawing
from support.compiled import needs_gcc, sent_by_c
from support.panels import add_files, download, numbered_pictures
from support.terminals import emulator_for, play, serving

DRAWS = [name for name in FAMILIES if open_family(name).graphics_actions]


def screen(desk):
    desk.settle()
    return desk.emulator.pixels().copy()


def shape(desk, title):
    panel = desk.panel("graphics")
    desk.press(next(each for each in panel.chooser.buttons.buttons() if each.toolTip() == title))
    return panel


def page(desk):
    """A rectangle and a word. Returns the screen before each, and after."""
    screens = [screen(desk)]
    shape(desk, "Draw rectangle")
    desk.drag((5, 5), (60, 40))
    screens.append(screen(desk))
    desk.panel("text")
    desk.click(16, 16)
    desk.type("Hi")
    desk.keys("Ctrl+Return")
    return [*screens, screen(desk)]


@pytest.mark.parametrize("model", DRAWS)
def test_undo_and_redo_put_the_screen_back(open_window, model):
    desk = open_window(model)
    screens = page(desk)
    assert len({each.tobytes() for each in screens}) == 3
    desk.view.canvas.setFocus()
    for keys, wanted in ("Ctrl+Z", 1), ("Ctrl+Z", 0), ("Ctrl+Z", 0), ("Ctrl+Y", 1), ("Ctrl+Shift+Z", 2):
        desk.keys(keys)
        assert np.array_equal(screen(desk), screens[wanted]), keys
    assert not desk.told and not desk.complaints and not desk.view.redo.isEnabled()


@needs_gcc
@pytest.mark.parametrize("model", DRAWS)
def test_the_exported_c_gives_the_same_screen_without_the_mistake(open_window, model, tmp_path):
    desk = open_window(model)
    wanted = page(desk)[-1]
    shape(desk, "Draw rectangle")
    desk.drag((20, 20), (90, 50))
    desk.settle()
    mistake = desk.sent()[-1]
    desk.view.canvas.setFocus()
    desk.keys("Ctrl+Z")
    desk.answer(tmp_path / "page.c")
    desk.keys("Ctrl+Shift+E")
    frames = sent_by_c(tmp_path / "page.c")
    play(fresh := emulator_for(model), *frames)
    assert np.array_equal(fresh.pixels(), wanted)
    assert mistake not in frames and desk.services.family.hello() not in frames


@pytest.mark.parametrize("saved", [True, False])
def test_undo_on_a_real_port_goes_back_to_a_downloaded_picture(open_window, tmp_path, saved):
    with serving(emulator_for("hmi:64x48"), pty=False) as server:
        desk = open_window("hmi:64x48", server.address)
        panel, paths = desk.panel("pictures"), numbered_pictures(tmp_path, 3)
        add_files(desk, panel, paths) if saved else (
            panel.modes.setCurrentIndex(1),
            panel.single.open(paths[0]),
        )
        download(desk, panel)
        desk.services.set_colours(0xF800, 0)
        before = screen(desk)
        shape(desk, "Fill area")
        desk.drag((5, 5), (30, 30))
        count = len(desk.sent())
        desk.settle()
        desk.keys("Ctrl+Z")
        desk.close()
    assert np.array_equal(server.emulator.pixels(), before)
    assert server.emulator.drawing.foreground == 0xF800
    assert not any(frame[1] == 0xE2 for frame in desk.sent()[count:])  # nothing is saved again


def test_a_screen_that_cannot_be_redrawn_says_so(open_window):
    desk = open_window("dgus")
    desk.services.line.send([desk.services.family.commands["write"](address=0x1000, data=b"\0\1")])
    desk.settle()
    count = len(desk.sent())
    desk.keys("Ctrl+Z")
    assert "cannot be put back" in desk.told[-1] and len(desk.sent()) == count


def test_selected_rows_become_code_and_arrays_with_their_own_names(open_window, tmp_path):
    desk = open_window()
    page(desk)
    desk.view.log.table.setFocus()
    desk.keys("Ctrl+A", "Ctrl+Shift+C")
    assert [f"frame_{n}[]" in QApplication.clipboard().text() for n in range(1, 6)] == [True] * 4 + [False]
    desk.answer(tmp_path / "rows.py")
    desk.view.log.export.trigger()
    desk.settle()
    runpy.run_path(tmp_path / "rows.py")["draw_screen"]((sent := []).append)
    assert sent == desk.sent()[1:]


def test_text_is_previewed_where_it_will_be_and_not_sent(open_window):
    desk = open_window(panel="text")
    desk.panel("text").choose("Text 16×16")
    before, count = screen(desk), len(desk.sent())
    desk.click(40, 30)
    desk.type("ABC")
    area, image = desk.view.canvas.preview
    assert area == (40, 30, 63, 45) and len(desk.sent()) == count and np.array_equal(screen(desk), before)
    desk.keys("Ctrl+Return")
    assert desk.view.canvas.preview is None and desk.view.canvas.image.copy(40, 30, 24, 16) == image


def test_a_double_click_ends_a_polyline_and_enter_in_a_number_sends(open_window):
    desk = open_window()
    shape(desk, "Draw polyline")
    desk.click(1, 2)
    desk.click(30, 40)
    desk.double_click(30, 40)
    desk.settle()
    assert desk.sent()[-1][:-4] == bytes.fromhex("AA 56 0001 0002 001E 0028")
    box = shape(desk, "Draw circle").card.form.editors["radius"].box
    box.setFocus()
    desk.keys("Ctrl+A", "9", "Return")
    assert desk.sent()[-1][:-4] == bytes.fromhex("AA 57 01 0000 0000 09")


@pytest.mark.parametrize("model", DRAWS)
def test_each_shape_has_a_symbol_of_its_own(model):
    actions = open_family(model).graphics_actions
    assert len({shape_drawing(action.title) for action in actions}) == len(actions)


@pytest.mark.parametrize("opened_by_a_click", [True, False])
def test_a_colour_can_be_typed_and_an_empty_canvas_takes_the_background(open_window, opened_by_a_click):
    desk = open_window()
    swatch = desk.view.console.swatches[1]
    desk.press(swatch) if opened_by_a_click else swatch.setFocus()
    desk.type("0xF800")
    desk.keys("Return")
    assert desk.services.colours == (0xFFFF, 0xF800) and (screen(desk) == 0xF800).all()
    drawn = page(desk)[-1]
    swatch.set_value(0)
    assert np.array_equal(screen(desk), drawn)


def test_a_picked_colour_goes_only_where_it_is_asked_to(open_window):
    desk = open_window("t5uic1", panel="graphics")
    desk.services.line.send(desk.services.family.clear_to(0, 0x07E0))
    form = desk.panel("graphics").card.form
    desk.keys("Ctrl+I")
    desk.click(5, 5)
    assert form.values()["colour"] == 0xFFFF
    desk.press(next(each for each in desk.view.notice.buttons if each.text() == "As foreground"))
    assert desk.services.colours[0] == 0x07E0
    desk.keys("Ctrl+1")
    assert desk.view.canvas.mode is Mode.DRAW
