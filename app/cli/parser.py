"""The commands and their options."""

import argparse
import re
import sys
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

from ...protocol.errors import DwinError
from ...protocol.i18n import tr
from .short_flags import expand_short_flags

FIT_MODES = ("fit", "fill", "stretch", "centre")
ENCODINGS = ("ascii", "gb2312", "gbk", "big5", "sjis", "hangul", "unicode", "font0")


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


def number(text: str) -> int:
    """Decimal, or hex after 0x."""
    return int(text, 16 if text.lower().startswith("0x") else 10)


def _pair(
    pattern: str, example: str, convert: Callable[[str], int] = int
) -> Callable[[str], tuple[int, int]]:
    def parse(text: str) -> tuple[int, int]:
        if not (match := re.fullmatch(pattern, text.strip(), re.IGNORECASE)):
            raise argparse.ArgumentTypeError(tr("write it as {example}", example=example))
        return convert(match[1]), convert(match[2])

    return parse


def _model(parser: argparse.ArgumentParser, **how: Any) -> None:
    parser.add_argument(
        "--model", metavar="M", help=tr("a catalogue number or a family; see “dwin-da models”"), **how
    )
    parser.add_argument(
        "--option",
        metavar="NAME=VALUE",
        action="append",
        help=tr("an option of the model, such as address=5 or crc=on"),
    )


def _port(parser: argparse.ArgumentParser, group: Any = None, **how: Any) -> None:
    text = tr("a device name, virtual, socket://HOST:PORT or rfc2217://HOST:PORT")
    if how.get("action") == "append":
        text += tr("; repeat it for several terminals at once")
    (group or parser).add_argument("--port", metavar="P", help=text, **how)
    parser.add_argument("--baud", metavar="B", type=int, help=tr("by default the model's own"))
    flow = tr("send only while the terminal's BUSY line allows")
    parser.add_argument("--flow", choices=("off", "dsr", "dsr-inverted"), help=flow)
    for line in "DTR", "RTS":
        level = tr("the level of {line}; some boards reset on it (default: on)", line=line)
        parser.add_argument(f"--{line.lower()}", choices=("on", "off"), help=level)


