"""Drawing the table of DGUS I. Where its values lie is as another maker's manual has it.

Assumed: a column is as wide as its longest text, and a line of one pixel lies round every cell.
"""

from itertools import accumulate

from .....commands.charsets import UNICODE
from ....base.variables import until_end
from ...project.controls.base import KINDS
from ...project.controls.texts import Table, spell
from .painter import Painter, width_of
from .text import glyphs_of

_FORMAT_WORDS = 2  # `kind digits colour`
_NUMBER_KINDS = KINDS[:7]  # any other kind is text


def _cell(p: Painter, c: Table, address: int, words: int) -> tuple[bytes, int]:
    """Its text and its colour."""
    colour = c.colour
    if c.cells_have_format:
        kind, digits = p.memory.words(address, 1)
        colour = p.memory.value(address + 1, "uint16")
        address, words = address + _FORMAT_WORDS, max(words - _FORMAT_WORDS, 0)
        if kind < len(_NUMBER_KINDS):
            spelled = spell(p.memory.value(address, _NUMBER_KINDS[kind]), *divmod(digits, 16), False)
            return c.charset.encode(spelled.decode()), colour
    return until_end(p.memory.words(address, words), c.charset), colour


def table(p: Painter, c: Table) -> None:
    sizes, start = [c.cell_words] * c.columns, c.variable
    if not c.cell_words:
        sizes, start = list(p.memory.data(start, c.columns)), start + (c.columns + 1) // 2
    offsets = [0, *accumulate(sizes)]
    word_width = width_of(glyphs_of(p, c, b"\0 " if c.charset is UNICODE else b"  ", False))
    left, y, right, bottom = c.box
    with p.clipped(c.box):
        for row in c.rows_in_view():
            x = left
            for column in c.columns_in_view():
                if x > min(right, p.screen.width) or y > min(bottom, p.screen.height):
                    break
                text, colour = _cell(p, c, start + row * offsets[-1] + offsets[column], sizes[column])
                p.line_of(glyphs_of(p, c, text, not c.fixed_spacing), x + 1, y + 1, colour)
                end = x + sizes[column] * word_width + 1
                if not c.hides_lines:
                    p.screen.outline((x, y, end, y + c.font_height + 1), c.line_colour)
                x = end
            y += c.font_height + 1
