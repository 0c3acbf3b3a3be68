import random

import numpy as np
import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QColor, QFocusEvent, QTextDocumentFragment
from PySide6.QtWidgets import QApplication

from dwin_da.protocol.commands.actions import Gesture
from dwin_da.protocol.commands.fields import Blob, Choice, Colour, Int
from dwin_da.protocol.errors import InputError
from dwin_da.protocol.families.hmi.commands import COMMANDS
from dwin_da.protocol.families.registry import FAMILIES, open_family
from dwin_da.protocol.palette import RGB111, RGB332, RGB565
from dwin_da.widgets.common.images import to_qimage
from dwin_da.widgets.common.plain import plain_label, plain_tooltip
from dwin_da.widgets.forms.colour import ColourButton
from dwin_da.widgets.forms.form import Form
from dwin_da.widgets.forms.preview import BytesPreview
from support.random_messages import random_message

pytestmark = pytest.mark.usefixtures("qapp")


def form_of(name):
    return Form(COMMANDS[name].fields, colours=(0xFFFF, 0x001F))


def focus(widget):
    QApplication.sendEvent(widget, QFocusEvent(QEvent.Type.FocusIn))


@pytest.mark.parametrize("name", FAMILIES)
def test_every_command_has_a_form_that_gives_back_any_valid_values(name):
    family, rng = open_family(name), random.Random(1)
    for command in family.commands:
        form = Form(command.fields)
        for _ in range(2):
            message, _ = random_message(command, rng, family.encode)
            form.set_values(message.values)
            assert command(**form.values()).body == message.body, command.name
        other = Form(command.fields)
        other.take_over(form.entries())
        assert other.values() == form.values(), command.name


@pytest.mark.parametrize(
    ("typed", "value"),
    [("26", 26), ("0x1a", 26), ("1AH", 26), (" ２６ ", 26), ("010", 10), ("0xFFFFFFFF", 2**32 - 1)],
)
def test_numbers_are_decimal_or_hex_up_to_32_bits(typed, value):
    form = Form([Int("address", 4)])
    form.editors["address"].box.set_text(typed)
    assert form.values() == {"address": value}


@pytest.mark.parametrize("typed", ["128", "-1", "", "1A", "1.5"])
def test_a_bad_number_stays_as_typed_and_is_an_error(qtbot, typed):
    form = form_of("set_spacing")
    box = form.editors["rows"].box
    box.clear()
    qtbot.keyClicks(box, typed)
    qtbot.keyClick(box, Qt.Key.Key_Return)
    with pytest.raises(InputError, match="“rows” must be"):
        form.values()
    assert box.text() == typed


def test_arrows_step_within_the_range_and_move_the_slider(qtbot):
    form = form_of("backlight")
    level = form.editors["level"]
    for key in Qt.Key.Key_Up, Qt.Key.Key_Down:
        qtbot.keyClick(level.box, key)
    assert form.values() == {"level": 63} and level.slider.value() == 63
    level.slider.setValue(16)
    assert form.values() == {"level": 16}


def test_a_value_from_the_canvas_or_a_caller_is_never_clamped():
    form = Form([Int("x", high=191, axis="x"), Int("y", high=63, axis="y"), Choice("mode", {1: "a", 2: "b"})])
    form.drawn({"at": (10, 64)})
    with pytest.raises(InputError, match="0 to 63, not 64"):
        form.values()
    form.set_values({"y": 5, "mode": 3})
    with pytest.raises(InputError, match="not 3"):
        form.values()


def test_the_canvas_fills_the_coordinates_that_had_the_focus():
    form = form_of("cut_picture")
    assert form.gesture() is Gesture.RECT
    form.drawn({"rect": (1, 2, 3, 4)})
    focus(form.editors["at"].parts[1].box)
    assert form.gesture() is Gesture.POINT
    form.drawn({"at": (5, 6)})
    assert form.values() == {"picture": 0, "rect": (1, 2, 3, 4), "at": (5, 6)}


def test_rows_are_filled_added_edited_and_removed():
    form = form_of("move_left")
    rows = form.editors["areas"]
    form.drawn({"rect": (1, 2, 3, 4)})
    form.drawn({"rect": (5, 6, 7, 8)})
    rows.table.item(1, 4).setText("17")
    with pytest.raises(InputError, match="Row 2: “distance” must be from 1 to 16"):
        form.values()
    rows.table.item(1, 4).setText("0x10")
    assert form.values() == {"areas": ((1, 2, 3, 4, 1), (5, 6, 7, 8, 16))}
    rows.add.click()
    assert len(form.values()["areas"]) == 3
    for _ in range(3):
        rows.remove.click()
    with pytest.raises(InputError, match="at least 1"):
        form.values()


