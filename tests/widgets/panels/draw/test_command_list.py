from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from dwin_da.widgets.panels.draw.command_list import DELAY, HEX, MEANING

CLEAR, PALETTE = "AA 52 CC 33 C3 3C", "AA 40 F8 00 00 1F CC 33 C3 3C"


def listed(desk, *rows):
    panel = desk.panel("command_list")
    for number, cells in enumerate(rows):
        for place, text in zip((HEX, DELAY), cells, strict=True):
            panel.table.item(number, place).setText(text)
    desk.keys("Ctrl+L")
    return panel


def sent(desk):
    return [data.hex(" ").upper() for data in desk.sent()]


def test_ticked_rows_go_out_in_order_with_their_waits(open_window):
    desk = open_window()
    panel = listed(desk, (PALETTE, "150"), ("AA 00 CC 33 C3 3C", "0"))
    panel.table.item(1, HEX).setCheckState(Qt.CheckState.Unchecked)
    panel.table.setFocus()
    panel.table.setCurrentCell(2, HEX)
    desk.type(CLEAR)
    desk.keys("Ctrl+Return")  # while the cell is still being typed in
    desk.wait(lambda: panel.note.text() == "Rows sent: 2.")
    first, second = desk.rows()
    assert sent(desk) == [PALETTE, CLEAR] and second.time - first.time >= 0.14
    assert "Clear" in panel.table.item(2, MEANING).text()


def test_one_bad_row_keeps_all_from_being_sent(open_window):
    desk = open_window()
    for row in ("AA 5G", "0"), (CLEAR, "-1"), (CLEAR, "soon"):
        panel = listed(desk, (CLEAR, "0"), row)
        desk.press(panel.run)
        assert panel.note.text().startswith("Row 2: ") and not sent(desk)


def test_repeating_ends_by_stop_or_with_the_port(open_window):
    desk = open_window()
    panel = listed(desk, (PALETTE, "1"), (CLEAR, "1"))
    panel.repeat.setChecked(True)
    for end in panel.run.click, desk.connection.close:
        desk.window.log.clear()
        QTest.mouseClick(panel.run, Qt.MouseButton.LeftButton)
        desk.wait(lambda: len(sent(desk)) >= 3)
        end()
        desk.settle()
        assert sent(desk)[:3] == [PALETTE, CLEAR, PALETTE] and panel.run.text() == "Send the list"
        count = len(sent(desk))
        QTest.qWait(30)
        assert len(sent(desk)) == count


def test_lists_are_there_in_the_next_run(open_window):
    desk = open_window()
    panel = listed(desk, (PALETTE, "5"), (CLEAR + " # 清屏", "7"))
    panel.table.setCurrentCell(1, HEX)
    desk.press(panel.up)
    desk.answer("开机; a=b")
    desk.press(panel.new)
    listed(desk, ("AA 5", "1"))
    desk.close()
    desk = open_window()
    panel = desk.panel("command_list")
    assert panel.names.currentText() == "开机; a=b" and panel.entries() == [("AA 5", "1", True)]
    desk.answer(True)
    desk.press(panel.delete)
    assert panel.entries() == [(CLEAR + " # 清屏", "7", True), (PALETTE, "5", True)]
