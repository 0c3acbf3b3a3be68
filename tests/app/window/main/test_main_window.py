import random
import threading

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QCoreApplication, Qt, QTimer
from PySide6.QtGui import QAction, QPalette
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QLabel, QMessageBox
from shiboken6 import isValid

from dwin_da.app.disk.folders import settings_path
from dwin_da.app.disk.settings import Settings
from dwin_da.app.links.base import PortSettings
from dwin_da.protocol.errors import Cancelled
from dwin_da.protocol.families.registry import FAMILIES
from dwin_da.protocol.formats.capture import read_capture
from dwin_da.protocol.steps import Send
from dwin_da.widgets.canvas.canvas import Mode
from dwin_da.widgets.messages.dialogs import Dialogs
from support.terminals import emulator_for, serving

FILL_RED = bytes.fromhex("AA 40 F8 00 00 1F CC 33 C3 3C AA 5B 00 00 00 00 00 09 00 09 CC 33 C3 3C")


def send(desk, data):
    def job():
        yield Send(data)

    desk.services.line.run(job(), "")
    desk.settle()


def test_the_picker_copies_the_colour_and_the_status_bar_shows_it(open_window):
    desk = open_window()
    send(desk, FILL_RED)
    desk.view.canvas_area.modes[Mode.PICK].trigger()
    desk.click(9, 9)
    assert QApplication.clipboard().text() == "0xF800"
    assert (desk.view.status.position.text(), desk.view.status.value.text()) == ("X 9  Y 9", "0xF800")
    desk.click(10, 9)
    assert QApplication.clipboard().text() == "0x001F"


def test_a_local_picture_can_be_picked_from_and_is_not_sent(open_window, tmp_path):
    Image.new("RGB", (30, 20), (0, 255, 0)).save(tmp_path / "green.png")
    desk = open_window()
    desk.answer(tmp_path / "green.png")
    desk.view.open_picture.trigger()
    desk.settle()
    desk.click(29, 19)
    assert QApplication.clipboard().text() == "0x07E0" and len(desk.sent()) == 1
    assert desk.view.canvas_area.hint.text() == "Not sent: green.png"
    desk.view.canvas_area.back.click()
    assert desk.view.canvas.snapshot.size == (480, 272)


def test_touches_and_keys_come_back_from_virtual_but_not_from_a_real_port(open_window):
    desk = open_window()
    canvas_area = desk.view.canvas_area
    canvas_area.modes[Mode.TOUCH].trigger()
    canvas_area.show_keypad.trigger()
    desk.click(300, 20)
    canvas_area.keypad.keys[1, 2].click()
    desk.wait(lambda: canvas_area.refresh() or desk.received()[-1][1] == 0x71)
    assert desk.received()[1].hex() == "aa73012c0014cc33c33c"
    assert [data.hex() for data in desk.received()[-2:]] == ["aa72012c0014cc33c33c", "aa710acc33c33c"]
    with serving(emulator_for("hmi"), pty=False) as server:
        desk.connection.configure(PortSettings(server.address))
        desk.connection.open()
        desk.settle()
        assert canvas_area.canvas.mode is Mode.DRAW and canvas_area.keypad is None
        desk.close()


def test_a_screenshot_and_the_log_are_saved(open_window, tmp_path):
    desk = open_window()
    desk.view.log.pause.trigger()
    send(desk, FILL_RED)
    desk.view.log.search.setText("nothing matches this")
    desk.answer(tmp_path / "a.png", tmp_path / "a.log")
    desk.view.canvas_area.screenshot.trigger()
    desk.view.log.save_action.trigger()
    desk.settle()
    picture = np.asarray(Image.open(tmp_path / "a.png"))
    assert picture.shape == (272, 480, 3) and picture[9, 9:11].tolist() == [[255, 0, 0], [0, 0, 255]]
    chunks = read_capture((tmp_path / "a.log").read_bytes())
    assert [chunk.direction for chunk in chunks] == ["TX", "RX", "TX", "TX"]
    assert chunks[2].data + chunks[3].data == FILL_RED


