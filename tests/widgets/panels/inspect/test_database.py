import random

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from dwin_da.widgets.panels.inspect.hex_view import HexView


def press(desk, button, *answers):
    desk.answer(*answers)
    button.click()
    desk.settle()


def test_a_file_is_written_after_a_warning_read_back_and_saved(open_window, tmp_path):
    desk = open_window(panel="database")
    panel, data, before = desk.panel("database"), random.Random(0).randbytes(1000), desk.sent()
    (tmp_path / "in.bin").write_bytes(data)
    panel.address.set_text("0x20000")
    press(desk, panel.open_button, tmp_path / "in.bin")
    assert panel.write_bytes.data.startswith(bytes.fromhex("AA 90 55 AA 5A A5 00020000") + data[:8])
    press(desk, panel.write_button, False)
    assert "erases everything from 0x00020000 to 0x0003FFFF" in desk.asked[-1]
    assert "shares its flash with the pictures" in desk.asked[-1] and desk.sent() == before
    press(desk, panel.write_button, True)
    assert panel.progress.result.text() == "1000 bytes written and verified."

    panel.length.set_text("1002")
    press(desk, panel.read_button)
    assert panel.view.row_text(0).startswith("00020000  " + data[:8].hex(" ").upper())
    press(desk, panel.save_button, tmp_path / "out.bin")
    assert (tmp_path / "out.bin").read_bytes() == data + b"\xff\xff"


def test_a_write_that_does_not_hold_and_a_range_that_does_not_fit_are_errors(open_window, tmp_path):
    desk = open_window(panel="database")
    panel = desk.panel("database")
    panel.address.set_text("1")
    for data in b"\x00", b"\x55":
        (tmp_path / "in.bin").write_bytes(data)
        press(desk, panel.open_button, tmp_path / "in.bin")
        press(desk, panel.write_button, True)
    assert panel.progress.result.is_error and "differs at 0x00000001" in panel.progress.result.text()
    panel.address.set_value(desk.services.family.database.size - 1)
    assert "do not fit" in panel.read_bytes.problem and not panel.read_button.isEnabled()
    assert panel.view.data == b"\x55"


def test_the_view_reaches_the_end_of_megabytes_and_copies_a_row(qtbot):
    qtbot.addWidget(view := HexView())
    view.resize(300, 200)
    view.show()
    view.show_data(b"DWIN\0\1\2\3" + bytes(32 << 20), 0x100)
    assert view.row_text(0) == "00000100  44 57 49 4E 00 01 02 03  DWIN...."
    qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=view.viewport().rect().topRight())
    qtbot.keyClick(view, Qt.Key.Key_End)
    bar = view.verticalScrollBar()
    assert view.row_text(bar.value() + bar.pageStep() - 2).startswith(
        "02000100  00"
    )  # a row to type in follows
    qtbot.keyClick(view, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QApplication.clipboard().text() == "44 57 49 4E 00 01 02 03"


def test_bytes_can_be_typed_and_written_and_the_focus_stays_in_the_panel(open_window):
    desk = open_window(panel="database")
    panel = desk.panel("database")
    desk.press(panel.view.viewport())
    desk.type("12zAB3")
    desk.keys("Backspace", "Home", "Right", "F")
    assert panel.view.data == b"\x1f\xab"
    desk.answer(True)
    panel.write_button.setFocus()
    desk.keys("Space")
    assert panel.progress.result.text() == "2 bytes written and verified."
    assert panel.isAncestorOf(focus := desk.qt_window.focusWidget()) or focus is panel
    panel.length.setFocus()
    desk.keys("Ctrl+A", "3", "Return")
    assert panel.view.data == b"\x1f\xab\xff"
