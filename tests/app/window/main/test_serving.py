"""Serving as a role of the main window."""

import socket

import numpy as np
import pytest
from PIL import Image

from dwin_da.app.links.base import PortSettings
from dwin_da.app.serving.forwarder import Forwarder
from dwin_da.protocol.jobs.greeting import Answer, greet
from dwin_da.protocol.screen.flash import Flash
from support.dgus import write_card
from support.editing import card_files
from support.samples import SAMPLES, needs_samples
from support.serving import client_of, serve, write_word

OK = bytes.fromhex("5AA5 03 82 4F4B")


def touch(desk, at):
    desk.click(*at)
    desk.wait(lambda: not desk.view.canvas_area.source.inputs)


def load(desk, folder):
    desk.answer(folder)
    desk.view.serving_bar.load.trigger()
    desk.settle()


def test_a_client_draws_on_the_canvas_and_gets_its_touches(open_window, tmp_path):
    Image.new("RGB", (64, 48), "red").save(tmp_path / "2.png")
    desk = open_window("hmi:64x48")
    desk.keys("Ctrl+L")
    with serve(desk, tmp_path / "flash") as client:
        assert not desk.window.others and not desk.view.console.isVisible()
        load(desk, tmp_path)
        client.sendall(bytes.fromhex("AA 70 02 CC 33 C3 3C"))
        desk.wait(lambda: (desk.view.canvas.snapshot.pixels == 0xF800).all())
        touch(desk, (5, 6))
        assert client.recv(10).hex() == "aa7300050006cc33c33c"
        desk.wait(lambda: len(desk.rows()) >= 5)
        assert [row.direction for row in desk.rows() if row.data][:3] == ["TX", "RX", "RX"]
        assert [row.event.split()[0] for row in desk.rows() if row.event] == ["PRESS", "RELEASE"]
        desk.view.serving_bar.switch_pages.trigger()
        desk.wait(lambda: "no touch file" in desk.view.notice.text)
        desk.close()
    assert np.asarray(Image.open(tmp_path / "flash/pictures/2.png"))[0, 0, 0] == 255


@needs_samples
def test_the_kitchen_clock_switches_pages_as_its_touch_file_says(open_window):
    desk = open_window("hmi:480x272")
    with serve(desk) as client:
        load(desk, SAMPLES / "kitchen-clock")
        desk.view.serving_bar.page.setValue(1)
        desk.view.serving_bar.switch_pages.trigger()
        desk.settle()
        touch(desk, (90, 250))
        assert client.recv(8).hex() == "aa788e00cc33c33c"
        assert np.array_equal(desk.emulator.pixels(), desk.emulator.flash.picture(3))


def test_the_panel_and_the_firmware_share_the_variables_but_not_their_frames(open_window, tmp_path):
    desk = open_window("dgus")
    desk.services.projects.open(write_card(tmp_path / "oven", card_files()))
    desk.settle()
    with serve(desk) as client:
        panel = desk.panel("variables")
        panel.refresh()
        panel.select(0x1000)
        client.sendall(write_word(0x1000, 321))
        assert client.recv(6) == OK
        desk.wait(lambda: panel.editor.text.text() == "32.1")
        panel.editor.text.setText("7.5")
        desk.press(panel.editor.write_button)
        assert "not by the firmware" in desk.rows()[-1].words
        client.sendall(bytes.fromhex("5AA5 04 83 1000 01"))
        assert client.recv(20) == bytes.fromhex("5AA5 06 83 1000 01 004B")  # no OK for the panel's write
        client.sendall(write_word(0x1000, 8)[:5])
        desk.connection.served.server.catch_up()
        desk.services.projects.open(write_card(tmp_path / "other", card_files("0001 0002")))
        desk.settle()
        assert desk.connection.served.server.emulator.running_project.controls_on(0)[0].at == (1, 2)
        client.sendall(write_word(0x1000, 8)[5:])
        assert client.recv(6) == OK
    assert not desk.complaints


@pytest.mark.parametrize("model", ["hmi:64x48", "dmb32240a", "dmb19264c", "t5uic1", "dgus1"])
def test_a_panel_gets_the_answers_to_its_own_questions(open_window, model):
    desk, replies = open_window(model), []
    with serve(desk) as client:
        desk.services.line.run(greet(desk.services.family), "", replies.append)
        desk.settle()
        client.setblocking(False)
        with pytest.raises(BlockingIOError):
            client.recv(1)
    assert replies[0].answer is Answer.FITS


def test_serving_lasts_through_a_new_language_and_ends_by_button_or_with_the_model(open_window):
    desk = open_window("hmi:64x48")
    own = desk.emulator
    with serve(desk) as first, serve(desk) as second:
        assert first.recv(1) == b""
        desk.window.set_language("zh_CN")
        desk.press(desk.view.serving_bar.stop)
        assert second.recv(1) == b""
    assert desk.view.console.isVisible() and desk.connection.port == "virtual"
    assert desk.emulator.flash is own.flash
    with serve(desk) as client:
        desk.choose_model("dgus")
        assert client.recv(1) == b"" and not desk.view.serving_bar and not desk.complaints


def test_the_chosen_port_is_remembered_though_the_window_closes_while_serving(open_window):
    desk = open_window("hmi:64x48", None)
    desk.connection.configure(PortSettings("COM77", 9600))
    serve(desk).close()
    desk.close()
    assert open_window("hmi:64x48", None).connection.settings.port == "COM77"


def test_between_firmware_and_a_real_screen_the_window_only_watches(open_window):
    desk = open_window("dgus")
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = PortSettings(f"socket://127.0.0.1:{listener.getsockname()[1]}")
        desk.services.serve(Forwarder(desk.services.family.emulator(Flash()), port, tcp=("127.0.0.1", 0)))
        with listener.accept()[0] as screen, client_of(desk) as client:
            client.sendall(write_word(0x1000, 5))
            assert screen.recv(8) == write_word(0x1000, 5)
            desk.wait(lambda: desk.emulator.memory(0x1000, 1) == b"\0\5")
            desk.services.line.send([desk.services.family.variables.show_page(1)])
            desk.settle()
            assert "only watches" in desk.complaints[0] and not desk.view.canvas_area.source.answers
            screen.setblocking(False)
            with pytest.raises(BlockingIOError):
                screen.recv(1)
