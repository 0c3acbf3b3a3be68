import pytest
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QInputDialog

from dwin_da.protocol.cards.kinds import FONT
from dwin_da.protocol.formats.touchmap.files import UNUSED_ICON, TouchMap
from dwin_da.protocol.formats.touchmap.records import Icon, TouchArea
from support.samples import ROOT

FORMATS = ROOT / "tests/formats/touchmap"
BUTTON = TouchArea(0, (10, 10, 100, 60), next_page=1, code=0x31)
LEFT, SHIFT = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ShiftModifier


class User:
    def __init__(self, desk):
        self.desk, self.bot = desk, desk.qtbot
        self.panel = desk.panel("touchmap")
        self.editor = self.panel.editor
        self.editor.view.setFixedSize(492, 284)  # a pixel a dot, inside the margins
        self.panel.areas.edit.click()
        desk.settle()

    @property
    def records(self):
        return self.editor.document.records

    def do(self, text, *answers):
        self.desk.answer(*answers)
        actions = self.editor.file_menu.actions() + self.editor.edit_menu.actions()
        next(action for action in actions if action.text() == text).trigger()
        self.desk.settle()

    def drag(self, start, end, modifier=Qt.KeyboardModifier.NoModifier):
        view = self.editor.view
        start, end = (view.place((*dot, *dot)).topLeft().toPoint() for dot in (start, end))
        self.bot.mousePress(view, LEFT, modifier, start)
        self.bot.mouseMove(view, end)
        self.bot.mouseRelease(view, LEFT, modifier, end)
        self.desk.settle()

    def type(self, line, column, text):
        table = self.editor.table
        table.setCurrentIndex(index := table.model().index(line, column))
        table.edit(index)
        cell = table.indexWidget(index)
        cell.setText(text)
        self.bot.keyClick(cell, Qt.Key.Key_Return)
        self.desk.settle()

    def warnings(self):
        return [self.editor.problems.item(line).text() for line in range(self.editor.problems.count())]


@pytest.fixture
def user(open_window):
    return User(open_window())


@pytest.fixture
def project(tmp_path):
    for page, colour in enumerate(("red", "lime")):
        Image.new("RGB", (480, 272), colour).save(tmp_path / f"{page}.bmp")
    (tmp_path / "map.bin").write_bytes(TouchMap((BUTTON,)).to_bytes())
    return tmp_path


def test_draw_move_resize_undo_and_redo(user):
    user.drag((120, 90), (20, 30))
    user.drag((60, 60), (90, 70))
    user.drag((150, 100), (200, 150))
    assert user.records[0].rect == (50, 40, 200, 150)
    user.do("Undo")
    assert user.records[0].rect == (50, 40, 150, 100)
    user.do("Undo")
    assert user.records[0].rect == (20, 30, 120, 90)
    user.do("Undo")
    assert user.records == ()
    user.do("Redo")
    assert user.records[0].code == 1


def test_a_box_stays_on_the_screen_and_keeps_an_inside(user):
    user.do("Add")
    user.drag((80, 40), (0, 0))
    assert user.records[0].rect == (0, 0, 79, 39)
    for _ in range(9):
        user.bot.keyClick(user.editor.view, Qt.Key.Key_Left, SHIFT | Qt.KeyboardModifier.ControlModifier)
    user.bot.keyClick(user.editor.view, Qt.Key.Key_Down)
    assert user.records[0].rect == (0, 1, 2, 40)


def test_the_guides_example_typed_into_the_table(user, tmp_path):
    user.editor.page.setValue(19)
    user.do("Add")
    for column, text in enumerate(("654", "195", "792", "292", "20", "2", "0x31")):
        user.type(0, column, text)
    user.type(0, 4, "twenty")
    assert "not a whole number" in user.editor.message.text()
    assert user.warnings() == ["Area 0 runs off the screen."]
    user.do("Save", tmp_path / "t.bin")
    assert (tmp_path / "t.bin").read_bytes() == bytes.fromhex("0013028E00C303180124001400020031FFFF")
    assert user.editor.close()


def test_copying_to_pages_and_the_warnings(user, project, monkeypatch):
    user.do("Open…", project / "map.bin")
    assert user.warnings() == ["No warnings."]
    monkeypatch.setattr(QInputDialog, "getText", lambda *_: ("0-1，3", True))
    user.do("Copy to pages…")
    user.drag((50, 50), (150, 150), SHIFT)
    assert [area.page for area in user.records] == [0, 1, 3, 0]
    assert user.warnings() == [
        "Area 2 refers to page 3, which has no picture.",
        "Area 3 overlaps area 0, which comes first and wins.",
    ]
    user.editor.problems.setCurrentRow(0)
    user.do("Delete")
    assert [area.page for area in user.records] == [0, 1, 0]


def test_deleting_an_icon_keeps_the_others_numbers(user):
    user.panel.icons.edit.click()
    user.do("Open…", FORMATS / "icons.bin")
    user.drag((10, 20), (10, 20))
    user.do("Delete")
    assert user.records == (UNUSED_ICON, Icon(3, (32, 0, 63, 15)))


