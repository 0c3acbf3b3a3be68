import os
import socket
import threading
from contextlib import contextmanager

import pytest
from PySide6.QtCore import Qt

from dwin_da.app.disk.settings import Settings
from dwin_da.app.links.base import PortSettings
from dwin_da.app.links.ports import open_link
from dwin_da.app.window.services import worker
from dwin_da.protocol.families.registry import FAMILIES
from dwin_da.protocol.steps import Idle, Progress
from dwin_da.widgets.console.lamp import State
from support.terminals import emulator_for, needs_pty, serving

HANDSHAKE = bytes.fromhex("AA 00 CC 33 C3 3C")


@contextmanager
def silent_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield f"socket://127.0.0.1:{listener.getsockname()[1]}"


def type_port(desk, name):
    edit = desk.view.console.port.edit
    edit.selectAll()
    desk.qtbot.keyClicks(edit, name)
    desk.qtbot.keyClick(edit, Qt.Key.Key_Return)
    desk.settle()


def endless():
    while True:
        yield Progress(1, 4, "<b>x</b>")
        yield Idle()


def test_opening_sends_the_handshake_alone_and_says_so_in_words(open_window):
    desk = open_window()
    assert desk.sent() == [HANDSHAKE]
    assert (desk.view.console.lamp.state, desk.view.console.words.text()) == (State.CONNECTED, "Connected")
    assert desk.view.status.port.text() == "virtual  ·  115200 8N1  ·  Connected"


def test_a_silent_terminal_leaves_the_port_open_with_a_hint(open_window):
    with silent_port() as address:
        desk = open_window(port=address)
        assert desk.connection.state is State.SILENT and desk.services.line.port == address
        assert "baud rate" in desk.view.notice.text
        assert [button.text() for button in desk.view.notice.buttons] == ["Find the baud rate"]
        desk.close()


def test_a_typed_address_is_opened_by_return(open_window):
    desk = open_window()
    with serving(emulator_for("hmi"), pty=False) as server:
        type_port(desk, server.address)
        assert (desk.services.line.port, desk.connection.state) == (server.address, State.CONNECTED)
        desk.view.console.open_button.click()
        desk.settle()
        assert desk.services.line.port == "" and desk.view.console.open_button.text() == "Open"


def test_a_missing_port_gives_a_message_and_virtual_still_works(open_window, tmp_path):
    desk = open_window()
    type_port(desk, str(tmp_path / "ttyUSB9"))
    assert len(desk.complaints) == 1 and "ttyUSB9" in desk.complaints[0]
    assert desk.connection.state is State.CLOSED
    desk.services.line.send([desk.services.family.commands["handshake"]()])
    desk.settle()
    assert desk.complaints[1].startswith("No port is open")
    type_port(desk, "virtual")
    assert desk.connection.state is State.CONNECTED


@needs_pty
def test_a_port_in_use_is_named(open_window):
    with serving(emulator_for("hmi")) as server:
        holder = open_link(PortSettings(server.address), server.family)
        desk = open_window(port=server.address)
        holder.close()
    assert "in use" in desk.view.notice.text and desk.services.line.port == ""


@needs_pty
def test_a_replugged_adapter_is_opened_again(open_window, tmp_path, monkeypatch):
    monkeypatch.setattr(worker, "RETRY_EVERY", 0.05)
    name = tmp_path / "adapter"
    with serving(emulator_for("hmi")) as server:
        name.symlink_to(server.address)
        desk = open_window(port=str(name))
        name.unlink()
    desk.wait(lambda: desk.connection.state is State.LOST)
    assert "has gone" in desk.complaints[0] and desk.services.line.port == ""
    with serving(emulator_for("hmi")) as server:
        name.symlink_to(server.address)
        desk.wait(lambda: desk.connection.state is State.CONNECTED)
        assert "is back" in desk.told[-1]
        desk.close()


def test_another_family_is_offered_and_gets_nothing_but_the_handshake(open_window):
    heard = []
    with serving(emulator_for("t5uic1"), pty=False, listener=lambda way, frame: heard.append(way)) as server:
        desk = open_window(port=None)
        desk.services.set_colours(0xF800, 0)
        type_port(desk, server.address)
        assert desk.sent() == [HANDSHAKE] and desk.connection.state is State.SILENT
        (offer,) = desk.view.notice.buttons
        offer.click()
        desk.settle()
        assert (desk.services.family.model.family, desk.connection.state) == ("t5uic1", State.CONNECTED)
        assert desk.sent() == [HANDSHAKE, HANDSHAKE] and heard.count("TX") == 2
        desk.close()


def test_a_swatch_sends_the_palette_now_or_once_the_port_is_open(open_window):
    desk = open_window()
    desk.view.console.swatches[0].set_value(0xF800)
    desk.settle()
    assert desk.sent()[-1] == bytes.fromhex("AA 40 F8 00 00 1F CC 33 C3 3C")
    desk.view.console.open_button.click()
    desk.view.console.swatches[1].set_value(0x07E0)
    desk.view.console.open_button.click()
    desk.settle()
    assert desk.sent()[2:] == [HANDSHAKE, bytes.fromhex("AA 40 F8 00 07 E0 CC 33 C3 3C")]


