"""The room that the screen gets, what is remembered, and the log, with the mouse and the keys."""

import re
import socket

import pytest
from PySide6.QtCore import QPoint, Qt

from support.cases import CASES
from support.panels import add_files, cells, numbered_pictures


def test_the_log_and_the_panel_fold_away(open_window):
    desk = open_window("hmi:800x600", panel="text")
    canvas, narrow = desk.view.canvas, desk.view.stack.width()
    assert canvas.zoom > 0.6
    desk.panel("pictures")
    assert desk.view.stack.width() > narrow
    desk.keys("Ctrl+J", "Ctrl+B")
    assert canvas.zoom > 0.85 and desk.view.stack.width() == desk.view.stack.navigation.width()
    desk.services.complain("Still seen")
    assert desk.view.notice.isVisible()
    desk.close()
    desk = open_window("hmi:800x600")
    assert desk.view.canvas.zoom > 0.85
    desk.keys("Ctrl+J", "Ctrl+B")
    assert desk.view.log.table.height() > 80 and desk.view.stack.current.isVisible()


def test_a_small_screen_fills_a_large_window(open_window):
    desk = open_window(panel="text")
    desk.qt_window.resize(1920, 1040)
    desk.settle()
    assert desk.view.canvas.zoom >= 2


def test_the_log_has_room_and_a_notice_moves_nothing(open_window):
    desk = open_window(panel="text")
    table, parts = desk.view.log.table, (desk.view.canvas, desk.view.log.search, desk.view.log.table)
    assert table.viewport().height() // table.rowHeight(0) >= 8
    places = [part.mapToGlobal(QPoint()) for part in parts], desk.view.canvas.size()
    desk.services.complain("A long story. " * 30)
    desk.settle()
    assert ([part.mapToGlobal(QPoint()) for part in parts], desk.view.canvas.size()) == places
    desk.view.notice.dismiss()
    desk.qt_window.resize(1820, 1000)
    desk.settle()
    assert table.viewport().height() // table.rowHeight(0) >= 12


@pytest.mark.parametrize("model", ["hmi", "t5uic1"])
def test_no_drawing_form_is_wider_than_its_panel(open_window, model):
    desk = open_window(model, panel="graphics")
    panel = desk.view.stack.current
    for action in desk.services.family.graphics_actions:
        panel.choose(action.title)
        desk.settle()
        assert panel.minimumSizeHint().width() <= panel.parent().width(), action.title


def test_the_list_and_the_text_are_there_after_a_restart(open_window, tmp_path):
    desk = open_window("hmi:64x48")
    add_files(desk, desk.panel("pictures"), numbered_pictures(tmp_path, 4, 7))
    desk.panel("text")
    desk.click(3, 4)
    desk.type("a ; 'b'")
    desk.close()
    desk = open_window("hmi:64x48")
    assert desk.panel("text").card.form.values() == {"at": (3, 4), "text": "a ; 'b'"}
    assert [row[1] for row in cells(desk.panel("pictures").batch.files)] == ["4", "7"]


@pytest.mark.parametrize("kept", ["(", "(1,)", "('x', 'y', 5)", "{'batch': 3}", "__import__('os')"])
def test_a_spoilt_memory_of_a_panel_is_passed_over(open_window, private_home, kept):
    (private_home / "Terminal.ini").write_text(f"[Panels]\ntext={kept}\npictures={kept}\n", encoding="ascii")
    desk = open_window()
    assert (
        desk.panel("text").card.form.values()["text"] == "" and not desk.panel("pictures").batch.files.rows()
    )


def test_a_turned_screen_says_so(open_window):
    desk = open_window("t5uic1")
    desk.services.line.send([desk.services.family.commands["direction"](direction=1)])
    desk.settle()
    assert desk.view.console.turned.text() == "Screen turned 90°"


def shown(desk, column):
    model = desk.view.log.model
    return [model.data(model.index(line, column)) for line in range(model.rowCount())]


def test_the_log_follows_after_a_notice_and_not_after_scrolling(open_window):
    desk = open_window()
    bar, clear = desk.view.log.table.verticalScrollBar(), [desk.services.family.commands["clear"]()]
    for act, follows in (
        (lambda: None, True),
        (lambda: desk.services.complain("A long story. " * 20), True),
        (lambda: desk.qtbot.keyClick(bar, Qt.Key.Key_Home), False),
    ):
        act()
        desk.settle()
        desk.services.line.send(clear * 15)
        desk.settle()
        assert (bar.value() == bar.maximum() > 0) == follows
    assert re.fullmatch(r"\d\d:\d\d:\d\d\.\d{3}", shown(desk, 0)[0])


def test_rows_already_logged_take_the_new_language(open_window):
    desk = open_window()
    commands = desk.services.family.commands
    messages = [commands["show_picture"](picture=5), commands["text_16"](at=(1, 2), text="Clear screen")]
    desk.services.line.send(messages)
    desk.settle()
    for language in "zh_CN", "en":
        desk.window.set_language(language)
        desk.services.line.send(messages)
        desk.settle()
        words = shown(desk, 3)
        assert (
            words[2:4] == words[-2:]
            and words[2].isascii() is False
            and ("slot 5" in words[2]) == (language == "en")
        )
        assert "Clear screen" in words[3]  # the user's own text


def test_the_summary_leads_to_the_first_place(open_window):
    desk = open_window()
    commands, log = desk.services.family.commands, desk.view.log
    desk.services.line.run(
        desk.services.family.send(
            [commands["clear"](), *(commands["show_picture"](picture=n) for n in (5, 6))]
        ),
        "Job",
        fold=True,
    )
    desk.keys("Ctrl+G")
    assert cells(log.summary)[0][:2] == ("2", "row 4")
    desk.qtbot.mouseClick(
        log.summary.viewport(),
        Qt.MouseButton.LeftButton,
        pos=log.summary.visualItemRect(log.summary.topLevelItem(0)).center(),
    )
    assert log.table.isVisible() and [row.data[:3] for row in log.selected()] == [b"\xaa\x70\x05"]


def test_received_text_can_be_read_and_found(open_window):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        desk = open_window("lr040", f"socket://127.0.0.1:{listener.getsockname()[1]}")
        with listener.accept()[0] as peer:
            peer.sendall((CASES / "other/err-lines.txt").read_bytes())
            peer.sendall(bytes.fromhex((CASES / "other/gbk-text.hex").read_text(encoding="ascii")))
            desk.wait(lambda: any("中文" in row.words for row in desk.rows()))
            desk.keys("Ctrl+F")
            desk.type("ERR")
    assert len(shown(desk, 3)) == 4 and shown(desk, 3)[0] == "Text: “ERR 9”"


def test_a_capture_is_read_as_its_own_family_and_keeps_its_times(open_window):
    desk = open_window("dgus")
    desk.window.open_capture(CASES / "captures/sscom.txt")
    desk.settle()
    (window,) = desk.window.others
    model = window.area.log.model
    assert window.capture.family.model.family == "hmi" and "read as hmi" in window.area.notice.text
    assert [model.data(model.index(line, 0)) for line in (0, 4)] == ["10:00:00.000", "10:00:03.020"]
