"""Picture download to an HMI terminal: paint the screen, then save it (DWIN HMI guide v2.0, 3.5 and 5.6)."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from ...i18n import tr
from ...palette import Pixels
from ...screen.flash import Flash
from ..base.pictures import Options, Page, Pictures, Plan
from . import planner
from .commands import COMMANDS
from .drawing import BLUE, WHITE
from .emulator import HmiEmulator

if TYPE_CHECKING:
    from .family import Hmi


def _shared(pixels: Pixels) -> Pixels:
    """A view that flash keeps without copying."""
    view = pixels.view()
    view.flags.writeable = False
    return view


class _Rehearsal(HmiEmulator):
    """An emulator that starts in a state which no plan can have counted on."""

    def __init__(self, family: "Hmi", options: Options) -> None:
        super().__init__(family, Flash())
        self.screen.pixels[:] = np.random.default_rng(0).integers(0, 65536, self.screen.pixels.shape)
        for slot, pixels in options.previous.items():
            self.flash.put_picture(slot, _shared(pixels))

    def paints(self, bursts: Sequence[Sequence[bytes]], page: Page) -> bool:
        """Whether the frames leave exactly this page. Either way, it is then shown and saved."""
        self.drawing.foreground, self.drawing.background = 0x5A3C, 0xA5C3
        faults = [
            frame
            for burst in bursts
            for data in burst
            for frame in self.feed(data)
            if frame.error or frame.notes
        ]
        same = not faults and not self.finish() and np.array_equal(self.screen.pixels, page.pixels)
        self.screen.pixels[:] = page.pixels
        if page.slot is not None:
            self.flash.put_picture(page.slot, _shared(page.pixels))
        return same


class HmiPictures(Pictures):
    plans = True

    def __init__(self, family: "Hmi") -> None:
        super().__init__(family)
        self.hmi = family
        self.slots = range(family.picture_slots)

    def paint(self, page: Page) -> list[bytes]:
        return planner.pixel_frames(0, page.pixels.ravel(), page.pixels.shape[1])

    def plain(self, page: Page, options: Options) -> list[bytes]:
        frames = self.paint(page)
        # A pixel that spells the tail with its own address can only be plotted, through the palette.
        plotted = any(frame[1:2] == COMMANDS["set_palette"].code for frame in frames)
        return [*frames, self.restore(options)] if plotted else frames

    def save(self, slot: int) -> list[bytes]:
        return [self.family.encode(COMMANDS["save_picture"](picture=slot))]

    def restore(self, options: Options) -> bytes:
        return b"".join(map(self.family.encode, self.family.set_colours(*options.colours or (WHITE, BLUE))))

    def plan(self, pages: Sequence[Page], options: Options) -> Iterator[Plan]:
        if options.raw:
            yield from super().plan(pages, options)
            return
        rehearsal, palette = _Rehearsal(self.hmi, options), self.restore(options)
        for index, bursts in planner.plan_pictures(
            [(page.slot, page.pixels) for page in pages], options.previous
        ):
            page, note = pages[index], ""
            raw = self.plain(page, options)
            if not rehearsal.paints(bursts, page):
                bursts = [raw]
                note = tr(
                    "The plan for {name} did not give its exact pixels, so it goes as plain frames.",
                    name=page.name,
                )
            bursts = [*bursts[:-1], [*(bursts[-1] if bursts else ()), palette]]
            size = sum(len(frame) for burst in bursts for frame in burst) + self.overhead(page, len(bursts))
            yield Plan(index, page, bursts, size, sum(map(len, raw)) + self.overhead(page, 1), note)
