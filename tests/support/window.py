"""The real main window for tests. Every test has the fixture:

def test_something(open_window):
    desk = open_window("hmi:480x272")          # on `virtual`; or port=server.address; None: closed
    panel = desk.panel("text")
    desk.answer(path, True)                    # for the next file dialog, then the next confirmation
    desk.click(10, 20)
    desk.settle()
    assert desk.sent()[-1] == ... and not desk.complaints
"""

import time
from collections import deque
from pathlib import Path

import pytest
from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from dwin_da.app.disk.settings import Settings
from dwin_da.app.links.base import VIRTUAL, PortSettings
from dwin_da.app.window.common.base_window import BaseWindow
from dwin_da.app.window.main.choices import starting_family, starting_port
from dwin_da.app.window.main.main_window import MainWindow
from dwin_da.widgets.messages.dialogs import Dialogs
from dwin_da.widgets.theme import apply_theme, provide_chinese


class Answers:
    """Stands in for the user in every dialog. One that comes with no answer waiting fails the test."""

    def __init__(self, monkeypatch):
        self.waiting, self.asked = deque(), []
        for name, shape in {
            "confirm": bool,
            "choose": lambda answer: answer,
            "inform": lambda answer: None,
            "ask_text": lambda answer: answer,
            "choose_files": lambda answer: [
                *map(Path, answer if isinstance(answer, list) else filter(None, [answer]))
            ],
            "choose_folder": lambda answer: answer and Path(answer),
            "choose_target": lambda answer: answer and Path(answer),
        }.items():
            monkeypatch.setattr(
                Dialogs, name, lambda _, text, *more, shape=shape, **named: shape(self._next(text))
            )

    def _next(self, text):
        self.asked.append(text)
        assert self.waiting, f"unexpected dialog: {text}"
        return self.waiting.popleft()


class Desk:
    """`told`, `complaints` and `asked` collect the texts that the user was shown."""

    def __init__(self, qtbot, answers, model, port, baud, options):
        self.qtbot, self._answers, self.asked = qtbot, answers, answers.asked
        self.settings = settings = Settings.load()
        provide_chinese()
        apply_theme(settings.get("Window", "theme", ""))
        family = starting_family(settings, model, options)
        self.qt_window = BaseWindow(settings, "main", (1366, 728))
        self.qt_window.resize(1366, 728)
        chosen = starting_port(settings, family, PortSettings(port or "", baud, stop_bits=0))
        self.window = MainWindow(self.qt_window, settings, family, chosen)
        self.services, self.connection = self.window.services, self.window.services.connection
        self.told, self.complaints = [], []
        self.services.told.connect(self.told.append)
        self.services.complained.connect(self.complaints.append)
        self.qt_window.show()
        if port:
            self.connection.open()

    @property
    def view(self):
        """It has `console`, `canvas_area`, `canvas`, `log`, `frame`, `notice` and `status`."""
        return self.window.view

    @property
    def emulator(self):
        """The mirror, which on `virtual` is the terminal."""
        return self.connection.mirror

    def panel(self, module):
        self.view.stack.open(module)
        assert self.view.stack.name == module, f"this family has no {module} panel"
        return self.view.stack.current

    def choose_model(self, name):
        self.view.console.model.chosen.emit(name)
        self.settle()

    def answer(self, *answers):
        """In order: a path or paths for a file dialog (None cancels), True or False for a question."""
        self._answers.waiting.extend(answers)

    def wait(self, condition, seconds=30):
        deadline = time.monotonic() + seconds
        while True:
            QApplication.processEvents()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            if condition():
                return
            assert time.monotonic() < deadline, "the wait ran out"
            time.sleep(0.002)

    def settle(self, seconds=30):
        """Wait until no job or background task is left, and the canvas and the log show the result."""
        for _ in range(2):  # a callback may have left a zero timer
            self.wait(lambda: self.services.idle, seconds)
        self.view.canvas_area.refresh()
        self.view.log.refresh()

    def rows(self):
        rows = self.window.log.rows
        return [rows[index] for index in range(rows.count)]

    def sent(self):
        """The bytes of each frame sent so far, the handshake on opening included."""
        return [row.data for row in self.rows() if row.direction == "TX"]

    def received(self):
        return [row.data for row in self.rows() if row.direction == "RX"]

    def _mouse(self, act, at, button=Qt.MouseButton.LeftButton):
        canvas = self.view.canvas
        if canvas.zoom < 1:
            canvas.set_zoom(1)
        position = canvas.position_of(at)
        act(canvas.viewport(), button, pos=QPoint(int(position.x()), int(position.y())))

    def click(self, x, y, right=False):
        """On the canvas, at the terminal's coordinates."""
        self._mouse(
            self.qtbot.mouseClick, (x, y), Qt.MouseButton.RightButton if right else Qt.MouseButton.LeftButton
        )

    def double_click(self, x, y):
        self._mouse(self.qtbot.mouseDClick, (x, y))

    def press(self, widget):
        self.qtbot.mouseClick(widget, Qt.MouseButton.LeftButton)
        self.settle()

    def _keyboard(self):
        """The window that keys go to, so that they take the way of real ones, shortcuts included."""
        self.settle()
        window = QApplication.activeModalWidget() or self.qt_window
        window.activateWindow()
        self.wait(window.isActiveWindow)
        return window.windowHandle()

    def keys(self, *names):
        for name in names:
            QTest.keySequence(self._keyboard(), QKeySequence(name))
        self.settle()

    def type(self, text):
        for char in text:
            QTest.keyClick(self._keyboard(), char)
        self.settle()

    def drag(self, start, end):
        self._mouse(self.qtbot.mousePress, start)
        self._mouse(self.qtbot.mouseRelease, end)

    def close(self):
        """Without asking. The settings and the flash are saved, so another window finds them."""
        self.qt_window.force_close()


@pytest.fixture
def open_window(qtbot, monkeypatch):
    answers, desks = Answers(monkeypatch), []

    def opener(model="hmi:480x272", port=VIRTUAL, baud=None, panel="", **options):
        desks.append(desk := Desk(qtbot, answers, model, port, baud, options))
        if panel:
            desk.panel(panel)
        desk.settle()
        return desk

    yield opener
    for desk in desks:
        desk.close()
        desk.qt_window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