def test_selected_rows_are_sent_again_without_the_replies(open_window):
    desk = open_window()
    send(desk, FILL_RED)
    desk.view.log.table.selectAll()
    desk.view.log.resend.trigger()
    desk.settle()
    assert desk.sent()[3:] == desk.sent()[:3]


def test_a_bug_in_a_job_or_a_task_is_a_message_and_the_worker_lives(open_window, private_home):
    def broken():
        yield Send(FILL_RED)
        raise KeyError("<i>oops")

    desk = open_window()
    desk.services.line.run(broken(), "")
    desk.services.background.start(lambda report: 1 / 0)
    send(desk, FILL_RED)
    assert len(desk.complaints) == 2 and all("unexpected" in text for text in desk.complaints)
    assert len(desk.sent()) == 5
    assert "ZeroDivisionError" in (private_home / "faults.txt").read_text(encoding="utf-8")


def test_a_cancelled_task_only_fails(open_window):
    desk, heard, go = open_window(), [], threading.Event()
    task = desk.services.background.start(lambda report: go.wait(), heard.append, heard.append)
    task.cancel()
    go.set()
    desk.settle()
    assert [type(result) for result in heard] == [Cancelled]


def test_only_well_formed_frames_are_recorded(open_window):
    desk, recorded = open_window(), []
    desk.services.line.sent_frames(recorded.append)
    send(desk, b"noise" + FILL_RED)
    desk.services.line.sent_frames(None)
    send(desk, FILL_RED)
    assert b"".join(recorded) == FILL_RED


def test_the_language_changes_live_and_keeps_the_port_the_log_and_what_was_typed(open_window):
    desk = open_window(panel="text")
    desk.services.views.append_text.emit("温度")
    typed = desk.view.stack.current.state()
    desk.window.set_language("zh_CN")
    desk.settle()
    try:
        assert desk.view.console.words.text() == "已连接" and desk.view.log.model.rowCount() == 2
        assert QCoreApplication.translate("QLineEdit", "Select All") != "Select All"
        assert desk.view.stack.current.state() == typed and "温度" in repr(typed)
    finally:
        desk.window.set_language("en")
    desk.choose_model("ta")
    assert "温度" in repr(desk.view.stack.current.state())
    desk.wait(lambda: len(desk.qt_window.findChildren(type(desk.view.stack))) == 1)
    keys = [key.toString() for action in desk.qt_window.findChildren(QAction) for key in action.shortcuts()]
    assert len(keys) == len(set(keys))  # a key given twice does nothing


def test_choices_and_layout_are_remembered_and_a_real_port_is_not_opened(open_window):
    desk = open_window("ta:800x480", crc=1, panel="custom")
    desk.connection.configure(PortSettings("COM250", 9600, "dsr", False, True))
    desk.view.console.rotation.setCurrentIndex(1)
    desk.window.set_theme("dark")
    desk.view.area.setSizes([250, 330])
    sizes = desk.view.area.sizes()
    desk.close()
    desk = open_window(None, None)
    assert (
        desk.connection.settings == PortSettings("COM250", 9600, "dsr", False, True)
        and not desk.services.line.port
    )
    assert (desk.services.family.model.name, desk.services.family.options) == ("ta:800x480", {"crc": 1})
    assert (desk.services.rotation, desk.view.stack.name, desk.view.area.sizes()) == (90, "custom", sizes)
    assert QApplication.palette().color(QPalette.ColorRole.Window).lightness() < 128