def test_colours_follow_the_swatches_until_chosen():
    form = Form([Colour("background", RGB565), Colour("ink", RGB565)], colours=(1, 2))
    assert form.values() == {"background": 2, "ink": 1}
    form.picked(0xF800)
    form.set_colours((3, 4))
    assert form.values() == {"background": 4, "ink": 0xF800}
    focus(form.editors["background"].button)
    form.picked(9)
    assert form.values() == {"background": 9, "ink": 0xF800}


def test_text_is_counted_in_bytes_and_a_missing_character_is_named():
    form = form_of("text")
    count = form.editors["text"].count
    form.set_values({"text": "北京\nA"})
    assert count.text() == "7 of 236 bytes" and form.values()["text"] == "北京\r\nA"
    form.set_values({"encoding": 5})
    assert count.text() == "10 of 236 bytes"
    form.set_values({"text": "京" * 119})
    assert count.text() == "238 of 236 bytes" and count.is_error
    form.set_values({"encoding": 1, "text": "镕"})
    with pytest.raises(InputError, match="GB2312 has no character “镕”"):
        form.values()


@pytest.mark.parametrize("size", [3, 100_000])
def test_bytes_come_from_a_file_until_hex_is_typed(size):
    data = random.Random(0).randbytes(size)
    form = Form([Blob("data")], files=lambda take: take("a.bin", data))
    editor = form.editors["data"]
    editor.load.click()
    assert form.values() == {"data": data} and editor.count.text() == f"{size} bytes"
    editor.box.setPlainText("0x01, 0xA0")
    assert form.values() == {"data": b"\x01\xa0"}


@pytest.mark.parametrize("palette", [RGB111, RGB332])
def test_a_small_palette_is_offered_whole(palette):
    button = ColourButton(palette, 0)
    dialog = button.choose()
    assert dialog.grid.count() == {"RGB111": 8, "RGB332": 256}[palette.name]
    dialog.grid.setCurrentRow(5)
    dialog.ok.click()
    assert (button.value, button.text()) == (5, "0x05")


def test_a_large_palette_takes_a_mixed_colour_or_a_typed_value(qtbot):
    button = ColourButton(RGB565, 0)
    dialog = button.choose()
    dialog.chooser.setCurrentColor(QColor(255, 128, 0))
    assert dialog.typed.text() == "0xFC00"
    dialog.typed.set_text("0x10000")
    assert not dialog.ok.isEnabled()
    dialog.typed.set_text("0x07E0")
    assert dialog.chooser.currentColor() == QColor(0, 255, 0)
    with qtbot.waitSignal(button.changed):
        dialog.ok.click()
    assert button.text() == "0x07E0"


def test_the_preview_shows_a_little_and_copies_all():
    preview = BytesPreview()
    assert preview.attempt(lambda: [b"\xaa\x52", bytes(5000)])
    assert preview.toPlainText().startswith("AA 52\n00") and preview.toPlainText().endswith(
        "5002 bytes in all"
    )
    preview.copy_hex()
    assert bytes.fromhex(QApplication.clipboard().text()) == b"\xaa\x52" + bytes(5000)
    assert not preview.attempt(lambda: COMMANDS["backlight"](level=65).body)
    assert "not 65" in preview.toPlainText() and preview.data == b""


def test_markup_stays_text():
    text = "<b>a</b> &amp; <img src=x>"
    assert plain_label(text).textFormat() == Qt.TextFormat.PlainText
    assert QTextDocumentFragment.fromHtml(plain_tooltip(text)).toPlainText() == text


def test_an_image_of_odd_width_keeps_its_pixels():
    rgb = np.arange(45, dtype=np.uint8).reshape(5, 3, 3).transpose(1, 0, 2)
    assert to_qimage(rgb).pixelColor(4, 2).getRgb() == (42, 43, 44, 255)


def test_bytes_of_no_stated_size_are_only_counted():
    form = Form([Int("length"), Blob("data", size=lambda values: values["length"])])
    count = form.editors["data"].count
    form.set_values({"length": 2, "data": b"abc"})
    assert (count.text(), count.is_error) == ("3 of 2 bytes", True)
    form.set_values({"length": 0})
    assert (count.text(), count.is_error) == ("3 bytes", False)
