import numpy as np
import pytest
from PySide6.QtCore import Qt

from dwin_da.protocol.cards.kinds import FONT
from support.faces import BDF, BDF_J, BDF_L


def previewed(desk, panel):
    """After the pause for typing, and the drawing that follows it."""
    desk.qtbot.wait(120)
    desk.settle()
    return panel.strip.cells


def builder(open_window, model="hmi:480x272", encoding=None, cell=None):
    desk = open_window(model, panel="font_builder")
    panel = desk.panel("font_builder")
    if encoding:
        panel.form.encoding.setCurrentText(encoding)
    if cell:
        panel.form.cell.setCurrentText(cell)
    previewed(desk, panel)
    return desk, panel


def draw_from_text_panel(desk, **values):
    assert desk.view.stack.name == "text"
    card = desk.view.stack.current.card
    card.form.set_values({"at": (0, 0), **values})
    desk.services.line.send(card.action.messages(card.form.values()))
    desk.settle()


@pytest.mark.parametrize(
    ("encoding", "cell", "text"), [("GB2312", "16×16", "温度A℃"), ("ASCII", "12×24", "Ag|5")]
)
def test_built_downloaded_and_drawn_it_equals_the_preview(open_window, encoding, cell, text):
    desk, panel = builder(open_window, encoding=encoding, cell=cell)
    panel.form.text.setText(text)
    panel.form.threshold.setValue(70)
    panel.form.right.setValue(1)
    expected = np.hstack(previewed(desk, panel))
    panel.download.click()
    desk.settle()
    draw_from_text_panel(desk, foreground=0xF800)
    drawn = desk.emulator.pixels()[: len(expected), : expected.shape[1]] == 0xF800
    assert expected.any() and np.array_equal(drawn, expected)
    assert not desk.complaints


@pytest.mark.parametrize("model", ["hmi", "dgus"])
def test_a_code_page_puts_each_letter_at_its_byte(open_window, tmp_path, model):
    desk, panel = builder(open_window, model, "8-bit (cp1251)")
    assert not panel.form.text.text().isascii()
    panel.form.text.setText("Ж")
    (expected,) = previewed(desk, panel)
    desk.answer(tmp_path / "font.bin")
    desk.press(panel.save)
    glyphs = np.unpackbits(np.frombuffer((tmp_path / "font.bin").read_bytes(), np.uint8)).reshape(256, 24, 16)
    assert expected.any() and np.array_equal(glyphs[0xC6, :, :12], expected)


def test_an_lr040_user_font_is_the_characters_in_order(open_window):
    desk, panel = builder(open_window, "lr040", cell="24x20")
    panel.form.text.setText("温7")
    expected = np.hstack(previewed(desk, panel))
    panel.download.click()
    desk.settle()
    draw_from_text_panel(desk, count=2, foreground=1, background=0)
    assert np.array_equal(desk.emulator.pixels()[:20, :48] == 1, expected)


def test_it_says_what_the_font_needs(open_window):
    desk, panel = builder(open_window, encoding="GBK", cell="24×24")
    assert "1,723,680 bytes. Slots needed: 2 (slots 36–37)." in panel.report.toPlainText()
    assert "library 36" in panel.report.toPlainText()
    panel.slot.setValue(59)
    assert "past the last font slot" in panel.report.toPlainText() and not panel.download.isEnabled()
    panel.form.encoding.setCurrentText("BIG5")
    previewed(desk, panel)
    assert "only suggested" in panel.report.toPlainText() and panel.slot.value() == 59


def test_a_chosen_font_is_saved_and_its_gaps_reported(open_window, tmp_path):
    desk, panel = builder(open_window, encoding="ASCII", cell="8×8")
    (tmp_path / "a.bdf").write_bytes(BDF)
    desk.answer(tmp_path / "a.bdf", tmp_path / "out.hzk")
    panel.form.picker.browse.click()
    desk.settle()
    previewed(desk, panel)
    panel.save.click()
    desk.settle()
    assert (tmp_path / "out.hzk").read_bytes() == bytes(76 * 8) + BDF_L + bytes(29 * 8) + BDF_J + bytes(
        21 * 8
    )
    assert "left blank (92)" in panel.report.toPlainText()


def test_a_wrong_font_file_is_explained(open_window, tmp_path):
    desk, panel = builder(open_window)
    (tmp_path / "a.ttf").write_bytes(b"<b>no</b>")
    panel.form.picker.load(str(tmp_path / "a.ttf"))
    desk.settle()
    assert not previewed(desk, panel) and not panel.save.isEnabled()
    assert panel.report.toPlainText().startswith("a.ttf: This is not a TTF")


def test_cancelling_sends_nothing(open_window):
    desk, panel = builder(open_window, encoding="GBK")
    before = desk.sent()
    desk.answer(True)  # it takes two slots
    panel.download.click()
    assert panel.cancel.isVisible() and not panel.download.isEnabled()
    panel.cancel.click()
    desk.settle()
    assert desk.sent() == before and panel.download.isEnabled() and not desk.complaints


def test_it_asks_before_overwriting_the_touch_map(open_window):
    desk, panel = builder(open_window, encoding="ASCII")
    panel.slot.setValue(0x1E)
    desk.answer(False)
    panel.download.click()
    desk.settle()
    assert "touch file" in desk.asked[0] and desk.services.flash.get(FONT, 0x1E) is None


def test_the_size_steps_on_from_the_automatic_one_and_survives_a_model_change(open_window):
    desk, panel = builder(open_window, encoding="GBK", cell="16×16")
    desk.qtbot.keyClick(panel.form.font_size, Qt.Key.Key_Down)
    desk.choose_model("hmi:640x480")
    spec = desk.panel("font_builder").form.spec()
    assert (spec.layout.name, spec.height, spec.font_size) == ("gbk", 16, 15)
