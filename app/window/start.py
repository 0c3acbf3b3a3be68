"""Starting the windows. The frame is painted first; numpy, the family and the panels load after that."""

import gc
import signal
import sys
import threading
import time
from collections.abc import Callable, Generator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

from ...protocol.errors import DwinError
from ...widgets.theme import apply_theme, provide_chinese
from ..disk.settings import Settings
from ..host.termination import stop_signals
from ..language import choose_language
from .common.base_window import BaseWindow
from .common.faults import explain
from .common.qt_language import translate_qt

if TYPE_CHECKING:
    from ..links.base import Flow, Parity
    from ..serving.reloading import Reloader
    from ..serving.server import Server

MAIN_SIZE = 1366, 768
# The window waits this long for the GIL each time Qt calls into Python while another thread is busy.
SWITCH_INTERVAL = 0.00005
_COLLECT_EVERY = 100  # ms
_PAINT_WAIT = 0.5  # seconds; a window that starts minimised is never painted


def prepare_application(settings: Settings) -> None:
    if QApplication.instance() is None:
        QApplication(["dwin-da"])
    QApplication.setApplicationName("dwin-da")
    language = choose_language(settings.get("Window", "language", ""))
    if language != "en":
        provide_chinese()
        translate_qt(language)
    apply_theme(settings.get("Window", "theme", ""))


def _collect() -> None:
    """The oldest generation that Python would have collected by now."""
    due = [
        age
        for age, (count, limit) in enumerate(zip(gc.get_count(), gc.get_threshold(), strict=True))
        if count > limit
    ]
    if due:
        gc.collect(due[-1])


@contextmanager
def running(complain: Callable[[str], None]) -> Generator[None]:
    hook, interval = sys.excepthook, sys.getswitchinterval()
    sys.excepthook = lambda kind, error, trace: complain(str(explain(error)))
    sys.setswitchinterval(SWITCH_INTERVAL)
    # Once the first panel is up. A full collection would otherwise walk every module, stopping the window.
    QTimer.singleShot(0, gc.freeze)
    # Left to itself, the collector runs in any thread, and a widget freed outside the window's can hang Qt.
    gc.disable()
    collector = QTimer(interval=_COLLECT_EVERY)
    collector.timeout.connect(_collect)
    collector.start()
    try:
        yield
    finally:
        collector.stop()
        gc.enable()
        sys.excepthook = hook
        sys.setswitchinterval(interval)


def _run_until_closed(qt_window: BaseWindow, stop: threading.Event) -> None:
    loop = QEventLoop()
    qt_window.closed.connect(loop.quit)
    # The tick also lets Python run its signal handlers.
    timer = QTimer(loop, interval=100)
    timer.timeout.connect(lambda: stop.is_set() and qt_window.force_close())
    timer.start()
    if not qt_window.is_closed:
        loop.exec()
    timer.stop()


def show_first(settings: Settings) -> BaseWindow:
    prepare_application(settings)
    qt_window = BaseWindow(settings, "main", MAIN_SIZE)
    qt_window.show()
    deadline = time.perf_counter() + _PAINT_WAIT
    while not qt_window.painted and time.perf_counter() < deadline:
        QApplication.processEvents()
        time.sleep(0.001)
    return qt_window


def run_window(
    model: str | None = None,
    port: str | None = None,
    baud: int | None = None,
    options: Mapping[str, int] | None = None,
    demo: bool = False,
    screenshot: Path | None = None,
    flow: "Flow" = "off",
    dtr: bool = True,
    rts: bool = True,
    parity: "Parity | None" = None,
    stop_bits: int = 0,
    path: Path | None = None,
) -> int:
    """None stands for the remembered setting. A remembered real port is selected but not opened."""
    settings = Settings.load()
    qt_window = show_first(settings)

    from ...protocol.families.registry import DEFAULT_MODEL
    from ..links.base import VIRTUAL, PortSettings
    from ..links.ports import is_virtual
    from .main.choices import starting_family, starting_port
    from .main.main_window import MainWindow

    family = starting_family(settings, model or (DEFAULT_MODEL if demo else None), options)
    chosen = starting_port(
        settings,
        family,
        PortSettings(VIRTUAL if demo else port or "", baud, flow, dtr, rts, parity, stop_bits),
    )
    if qt_window.is_closed:
        return 0
    provide_chinese()
    window, stop = MainWindow(qt_window, settings, family, chosen, keep=not demo), threading.Event()
    in_main_thread = threading.current_thread() is threading.main_thread()
    numbers = stop_signals() if in_main_thread else ()
    handlers = {number: signal.signal(number, lambda *_: stop.set()) for number in numbers}
    try:
        with running(window.services.complain):
            if port or is_virtual(chosen.port):
                window.services.connection.open()
            showing = None
            if demo:
                from .main.demo import Demo

                showing = Demo(window, screenshot)
            elif path:
                window.opener.open_at_start(path)
            elif not (model or port) and settings.get("Window", "start_page", True):
                window.show_start_page()
            _run_until_closed(qt_window, stop)
    finally:
        qt_window.force_close()
        for number, handler in handlers.items():
            signal.signal(number, handler)
    if window.unsaved:
        raise DwinError(window.unsaved)
    if showing and showing.error and screenshot:
        raise showing.error
    return 0


def run_server_window(server: "Server", stop: threading.Event, reloader: "Reloader | None" = None) -> int:
    """Returns, with the server stopped, when the window is closed or `stop` is set."""
    from ..links.base import PortSettings
    from .main.main_window import MainWindow

    settings = Settings.load()
    qt_window = show_first(settings)
    if qt_window.is_closed:
        return 0
    provide_chinese()
    port = PortSettings(baud=server.emulator.baud or server.family.baud)
    window = MainWindow(qt_window, settings, server.family, port, keep=False)
    services = window.services
    if reloader:
        reloader.listeners.append(
            lambda text, is_good: services.own_work.post(
                services.tell if is_good else services.complain, text
            )
        )
    try:
        with running(services.complain):
            services.serve(server)
            if server.family.variables:
                window.view.stack.open("variables")
            _run_until_closed(qt_window, stop)
    finally:
        qt_window.force_close()
    return 0
