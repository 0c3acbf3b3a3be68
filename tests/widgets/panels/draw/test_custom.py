import pytest

from dwin_da.protocol.steps import Pause

CLEAR = bytes.fromhex("AA 52 CC 33 C3 3C")


@pytest.fixture
def desk(open_window):
    return open_window(panel="custom")


def test_every_notation_gives_the_same_frame(desk):
    panel = desk.panel("custom")
    for text in (
        "aa52cc33c33c",
        "0xAA，0x52，0xCC，0x33，0xC3，0x3C",
        "AAH 52H CCH 33H C3H 3CH",
        r"\xAA\x52\xCC\x33\xC3\x3C",
        "const uint8_t f[] = {0xAA, 0x52,\n 0xCC, 0x33, 0xC3, 0x3C};",
        "AA 52 CC 33 C3 3C # " + "long " * 500,
    ):
        panel.editor.clear()
        panel.editor.setPlainText(text)
        desk.settle()
        assert (panel.preview.data, panel.words.text()) == (CLEAR, "Clear screen")
    panel.send_button.click()
    desk.settle()
    assert desk.sent()[-1] == CLEAR


def test_a_bad_digit_is_pointed_at(desk):
    panel = desk.panel("custom")
    panel.editor.setPlainText("# 😀\nAA 5G")
    assert [mark.cursor.selectedText() for mark in panel.editor.extraSelections()] == ["G"]
    assert "Line 2, column 5" in panel.preview.problem and not panel.send_button.isEnabled()


def test_a_malformed_frame_is_named_and_head_and_tail_mend_it(desk):
    panel = desk.panel("custom")
    panel.editor.setPlainText("AA 52")
    assert "Missing tail" in panel.faults.text() and panel.send_button.isEnabled()
    panel.editor.setPlainText("52\n70 05")
    panel.framed.setChecked(True)
    assert panel.preview.frames == [CLEAR, bytes.fromhex("AA 70 05 CC 33 C3 3C")] and not panel.faults.text()


def test_a_line_end_ends_a_frame_on_a_terminal_that_frames_by_silence(open_window):
    desk = open_window("dmb32240a", panel="custom")
    panel = desk.panel("custom")
    panel.editor.setPlainText("AA 52\nAA 52")
    panel.send_button.click()
    desk.settle()
    assert desk.sent()[-2:] == [b"\xaa\x52"] * 2


def test_history_and_favourites_outlive_the_window(desk, open_window):
    panel = desk.panel("custom")
    panel.editor.setPlainText("52 # 清屏\n5F")
    panel.framed.setChecked(True)
    panel.saved.names.setEditText("<b>=清屏")
    panel.saved.keep.click()
    panel.editor.setPlainText("5E")
    panel.send_button.click()
    desk.settle()
    desk.close()

    desk = open_window(panel="custom")
    panel = desk.panel("custom")
    panel.saved.history.activated.emit(0)
    assert panel.state()[:2] == ("5E", True)
    panel.saved.names.setCurrentIndex(0)
    panel.saved.names.textActivated.emit("<b>=清屏")
    assert panel.state()[:2] == ("52 # 清屏\n5F", True)
    desk.answer(True)
    panel.saved.forget.click()
    assert panel.saved.names.count() == 0


def test_repeating_does_not_pile_up_and_ends_with_the_port(desk):
    def busy_line():
        yield Pause(0.3)

    panel = desk.panel("custom")
    panel.editor.setPlainText(CLEAR.hex())
    panel.interval.set_text("10")
    finished = []
    desk.services.line.run(busy_line(), "", finished.append)
    panel.repeat.click()
    desk.wait(lambda: finished)
    panel.repeat.click()
    desk.settle()
    assert 1 <= desk.sent().count(CLEAR) <= 3  # 30 turns fell due

    panel.repeat.click()
    panel.editor.setPlainText("AA")  # half typed
    desk.wait(lambda: desk.view.log.refresh() or desk.sent().count(CLEAR) >= 6)
    desk.connection.close()
    desk.settle()
    assert not panel.repeat.isChecked() and b"\xaa" not in desk.sent()


def test_colours_are_looked_up_both_ways(desk, qtbot):
    lookup = desk.panel("custom").lookup
    for typed, value in ("#ff8000", "0xFC00"), ("0, 0, 255", "0x001F"):
        lookup.rgb.clear()
        qtbot.keyClicks(lookup.rgb, typed)
        assert (lookup.rgb.text(), lookup.number.text()) == (typed, value)
    qtbot.keyClicks(lookup.rgb, "0")
    assert lookup.problem.is_error
    lookup.number.set_text("0x07E0")
    assert lookup.rgb.text() == "#00FF00" and not lookup.problem.text()
