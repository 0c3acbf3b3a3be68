"""Time to build a full 16x16 GBK font, against Pillow alone drawing the same characters.

Run: python tests/benchmarks/fonts.py
"""

import sys
import time

from noto_cjk_sans_otc import FONT_PATH
from PIL import Image, ImageDraw, ImageFont

from dwin_da.protocol.fonts.build import build_font_file
from dwin_da.protocol.fonts.builtin import BUILTIN_FACE
from dwin_da.protocol.fonts.layout import LAYOUTS

TARGET = 2.0
ROUNDS = 3


def pillow_alone():
    """The least that Pillow can do: one reused cell, its faster layout engine, nothing kept."""
    font = ImageFont.truetype(FONT_PATH, 16, index=BUILTIN_FACE, layout_engine=ImageFont.Layout.BASIC)
    draw = ImageDraw.Draw(Image.new("L", (16, 16)))
    for char in filter(None, LAYOUTS["gbk"].characters):
        draw.text((0, 14), char, 255, font, anchor="ls")


def build():
    """All of it: reading the file, its character map, fitting, drawing, packing and progress."""
    build_font_file(
        FONT_PATH.read_bytes(), "gbk", 16, 16, face=BUILTIN_FACE, progress=lambda done, total: None
    )


def seconds(work):
    start = time.process_time()
    work()
    return time.process_time() - start


def main():
    rounds = [(seconds(pillow_alone), seconds(build)) for _ in range(ROUNDS)]
    alone, built = map(min, zip(*rounds, strict=True))
    print(f"Pillow alone {alone:.2f} s, build {built:.2f} s, ratio {built / alone:.2f} (target {TARGET})")
    return built / alone > TARGET


if __name__ == "__main__":
    sys.exit(main())
