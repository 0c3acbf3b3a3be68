from pathlib import Path

import pytest
from PIL import Image
from PySide6.QtCore import Qt

from dwin_da.protocol.errors import InputError
from dwin_da.widgets.panels.make.icons import number_files
from support.jpegs import ico, jpeg

ICONS = {0: jpeg("white"), 1: jpeg("blue"), 5: jpeg("red", (30, 20))}


@pytest.fixture
def desk(open_window, tmp_path):
    desk = open_window("t5uic1", panel="icons")
    (tmp_path / "7 图标.ICO").write_bytes(ico(ICONS))
    press(desk, "open", tmp_path / "7 图标.ICO")
    return desk


def press(desk, button, *answers):
    desk.answer(*answers)
    desk.panel("icons").buttons[button].click()
    desk.settle()


def click_icon(desk, row, modifier=Qt.KeyboardModifier.NoModifier):
    grid = desk.panel("icons").grid
    middle = grid.visualItemRect(grid.item(row)).center()
    desk.qtbot.mouseClick(grid.viewport(), Qt.MouseButton.LeftButton, modifier, middle)
    desk.settle()


def test_a_click_draws_the_icon_at_the_place_picked(desk):
    desk.click(40, 50)
    click_icon(desk, 2)
    assert desk.sent()[-1] == bytes.fromhex("AA 23 0028 0032 87 05 CC33C33C")
    assert desk.emulator.pixels()[69, 69:71].tolist() == [0xF800, 0]
    count = len(desk.sent())
    click_icon(desk, 0, Qt.KeyboardModifier.ControlModifier)
    assert (len(desk.sent()), desk.panel("icons").grid.selected()) == (count, [0, 5])


def test_edits_are_saved_with_the_other_icons_intact(desk, tmp_path):
    Image.new("RGB", (9, 8), "white").save(picture := tmp_path / "new.png")
    panel = desk.panel("icons")
    click_icon(desk, 0)
    press(desk, "replace", picture)
    press(desk, "add", picture)
    click_icon(desk, 1)
    press(desk, "remove")
    press(desk, "save", tmp_path / "9.ICO")
    saved = panel.libraries.read((tmp_path / "9.ICO").read_bytes())
    assert (list(saved), saved[5]) == ([0, 2, 5], ICONS[5])
    assert (tmp_path / "9.ICO").read_bytes()[:4] == bytes.fromhex("0009 0008")
    assert panel.can_close()
    assert not desk.complaints


def test_unsaved_edits_ask_first(desk):
    panel = desk.panel("icons")
    click_icon(desk, 0)
    press(desk, "remove")
    press(desk, "new", None)
    press(desk, "open", None)
    desk.answer(None)
    assert not panel.can_close()
    assert list(panel.icons) == [1, 5]
    press(desk, "new", 1)
    assert not panel.grid.count()


def test_a_damaged_file_is_named_and_the_open_library_stays(desk, tmp_path):
    (tmp_path / "bad.ICO").write_bytes(ico(ICONS)[:-9])
    press(desk, "open", tmp_path / "bad.ICO")
    assert desk.complaints[0].startswith("bad.ICO: The icon library is damaged: icon 5")
    assert desk.panel("icons").icons == ICONS


def test_export_keeps_the_bytes_and_asks_before_replacing(desk, tmp_path):
    (folder := tmp_path / "out").mkdir()
    (folder / "005.jpg").write_bytes(b"mine")
    press(desk, "export", folder, False)
    assert [path.read_bytes() for path in folder.iterdir()] == [b"mine"]
    press(desk, "export", folder, True)
    assert {int(path.stem): path.read_bytes() for path in folder.iterdir()} == ICONS


def test_a_library_in_flash_can_be_opened_and_is_not_replaced_unasked(desk):
    panel = desk.panel("icons")
    press(desk, "use")
    click_icon(desk, 0)
    press(desk, "remove")
    press(desk, "use", False)
    desk.answer(True)
    (action,) = panel.stored_menu.actions()
    action.trigger()
    desk.settle()
    assert panel.icons == ICONS


def test_files_are_numbered_by_name_or_else_by_the_gaps():
    paths = [Path("a.png"), Path("1.png"), Path("b.png")]
    assert number_files(paths, {0: b""}, range(4)) == dict(zip([2, 1, 3], paths, strict=True))
    for names in ["4.png"], ["1.png", "01.png"], ["a", "b", "c", "d"]:
        with pytest.raises(InputError, match="rename"):
            number_files([*map(Path, names)], {0: b""}, range(4))
