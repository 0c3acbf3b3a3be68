"""The kinds of numbered file that a card or a terminal's flash holds."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Kind:
    """`folder` and `suffix` say where a flash folder keeps files of this kind."""

    folder: str
    suffix: str
    # For memory that is written a few bytes at a time: what an unwritten byte holds.
    blank: bytes = field(default=b"", compare=False)


Key = tuple[Kind, int]  # a kind, and a slot or page number

PICTURE = Kind("pictures", ".png")
FONT = Kind("fonts", ".bin")
ICL = Kind("libraries", ".icl")
ICO = Kind("libraries", ".ico")
CFG = Kind("settings", ".cfg")
