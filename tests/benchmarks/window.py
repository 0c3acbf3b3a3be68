"""How live the window stays.

Run: python tests/benchmarks/window.py [start|download|flood|plot|log] [PICTURES]

Each part runs in a process of its own, on the display there is, or off screen if there is none.
A stall is the longest gap between the ticks of a 2 ms timer, shown beside the same figure at rest.
On a busy machine other programs lengthen it, so the most processor time that all our threads together used
within one gap is given too, and the time that the host of a virtual machine took from it.
"""

import os
import random
import socket
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

BAUD = 921600
FLOOD_TIME = 5
ROWS = 1_000_000
STARTS = 7

EMPTY_WINDOW = """
import os, time
from PySide6.QtWidgets import QApplication, QMainWindow
class Empty(QMainWindow):
    def paintEvent(self, event):
        print(time.process_time(), flush=True); print(time.process_time(), flush=True); os._exit(0)
application = QApplication([]); window = Empty(); window.resize(1366, 768); window.show(); application.exec()
"""
# The real command, with a line printed at the frame's first paint and at the first after the panel is up.
OUR_WINDOW = """
import os, sys, time
from dwin_da.app.cli import gui, main
def paint(self, event):
    if not self.painted:
        self.painted = True; print(time.process_time(), flush=True)
    elif hasattr(self.centralWidget(), "stack") and self.centralWidget().stack.current:
        print(time.process_time(), flush=True); os._exit(0)
def check_qt(check=gui.check_qt):  # so that Qt is loaded when the real command loads it
    check()
    from dwin_da.app.window.common.base_window import BaseWindow
    BaseWindow.paintEvent = paint
gui.check_qt = check_qt
sys.argv = ["dwin-da"]; main()
"""


def time_to_lines(code):
    """For each of its two lines, the time waited and the processor time."""
    began = time.perf_counter()
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE) as process:
        lines = [(process.stdout.readline(), time.perf_counter() - began) for _ in range(2)]
    assert all(line for line, _ in lines), "the window did not come up"
    return [(waited, float(line)) for line, waited in lines]


def start():
    runs = [(time_to_lines(EMPTY_WINDOW)[0], *time_to_lines(OUR_WINDOW)) for _ in range(STARTS)]
    for index, name in enumerate(("time waited", "processor time")):
        empty, painted, ready = (
            statistics.median(times[index] for times in stage) for stage in zip(*runs, strict=True)
        )
        print(f"start, {name}: empty window {empty * 1000:.0f} ms")
        print(f"  first paint {painted * 1000:.0f} ms, {painted / empty:.1f} times that")
        print(f"  all areas and the first panel {ready * 1000:.0f} ms, {ready / empty:.1f} times that")


def stolen():
    """Seconds that the host has kept a virtual machine's cores from running, where Linux tells."""
    path = Path("/proc/stat")
    return int(path.read_text(encoding="ascii").split()[8]) / 100 if path.exists() else 0.0


def stall(until, each_tick=lambda: None):
    """Run the event loop until this is true. Returns the figures as text."""
    from PySide6.QtCore import QEventLoop, Qt, QTimer

    stolen_before = stolen()
    loop, ticks = QEventLoop(), [(time.perf_counter(), time.process_time())]

    def tick():
        ticks.append((time.perf_counter(), time.process_time()))
        loop.quit() if until() else each_tick()

    timer = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(tick)
    timer.start()
    loop.exec()
    timer.stop()
    gap, used = (max(b - a for a, b in pairwise(times)) * 1000 for times in zip(*ticks, strict=True))
    seconds = f"{ticks[-1][0] - ticks[0][0]:.1f} s with {stolen() - stolen_before:.1f} s stolen"
    return f"{gap:.0f} ms (processor {used:.0f} ms), over {seconds}"


def after(seconds):
    deadline = time.monotonic() + seconds
    return lambda: time.monotonic() > deadline


