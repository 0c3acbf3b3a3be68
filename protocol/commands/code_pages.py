"""8-bit code pages. A screen knows none of them: it draws glyph N of its font for byte N."""

import codecs
import re
from functools import cache

from ..errors import InputError
from ..i18n import tr
from .charsets import ONE_BYTE, Charset

CODE_PAGES = (
    *(f"cp{number}" for number in (437, 737, 775, 850, 852, 855, 857, 858, 866, 874, *range(1250, 1259))),
    *(f"iso8859-{number}" for number in range(1, 17) if number != 12),
    "koi8-r",
    "koi8-u",
)


def code_page_name(text: str) -> str:
    """The name in CODE_PAGES for a spelling such as Windows-1251 or latin1; "" if there is none."""
    try:
        name = codecs.lookup(re.sub(r"^(?:cp|win(?:dows)?)[-_ ]?(?=\d)", "cp", text.strip().lower())).name
    except (LookupError, ValueError):
        return ""
    return name if name in CODE_PAGES else ""


@cache
def code_page_charset(text: str) -> Charset:
    if not (name := code_page_name(text)):
        problem = tr("“{name}” is no 8-bit code page; use one of: {names}.")
        raise InputError(problem.format(name=text, names=", ".join(CODE_PAGES)))
    return Charset(name, name, ONE_BYTE)
