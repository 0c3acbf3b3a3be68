"""Options that several commands take."""

import argparse
import re
from collections.abc import Callable
from typing import Any

from ....protocol.i18n import tr


def number(text: str) -> int:
    """Decimal, or hex after 0x."""
    return int(text, 16 if text.lower().startswith("0x") else 10)


def pair(pattern: str, example: str, convert: Callable[[str], int] = int) -> Callable[[str], tuple[int, int]]:
    def parse(text: str) -> tuple[int, int]:
        if not (match := re.fullmatch(pattern, text.strip(), re.IGNORECASE)):
            raise argparse.ArgumentTypeError(tr("write it as {example}", example=example))
        return convert(match[1]), convert(match[2])

    return parse


def add_model(parser: argparse.ArgumentParser, **how: Any) -> None:
    parser.add_argument(
        "--model",
        metavar="M",
        help=tr("the screen's model number, or a family such as dgus; see “dwin-da models”"),
        **how,
    )
    parser.add_argument(
        "--option",
        metavar="NAME=VALUE",
        action="append",
        help=tr("an option of the model, such as address=5 or crc=on"),
    )


def add_port(parser: argparse.ArgumentParser, group: Any = None, **how: Any) -> None:
    text = tr("a port such as COM3, virtual (the emulator), socket://HOST:PORT or rfc2217://HOST:PORT")
    if how.get("action") == "append":
        text += tr("; repeat it for several terminals at once")
    (group or parser).add_argument("--port", metavar="P", help=text, **how)
    parser.add_argument(
        "--baud", metavar="B", type=int, help=tr("the baud rate (default: the model's factory rate)")
    )
    parities = "none", "even", "odd", "mark", "space"
    parser.add_argument("--parity", choices=parities, help=tr("the parity (default: the model's own)"))
    parser.add_argument(
        "--stop-bits", type=int, choices=(1, 2), help=tr("the number of stop bits (default: 1)")
    )
    flow = tr("wait while the terminal is busy; wire its BUSY pin to DSR")
    parser.add_argument("--flow", choices=("off", "dsr", "dsr-inverted"), help=flow)
    for line in "DTR", "RTS":
        level = tr("the level of {line}; some boards reset on it (default: on)", line=line)
        parser.add_argument(f"--{line.lower()}", choices=("on", "off"), help=level)


def add_flash(parser: argparse.ArgumentParser, with_project: bool = True) -> None:
    if with_project:
        text = tr("the project on the screen: a DWIN_SET, source folder, zip or card image; it is only read")
        parser.add_argument("--project", metavar="PROJECT", help=text)
    parser.add_argument(
        "--flash", metavar="DIR", help=tr("a folder that keeps a copy of the terminal's flash between runs")
    )


def add_command(
    commands: Any, name: str, handler: str, text: str, needs_model: bool = True
) -> argparse.ArgumentParser:
    parser = commands.add_parser(name, help=text, description=text)
    parser.set_defaults(handler=handler)
    if needs_model:
        add_model(parser, required=True)
    return parser
