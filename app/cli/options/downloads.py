"""The options of `picture`, `project` and `font send`."""

import argparse
from typing import Any

from ....protocol.i18n import tr
from .common import add_command, add_flash, add_port, number
from .font_build import add_font_build

FIT_MODES = ("fit", "fill", "stretch", "centre")


def _conversion(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--raw",
        action="store_true",
        help=tr("send every pixel to an HMI terminal, without the faster fills and copies"),
    )
    near = tr("download faster to an HMI terminal, but let colours be slightly off")
    parser.add_argument("--near-lossless", action="store_true", help=near)
    changes = tr("send only what has changed; every terminal but a T5L needs --flash for this")
    parser.add_argument("--changes-only", action="store_true", help=changes)
    parser.add_argument(
        "--rotate",
        type=int,
        choices=(0, 90, 180, 270),
        default=0,
        help=tr("rotate each picture clockwise by this angle"),
    )
    parser.add_argument(
        "--fit",
        type=lambda text: text.lower().replace("center", "centre"),
        choices=FIT_MODES,
        help=tr("how to resize a picture that does not have the screen's size"),
    )
    parser.add_argument(
        "--dither", action="store_true", help=tr("mix dots to imitate colours that the screen lacks")
    )


def add_commands(commands: Any) -> None:
    picture = add_command(
        commands, "picture", "downloads.picture", tr("download pictures over the serial port")
    )
    target = picture.add_mutually_exclusive_group(required=True)
    target.add_argument(
        "-o", "--output", metavar="STREAM.bin", help=tr("write the bytes to a file instead of a port")
    )
    add_port(picture, target, action="append")
    picture.add_argument(
        "--slot",
        metavar="N",
        type=number,
        help=tr("the first slot or DGUS page (default: the number that starts each file's name)"),
    )
    _conversion(picture)
    picture.add_argument("files", metavar="FILE|DIR", nargs="+", help=tr("pictures, or a folder of them"))

    project = add_command(
        commands, "project", "downloads.project", tr("download a whole project over the serial port")
    )
    add_port(project, action="append", required=True)
    _conversion(project)
    project.add_argument(
        "folder",
        metavar="PROJECT",
        help=tr("a DWIN_SET, source folder, zip or card image; without DGUS, a folder of numbered files"),
    )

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
        each.add_argument(
            "--force",
            action="store_true",
            help=tr("download to a T5L even if that could stop the screen from working"),
        )
        boost = tr("raise a T5L's baud rate for the download, to 460800 for example")
        each.add_argument("--boost", metavar="BAUD", type=number, help=boost)

    add_font_build(fonts)
