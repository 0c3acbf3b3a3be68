import numpy as np
import pytest

from support.monochrome import dots
from support.terminals import emulator_for, serving


def draw_point(desk, at):
    desk.services.line.send([desk.services.family.commands["point"](at=at)])
    desk.settle()


def test_scan_pick_and_renumber_through_a_port(open_window):
    terminal = emulator_for("dmb19264c", address=3)
    with serving(terminal) as server:
        desk = open_window("dmb19264c", server.address, panel="bus")
        desk.panel("bus").last.set_value(3)
        desk.panel("bus").scan_button.click()
        desk.settle()
        assert desk.panel("bus").addresses() == [3]
        desk.panel("bus").use_button.click()
        draw_point(desk, (1, 1))
        assert desk.sent()[-1] == bytes.fromhex("00 03 AA 51 01 01")
        desk.panel("bus").new_address.set_value(0x20)
        desk.panel("bus").set_button.click()
        desk.settle()
        draw_point(desk, (2, 2))
        assert desk.panel("bus").addresses() == [0x20]
        assert "0x0020" in desk.panel("bus").target.text()
    assert terminal.address == 0x20 and not desk.complaints
    assert dots(terminal) == dots(desk.emulator) == {(1, 1), (2, 2)}


def test_a_cancelled_scan_keeps_what_it_found(open_window):
    with serving(emulator_for("dmb19264c")) as server:
        desk = open_window("dmb19264c", server.address)
        panel = desk.panel("bus")
        panel.last.set_value(0xFFFF)
        panel.scan_button.click()
        desk.wait(panel.addresses)
        panel.progress.cancel.click()
        desk.settle()
    assert panel.addresses() == [1] and panel.scan_button.isEnabled()
    assert "Cancelled" in panel.progress.result.text()


@pytest.mark.parametrize("agreed", [False, True])
def test_a_broadcast_address_change_is_asked_about(open_window, agreed):
    desk = open_window("dmb19264c")
    desk.panel("bus").new_address.set_value(9)
    desk.answer(agreed)
    desk.panel("bus").set_button.click()
    desk.settle()
    assert (desk.services.family.options["address"], desk.emulator.address) == ((9, 9) if agreed else (0, 1))


@pytest.mark.parametrize(
    ("first", "words"), [("0x40", "above the last"), ("0", "from 1 to"), ("x", "a number")]
)
def test_a_bad_range_sends_nothing(open_window, first, words):
    desk = open_window("dmb19264c")
    panel, before = desk.panel("bus"), desk.sent()
    panel.first.set_text(first)
    panel.scan_button.click()
    desk.settle()
    assert words in panel.progress.result.text() and desk.sent() == before


def test_polling_lights_the_keys_and_stops_at_silence(open_window):
    terminal = emulator_for("dmb19264c", address=4)
    terminal.key(2, 1, True)
    with serving(terminal) as server:
        desk = open_window("dmb19264c", server.address, address=4)
        panel = desk.panel("bus")
        panel.polling.setChecked(True)
        desk.wait(lambda: panel.lamps.down == {(2, 1)})
        with server.lock:
            terminal.on_set_address(5)
        desk.wait(lambda: not panel.polling.isChecked())
    assert panel.lamps.down == set()
    assert ["No reply came from 0x0004" in text for text in desk.complaints] == [True]


def test_the_canvas_follows_the_consoles_address(open_window):
    desk = open_window("dmb19264c")
    for address in 7, 0, 2:
        desk.services.set_option("address", address)
        draw_point(desk, (address, 0))
    assert np.flatnonzero(desk.emulator.pixels()).tolist() == [0, 2, 7]
