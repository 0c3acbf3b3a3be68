"""Pictures and user fonts (LR040AR/A manual, 4.1 C and D). The terminal confirms neither."""

from collections.abc import Collection, Sequence

import numpy as np

from ...commands.fields import Values
from ...errors import InputError
from ...i18n import tr
from ...screen.flash import Flash
from ...steps import Job
from ..base.family import Family
from ..base.features import FontFile, Fonts
from ..base.pictures import Page, Pictures, Plan
from .actions import USER_FONT_TITLE
from .commands import BLOCKS, FONT, FONT_UNIT, GLYPH_SIZE, glyph_fits
from .decoder import split
from .fields import RESERVED_BLOCKS, Block
from .memory import BITMAPS
from .pacing import pace

MAX_FONT = 255 * FONT_UNIT


class LrPictures(Pictures):
    """A picture with a slot goes straight to its block and is then shown from there."""

    slots = tuple(block for block in range(BLOCKS) if block not in RESERVED_BLOCKS)

    def check_slot(self, slot: int) -> None:
        if slot in RESERVED_BLOCKS:
            Block(BLOCKS).check(slot)
        super().check_slot(slot)

    def destroys(self, slots: Collection[int], flash: Flash) -> list[str]:
        problem = tr("This overwrites the bitmaps in block {block}.")
        return [problem.format(block=block) for block in flash.numbers(BITMAPS) if block in slots]

    def paint(self, page: Page) -> list[bytes]:
        commands, data = self.family.commands, page.pixels.astype(np.uint8).tobytes()
        if page.slot is not None:
            return [commands["store_picture"](block=page.slot, data=data).body]
        height, width = page.pixels.shape
        return [commands["bitmap"](at=(0, 0), width=width, height=height, data=data).body]

    def save(self, slot: int) -> list[bytes]:
        return [self.family.commands["show_picture"](block=slot).body]

    def deliver(self, plan: Plan, answering: bool) -> Job[bool]:
        slot = plan.page.slot
        data = b"".join([*plan.frames, *(() if slot is None else self.save(slot))])
        damage = "" if slot is None else tr("Block {block} may be erased or partly written.", block=slot)
        yield from pace(split(self.family.commands, data), len(data), plan.page.name, damage)
        return False


class UserFonts(Fonts):
    slots = range(FONT.high + 1)

    def __init__(self, family: Family) -> None:
        self.family = family

    def span(self, slot: int, size: int) -> range:
        if slot not in self.slots:
            raise InputError(tr("There is no user font {slot}; choose one from 0 to 9.", slot=slot))
        if not size:
            raise InputError(tr("The font file is empty."))
        if size > MAX_FONT:
            problem = tr(
                "A user font takes at most {most} bytes, not {size}; use fewer or smaller characters."
            )
            raise InputError(problem.format(most=MAX_FONT, size=size))
        return range(slot, slot + 1)

    def suggest_slot(self, size: int) -> int:
        return 0

    def sizes(self, encoding: str) -> Sequence[tuple[int, int]]:
        return [(side, side) for side in (16, 24, 32, 40, 48, 64, 96)] + [(w, 2 * w) for w in (8, 16, 24, 32)]

    def check_size(self, encoding: str, width: int, height: int) -> None:
        glyph_fits({"width": GLYPH_SIZE[0].check(width), "height": GLYPH_SIZE[1].check(height)})

    def text_settings(self, slot: int, encoding: str, width: int, height: int) -> tuple[str, Values]:
        self.check_size(encoding, width, height)
        return USER_FONT_TITLE, {"font": slot, "width": width, "height": height}

    def send(self, file: FontFile) -> Job[None]:
        self.span(file.slot, len(file.data))
        data, commands = file.data + bytes(-len(file.data) % FONT_UNIT), self.family.commands
        body = commands["load_user_font"](units=len(data) // FONT_UNIT, font=file.slot, data=data).body
        damage = tr("User font {slot} may be erased or partly written.", slot=file.slot)
        yield from pace(split(commands, body), len(body), file.name, damage)