def _conversion(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--raw", action="store_true", help=tr("send plain pixel frames instead of a plan"))
    near = tr("let pixels outside flat areas be off by a shade, for a faster download")
    parser.add_argument("--near-lossless", action="store_true", help=near)
    changes = tr("trust the terminal to hold what --flash has, and send only what differs")
    parser.add_argument("--changes-only", action="store_true", help=changes)
    parser.add_argument(
        "--rotate", type=int, choices=(0, 90, 180, 270), default=0, help=tr("turn clockwise first")
    )
    parser.add_argument(
        "--fit",
        type=lambda text: text.lower().replace("center", "centre"),
        choices=FIT_MODES,
        help=tr("what to do with a picture of another size"),
    )
    parser.add_argument("--dither", action="store_true", help=tr("dither instead of dropping the low bits"))


def _flash(parser: argparse.ArgumentParser, with_project: bool = True) -> None:
    if with_project:
        text = tr("the project that the terminal holds: a DWIN_SET, its folder or a zip; it is only read")
        parser.add_argument("--project", metavar="PROJECT", help=text)
    parser.add_argument("--flash", metavar="DIR", help=tr("the folder that keeps what the terminal stores"))


def _command(
    commands: Any, name: str, handler: str, text: str, needs_model: bool = True
) -> argparse.ArgumentParser:
    parser = commands.add_parser(name, help=text, description=text)
    parser.set_defaults(handler=handler)
    if needs_model:
        _model(parser, required=True)
    return parser


def _traffic_commands(commands: Any) -> None:
    capture = tr("raw bytes, hex text or a saved log; - is standard input")
    send = _command(commands, "send", "traffic.send", tr("send bytes and print the replies as hex"))
    _port(send, required=True)
    send.add_argument("hex", metavar="HEX", nargs="*", help=tr("bytes in hex"))
    send.add_argument("--file", metavar="FILE", help=capture)

    explain = tr("explain traffic and point out mistakes")
    decode = _command(commands, "decode", "traffic.decode", explain, needs_model=False)
    _model(decode)
    form = decode.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help=tr("print one JSON object a frame"))
    form.add_argument(
        "--summary", action="store_true", help=tr("print remarks by kind, and commands by line time")
    )
    decode.add_argument("--baud", metavar="B", type=int, help=tr("by default the model's own"))
    _flash(decode)
    decode.add_argument("file", metavar="FILE", help=capture)

    render = _command(commands, "render", "traffic.render", tr("write the screen that traffic leaves"))
    _flash(render)
    render.add_argument("file", metavar="FILE", help=capture)
    render.add_argument("-o", "--output", metavar="OUT.png", required=True, help=tr("the file to write"))

    emulate = _command(commands, "emulate", "emulate.emulate", tr("be the terminal for your own firmware"))
    where = emulate.add_mutually_exclusive_group(required=True)
    where.add_argument("--pty", action="store_true", help=tr("on a pseudo-terminal (not on Windows)"))
    where.add_argument("--tcp", metavar="PORT", type=int, help=tr("on a TCP port; 0 picks a free one"))
    _port(emulate, where)
    emulate.add_argument(
        "--host", default="127.0.0.1", help=tr("the address to listen on (default: loopback)")
    )
    _flash(emulate)
    emulate.add_argument(
        "--load", metavar="DIR", help=tr("first copy this folder's numbered files into the flash")
    )
    emulate.add_argument("--headless", action="store_true", help=tr("open no window"))
    emulate.add_argument("--screenshot", metavar="OUT.png", help=tr("write the screen on exit"))
    emulate.add_argument("--log", metavar="FILE", help=tr("write the traffic as it passes"))
    emulate.add_argument(
        "--control", action="store_true", help=tr("take touches and screenshots by lines on standard input")
    )
    emulate.add_argument(
        "--forward", metavar="P", help=tr("pass everything to and from a real screen on this port")
    )
    for each in render, emulate:
        each.add_argument("--no-dim", action="store_true", help=tr("draw as if the backlight were full"))

    export = _command(commands, "export", "traffic.export", tr("turn traffic into C or Python code"))
    export.add_argument("file", metavar="FILE", help=capture)
    export.add_argument(
        "--as", dest="language", choices=("c", "python"), required=True, help=tr("the language")
    )
    export.add_argument("--name", default="draw_screen", help=tr("the function's name"))
    export.add_argument("-o", "--output", metavar="OUT", required=True, help=tr("the file to write"))


