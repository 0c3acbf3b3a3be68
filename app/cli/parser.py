"""The commands and their options."""

import argparse
import sys
from collections.abc import Sequence
from typing import NoReturn

from ...protocol.errors import DwinError
from ...protocol.i18n import tr
from .options import cards, diff, downloads, emulate, traffic
from .options.common import add_command, add_model, add_port
from .short_flags import expand_short_flags


class UsageError(DwinError):
    """The command line itself is wrong."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(tr("{problem}; see “{command} --help”.", problem=message, command=self.prog))


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        print("dwin-da", version("dwin-da"))
        parser.exit()


def parse(argv: Sequence[str] | None) -> argparse.Namespace:
    words = list(sys.argv[1:] if argv is None else argv)
    arguments = build_parser().parse_args(expand_short_flags(words))
    # argparse would let a command's defaults silently replace options given before its name.
    if arguments.handler != "gui.window" and words[0].startswith("-"):
        raise UsageError(tr("Put the options after the command's name."))
    return arguments


def build_parser() -> argparse.ArgumentParser:
    summary = tr("Assistant and emulator for serial LCD terminals. With no command it opens the window.")
    parser = _Parser(prog="dwin-da", description=summary)
    parser.set_defaults(handler="gui.window")
    parser.add_argument("--version", action=_Version, nargs=0, help=tr("print the version"))
    add_port(parser)
    add_model(parser)
    commands = parser.add_subparsers(metavar="COMMAND")
    demo = add_command(
        commands, "demo", "gui.demo", tr("download the demo pages to the emulator"), needs_model=False
    )
    add_model(demo)
    demo.add_argument("-o", "--output", metavar="OUT.png", help=tr("write the screen and quit"))
    add_command(commands, "ports", "listing.ports", tr("list the serial ports"), needs_model=False)
    find = tr("find what is on a port, or why nothing answers; only handshakes and reads are sent")
    probe = add_command(commands, "probe", "listing.probe", find, needs_model=False)
    add_port(probe, required=True)
    add_model(probe)
    add_command(commands, "models", "listing.models", tr("list the terminals"), needs_model=False)
    for group in traffic, emulate, downloads, cards, diff:
        group.add_commands(commands)
    return parser
