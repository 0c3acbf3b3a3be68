"""The terminal's pinyin look-up: DWIN HMI development guide v2.0, 6.4.

Level 1 of GB2312 is in pinyin order, so a syllable is one run of codes. Assumptions: V stands for ü, and a
character with two readings is found only under the one that it is sorted by.
"""

from functools import cache

from ....resources import FOLDER
from ...fonts.layout import LAYOUTS

_BOTH_SPELLINGS = {"LUE": "LVE", "NUE": "NVE"}


@cache
def syllables() -> dict[str, str]:
    """The characters of every syllable."""
    layout = LAYOUTS["gb2312"]
    table = {}
    for line in (FOLDER / "pinyin.txt").read_text(encoding="utf-8").splitlines():
        if not line.startswith("#"):
            syllable, first, count = line.split()
            start = layout.index(bytes.fromhex(first)) or 0
            table[syllable] = "".join(map(layout.character, range(start, start + int(count))))
    return table


def candidates(syllable: str) -> str:
    """The characters read as `syllable` (capitals), in code order; "" if there is no such syllable."""
    return syllables().get(_BOTH_SPELLINGS.get(syllable, syllable), "")
