"""The options of `picture`, `project` and `font send`."""

import argparse
from typing import Any

from ....protocol.i18n import tr
from .common import add_command, add_flash, add_port, number
from .font_build import add_font_build

FIT_MODES = ("fit", "fill", "stretch", "centre")


def _conversion(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--raw", action="store_true", help=tr("send plain pixel frames instead of a plan"))
    near = tr("let pixels outside flat areas be off by a shade, for a faster download")
    parser.add_argument("--near-lossless", action="store_true", help=near)
    changes = tr("send only what differs: a T5L is asked, and other terminals are trusted to match --flash")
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


def add_commands(commands: Any) -> None:
    picture = add_command(commands, "picture", "downloads.picture", tr("download pictures"))
    target = picture.add_mutually_exclusive_group(required=True)
    target.add_argument("-o", "--output", metavar="STREAM.bin", help=tr("write the bytes to a file instead"))
    add_port(picture, target, action="append")
    picture.add_argument(
        "--slot", metavar="N", type=number, help=tr("the first slot; by default each name's number")
    )
    _conversion(picture)
    picture.add_argument("files", metavar="FILE|DIR", nargs="+", help=tr("pictures, or a folder of them"))

    project = add_command(
        commands, "project", "downloads.project", tr("download a folder of numbered pictures and fonts")
    )
    add_port(project, action="append", required=True)
    _conversion(project)
    project.add_argument("folder", metavar="PROJECT", help=tr("the project's folder, or a zip of it"))

    font = commands.add_parser("font", help=tr("send or build a font file"))
    fonts = font.add_subparsers(required=True, metavar="send | build")
    send = add_command(fonts, "send", "downloads.font_send", tr("send a font, touch or icon file"))
    add_port(send, action="append", required=True)
    send.add_argument(
        "--slot", metavar="N", type=number, required=True, help=tr("the font slot, such as 36 or 0x24")
    )
    send.add_argument("file", metavar="FILE", help=tr("the file to send"))
    for each in picture, project, send:
        add_flash(each, with_project=each is not project)
        each.add_argument("--yes", action="store_true", help=tr("do not ask before overwriting other files"))
        each.add_argument("--force", action="store_true", help=tr("go ahead in spite of a refusal"))
        boost = tr("raise a T5L's baud rate for the download, to 460800 for example")
        each.add_argument("--boost", metavar="BAUD", type=number, help=boost)

    add_font_build(fonts)
