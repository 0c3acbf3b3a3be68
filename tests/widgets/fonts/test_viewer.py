import pytest
from PySide6.QtCore import QPoint, Qt

LENGTH = 94 * 94 * 24  # GB2312 at 12x12
CONTENT = b"\x00\x0f" * (LENGTH // 2)  # only the padding bits are set
AT = 1411 * 24  # of 阿


@pytest.fixture
def opened(open_window, tmp_path):
    desk, path = open_window(), tmp_path / "字库.hzk"
    path.write_bytes(CONTENT)
    desk.answer(path)
    panel = desk.panel("font_builder")
    panel.view.click()
    desk.settle()
    panel.viewer.query.setText("阿")
    return desk, panel.viewer, path


def trigger(menu, text):
    next(action for action in menu.actions() if action.text() == text).trigger()


def test_edits_change_only_their_own_bits(opened):
    desk, viewer, path = opened
    assert viewer.guess.currentText() == "GB2312 12×12" and "B0A2" in viewer.caption.text()
    dots, bot = viewer.dots, desk.qtbot
    bot.mouseClick(dots, Qt.MouseButton.LeftButton, pos=QPoint(9 * dots.pitch + 2, 2))
    for key in Qt.Key.Key_Down, Qt.Key.Key_Space, Qt.Key.Key_Down, Qt.Key.Key_Space:
        bot.keyClick(dots, key)
    trigger(viewer.edit_menu, "Undo")
    trigger(viewer.file_menu, "Save")
    desk.settle()
    assert path.read_bytes() == CONTENT[:AT] + bytes.fromhex("004F 004F") + CONTENT[AT + 4 :]
    assert viewer.close() and len(desk.asked) == 1


def test_closing_with_edits_asks_first(opened):
    desk, viewer, path = opened
    desk.qtbot.keyClick(viewer.dots, Qt.Key.Key_Space)
    desk.answer(None, None, 1)  # Cancel, Cancel, Discard
    assert not viewer.close() and not desk.qt_window.close() and viewer.isVisible()
    assert viewer.close() and path.read_bytes() == CONTENT


@pytest.mark.parametrize(
    ("data", "message"), [(CONTENT[:-1], "cut short"), (b"\x89PNG", "a picture")], ids=[1, 2]
)
def test_doubtful_files_are_explained(opened, data, message):
    desk, viewer, path = opened
    path.write_bytes(data)
    desk.answer(path)
    trigger(viewer.file_menu, "Open…")
    desk.settle()
    assert message in viewer.message.text()


def test_a_character_that_is_not_there(opened):
    _, viewer, _ = opened
    viewer.query.setText("體")
    assert viewer.message.text() == "This font has no glyph for 體."
