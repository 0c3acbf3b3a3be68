"""A UIC file: a ready-made keyboard that a number entry can name in place of a page.

No guide lays it out; this follows one real file, whose other fields are not understood.
"""

import struct
from dataclasses import dataclass
from typing import Self

from ....cards.icl import IclEntry
from ....errors import InputError
from ....i18n import tr
from ....palette import Pixels
from .controls.touches import Button

_CONTENTS = 0x30  # the offset of: where the picture is, where the keys are, and their count
_KEY = struct.Struct(">4hH")  # a box and a code


@dataclass(frozen=True)
class KeyboardModule:
    picture: Pixels
    keys: list[Button]  # their boxes count from the picture's top left

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        try:
            picture_at, keys_at, count = struct.unpack_from(">HHB", data, _CONTENTS)
            keys = [_KEY.unpack_from(data, keys_at + number * _KEY.size) for number in range(count)]
            picture = IclEntry.from_bytes(data[picture_at:]).sprite().pixels
            return cls(picture, [Button(box=key[:4], key=key[4]) for key in keys])
        except (struct.error, InputError):
            raise InputError(tr("This keyboard module is damaged, or its layout is not known.")) from None