def test_csv_in_and_header_out(user, tmp_path):
    user.do("Import CSV…", FORMATS / "touch.csv")
    user.do("Save", tmp_path / "touch.bin")
    user.do("Export CSV…", tmp_path / "touch.csv")
    user.panel.icons.edit.click()
    user.do("Import CSV…", FORMATS / "icons.csv")
    user.do("Export C header…", tmp_path / "keys.h")
    for name in "touch.bin", "touch.csv", "keys.h":
        assert (tmp_path / name).read_bytes() == (FORMATS / name).read_bytes()


def test_closing_with_edits_asks_first(user, tmp_path):
    user.do("Add")
    user.desk.answer(None, None)
    assert not user.editor.close() and not user.desk.qt_window.close()
    user.type(0, 7, "start")
    user.do("Save", tmp_path / "t.bin")
    assert "no place for names" in user.editor.message.text()
    user.desk.answer(1)
    assert user.editor.close() and user.records[0].name == ""


def test_a_truncated_file_loses_nothing(user, tmp_path):
    user.do("Add")
    (tmp_path / "t.bin").write_bytes((FORMATS / "touch.bin").read_bytes()[:20])
    user.do("Open…", tmp_path / "t.bin")
    assert user.editor.message.text().startswith("t.bin: The touch map is cut short")
    assert len(user.records) == 1


def test_trying_turns_pages_on_the_canvas_and_sends_nothing(user, project):
    desk = user.desk
    user.do("Open…", project / "map.bin")
    before = desk.sent()
    user.do("Try it")
    assert desk.view.canvas.snapshot.pixels[200, 200] == 0xF800
    desk.click(50, 30)
    desk.settle()
    assert desk.view.canvas.snapshot.pixels[200, 200] == 0x07E0
    assert desk.sent() == before and desk.services.flash.get(FONT, 0x1E) is None
    assert desk.view.notice.text.startswith("The terminal would send") and "0x31" in desk.view.notice.text
    desk.panel("text")
    assert desk.view.canvas.snapshot.pixels[200, 200] == 0x001F


@pytest.mark.parametrize(("turn_on", "flags"), [(True, 0x60), (False, 0x40)])
def test_download_offers_page_switching_and_keeps_other_settings(user, project, turn_on, flags):
    desk = user.desk
    desk.emulator.flags = 0x40
    user.do("Open…", project / "map.bin")
    user.panel.icons.edit.click()
    user.do("Open…", FORMATS / "icons.bin")
    user.do("Download", turn_on)
    assert desk.services.flash.get(FONT, 0x1E) == (project / "map.bin").read_bytes()
    assert desk.services.flash.get(FONT, 0x1D) == (FORMATS / "icons.bin").read_bytes()
    assert desk.emulator.flags == flags and not desk.complaints


def test_too_many_records_are_not_sent(user, tmp_path):
    (tmp_path / "t.bin").write_bytes(
        TouchMap(tuple(TouchArea(n // 8, (0, 0, 9, 9)) for n in range(8193))).to_bytes()
    )
    user.do("Open…", tmp_path / "t.bin")
    before = user.desk.sent()
    user.do("Download")
    assert "takes 8192" in user.editor.message.text() and user.desk.sent() == before


def test_the_map_survives_a_model_change(user, project):
    user.do("Open…", project / "map.bin")
    user.desk.choose_model("hmi:640x480")
    assert user.desk.panel("touchmap").maps.areas.records == (BUTTON,)


def test_by_keyboard_alone_and_a_half_typed_cell_is_saved(user, tmp_path):
    editor, control = user.editor, Qt.KeyboardModifier.ControlModifier
    user.desk.wait(editor.isActiveWindow)

    def press(key, modifier=Qt.KeyboardModifier.NoModifier):
        user.bot.keyClick(editor.focusWidget() or editor, key, modifier)

    for key in Qt.Key.Key_Insert, Qt.Key.Key_Insert, Qt.Key.Key_Right, Qt.Key.Key_Delete:
        press(key)
    press(Qt.Key.Key_Z, control)
    assert [area.rect[0] for area in user.records] == [10, 11]
    press(Qt.Key.Key_Tab)
    assert editor.table.hasFocus()
    press(Qt.Key.Key_7)
    user.desk.answer(tmp_path / "t.bin")
    press(Qt.Key.Key_S, control)
    user.desk.settle()
    assert (tmp_path / "t.bin").read_bytes()[:4] == bytes.fromhex("0000 0007")


def test_edits_hidden_by_a_try_are_still_asked_about(user):
    user.do("Add")
    user.do("Try it")
    user.desk.answer(None)
    assert not user.editor.isVisible() and not user.desk.qt_window.close()


def test_the_prompt_can_save_both_files(user, tmp_path):
    for kind in 0, 1:
        user.editor.kind.setCurrentIndex(kind)
        user.do("Add")
    user.desk.answer(0, tmp_path / "t.bin", None)
    assert not user.editor.close()  # the second was cancelled
    assert user.desk.asked[0] == "Touch areas (untitled), Icons (untitled) have edits that are not saved."
    user.desk.answer(0, tmp_path / "i.bin")
    assert user.editor.close()
    assert (
        (tmp_path / "t.bin").read_bytes()[:10]
        == (tmp_path / "i.bin").read_bytes()
        == bytes.fromhex("0000 000A 000A 0059 0031")
    )
