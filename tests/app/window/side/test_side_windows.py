import socket
from urllib.parse import urlsplit

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import Qt

from dwin_da.widgets.messages.serve_dialog import ServeDialog
from support.dgus import small_project, write_card
from support.samples import SAMPLES, needs_samples

CAPTURE = """
AA 40 F8 00 00 1F CC 33 C3 3C
AA 5B 00 0A 00 14 00 1E 00 28 CC 33 C3 3C   # fill (10, 20) to (30, 40)
AA 5B 00 01 CC 33 C3 3C                     # too short, at byte 24
AA 52 CC 33 C3 3C
"""


def open_capture(desk, path):
    desk.window.open_capture(path)
    desk.settle()
    (window,) = desk.window.others
    desk.wait(lambda: not window.background.busy)
    return window


def test_stepping_shows_the_screen_as_of_the_row_and_what_it_touched(open_window, tmp_path):
    (tmp_path / "a.hex").write_text(CAPTURE, encoding="utf-8")
    desk = open_window()
    window = open_capture(desk, tmp_path / "a.hex")
    canvas = window.area.canvas_area.canvas

    def after(action):
        action.trigger()
        desk.wait(lambda: not window.background.busy)
        return window.row, canvas.snapshot.value_at((10, 20)), canvas.marked

    first, previous, following, last = window.steps
    assert "Frames: 4. Malformed: 1." in window.area.status.port.text()
    assert after(window.next_problem) == (2, 0xF800, None)
    assert window.details.text().startswith("Byte 24: ") and "Wrong length" in window.details.text()
    assert after(previous) == (1, 0xF800, (10, 20, 30, 40))
    window.area.log.resend.trigger()
    desk.settle()
    assert desk.sent()[1:] == [bytes.fromhex("AA 5B 00 0A 00 14 00 1E 00 28 CC 33 C3 3C")]
    assert after(first) == (0, 0x001F, None)
    assert after(following)[1] == 0xF800
    assert after(last) == (3, 0x001F, (0, 0, 479, 271))


@pytest.mark.parametrize("content", [b"", b"AA 52 CC 33 C3 3G", None])
def test_a_bad_capture_is_a_message_that_names_the_file(open_window, tmp_path, content):
    if content is not None:
        (tmp_path / "bad.hex").write_bytes(content)
    desk = open_window()
    desk.window.open_capture(tmp_path / "bad.hex")
    desk.settle()
    assert "bad.hex" in desk.complaints[0] and not desk.window.others and not desk.view.status.working


def serve(desk, folder):
    desk.window.choose_server()
    desk.settle()
    dialog = desk.qt_window.findChild(ServeDialog)
    dialog.ways["tcp"].click()
    dialog.folder.setText(str(folder))
    dialog.accept()
    desk.settle()
    (window,) = desk.window.others
    address = urlsplit(window.address.text())
    return window, socket.create_connection((address.hostname, address.port), 10)


def touch(desk, window, at):
    canvas_area = window.area.canvas_area
    position = canvas_area.canvas.position_of(at).toPoint()
    desk.qtbot.mouseClick(canvas_area.canvas.viewport(), Qt.MouseButton.LeftButton, pos=position)
    desk.wait(lambda: not canvas_area.source.inputs)


def load(desk, window, folder):
    desk.answer(folder)
    window.load.trigger()
    desk.wait(lambda: not window.background.busy)


def test_a_saved_log_turns_the_pages_that_the_mouse_turned(open_window, tmp_path):
    desk = open_window("dgus")
    desk.answer(write_card(tmp_path, small_project()))
    desk.services.project.choose()
    desk.settle()
    desk.wait(lambda: desk.view.canvas_area.canvas.snapshot.size == (64, 48))
    desk.click(50, 40)
    desk.wait(lambda: desk.emulator.page == 1)
    rows = desk.view.log.store.rows
    (tmp_path / "a.log").write_bytes(b"".join(rows.as_log(rows.count)))
    window = open_capture(desk, tmp_path / "a.log")
    assert window.area.canvas_area.source.emulator.page == 1
    window.steps[0].trigger()
    desk.wait(lambda: not window.background.busy)
    assert window.area.canvas_area.source.emulator.page == 0


def test_a_client_draws_on_the_served_emulator_and_gets_its_touches(open_window, tmp_path):
    Image.new("RGB", (64, 48), "red").save(tmp_path / "2.png")
    desk = open_window("hmi:64x48")
    window, client = serve(desk, tmp_path / "flash")
    with client:
        load(desk, window, tmp_path)
        client.sendall(bytes.fromhex("AA 70 02 CC 33 C3 3C"))
        desk.wait(lambda: (window.area.canvas_area.canvas.snapshot.pixels == 0xF800).all())
        touch(desk, window, (5, 6))
        assert client.recv(10).hex() == "aa7300050006cc33c33c"
        desk.wait(lambda: window.log.rows.count >= 5)
        rows = [window.log.rows[index] for index in range(window.log.rows.count)]
        assert [row.direction for row in rows if row.data][:3] == ["TX", "RX", "RX"]
        assert [row.event.split()[0] for row in rows if row.event] == ["PRESS", "RELEASE"]
        window.switch_pages.trigger()
        desk.wait(lambda: "no touch file" in window.area.notice.text)
        desk.close()
    assert window.is_closed and np.asarray(Image.open(tmp_path / "flash/pictures/2.png"))[0, 0, 0] == 255


@needs_samples
def test_the_kitchen_clock_switches_pages_as_its_touch_file_says(open_window):
    desk = open_window("hmi:480x272")
    window, client = serve(desk, "")
    with client:
        load(desk, window, SAMPLES / "kitchen-clock")
        window.page.setValue(1)
        window.switch_pages.trigger()
        desk.wait(lambda: not window.background.busy and window.server.end.link)
        touch(desk, window, (90, 250))
        assert client.recv(8).hex() == "aa788e00cc33c33c"
        emulator = window.server.emulator
        assert np.array_equal(emulator.pixels(), emulator.flash.picture(3))
