"""Lines of glyphs with spacing, wrapping, CR and LF, as the DWIN terminals set them."""

from collections.abc import Iterable

import numpy as np

from ..commands.fields import Point, Rect
from ..palette import Mask
from .framebuffer import FrameBuffer

CR, LF = "\r", "\n"


def typeset(
    screen: FrameBuffer,
    glyphs: Iterable[Mask | str],
    at: Point,
    height: int,
    colours: tuple[int | None, int | None],
    spacing: Point = (0, 0),
    box: Rect | None = None,
) -> None:
    """CR returns to the left edge and LF only moves down. Gaps are left unpainted (assumed).

    With a `box`, its edges stand for the screen's, and text that would reach below it is left out.
    """
    left, right = (box[0], box[2] + 1) if box else (0, screen.width)
    x, y = at
    if x >= screen.width:
        screen.clipped = True
    run: list[Mask] = []  # glyphs that touch are drawn in one go, which is several times faster
    run_x = x

    def draw() -> None:
        if run and not (box and y + height - 1 > box[3]):
            screen.stamp(run_x, y, run[0] if len(run) == 1 else np.concatenate(run, axis=1), *colours)
        run.clear()

    for glyph in glyphs:
        if isinstance(glyph, str):
            draw()
            x, y = (left, y) if glyph == CR else (x, y + height + spacing[1])
            continue
        width = glyph.shape[1]
        if x + width > right and x > left:
            draw()
            x, y = left, y + height + spacing[1]
        if not run:
            run_x = x
        run.append(glyph)
        x += width + spacing[0]
        if spacing[0]:
            draw()
    draw()
