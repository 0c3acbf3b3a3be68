import numpy as np
import pytest

from dwin_da.protocol.screen.flash import Flash
from support.terminals import emulator_for, serving

RED = {"stn3224": 0x30, "lr040": 0xE0}
CLEAR_RED = {"stn3224": b"\x1bC30\x7f93\r\n", "lr040": b"\x1b\x42\xe0"}


@pytest.fixture(params=RED)
def model(request):
    return request.param


def clear(desk, colour):
    desk.services.line.send([desk.services.family.commands["clear"](colour=colour)])
    desk.settle()


def press(desk, button, *answers):
    desk.answer(*answers)
    assert button.isEnabled()
    button.click()
    desk.settle()


def recorded(desk, *colours):
    panel = desk.panel("recordings")
    press(desk, panel.record_button)
    desk.panel("graphics")
    for colour in colours:
        clear(desk, colour)
    press(desk, desk.panel("recordings").record_button)
    clear(desk, 0)
    return panel


def is_red(desk):
    return (desk.emulator.image() == (255, 0, 0)).all()


def test_record_remove_save_open_and_play(open_window, model, tmp_path):
    desk = open_window(model)
    panel = recorded(desk, RED[model], 3)
    assert [panel.list.item(i).text() for i in range(2)] == [
        f"1. Clear screen: 0x{RED[model]:02X}",
        "2. Clear screen: 0x03",
    ]
    panel.list.setCurrentRow(1)
    press(desk, panel.remove_button)
    press(desk, panel.save_button, tmp_path / "1.bin")
    assert (tmp_path / "1.bin").read_bytes().startswith(CLEAR_RED[model])
    press(desk, panel.clear_button)
    press(desk, panel.open_button, tmp_path / "1.bin")
    press(desk, panel.record_button)
    press(desk, panel.play_button)
    assert is_red(desk) and panel.steps == [CLEAR_RED[model]] and not desk.complaints


def test_put_in_the_emulator_call_and_take_back(open_window, model):
    desk = open_window(model)
    panel = recorded(desk, RED[model])
    panel.number.set_value(5)
    assert not panel.load_button.isEnabled()
    press(desk, panel.put_button)
    press(desk, panel.clear_button, True)
    press(desk, panel.call_button)
    press(desk, panel.load_button)
    assert is_red(desk) and panel.steps == [CLEAR_RED[model]]
    recorded(desk, 3)
    press(desk, panel.put_button, False)
    press(desk, panel.call_button)
    assert is_red(desk) and "holds another recording" in desk.asked[-1]


def test_storing_is_offered_only_where_the_terminal_can(open_window):
    assert not open_window("stn3224").panel("recordings").store_button.isVisible()
    terminal = emulator_for("lr040", Flash())
    with serving(terminal) as server:
        desk = open_window("lr040", port=server.address)
        panel = recorded(desk, 0xE0)
        press(desk, panel.store_button)
        assert panel.progress.result.text().startswith("Sent for number 0")
        press(desk, panel.call_button)
        desk.close()
    assert (terminal.pixels() == 0xE0).all() and np.array_equal(terminal.pixels(), desk.emulator.pixels())


def test_an_unsaved_recording_asks_first(open_window, model):
    desk = open_window(model)
    panel = recorded(desk, 1)
    press(desk, panel.clear_button, None)
    press(desk, panel.open_button, None)
    desk.answer(None)
    assert not panel.can_close()
    assert len(desk.asked) == 3 and len(panel.steps) == 1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gbk"])
def test_hex_text_opens_and_a_wrong_file_loses_nothing(open_window, model, tmp_path, encoding):
    (tmp_path / "a.txt").write_text(f"{CLEAR_RED[model].hex(' ')}  # 清屏\n", encoding=encoding)
    (tmp_path / "b.bin").write_bytes(b"\x1b\x7a\x00")
    desk = open_window(model)
    panel = desk.panel("recordings")
    press(desk, panel.open_button, tmp_path / "a.txt")
    press(desk, panel.open_button, tmp_path / "b.bin")
    assert panel.steps == [CLEAR_RED[model]]
    assert desk.complaints[0].startswith("b.bin: Step 1 cannot be part of a recording")


def test_text_that_ends_in_a_number_opens_as_text(open_window, tmp_path):
    (tmp_path / "a.txt").write_bytes(b"Temperature 25")
    desk = open_window("lr040")
    panel = desk.panel("recordings")
    press(desk, panel.open_button, tmp_path / "a.txt")
    assert panel.steps == [b"Temperature 25"]


def test_a_command_and_its_long_data_are_one_step(open_window):
    desk = open_window("lr040")
    panel = desk.panel("recordings")
    bitmap = desk.services.family.commands["bitmap"](at=(0, 0), width=40, height=40, data=b"\x1b" * 1600)
    press(desk, panel.record_button)
    desk.services.line.send([bitmap])
    clear(desk, 0xE0)
    assert panel.steps == [bitmap.body, CLEAR_RED["lr040"]] and panel.list.count() == 2
