"""Commands of one generation of DGUS that the other takes for something else, without complaint."""

import re
from collections.abc import Callable

from ....i18n import mark, tr

# The title; then for DGUS I and for DGUS II a pattern of the frame's body, and how the body starts.
# A pattern is empty where ordinary traffic of the other generation looks the same.
_COMMANDS = (
    (mark("Show page"), (rb"\x80\x03[\0-\x03].", "80 03"), (rb"\x82\0\x84\x5a\x01..", "82 00 84 5A 01")),
    (mark("Read the page number"), (rb"\x81\x03\x02", "81 03 02"), (b"", "83 00 14 01")),
    (mark("Read the version"), (rb"\x81\0\x01", "81 00 01"), (b"", "83 00 0F 01")),
    (mark("Backlight level"), (rb"\x80\x01[\0-\x40]", "80 01"), (b"", "82 00 82")),
    (mark("Beep"), (rb"\x80\x02.", "80 02"), (b"", "82 00 A0 00")),
    (mark("Read clock"), (rb"\x81\x20\x07", "81 20 07"), (b"", "83 00 10 04")),
    (mark("Set clock"), (rb"\x80\x1f\x5a.{7}", "80 1F 5A"), (rb"\x82\0\x9c\x5a\xa5.{6}", "82 00 9C 5A A5")),
    (
        mark("Restart"),
        (rb"\x80\xee\x5a\xa5", "80 EE 5A A5"),
        (rb"\x82\0\x04\x55\xaa\x5a\xa5", "82 00 04 55 AA 5A A5"),
    ),
    (mark("Simulate a touch"), (rb"\x80\x4f.", "80 4F"), (rb"\x82\0\xd4\x5a\xa5.{6}", "82 00 D4 5A A5")),
    (mark("Add points to a curve"), (b"", "84"), (rb"\x82\x03\x10\x5a\xa5[\x01-\x08]\0.+", "82 03 10 5A A5")),
)
_ACKNOWLEDGEMENT = b"\x80OK"


def remarker(first_generation: bool) -> Callable[[bytes], str]:
    """For one generation: gives the remark on a frame's body that was meant for the other, or ""."""
    rows = [
        (re.compile(other[0], re.DOTALL), title, own[1])
        for title, *both in _COMMANDS
        for own, other in [both if first_generation else both[::-1]]
        if other[0]
    ]

    def remark(body: bytes) -> str:
        for pattern, title, start in rows:
            if pattern.fullmatch(body) and body != _ACKNOWLEDGEMENT:
                text = tr("This is “{command}” on {other} only; on {own}, that command starts with {start}.")
                own, other = ("DGUS I", "DGUS II") if first_generation else ("DGUS II", "DGUS I")
                return text.format(command=tr(title), other=other, own=own, start=start)
        return ""

    return remark
