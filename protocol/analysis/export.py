"""Traffic to a terminal as code that sends it again."""

from collections.abc import Iterable
from itertools import pairwise

from ..commands.table import Frame
from ..families.base.family import Family
from ..formats.code import Statement, c_function, python_script
from ..i18n import tr

FUNCTION = "draw_screen"


def as_code(family: Family, frames: Iterable[Frame], language: str, name: str = FUNCTION) -> str:
    """`language` is "c" or "python". Handshakes are left out."""
    kept = [frame for frame in frames if not frame.is_a("handshake")]
    statements = [
        Statement(frame.raw, frame.words(), family.pause_between(frame, following))
        for frame, following in pairwise([*kept, None])
        if frame
    ]
    heading = [tr("For {model}. Each call of send() is one frame.", model=family.model.name)]
    if family.gap:
        heading.append(
            tr(
                "send() must keep the line silent for {time:g} ms after each.",
                time=round(1000 * family.gap, 1),
            )
        )
    heading += [tr(family.pacing)] if family.pacing else []
    if language == "c":
        return c_function(statements, name, heading)
    return python_script(statements, name, heading, family.baud, family.parity, family.gap or family.safe_gap)
