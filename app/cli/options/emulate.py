"""The options of `emulate`."""

from typing import Any

from ....protocol.i18n import tr
from .common import add_command, add_flash, add_port


def add_commands(commands: Any) -> None:
    emulate = add_command(
        commands,
        "emulate",
        "emulate.emulate",
        tr("emulate the screen, so that your firmware can connect to it"),
    )
    where = emulate.add_mutually_exclusive_group(required=True)
    where.add_argument("--pty", action="store_true", help=tr("listen on a pseudo-terminal (not on Windows)"))
    where.add_argument(
        "--tcp", metavar="PORT", type=int, help=tr("listen on this TCP port; 0 picks a free one")
    )
    add_port(emulate, where)
    emulate.add_argument(
        "--host", default="127.0.0.1", help=tr("the address to listen on (default: this computer only)")
    )
    add_flash(emulate)
    text = tr("reload the project when it is saved, keeping the page and the variables")
    emulate.add_argument("--watch", action="store_true", help=text)
    emulate.add_argument(
        "--load", metavar="DIR", help=tr("first copy this folder's numbered files into the flash")
    )
    emulate.add_argument("--headless", action="store_true", help=tr("open no window"))
    emulate.add_argument("--screenshot", metavar="OUT.png", help=tr("save a screenshot on exit"))
    emulate.add_argument("--log", metavar="FILE", help=tr("log every frame to this file"))
    emulate.add_argument(
        "--control",
        action="store_true",
        help=tr("read commands such as “tap X Y” and “texts” from standard input"),
    )
    emulate.add_argument(
        "--forward", metavar="P", help=tr("pass everything to and from a real screen on this port")
    )
    emulate.add_argument("--no-dim", action="store_true", help=tr("draw as if the backlight were full"))