@contextmanager
def main_window(model, port="virtual"):
    from dwin_da.app.disk.settings import Settings
    from dwin_da.app.links.base import PortSettings
    from dwin_da.app.window.main.main_window import MainWindow
    from dwin_da.app.window.start import running, show_first
    from dwin_da.protocol.families.registry import open_family

    settings = Settings.load()
    window = MainWindow(show_first(settings), settings, open_family(model), PortSettings(port, BAUD))
    with running(print):
        window.services.connection.open()
        stall(after(1))
        print(f"  at rest: {stall(after(2))}")
        yield window
    window.qt_window.force_close()


def download(folder=None):
    import numpy as np

    from dwin_da.app.disk.files import read_picture
    from dwin_da.app.disk.loading import picture_files
    from dwin_da.protocol.families.base.pictures import Page
    from dwin_da.protocol.jobs.download import DownloadSet
    from dwin_da.protocol.palette import RGB565
    from dwin_da.resources.demo import demo_pages

    if folder:
        pictures = [read_picture(path) for path in picture_files([folder])]
    else:
        pictures = [np.asarray(image) for _, image in demo_pages((800, 480))]
    pages = [Page(RGB565.from_rgb(rgb), slot, str(slot)) for slot, rgb in enumerate(pictures)]
    height, width = pages[0].pixels.shape
    print(f"download of {len(pages)} pictures of {width}x{height} to virtual, longest stall")
    with main_window(f"hmi:{width}x{height}") as window:
        for name, raw in ("planned", False), ("raw", True):
            results = []
            window.services.downloads.start(
                window.services.downloads.prepare(DownloadSet(pages, ()), raw), results.extend
            )
            print(f"  {name}: {stall(results.__len__)}")
            assert not results[0].error


def paced(connection, data):
    """Send these bytes over and over at the line's rate."""
    began = time.monotonic()
    for sent in range(0, FLOOD_TIME * BAUD // 10, len(data)):
        time.sleep(max(began + sent * 10 / BAUD - time.monotonic(), 0))
        connection.sendall(data)


def pour(port, text):
    with socket.create_connection(("127.0.0.1", int(port))) as connection:
        paced(connection, bytes.fromhex(text) * 8)
        connection.shutdown(socket.SHUT_WR)
        while connection.recv(65536):  # a DGUS screen answers each write
            pass


def flood():
    from dwin_da.app.serving.server import Server
    from dwin_da.protocol.screen.flash import Flash

    drawing = (
        "AA 40 F8 00 00 1F CC 33 C3 3C  AA 5B 00 10 00 10 00 60 00 40 CC 33 C3 3C"
        "AA 54 00 20 00 50 32 35 2E 30 B6 C8 CC 33 C3 3C  AA 56 00 00 00 00 00 C8 00 64 CC 33 C3 3C"
    )
    print(f"flood at {BAUD} baud for {FLOOD_TIME} s, longest stall")
    with main_window("hmi:800x480") as window:
        server = Server(window.services.family.emulator(Flash()), tcp=("127.0.0.1", 0))
        window.services.serve(server)
        stall(after(0.5))
        with part("pour", server.address.rpartition(":")[2], drawing) as client:
            figures = stall(lambda: client.poll() is not None)
        print(f"  drawing on a served emulator: {figures}; {window.log.rows.count} frames")
        window.services.connection.close()
        window.log.clear()

        with socket.create_server(("127.0.0.1", 0)) as listener:
            port = listener.getsockname()[1]
            connection = window.services.connection
            connection.configure(replace(connection.settings, port=f"socket://127.0.0.1:{port}"))
            connection.open()
            with listener.accept()[0] as terminal:
                touches = bytes.fromhex("AA 73 00 10 00 20 CC 33 C3 3C") * 92
                pouring = threading.Thread(target=paced, args=(terminal, touches))
                pouring.start()
                figures = stall(lambda: not pouring.is_alive())
                connection.close()
        print(f"  touches into the main window: {figures}; {window.log.rows.count} frames")


def plot():
    from dwin_da.app.serving.server import Server
    from dwin_da.protocol.families.base.variables import Variable

    writes = "".join(f"5AA5 07 82 1000 {value:04X} {-value % 50:04X}" for value in range(0, 400, 40))
    print(f"variable writes at {BAUD} baud for {FLOOD_TIME} s into a served demo project, longest stall")
    with main_window("dgus") as window:
        services = window.services
        flash = services.family.flash_from(services.family.demo_card())
        services.serve(
            server := Server(services.family.for_flash(flash).emulator(flash), tcp=("127.0.0.1", 0))
        )
        window.view.stack.open("variables")
        panel = window.view.stack.current
        for addresses in (), (0x1000, 0x1001):
            began = time.perf_counter()
            for address in addresses:
                (panel.plot or panel._make_plot()).add(Variable(address))
            loading = time.perf_counter() - began
            stall(after(0.5))
            window.log.clear()
            with part("pour", server.address.rpartition(":")[2], writes) as client:
                figures = stall(lambda: client.poll() is not None)
            print(f"  {len(addresses)} plotted: {figures}; {window.log.rows.count} frames")
        print(f"  opening the plot: {loading * 1000:.0f} ms")


def peak_megabytes():
    if sys.platform == "win32":
        return float("nan")
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1 << (20 if sys.platform == "darwin" else 10)
    )


