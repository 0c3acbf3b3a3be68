"""The commands and their options."""

import argparse
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from ...protocol.errors import DwinError
from ...protocol.i18n import tr
from ..disk.files import shown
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


def _window_with_path(words: list[str]) -> argparse.Namespace | None:
    """`dwin-da [OPTIONS] PATH`. A word that is neither there nor written as a path is a mistyped command."""
    parser, arguments = _Parser(add_help=False), None
    _add_window_options(parser)
    parser.add_argument("path")
    with suppress(UsageError):
        arguments = parser.parse_args(words)
    if arguments is None or not arguments.path or arguments.path in _command_names():
        return None
    if os.path.exists(name := arguments.path):
        arguments.path = Path(name)
        return arguments
    if set(name) & set("./\\"):
        raise UsageError(tr("There is no file or folder {path}; check the name.", path=shown(name)))
    return None


def _command_names() -> list[str]:
    (commands,) = (each for each in build_parser()._actions if each.nargs == argparse.PARSER)
    return list(commands.choices or ())


def _add_window_options(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(handler="gui.window", path=None)
    add_port(parser)
    add_model(parser)


def parse(argv: Sequence[str] | None) -> argparse.Namespace:
    words = list(sys.argv[1:] if argv is None else argv)
    if not words:  # the usual start of the window need not wait for every command's options
        _add_window_options(parser := _Parser())
        return parser.parse_args(words)
    try:
        arguments = build_parser().parse_args(expand_short_flags(words))
    except UsageError:
        if with_path := _window_with_path(expand_short_flags(words)):
            return with_path
        raise
    # argparse would let a command's defaults silently replace options given before its name.
    if arguments.handler != "gui.window" and words[0].startswith("-"):
        raise UsageError(tr("Put the options after the command's name."))
    return arguments


def build_parser() -> argparse.ArgumentParser:
    summary = tr("Assistant and emulator for serial LCD terminals. With no command it opens the window.")
    opening = tr("“dwin-da PATH” opens a project folder, a zip, a card image or a log in the window.")
    parser = _Parser(prog="dwin-da", description=f"{summary} {opening}")
    parser.add_argument("--version", action=_Version, nargs=0, help=tr("print the version"))
    _add_window_options(parser)
    commands = parser.add_subparsers(metavar="COMMAND")
    demo = add_command(
        commands,
        "demo",
        "gui.demo",
        tr("show a demo on the emulator; no screen is needed"),
        needs_model=False,
    )
    add_model(demo)
    demo.add_argument("-o", "--output", metavar="OUT.png", help=tr("save a screenshot and quit"))
    add_command(commands, "ports", "listing.ports", tr("list the serial ports"), needs_model=False)
    find = tr("find the screen's model and baud rate, or why it does not answer; nothing is changed")
    probe = add_command(commands, "probe", "listing.probe", find, needs_model=False)
    add_port(probe, required=True)
    add_model(probe)
    add_command(
        commands, "models", "listing.models", tr("list the models that --model takes"), needs_model=False
    )
    for group in traffic, emulate, downloads, cards, diff:
        group.add_commands(commands)
    return parser
