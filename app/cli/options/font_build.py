"""The options of `font build`."""

import re
from typing import Any

from ....protocol.commands.code_pages import CODE_PAGES, code_page_name
from ....protocol.i18n import tr
from .common import add_command, add_model, pair

ENCODINGS = ("ascii", "gb2312", "gbk", "big5", "sjis", "hangul", "unicode", "font0")


def add_font_build(fonts: Any) -> None:
    build = add_command(
        fonts, "build", "font_build.build", tr("make a terminal font file"), needs_model=False
    )
    build.add_argument(
        "font", metavar="FONT", help=tr("a TTF, OTF, TTC, WOFF, BDF or PCF file, or “builtin”")
    )
    what = build.add_mutually_exclusive_group(required=True)
    what.add_argument(
        "--encoding",
        metavar="ENC",
        type=lambda text: code_page_name(text) or text.lower(),
        choices=(*ENCODINGS, *CODE_PAGES),
        help=tr(
            "which characters, in which order: {names}, or an 8-bit code page such as cp1251",
            names=", ".join(ENCODINGS),
        ),
    )
    what.add_argument(
        "--characters",
        metavar="TEXT",
        help=tr("only these characters, which firmware shows by number (for the LR040)"),
    )
    size = pair(r"(\d{1,6})[x×*](\d{1,6})", "24x24")
    build.add_argument(
        "--size", metavar="WxH", type=size, help=tr("the size of one character in dots, such as 24x24")
    )
    build.add_argument("-o", "--output", metavar="OUT", required=True, help=tr("the file to write"))
    add_model(build)
    build.add_argument(
        "--face",
        metavar="N|NAME",
        type=lambda text: int(text) if re.fullmatch(r"\s*[-+]?\d{1,9}\s*", text) else text,
        default=0,
        help=tr("which face of a TTC file, or which weight of a variable font, such as Bold"),
    )
    codes = pair(r"(?:0x|U\+)?([0-9a-f]+)-(?:0x|U\+)?([0-9a-f]+)", "0000-04FF", lambda text: int(text, 16))
    build.add_argument("--range", metavar="FIRST-LAST", type=codes, help=tr("the Unicode range, in hex"))
    build.add_argument(
        "--font-size",
        metavar="N",
        type=int,
        help=tr("the font size in dots (default: the largest that fits)"),
    )
    offset = pair(r"(-?\d{1,6}),(-?\d{1,6})", "0,-1")
    build.add_argument(
        "--offset",
        metavar="X,Y",
        type=offset,
        default=(0, 0),
        help=tr("move every character right by X dots and down by Y"),
    )
    build.add_argument(
        "--threshold",
        metavar="N",
        type=int,
        default=128,
        help=tr("how bold the strokes are, from 1 (bold) to 255 (thin); the default is 128"),
    )