def log():
    from dwin_da.app.disk.files import write_file
    from dwin_da.protocol.commands.table import Frame

    print(f"log of {ROWS} rows, each 255 random bytes; longest stall")
    with main_window("hmi") as window:
        view, services, chance = window.view.log, window.services, random.Random(0)
        view.clear()

        def fill(report):
            for number in range(ROWS):
                window.log.add("TX", Frame(chance.randbytes(255), notes=(f"Row number {number}.",)))

        def show(name, until, each_tick=lambda: None):
            print(f"  {name}: {stall(until, each_tick)}")

        services.background.start(fill)
        show("filling", lambda: view.model.rowCount() == ROWS)
        bar = view.table.verticalScrollBar()
        show("scrolling at random", after(3), lambda: bar.setValue(chance.randrange(bar.maximum())))
        view.table.selectAll()
        show("the same, all selected", after(1), lambda: bar.setValue(chance.randrange(bar.maximum())))
        for text in "number 99999", "AA 52 CC":
            view.search.setText(text)
            show(f"filter “{text}”", lambda: not view.model.behind)
        path = Path(os.environ["DWIN_DA_HOME"], "saved.log")
        services.background.start(lambda report: write_file(path, window.log.rows.as_log(ROWS)))
        show("saving", lambda: services.idle)
        with path.open("rb") as file:
            print(
                f"  rows saved: {sum(1 for _ in file)}; peak memory of the process {peak_megabytes():.0f} MB"
            )


def warm_up():
    """Write the byte code, which an installed program has."""
    from dwin_da.protocol.families.registry import FAMILIES, open_family

    for name in FAMILIES:
        open_family(name)
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    time_to_lines(OUR_WINDOW)


def part(*arguments):
    return subprocess.Popen([sys.executable, __file__, "--part", *arguments])


def main(arguments):
    from dwin_da.app.qtcheck import has_display

    if not has_display():
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    with tempfile.TemporaryDirectory() as os.environ["PYTHONPYCACHEPREFIX"]:
        for words in (
            ["warm_up"],
            *([arguments] if arguments else [["start"], ["download"], ["flood"], ["plot"], ["log"]]),
        ):
            with tempfile.TemporaryDirectory() as os.environ["DWIN_DA_HOME"]:
                part(*words).wait()


if __name__ == "__main__":
    if sys.argv[1:2] == ["--part"]:
        parts = {each.__name__: each for each in (warm_up, start, download, flood, plot, pour, log)}
        parts[sys.argv[2]](*sys.argv[3:])
    else:
        main(sys.argv[1:])