@pytest.mark.parametrize("seed", range(6))
def test_no_value_in_the_settings_stops_the_window(open_window, seed):
    desk = open_window("dmb32240a")
    desk.close()
    choose = random.Random(seed).choice
    odd = [
        "",
        "-1",
        "9" * 400,
        "nan",
        "hmi:9x99999",
        "spy://x?file=y",
        "json:[",
        'json:"\\u0000"',
        "01d9d0cb",
        "中",
    ]
    lines = settings_path().read_text(encoding="utf-8").splitlines()
    lines = [line.partition("=")[0] + "=" + choose(odd) if "=" in line else line for line in lines]
    settings_path().write_text("\n".join([*lines, "[Window]", "theme=" + choose(odd)]), encoding="utf-8")
    desk = open_window(None)
    assert desk.services.line.port == "virtual" and desk.view.stack.current and not desk.complaints


@pytest.mark.parametrize("name", FAMILIES)
def test_it_fits_a_small_screen_and_shows_no_markup(open_window, name):
    desk = open_window(name)
    space = desk.view
    desk.services.complain("<img src=x>" * 500)
    desk.settle()
    assert (
        desk.qt_window.minimumSizeHint().width() <= 1366 and desk.qt_window.minimumSizeHint().height() <= 690
    )
    assert space.stack.width() - space.stack.navigation.width() >= 320
    assert space.stack.navigation.verticalScrollBar().maximum() == 0
    assert "<img" not in space.notice.label.toolTip()
    for part in space.console, space.area, space.status:
        labels = [label for label in part.findChildren(QLabel) if label.text()]
        assert {label.textFormat() for label in labels} == {Qt.TextFormat.PlainText}


@pytest.mark.parametrize("key", [Qt.Key.Key_Tab, Qt.Key.Key_Backtab])
def test_tab_reaches_every_control(open_window, key):
    desk = open_window("dmb32240a")
    desk.qt_window.activateWindow()
    desk.wait(desk.qt_window.isActiveWindow)
    reached = set()
    for _ in range(150):
        desk.qtbot.keyClick(QApplication.focusWidget() or desk.qt_window, key)
        reached.add(QApplication.focusWidget())
    space = desk.view
    controls = [
        control
        for kind in (QAbstractButton, QComboBox)
        for part in (space.console, space.canvas_area)
        for control in part.findChildren(kind)
        if control.isVisible() and control.isEnabled()
    ]
    assert {*controls, space.canvas, space.log.table, space.log.search, space.stack.navigation} <= reached
    desk.choose_model("hmi")
    desk.wait(lambda: len(desk.qt_window.findChildren(type(space.stack))) == 1)
    assert all(map(isValid, [space.canvas, space.log.table, space.log.search, space.console.port]))


def test_a_question_is_plain_text_and_return_does_not_go_ahead(qtbot):
    seen = []

    def press_return():
        box = QApplication.activeModalWidget()
        assert isinstance(box, QMessageBox)
        seen.append((box.textFormat(), box.text()))
        box.defaultButton().click()

    qtbot.addWidget(parent := QLabel())
    QTimer.singleShot(0, press_return)
    assert not Dialogs(parent, Settings.load()).confirm("<b>sure?", "Go")
    assert seen == [(Qt.TextFormat.PlainText, "<b>sure?")]


def test_the_list_of_panels_has_the_focus_at_first(open_window):
    open_window(panel="custom").close()
    desk = open_window()
    assert desk.view.stack.name == "custom"
    assert desk.qt_window.focusWidget() is desk.view.stack.navigation


def test_a_screen_that_turns_is_fitted_again(open_window):
    desk = open_window("t5uic1")
    canvas = desk.view.canvas
    canvas.set_zoom(1)
    desk.services.line.run(desk.services.family.transmit(bytes.fromhex("AA 34 5A A5 01 CC33C33C")), "")
    desk.settle()
    assert canvas.snapshot.size == (272, 480) and canvas.zoom * 480 <= canvas.height()


def test_a_narrow_remembered_split_widens_for_the_panel_in_front(open_window):
    desk = open_window()
    desk.view.setSizes([1366, 1])
    desk.settings.set("Panel widths", "pictures", 1)
    panel = desk.panel("pictures")
    desk.settle()
    assert panel.parentWidget().width() >= panel.minimumSizeHint().width() > 340
