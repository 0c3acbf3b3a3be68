"""`emulate`."""

import sys
import threading
from argparse import Namespace
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

from ...protocol.analysis.guess import guess, suggestion
from ...protocol.analysis.summary import Summary
from ...protocol.commands.table import Frame
from ...protocol.errors import InputError
from ...protocol.families.base.family import Family
from ...protocol.formats.chunks import Chunk, Direction
from ...protocol.formats.pictures import encode_png
from ...protocol.i18n import tr
from ...protocol.screen.emulator import Emulator
from ..disk.changes import FolderWatch
from ..disk.files import write_file
from ..disk.log_file import LogFile
from ..qtcheck import check_qt, has_display
from ..serving.forwarder import Forwarder
from ..serving.reloading import Reloader
from ..serving.server import Server
from .arguments import family_of, port_settings, terminal_of
from .control import Controller
from .output import stop_on_signal, warn
from .parser import UsageError

_FRAMES_TO_GUESS = 20


def emulate(arguments: Namespace) -> int:
    chosen = family_of(arguments)
    if arguments.watch and arguments.project is None:
        raise UsageError(tr("--watch needs a project to watch; name it with --project."))
    windowed = not arguments.headless and has_display()
    if windowed:
        check_qt()
    if arguments.screenshot and not Path(arguments.screenshot).absolute().parent.is_dir():  # now, not on exit
        problem = tr("The folder for {path} does not exist; create it or choose another.")
        raise InputError(problem.format(path=arguments.screenshot))
    own_files = filter(None, (arguments.log, arguments.flash, arguments.screenshot))
    watch = FolderWatch(arguments.project, own_files) if arguments.watch else None
    family, flash = terminal_of(arguments, family=chosen)
    emulator = family.emulator(flash)
    emulator.dims = not arguments.no_dim
    with stop_on_signal() as stop, ExitStack() as stack:
        server = _server(arguments, emulator)
        stack.callback(server.close)
        log = (
            stack.enter_context(closing(LogFile(arguments.log, warn, server.now))) if arguments.log else None
        )
        problems = None if windowed else _Problems(family)
        controller = Controller(server) if arguments.control else None

        def heard(direction: Direction, frame: Frame) -> None:
            for each in filter(None, (log, problems, controller)):
                each.add(direction, frame)

        server.listener = heard
        reloader = watch and Reloader(server, chosen, arguments.project, watch)
        if reloader:
            reloader.listeners.append(_tell_reload)
            threading.Thread(target=reloader.follow, args=(stop,), name="watch", daemon=True).start()
        print(server.address, flush=True)
        if controller:
            threading.Thread(target=controller.take_orders, args=(stop,), name="control", daemon=True).start()
        if windowed:
            from ..window.start import run_server_window

            run_server_window(server, stop, reloader)
        else:
            if not arguments.headless:
                warn(tr("There is no display, so the emulator runs without a window."))
            server.serve(stop)
        if arguments.screenshot:
            write_file(arguments.screenshot, encode_png(emulator.image()))
    return int(server.unsaved or bool(log and log.failed))


def _tell_reload(text: str, is_good: bool) -> None:
    for line in text.splitlines():
        warn(line)


def _server(arguments: Namespace, emulator: Emulator) -> Server:
    where: dict[str, Any] = {
        "pty": arguments.pty,
        "tcp": None if arguments.tcp is None else (arguments.host, arguments.tcp),
        "port": None if arguments.port is None else port_settings(arguments, arguments.port),
        "notify": warn,
    }
    if arguments.forward is None:
        return Server(emulator, **where)
    if arguments.forward == arguments.port:
        raise UsageError(tr("--port and --forward must name different ports."))
    sys.setswitchinterval(0.0002)  # or passing bytes would wait 5 ms for the drawing, at each step
    return Forwarder(emulator, port_settings(arguments, arguments.forward), **where)


class _Problems:
    """Tells each kind when it first occurs."""

    def __init__(self, family: Family) -> None:
        self.family, self.summary = family, Summary()
        self.start: list[Chunk] = []

    def add(self, direction: Direction, frame: Frame) -> None:
        if self.summary.add(direction, frame):
            warn(tr("byte {offset}: {words}", offset=frame.offset, words=frame.words()))
        if direction == "TX" and len(self.start) < _FRAMES_TO_GUESS:
            self.start.append(Chunk(frame.raw))
            if len(self.start) == _FRAMES_TO_GUESS and (better := guess(self.start, self.family)):
                warn(suggestion(better))
