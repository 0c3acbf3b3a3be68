"""Parity and stop bits from each side, the byte counters, and logging to a file."""

import socket

import pytest
import serial

from dwin_da.app.api import connect
from dwin_da.app.cli import main
from dwin_da.app.links.base import PortSettings
from dwin_da.app.links.ports import open_link
from dwin_da.protocol.errors import InputError
from dwin_da.protocol.families.registry import open_family


@pytest.fixture
def opened(monkeypatch):
    """The parity and stop bits that pyserial is asked for. Its loop:// stands in for an adapter."""
    asked, real = [], serial.serial_for_url

    def adapter(name, baud, **how):
        asked.append((how["parity"], how["stopbits"]))
        port = real("loop://", baud, **how)
        port.read = lambda count: b""
        return port

    monkeypatch.setattr(serial, "serial_for_url", adapter)
    return asked


ADAPTER = "rfc2217://adapter:1"


def test_the_api_and_the_command_line_set_the_port(opened):
    connect(ADAPTER, "hmi", parity="odd", stop_bits=2).close()
    connect(ADAPTER, "dmb32240a", parity=1).close()  # the model's option, as released
    connect(ADAPTER, "dmb32240a", parity="none").close()
    flags = ["--model", "hmi", "--port", ADAPTER, "--parity", "mark", "--stop-bits", "2"]
    assert main(["send", *flags, "AA 52 CC 33 C3 3C"]) == 0
    assert opened == [("O", 2), ("E", 1), ("N", 1), ("M", 2)]


@pytest.mark.parametrize(("wrong", "words"), [({"parity": "E"}, "none, even"), ({"stop_bits": 3}, "1 or 2")])
def test_a_wrong_setting_is_refused_on_any_port(wrong, words):
    with pytest.raises(InputError, match=words):
        connect(**wrong)


@pytest.mark.parametrize(
    ("model", "options", "parity", "stop_bits", "bits"),
    [("hmi", {}, "even", 2, 12), ("hmi", {}, None, 2, 11), ("dmb32240a", {"parity": 1}, "none", 1, 10)],
)
def test_waiting_counts_every_bit(model, options, parity, stop_bits, bits):
    family = open_family(model, options)
    with socket.create_server(("127.0.0.1", 0)) as bridge:
        port = f"socket://127.0.0.1:{bridge.getsockname()[1]}"
        link = open_link(PortSettings(port, 9600, parity=parity, stop_bits=stop_bits), family)
        link.close()
    assert link.wire_time(family, 9600) == pytest.approx(bits)


def test_an_open_port_follows_the_menu_which_is_remembered(open_window, opened):
    desk = open_window("lr040", ADAPTER)
    desk.view.console.parities["even"].trigger()
    desk.settle()
    desk.view.console.stop_bits[2].trigger()
    desk.settle()
    assert opened == [("N", 1), ("E", 1), ("E", 2)] and " 8E2 " in desk.view.status.port.text()
    assert desk.services.line.wire_time(38400) == pytest.approx(12)
    desk.close()
    assert " 8E2 " in open_window("lr040", None).view.status.port.text()


def test_the_counters_count_both_ways_until_clicked(open_window):
    desk = open_window()
    counters = desk.view.traffic.counters
    desk.wait(lambda: counters.text() == f"TX 6   RX {len(desk.received()[0])}")
    desk.press(counters)
    desk.services.line.send([desk.services.family.commands["clear"]()])
    desk.wait(lambda: counters.text() == "TX 6   RX 0")


def test_rows_are_in_the_file_at_once_and_only_while_it_is_on(open_window, tmp_path):
    desk, path = open_window(), tmp_path / "live.log"

    def clear_the_screen():
        desk.services.line.send([desk.services.family.commands["clear"]()])
        desk.settle()
        return path.read_text(encoding="utf-8").count("AA 52 CC 33 C3 3C")

    desk.answer(tmp_path / "missing" / "live.log", path)
    desk.keys("Ctrl+Shift+L")
    assert "live.log" in desk.complaints.pop() and not desk.view.traffic.record.isChecked()
    desk.keys("Ctrl+Shift+L")
    assert clear_the_screen() == 1
    desk.keys("Ctrl+L")
    desk.window.set_language("zh_CN")
    assert clear_the_screen() == 2 and desk.view.traffic.record.isChecked()
    desk.view.traffic.record.trigger()
    assert clear_the_screen() == 2 and not desk.complaints
