"""The options of `check`, `pack`, `unpack`, `variables` and `diff`."""

from argparse import ArgumentTypeError
from typing import Any

from ....protocol.i18n import tr
from .common import add_command, add_model


def _quality(text: str) -> int:
    if not (text.isascii() and text.isdigit() and 1 <= int(text) <= 100):
        raise ArgumentTypeError(tr("The quality must be from 1 to 100."))
    return int(text)


def add_commands(commands: Any) -> None:
    folder = tr("a DWIN_SET or its folder, a source folder, a zip or a card image")
    purpose = tr("say what an SD card will do, and what is wrong with it")
    check = add_command(commands, "check", "cards.check", purpose, needs_model=False)
    add_model(check)
    places = tr("a DWIN_SET or its folder, a zip, a card image, a source folder or the mounted card")
    check.add_argument("folder", metavar="PROJECT", help=places)

    text = tr("start a DGUS project as a copy of the demo")
    new = add_command(commands, "new", "source.new", text, needs_model=False)
    new.add_argument("folder", metavar="SOURCE", help=tr("the folder to write to"))

    text = tr("turn a DWIN_SET into a source folder: text and pictures that you can edit")
    extract = add_command(commands, "extract", "source.extract", text, needs_model=False)
    add_model(extract)
    extract.add_argument("folder", metavar="PROJECT", help=folder)
    extract.add_argument("-o", "--output", metavar="SOURCE", required=True, help=tr("the folder to write to"))

    text = tr("check a project, and write it for an SD card")
    build = add_command(commands, "build", "source.build", text, needs_model=False)
    add_model(build)
    build.add_argument("folder", metavar="PROJECT", help=folder)
    target = tr("a DWIN_SET folder, a .zip, or an .img for a card writer")
    build.add_argument("-o", "--output", metavar="TARGET", required=True, help=target)
    build.add_argument(
        "--tight",
        action="store_true",
        help=tr("make the picture libraries smaller by closing the gaps that edits left"),
    )
    build.add_argument(
        "--force", action="store_true", help=tr("write the card even if the check finds faults")
    )

    pack = add_command(
        commands, "pack", "cards.pack", tr("make an ICL or ICO library from numbered pictures")
    )
    pack.add_argument(
        "folder", metavar="DIR", help=tr("a folder of pictures whose names start with their numbers")
    )
    ending = tr("the file to write; its ending, .icl or .ico, chooses the format")
    pack.add_argument("-o", "--output", metavar="LIBRARY", required=True, help=ending)
    quality = tr("the JPEG quality, from 1 to 100; the default is 90, or 95 for a T5UIC1")
    pack.add_argument("--quality", metavar="N", type=_quality, help=quality)

    unpack = add_command(
        commands, "unpack", "cards.unpack", tr("take the pictures out of an ICL or ICO library")
    )
    unpack.add_argument("library", metavar="LIBRARY", help=tr("an ICL or ICO file"))
    unpack.add_argument("-o", "--output", metavar="DIR", required=True, help=tr("the folder to write to"))

    text = tr("list a DGUS project's variables and their addresses (VP)")
    variables = add_command(commands, "variables", "cards.variables", text, needs_model=False)
    add_model(variables)
    form = variables.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help=tr("print each variable as a line of JSON"))
    form.add_argument("--header", action="store_true", help=tr("print a C header"))
    variables.add_argument("folder", metavar="PROJECT", help=folder)