def test_the_console_shows_a_baud_rate_that_the_link_followed(open_window):
    desk = open_window()
    desk.services.line.send([desk.services.family.commands["configure"](panel_id=0, baud_code=3, flags=0)])
    desk.settle()
    assert (desk.services.line.baud, desk.view.console.baud.value) == (9600, "9600")


@needs_pty
def test_the_baud_rate_is_found(open_window):
    import select
    import termios

    near, far = os.openpty()
    emulator, stop = emulator_for("hmi"), threading.Event()

    def answer_at_921600():
        while not stop.is_set():
            if select.select([near], [], [], 0.01)[0]:
                data = os.read(near, 100)
                if termios.tcgetattr(far)[5] == getattr(termios, "B921600", 921600):
                    emulator.feed(data)
                    os.write(near, b"".join(emulator.take_output()))

    terminal = threading.Thread(target=answer_at_921600)
    terminal.start()
    try:
        desk = open_window(port=os.ttyname(far))
        desk.view.notice.buttons[0].click()
        desk.settle()
        assert (desk.view.console.baud.value, desk.connection.state) == ("921600", State.CONNECTED)
        desk.close()
    finally:
        stop.set()
        terminal.join()
        os.close(near)
        os.close(far)


def test_an_option_changes_the_frames(open_window):
    desk = open_window("ta")
    desk.view.console.forms[0].set_values({"crc": 1})
    desk.wait(lambda: desk.services.family.options["crc"])
    desk.settle()
    assert len(desk.sent()[-1]) == len(HANDSHAKE) + 2 and desk.connection.state is State.CONNECTED
    desk.services.set_option("crc", 0)
    assert desk.view.console.options() == {"crc": 0}


def test_a_users_resolution_is_used_listed_and_kept(open_window):
    desk = open_window()
    desk.answer("5x5", "480 × 480")
    for _ in range(2):
        desk.view.console.add_size.trigger()
    desk.settle()
    assert len(desk.complaints) == 1 and desk.view.canvas.snapshot.size == (480, 480)
    assert Settings.load().resolutions() == [(480, 480)]
    desk.choose_model("hmi:640x480")
    desk.view.console.model.fill()
    assert desk.view.console.model.findData("hmi:480x480") > 0


def test_a_transfer_is_not_cut_short_without_asking(open_window):
    desk = open_window()
    desk.services.line.run(endless(), "Job")
    desk.wait(lambda: desk.view.status.working)
    assert (desk.view.status.job.text(), desk.view.status.progress.value()) == ("Job: <b>x</b>", 250)
    desk.answer(False, True)
    desk.view.console.model.chosen.emit("ta")
    assert desk.services.family.model.family == "hmi" and desk.services.line.busy
    desk.choose_model("ta")
    assert desk.services.family.model.family == "ta" and not desk.view.status.working


@pytest.mark.parametrize("name", FAMILIES)
def test_choosing_a_model_reshapes_the_window(open_window, name):
    desk = open_window("dmb19264c" if name == "hmi" else "hmi:320x240")
    for entry in desk.view.stack.entries:  # the panels being replaced must not trip over the new family
        desk.panel(entry.module)
    desk.choose_model(name)
    family = desk.services.family
    assert desk.view.canvas.snapshot.size == family.size and desk.view.canvas.snapshot.tint == family.tint
    assert len(desk.view.console.swatches) == (2 if family.colours else 0)
    assert desk.view.console.options() == family.options
    assert desk.connection.state in (State.CONNECTED, State.UNCHECKED) and not desk.complaints


@pytest.mark.parametrize(
    ("model", "option"),
    [("ta", "crc"), ("t5uic1", "crc"), ("dmb19264c", "address"), ("dmb32240a", "timeout_ms")],
)
def test_the_same_emulator_answers_after_an_option_changes(open_window, model, option):
    desk = open_window(model)
    emulator, first = desk.emulator, desk.services.family.options[option]
    for value in first + 1, first:
        desk.services.set_option(option, value)
        desk.settle()
        assert desk.emulator is emulator and desk.connection.state is State.CONNECTED
    assert len(desk.received()) == 3


def test_a_model_number_is_typed_in(open_window):
    desk = open_window()
    desk.answer("DMT80480T070_15WT", "dmg48270c043_03wtc")
    for _ in range(2):
        desk.view.console.model.chosen.emit("")
    desk.settle()
    assert len(desk.complaints) == 1 and "not the protocol" in str(desk.complaints[0])
    assert desk.services.family.model.family == "dgus"
    assert desk.view.console.model.currentText() == "DMG48270C043_03WTC  480×272"
