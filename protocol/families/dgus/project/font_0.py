"""Font 0 holds only ASCII. A screen looks other characters up in it all the same, and shows garbage."""

from collections.abc import Callable

from ....commands.charsets import ASCII, UNICODE
from ....i18n import tr
from .controls.texts import EncodedText

GREY = b"DGUS_2"  # starts a grey font, which may hold any character, even in slot 0


def garbage_remark() -> str:
    return tr(
        "Font 0 holds only one-byte ASCII, so a screen shows other characters as garbage; "
        "give this text a font that has them."
    )


def shows_garbage(control: EncodedText, text: bytes, font_file: Callable[[int], bytes]) -> bool:
    charset = control.charset
    for code in charset.split(text) if charset is UNICODE or not text.isascii() else ():
        font = control.font if len(code) > 1 or charset is ASCII else control.ascii_font
        if font == 0 and (len(code) > 1 or not code.isascii()):
            return not font_file(0).startswith(GREY)
    return False
