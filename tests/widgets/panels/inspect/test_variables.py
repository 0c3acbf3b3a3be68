"""A DGUS project in the window."""

from PySide6.QtCore import Qt

from dwin_da.protocol.families.registry import open_family
from dwin_da.widgets.console.lamp import State
from dwin_da.widgets.panels.inspect.variable_table import ADDRESS, KIND, USE, VALUE
from support.dgus import frame, small_project, write_card
from support.jpegs import jpeg
from support.terminals import emulator_for, serving


def with_project(open_window, tmp_path, **how):
    desk = open_window(**how)
    desk.answer(write_card(tmp_path, {**small_project(), "1 settings.png": jpeg("blue", (64, 48))}))
    desk.services.project.choose()
    desk.settle()
    panel = desk.view.stack.current
    desk.wait(lambda: panel.model.rows)
    return desk, panel


def listed(panel):
    panel.refresh()
    return [
        [panel.model.index(row, column).data() for column in (ADDRESS, VALUE, KIND, USE)]
        for row in range(panel.model.rowCount())
    ]


def type_value(desk, panel, text):
    panel.editor.text.selectAll()
    desk.qtbot.keyClicks(panel.editor.text, text)
    desk.qtbot.keyClick(panel.editor.text, Qt.Key.Key_Return)
    desk.settle()


def test_opening_a_project_chooses_its_model_lists_it_and_is_remembered(open_window, tmp_path):
    desk, panel = with_project(open_window, tmp_path)
    assert desk.services.family.model.name == "dgus:64x48" and not desk.complaints
    assert listed(panel)[0] == ["1000", "205.5", "int16 ÷10", "number · 0"]
    assert [item.text() for item in panel.pages.rows.values()] == ["0", "1 settings"]
    desk.click(5, 5)
    desk.wait(lambda: frame("83 1100 01 000A") in desk.received())
    desk.close()
    assert {path.name for path in tmp_path.rglob("*.*")} == {*small_project(), "1 settings.png"}
    assert open_window(None).emulator.memory(0x1000, 1) == b"\x08\x07"


def test_each_row_in_turn_shows_its_value_and_its_kind_in_words(open_window, tmp_path):
    desk, panel = with_project(open_window, tmp_path)
    panel.kind.setCurrentText("high byte")
    desk.qtbot.keyClicks(panel.address, "3000\r")
    for address, value in (0x1000, "205.5"), (0x3000, "0"), (0x1000, "205.5"):
        panel.select(address)
        assert panel.editor.text.text() == value
    assert listed(panel)[-1][:3] == ["3000", "0", "high byte"]


def test_values_are_edited_in_their_own_terms(open_window, tmp_path):
    desk, panel = with_project(open_window, tmp_path)
    for address, text, wire in (0x1000, "-1.5", "FFF1"), (0x1010, "<b>", "3C623E FFFFFF"):
        panel.select(address)
        type_value(desk, panel, text)
        assert desk.sent()[-1] == frame(f"82 {address:04X} {wire}")
    type_value(desk, panel, "much too long")
    assert "at most 6 bytes" in panel.editor.problem.text()
    panel.select(0x1013)
    desk.settle()
    assert panel.editor.icons.itemIcon(1).pixmap(8, 8).toImage().pixelColor(4, 2).green() > 200
    desk.qtbot.keyClick(panel.editor.icons, Qt.Key.Key_Down)
    desk.settle()
    assert desk.sent()[-1] == frame("82 1013 0001")


def test_a_click_on_an_outline_names_the_control_and_selects_its_variable(open_window, tmp_path):
    desk, panel = with_project(open_window, tmp_path)
    panel.outline.click()
    desk.click(10, 40)
    assert panel.about.text().startswith("text 1010") and panel.editor.variable.address == 0x1010
    desk.click(60, 40)
    assert "goes to page 1" in panel.about.text() and desk.emulator.page == 0
    pages = panel.pages
    desk.qtbot.mouseClick(
        pages.viewport(), Qt.MouseButton.LeftButton, pos=pages.visualItemRect(pages.rows[1]).center()
    )
    desk.wait(lambda: pages.number == 1 and not desk.view.canvas.outlines)


def test_a_real_screen_is_followed_and_polled_without_filling_the_log(open_window, tmp_path):
    family = open_family("dgus:64x48")
    screen = family.emulator(family.flash_from(family.open_card(small_project())))
    with serving(screen) as server:
        desk, panel = with_project(open_window, tmp_path, model="dgus", port=server.address)
        panel.poll.click()
        with server.lock:
            screen.ram.write(0x1000, b"\0\7")
            for down in True, False:
                screen.touch(60, 40, down)
        desk.wait(lambda: panel.page == 1 and listed(panel)[0][1] == "0.7")
        before, reads = len(desk.rows()), screen.changes
        desk.wait(lambda: screen.changes > reads + 8)
        assert len(desk.rows()) == before and not desk.complaints


def test_with_no_project_any_address_can_be_added(open_window):
    desk = open_window("dgus", panel="variables")
    panel = desk.panel("variables")
    panel.kind.setCurrentText("float")
    for text in "zz", "5000":
        panel.address.setText(text)
        desk.qtbot.keyClick(panel.address, Qt.Key.Key_Return)
    type_value(desk, panel, "2.5")
    assert desk.sent()[-1] == frame("82 5000 40200000") and listed(panel)[0][:3] == ["5000", "2.5", "float"]
    assert desk.complaints == ["Write the address in hex, such as 1000."]


def test_the_window_offers_to_switch_to_a_dgus_screen_with_its_crc(open_window):
    with serving(emulator_for("dgus", crc=True)) as server:
        desk = open_window("hmi", port=server.address)
        desk.view.notice.buttons[0].click()
        desk.wait(lambda: desk.connection.state is State.CONNECTED)
        assert desk.services.family.options["crc"]
