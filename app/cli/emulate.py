"""`emulate`."""

from argparse import Namespace
from pathlib import Path

from ...protocol.errors import InputError
from ...protocol.formats.pictures import encode_png
from ...protocol.i18n import tr
from ..disk.files import write_file
from ..qtcheck import check_qt, has_display
from ..server import Server
from .arguments import family_of, port_settings, terminal_of
from .output import stop_on_signal, warn


def emulate(arguments: Namespace) -> int:
    family = family_of(arguments)
    windowed = not arguments.headless and has_display()
    if windowed:
        check_qt()
    if arguments.screenshot and not Path(arguments.screenshot).absolute().parent.is_dir():  # now, not on exit
        problem = tr("The folder for {path} does not exist; create it or choose another.")
        raise InputError(problem.format(path=arguments.screenshot))
    family, flash = terminal_of(arguments, family=family)
    with stop_on_signal() as stop:
        server = Server(
            family.emulator(flash),
            pty=arguments.pty,
            tcp=None if arguments.tcp is None else (arguments.host, arguments.tcp),
            port=None if arguments.port is None else port_settings(arguments, arguments.port),
            notify=warn,
        )
        print(server.address, flush=True)
        if windowed:
            from ..window.start import run_server_window

            run_server_window(server, stop)
        else:
            if not arguments.headless:
                warn(tr("There is no display, so the emulator runs without a window."))
            server.serve(stop)
        if arguments.screenshot:
            write_file(arguments.screenshot, encode_png(server.emulator.image()))
        flash.sync()
    return 0
