"""The two entry points, each in a process of its own."""

import signal
import socket
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

from dwin_da.resources.demo import demo_pages


def python(code, **more):
    return subprocess.Popen(
        [sys.executable, "-c", code], stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8", **more
    )


def test_the_demo_writes_its_last_page_and_keeps_no_flash(tmp_path, private_home):
    code = (
        "from dwin_da.app.window.start import run_window; exit(run_window(demo=True, screenshot='out.png'))"
    )
    with python(code, cwd=tmp_path) as process:
        assert "Traceback" not in process.communicate()[1] and process.returncode == 0
    kept = np.array([0xF8, 0xFC, 0xF8], np.uint8)
    last = np.asarray(demo_pages()[-1][1])
    assert np.array_equal(np.asarray(Image.open(tmp_path / "out.png")) & kept, last & kept)
    assert not (private_home / "flash").exists()


def test_the_frame_is_painted_before_numpy_loads_and_a_bug_in_a_slot_is_a_message():
    code = """
import sys
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from dwin_da.app.window import start

def show_first(settings, show=start.show_first):
    qt_window = show(settings)
    print(qt_window.painted, "numpy" in sys.modules)
    QTimer.singleShot(0, lambda: 1 / 0)
    QTimer.singleShot(0, lambda: (print(qt_window.centralWidget().notice.text), qt_window.close()))
    return qt_window

start.show_first = show_first
exit(start.run_window())
"""
    with python(code) as process:
        output, errors = process.communicate()
    assert output.startswith("True False\nSomething unexpected went wrong (ZeroDivisionError")
    assert process.returncode == 0 and "Traceback" not in errors


@pytest.mark.skipif(sys.platform == "win32", reason="no SIGTERM to send")
def test_the_server_window_ends_when_told_to_stop():
    code = """
import signal, threading
from dwin_da.app.serving.server import Server
from dwin_da.app.window.start import run_server_window
from dwin_da.protocol.screen.flash import Flash
from dwin_da.protocol.families.registry import open_family
server, stop = Server(open_family("hmi").emulator(Flash()), tcp=("127.0.0.1", 0)), threading.Event()
signal.signal(signal.SIGTERM, lambda *_: stop.set())
print(server.address.rpartition(":")[2], flush=True)
exit(run_server_window(server, stop))
"""
    with python(code) as process:
        try:
            with socket.create_connection(("127.0.0.1", int(process.stdout.readline())), 30) as client:
                client.sendall(bytes.fromhex("AA 00 CC 33 C3 3C"))
                assert client.recv(100).startswith(b"\xaa\x00OK_V")
        finally:
            process.send_signal(signal.SIGTERM)
        assert "Traceback" not in process.communicate()[1] and process.returncode == 0