def _download_commands(commands: Any) -> None:
    picture = _command(commands, "picture", "downloads.picture", tr("download pictures"))
    target = picture.add_mutually_exclusive_group(required=True)
    target.add_argument("-o", "--output", metavar="STREAM.bin", help=tr("write the bytes to a file instead"))
    _port(picture, target, action="append")
    picture.add_argument(
        "--slot", metavar="N", type=number, help=tr("the first slot; by default each name's number")
    )
    _conversion(picture)
    picture.add_argument("files", metavar="FILE|DIR", nargs="+", help=tr("pictures, or a folder of them"))

    project = _command(
        commands, "project", "downloads.project", tr("download a folder of numbered pictures and fonts")
    )
    _port(project, action="append", required=True)
    _conversion(project)
    project.add_argument("folder", metavar="PROJECT", help=tr("the project's folder, or a zip of it"))

    font = commands.add_parser("font", help=tr("send or build a font file"))
    fonts = font.add_subparsers(required=True, metavar="send | build")
    send = _command(fonts, "send", "downloads.font_send", tr("send a font, touch or icon file"))
    _port(send, action="append", required=True)
    send.add_argument(
        "--slot", metavar="N", type=number, required=True, help=tr("the font slot, such as 36 or 0x24")
    )
    send.add_argument("file", metavar="FILE", help=tr("the file to send"))
    for each in picture, project, send:
        _flash(each, with_project=each is not project)
        each.add_argument("--yes", action="store_true", help=tr("do not ask before overwriting other files"))

    build = _command(fonts, "build", "font_build.build", tr("make a terminal font file"), needs_model=False)
    build.add_argument(
        "font", metavar="FONT", help=tr("a TTF, OTF, TTC, WOFF, BDF or PCF file, or “builtin”")
    )
    what = build.add_mutually_exclusive_group(required=True)
    what.add_argument(
        "--encoding", type=str.lower, choices=ENCODINGS, help=tr("which characters, in which order")
    )
    what.add_argument("--characters", metavar="TEXT", help=tr("or just these, to be shown by their number"))
    size = _pair(r"(\d{1,6})[x×*](\d{1,6})", "24x24")
    build.add_argument("--size", metavar="WxH", type=size, help=tr("the cell, in dots"))
    build.add_argument("-o", "--output", metavar="OUT", required=True, help=tr("the file to write"))
    _model(build)
    build.add_argument(
        "--face",
        metavar="N|NAME",
        type=lambda text: int(text) if re.fullmatch(r"\s*[-+]?\d{1,9}\s*", text) else text,
        default=0,
        help=tr("which face of a TTC file, or which weight of a variable font, such as Bold"),
    )
    codes = _pair(r"(?:0x|U\+)?([0-9a-f]+)-(?:0x|U\+)?([0-9a-f]+)", "0000-04FF", lambda text: int(text, 16))
    build.add_argument("--range", metavar="FIRST-LAST", type=codes, help=tr("the Unicode range, in hex"))
    build.add_argument(
        "--font-size", metavar="N", type=int, help=tr("in dots; by default glyphs fill the cell")
    )
    offset = _pair(r"(-?\d{1,6}),(-?\d{1,6})", "0,-1")
    build.add_argument("--offset", metavar="X,Y", type=offset, default=(0, 0), help=tr("move every glyph"))
    build.add_argument(
        "--threshold", metavar="N", type=int, default=128, help=tr("1 to 255; lower is bolder")
    )


def _card_commands(commands: Any) -> None:
    folder = tr("a DWIN_SET, the folder that holds it, or a zip")
    check = _command(commands, "check", "cards.check", tr("find what is wrong with an SD card's folder"))
    check.add_argument("folder", metavar="PROJECT", help=folder)

    pack = _command(commands, "pack", "cards.pack", tr("make a library of numbered pictures"))
    pack.add_argument("folder", metavar="DIR", help=tr("pictures, each named for its number"))
    ending = tr("the file to write; its ending, .icl or .ico, chooses the format")
    pack.add_argument("-o", "--output", metavar="LIBRARY", required=True, help=ending)

    unpack = _command(commands, "unpack", "cards.unpack", tr("take the pictures out of a library"))
    unpack.add_argument("library", metavar="LIBRARY", help=tr("an ICL or ICO file"))
    unpack.add_argument("-o", "--output", metavar="DIR", required=True, help=tr("the folder to write to"))

    variables = _command(commands, "variables", "cards.variables", tr("list a DGUS project's variables"))
    form = variables.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help=tr("print one JSON object a variable"))
    form.add_argument("--header", action="store_true", help=tr("print a C header"))
    variables.add_argument("folder", metavar="PROJECT", help=folder)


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
    _port(parser)
    _model(parser)
    commands = parser.add_subparsers(metavar="COMMAND")
    demo = _command(
        commands, "demo", "gui.demo", tr("download the demo pages to the emulator"), needs_model=False
    )
    _model(demo)
    demo.add_argument("-o", "--output", metavar="OUT.png", help=tr("write the screen and quit"))
    _command(commands, "ports", "listing.ports", tr("list the serial ports"), needs_model=False)
    _command(commands, "models", "listing.models", tr("list the terminals"), needs_model=False)
    _traffic_commands(commands)
    _download_commands(commands)
    _card_commands(commands)
    return parser
