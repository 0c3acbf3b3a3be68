"""What is saved when a window closes, and what is said if that fails."""

from dwin_da.app.disk.settings import Settings
from dwin_da.app.window.services.mirrors import flash_path
from dwin_da.protocol.cards.kinds import FONT


def test_two_windows_keep_each_others_favourites(open_window):
    desks = [open_window(panel="custom") for _ in range(2)]
    for desk, name in zip(desks, "ab", strict=True):
        panel = desk.panel("custom")
        panel.editor.setPlainText("AA 52 CC 33 C3 3C")
        panel.saved.names.setEditText(name)
        desk.press(panel.saved.keep)
    for desk in desks:
        desk.close()
    assert set(Settings.load().get("Custom", "favourites", {})) == {"a", "b"}


def test_settings_that_cannot_be_saved(open_window, private_home):
    desk = open_window()
    (private_home / "Terminal.ini").mkdir()
    desk.answer(False)
    assert not desk.qt_window.close()
    assert "Terminal.ini is a folder" in desk.asked[-1] and "will be lost" in desk.asked[-1]
    desk.answer(True)
    assert desk.qt_window.close() and not desk.window.unsaved


def test_a_flash_that_cannot_be_saved(open_window):
    desk = open_window()
    (folder := flash_path("virtual", desk.services.family)).mkdir(parents=True)
    (folder / "fonts").write_bytes(b"in the way")
    desk.services.flash.put(FONT, 36, b"font")
    desk.answer(False)
    assert not desk.qt_window.close() and "36.bin" in desk.asked[-1]
    desk.close()  # as by a signal, with nobody to ask
    assert "36.bin" in desk.window.unsaved
