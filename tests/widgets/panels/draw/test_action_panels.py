"""Text, Graphics, Display, Pinyin and Commands. Frames are laid out as in the HMI guide, section 2.4."""

import pytest
from PySide6.QtCore import Qt


def frame(body):
    return bytes.fromhex(f"AA {body} CC 33 C3 3C")


def pressed(desk, button):
    button.click()
    desk.settle()
    return desk.sent()[-1]


def test_text_goes_where_the_canvas_was_clicked_as_previewed(open_window):
    desk = open_window(panel="text")
    panel, before = desk.panel("text"), desk.sent()
    panel.append("北京A")
    desk.click(16, 32)
    desk.settle()
    assert desk.sent() == before
    assert panel.outbox.preview.data == frame("54 0010 0020 B1B1 BEA9 41")
    assert pressed(desk, panel.send_button) == frame("54 0010 0020 B1B1 BEA9 41")


def test_entries_carry_over_to_another_action_language_and_model(open_window):
    desk = open_window(panel="text")
    panel = desk.panel("text")
    panel.card.form.set_values({"at": (1, 2), "text": "京"})
    panel.choose("8×8 ASCII")
    assert "ASCII has no character “京”" in panel.outbox.preview.problem and not panel.send_button.isEnabled()
    panel.choose("24×24 GB2312")
    desk.window.set_language("zh_CN")
    assert desk.panel("text").outbox.preview.data == frame("6F 0001 0002 BEA9")
    desk.choose_model("t5uic1")
    assert desk.panel("text").card.form.values().items() >= {"at": (1, 2), "text": "京"}.items()


def test_extended_text_is_filled_for_a_font_and_follows_the_swatches(open_window):
    desk = open_window()
    desk.services.views.fill_text.emit("Extended text", {"library": 0x24, "encoding": 1, "text": "A"})
    desk.services.set_colours(0xF800, 0x07E0)
    assert desk.panel("text").outbox.preview.data == frame("98 0000 0000 24 C1 01 F800 07E0 41")


def test_shapes_are_sent_when_the_gesture_ends(open_window):
    desk = open_window(panel="graphics")
    panel, start = desk.panel("graphics"), len(desk.sent())
    desk.click(5, 6)
    panel.choose("Draw polyline")
    for point in (1, 2), (30, 40), (50, 6):
        desk.click(*point)
    desk.click(50, 6, right=True)
    panel.choose("Fill disc")
    desk.drag((100, 100), (130, 140))
    panel.choose("Move area left")
    panel.card.form.set_values({"distance": 16})
    desk.drag((10, 20), (200, 100))
    desk.settle()
    assert desk.sent()[start:] == [
        frame("51 0005 0006"),
        frame("56 0001 0002 001E 0028 0032 0006"),
        frame("57 03 0064 0064 32"),
        frame("62 000A 0014 00C8 0064 10"),
    ]


def test_a_gesture_out_of_range_or_held_back_sends_nothing(open_window):
    desk = open_window(panel="graphics")
    panel, before = desk.panel("graphics"), desk.sent()
    panel.choose("Draw circle")
    desk.drag((10, 10), (310, 10))
    assert "0 to 255, not 300" in panel.outbox.preview.problem
    panel.at_once.setChecked(False)
    desk.drag((10, 10), (20, 10))
    desk.settle()
    assert desk.sent() == before
    assert pressed(desk, panel.send_button) == frame("57 01 000A 000A 0A")


def test_display_has_every_action_at_once(open_window):
    desk = open_window(panel="display")
    panel = desk.panel("display")
    desk.click(50, 50)
    assert pressed(desk, panel.buttons["Show cursor"]) == frame("44 01 0032 0032 02 10")
    assert pressed(desk, panel.buttons["Backlight off"]) == panel.outbox.preview.data == frame("5E")
    (level,) = [card.form.editors["level"] for card in panel.cards if "level" in card.form.editors]
    level.slider.setSliderDown(True)
    level.slider.setValue(16)
    level.slider.setSliderDown(False)
    desk.settle()
    assert desk.sent()[-1] == frame("5F 10")


def test_a_closed_port_is_explained(open_window):
    desk = open_window(port=None, panel="display")
    desk.panel("display").buttons["Clear screen"].click()
    desk.settle()
    reply = desk.panel("display").outbox.reply
    assert reply.is_error and "port" in reply.text()


def test_pinyin_gives_the_guides_candidates_and_hands_one_to_the_text_panel(open_window, qtbot):
    desk = open_window(panel="pinyin")
    panel = desk.panel("pinyin")
    for letter in "TIAX":
        panel.keys[letter].click()
    panel.backspace.click()
    qtbot.keyClicks(panel.syllable, "n1")
    assert panel.preview.data == pressed(desk, panel.query) == frame("B0 01 54 49 41 4E")
    assert panel.state()[1] == "天添填田甜恬舔腆"
    place = panel.candidates.visualItemRect(panel.candidates.item(3)).center()
    qtbot.mouseClick(panel.candidates.viewport(), Qt.MouseButton.LeftButton, pos=place)
    assert desk.view.stack.name == "pinyin"
    assert desk.panel("text").card.form.values()["text"] == "田"
    panel.clear.click()
    assert panel.state() == ("", "") and not panel.query.isEnabled()


@pytest.mark.parametrize("words", ["b0 03", "0xB003", "SORT"])
def test_a_command_is_found_sent_and_its_reply_decoded(open_window, words):
    desk = open_window(panel="commands")
    panel = desk.panel("commands")
    panel.search.setText(words)
    assert panel.command.name == "sort" and panel.items["clear"].isHidden()
    panel.form.set_values({"words": [300, 1, 20]})
    assert pressed(desk, panel.send_button) == frame("B0 03 012C 0001 0014")
    assert panel.outbox.reply.text().endswith("1 20 300")


def test_commands_keep_their_entries_and_say_what_a_series_lacks(open_window):
    desk = open_window("DMT48270S043_01N", panel="commands")
    panel = desk.panel("commands")
    panel.choose("fill_areas")
    desk.drag((1, 2), (30, 40))
    panel.choose("beep_for")
    assert panel.lacks.text() == "The S series does not have this command."
    assert "later firmware" in panel.note.text()
    desk.window.set_language("zh_CN")
    panel = desk.panel("commands")
    assert panel.command.name == "beep_for"
    panel.choose("fill_areas")
    assert panel.outbox.preview.data == frame("5B 0001 0002 001E 0028")


def test_ctrl_enter_on_the_canvas_sends_from_the_panel_in_front_alone(open_window):
    desk = open_window(panel="graphics")
    desk.panel("text").append("A")
    desk.qt_window.activateWindow()
    desk.wait(desk.qt_window.isActiveWindow)
    desk.click(1, 2)
    desk.view.canvas.setFocus()
    desk.qtbot.keyClick(desk.view.canvas, Qt.Key.Key_Return, Qt.KeyboardModifier.ControlModifier)
    desk.settle()
    assert desk.sent()[1:] == [bytes.fromhex("AA 54 0001 0002 41 CC33C33C")]
