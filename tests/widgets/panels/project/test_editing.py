"""Editing a project on the canvas and in the panels, with the mouse and the keys."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from dwin_da.widgets.forms.record_form import RecordForm
from support.dgus import RED, read_text, write_card
from support.editing import (
    BUTTON,
    ICON,
    KEY,
    LEFT,
    NUMBER,
    TEXT,
    card_files,
    click,
    controls,
    drag,
    editing,
    picture,
)
from support.panels import download, drop

CTRL = Qt.KeyboardModifier.ControlModifier


@pytest.fixture
def desk(open_window, tmp_path):
    desk = open_window("dgus")
    desk.pages = editing(desk, write_card(tmp_path / "oven", card_files()))
    return desk


def type_in(desk, box, text):
    box.setFocus()
    box.selectAll()
    desk.type(text) if text else desk.keys("Delete")


def test_a_box_is_resized_by_its_corner_and_nudged_and_stays_on_the_screen(desk):
    click(desk, (230, 170))
    drag(desk, (259, 189), (279, 199))
    assert controls(desk)[KEY].box == (200, 150, 279, 199)
    desk.keys("Left", "Left", "Shift+Up", "Ctrl+Down")
    assert controls(desk)[KEY].box == (198, 140, 277, 190)
    desk.keys("Ctrl+Z", "Ctrl+Z")  # the nudges in a row are one step
    assert controls(desk)[KEY].box == (200, 150, 279, 199)
    drag(desk, (230, 170), (330, 170))
    assert controls(desk)[KEY].box == (240, 150, 319, 199)
    drag(desk, (280, 170), (100, 100), lambda: desk.keys("Esc"))
    assert controls(desk)[KEY].box == (240, 150, 319, 199) and not [
        data for data in desk.sent() if data[3] == 0x82
    ]


def test_the_form_is_drawn_at_once_and_a_value_that_does_not_fit_changes_nothing(desk):
    click(desk, (30, 38))
    editors = desk.pages.form.editors
    assert list(editors)[:2] == ["variable", "at"] and editors["decimals"].box.text() == "1"
    type_in(desk, editors["at"].parts[0].box, "100")
    editors["colour"].button.set_value(RED)
    type_in(desk, editors["unit"].box, "mm")
    assert read_text(desk.view.canvas.snapshot.pixels, 100, 30, 7, RED) == "205.5mm"
    for name, text, words in ("digits", "x", "must be a number"), ("unit", "é", "é"):
        before = controls(desk)[NUMBER].values()
        editors[name].box.setText(text) if name == "unit" else type_in(desk, editors[name].box, text)
        desk.settle()
        assert words in desk.pages.problem.text() and controls(desk)[NUMBER].values() == before
    desk.keys("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")  # with the focus in a box
    assert not desk.services.projects.modified and editors["at"].parts[0].box.text() == "20"

    click(desk, (40, 200))
    type_in(desk, desk.pages.form.editors["next_page"].box, "")
    assert controls(desk)[BUTTON].next_page is None


def test_every_class_has_a_form_that_gives_back_what_it_was_shown(desk):
    project = desk.services.projects.draft
    for record in project.settings, *(project.new_control(kind, (5, 6)) for kind in project.control_types()):
        form = RecordForm(type(record), desk.services.family.palette)
        form.show_record(record, {}, {}, project.eight_bit)
        assert {name: editor.value({}) for name, editor in form.editors.items()} == record.values()


def test_several_are_selected_aligned_copied_to_another_page_and_deleted(desk):
    drag(desk, (5, 5), (250, 70))
    click(desk, (230, 170), CTRL)
    assert desk.pages.editor.chosen == {NUMBER, ICON, KEY}
    next(each for each in desk.pages.align_menu.actions() if each.text() == "Right edges").trigger()
    desk.keys("Ctrl+C")
    assert [controls(desk)[index].at for index in (NUMBER, TEXT, ICON)] == [(220, 30), (20, 100), (236, 30)]
    pages = desk.pages.pages
    QTest.mouseClick(pages.viewport(), LEFT, pos=pages.visualItemRect(pages.rows[1]).center())
    desk.view.canvas.setFocus()
    desk.keys("Ctrl+V", "Ctrl+V")
    assert [each.at for each in controls(desk, 1)[:4]] == [(220, 30), (236, 30), (230, 40), (246, 40)]
    desk.keys("Delete")
    assert [each.type for each in controls(desk, 1)] == ["number", "icon", "return_key"]
    desk.keys("Ctrl+T")
    desk.wait(lambda: desk.emulator.page == 1)  # the page that was edited can be tried at once
    desk.keys("Ctrl+M", *["Ctrl+Z"] * 4)
    assert desk.pages.editor.page == 0 and not desk.services.projects.modified


def test_another_click_goes_to_the_control_beneath(desk):
    drag(desk, (210, 40), (220, 170))
    seen = []
    for _ in range(3):
        click(desk, (220, 170))
        seen += desk.pages.editor.chosen
    assert seen == [KEY, ICON, KEY]


def test_pages_are_added_copied_renamed_replaced_and_deleted(desk, tmp_path):
    def act(name, *answers):
        desk.answer(*answers)
        desk.pages.page_actions[name].trigger()
        desk.settle()
        return [item.text() for item in desk.pages.pages.rows.values()]

    assert act("copy") == ["0", "1", "2"] and len(controls(desk, 2)) == 5
    assert act("rename", "<b>") == ["0", "1", "2"] and "cannot hold" in desk.complaints.pop()
    assert act("rename", "设置") == ["0", "1", "2 设置"]
    assert act("add") == ["0", "1", "2 设置", "3"]
    assert act("delete") == ["0", "1", "2 设置"] and desk.pages.editor.page == 2
    pages = desk.pages.pages
    desk.answer(2)  # Stretch
    drop(
        pages.viewport(),
        picture(tmp_path / "a.png", "red", (9, 9)),
        at=pages.visualItemRect(pages.rows[1]).center(),
    )
    desk.settle()
    assert desk.pages.editor.page == 1 and desk.view.canvas.snapshot.pixels[0, 0] >> 11 == 31
    (tmp_path / "broken.png").write_bytes(b"no")
    drop(desk.view.canvas.viewport(), tmp_path / "broken.png")
    desk.settle()
    assert "broken.png" in desk.complaints.pop() and not desk.complaints


def test_a_variable_is_named_in_its_row_and_a_form_takes_the_name(desk):
    panel = desk.panel("variables")
    desk.wait(lambda: panel.model.rows)
    for row, name in (0, "nozzle"), (1, "nozzle"):
        place = panel.table.visualRect(panel.model.index(row, 1)).center()
        QTest.mouseClick(panel.table.viewport(), LEFT, pos=place)
        QTest.mouseDClick(panel.table.viewport(), LEFT, pos=place)
        desk.type(name)
        desk.keys("Return")
        desk.wait(lambda: panel.model.index(0, 1).data() == "nozzle")
    assert desk.complaints == ["“nozzle” already names variable 1000."]
    desk.keys("Ctrl+M")
    click(desk, (210, 40))
    type_in(desk, desk.pages.form.editors["variable"].box, "nozzle")
    assert controls(desk)[ICON].variable == 0x1000


def test_a_finding_leads_to_its_control_and_goes_when_that_is_mended(desk):
    click(desk, (40, 200))
    type_in(desk, desk.pages.form.editors["next_page"].box, "9")
    click(desk, (300, 5))
    check = desk.panel("card")
    desk.settle()
    assert "Page 9 has no picture" in check.problems.item(0).text()
    QTest.mouseClick(
        check.problems.viewport(), LEFT, pos=check.problems.visualItemRect(check.problems.item(0)).center()
    )
    assert desk.view.stack.name == "pages" and desk.pages.editor.chosen == {BUTTON}
    desk.keys("Delete")
    desk.panel("card")
    desk.settle()
    assert check.verdict.text() == "No problems found."


def test_the_icon_list_follows_the_project(desk, tmp_path):
    panel = desk.panel("icons")
    panel.stored_menu.actions()[1].trigger()
    desk.settle()
    desk.answer(picture(tmp_path / "7.png", "white", (8, 8)))
    desk.press(panel.buttons["add"])
    assert list(panel.icons) == [0, 1, 7] and desk.services.projects.current.icon_size(40, 7) == (8, 8)
    desk.keys("Ctrl+Z")
    assert list(panel.icons) == [0, 1] and not panel.edited
    desk.services.projects.new()
    desk.settle()
    assert not panel.icons and [each.text() for each in panel.stored_menu.actions()] == ["32_pages.icl"]


def test_files_are_dropped_in_and_removed_and_a_downloaded_font_joins_the_project(desk, tmp_path):
    panel, font = desk.panel("files"), tmp_path / "24_song.hzk"
    font.write_bytes(b"\1" * 4096)
    drop(panel.body, font)
    desk.settle()
    panel.table.findItems("24_song.hzk", Qt.MatchFlag.MatchExactly)[0].setSelected(True)
    desk.press(panel.remove_button)
    assert "24_song.hzk" not in desk.services.projects.current.files
    fonts = desk.panel("fonts")
    fonts.files.add([(25, font)])
    download(desk, fonts, True)
    assert desk.services.projects.current.files["25_24_song.hzk"] == font.read_bytes()
