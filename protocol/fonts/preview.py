"""A text as the font being built will show it."""

from dataclasses import dataclass

import numpy as np

from ..i18n import tr
from ..palette import Mask
from .build import FontSpec, Typesetter, examples, missing_note
from .builtin import builtin_glyph
from .faces import Face

MAX_PREVIEW_CHARACTERS = 400


@dataclass(frozen=True)
class Preview:
    cells: tuple[Mask, ...]  # one for each character, left to right
    font_size: int
    notes: tuple[str, ...]


def preview(face: Face, spec: FontSpec, text: str) -> Preview:
    setter = Typesetter(face, spec)
    blank = np.zeros((spec.height, spec.width), np.bool_)
    contents = spec.contents()
    cells, outside, borrowed = [], "", False
    for char in text[:MAX_PREVIEW_CHARACTERS]:
        index = spec.index(char)
        if index is not None:
            cells.append(setter.glyphs([contents[index]])[0])
        elif char.isascii() and spec.layout.double_byte and spec.characters is None:
            borrowed = True
            cells.append(builtin_glyph(char, max(1, spec.width // 2), spec.height))
        else:
            outside += "" if char in outside or char.isspace() else char
            cells.append(blank)
    notes = [missing_note(setter.missing)] if setter.missing else []
    if outside:
        notes.append(tr("Outside this font's encoding or range: {characters}", characters=examples(outside)))
    if borrowed:
        notes.append(tr("ASCII comes from the terminal's own half-width font, not from this one."))
    return Preview(tuple(cells), setter.font_size, (*notes, *setter.notes()))
