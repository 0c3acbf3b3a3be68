"""The options of `emulate`."""

from typing import Any

from ....protocol.i18n import tr
from .common import add_command, add_flash, add_port


def add_commands(commands: Any) -> None:
    emulate = add_command(commands, "emulate", "emulate.emulate", tr("be the terminal for your own firmware"))
    where = emulate.add_mutually_exclusive_group(required=True)
    where.add_argument("--pty", action="store_true", help=tr("on a pseudo-terminal (not on Windows)"))
    where.add_argument("--tcp", metavar="PORT", type=int, help=tr("on a TCP port; 0 picks a free one"))
    add_port(emulate, where)
    emulate.add_argument(
        "--host", default="127.0.0.1", help=tr("the address to listen on (default: loopback)")
    )
    add_flash(emulate)
    text = tr("reload the project when it is saved, keeping the page and the variables")
    emulate.add_argument("--watch", action="store_true", help=text)
    emulate.add_argument(
        "--load", metavar="DIR", help=tr("first copy this folder's numbered files into the flash")
    )
    emulate.add_argument("--headless", action="store_true", help=tr("open no window"))
    emulate.add_argument("--screenshot", metavar="OUT.png", help=tr("write the screen on exit"))
    emulate.add_argument("--log", metavar="FILE", help=tr("write the traffic as it passes"))
    emulate.add_argument(
        "--control", action="store_true", help=tr("take touches and questions by lines on standard input")
    )
    emulate.add_argument(
        "--forward", metavar="P", help=tr("pass everything to and from a real screen on this port")
    )
    emulate.add_argument("--no-dim", action="store_true", help=tr("draw as if the backlight were full"))
