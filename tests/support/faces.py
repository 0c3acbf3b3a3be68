"""Tiny faces whose every dot is known."""

import io

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen

BDF = b"""STARTFONT 2.1
FONT tiny
SIZE 8 75 75
FONTBOUNDINGBOX 8 8 0 -2
STARTPROPERTIES 6
FAMILY_NAME "Tiny"
PIXEL_SIZE 8
CHARSET_REGISTRY "ISO10646"
CHARSET_ENCODING "1"
FONT_ASCENT 6
FONT_DESCENT 2
ENDPROPERTIES
CHARS 2
STARTCHAR L
ENCODING 76
SWIDTH 1000 0
DWIDTH 8 0
BBX 5 6 1 0
BITMAP
80
80
80
80
80
F8
ENDCHAR
STARTCHAR j
ENCODING 106
SWIDTH 1000 0
DWIDTH 8 0
BBX 3 4 2 -2
BITMAP
20
20
20
C0
ENDCHAR
ENDFONT
"""
# The two glyphs in an 8x8 cell: six rows above the baseline and two below.
BDF_L = bytes.fromhex("40 40 40 40 40 7C 00 00")
BDF_J = bytes.fromhex("00 00 00 00 08 08 08 30")


def block_ttf():
    """A TrueType face with a solid block for H, and the same block for characters that it lacks."""
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    for point in (0, 1000), (500, 1000), (500, 0):
        pen.lineTo(point)
    pen.closePath()
    block = pen.glyph()
    builder = FontBuilder(1000)
    builder.setupGlyphOrder([".notdef", "H"])
    builder.setupCharacterMap({ord("H"): "H"})
    builder.setupGlyf({".notdef": block, "H": block})
    builder.setupHorizontalMetrics({".notdef": (500, 0), "H": (500, 0)})
    builder.setupHorizontalHeader(ascent=1000, descent=0)
    builder.setupNameTable({"familyName": "Block", "styleName": "Regular"})
    builder.setupOS2()
    builder.setupPost()
    file = io.BytesIO()
    builder.save(file)
    return file.getvalue()
