"""Picture download to an HMI terminal: paint the screen, then save it (DWIN HMI guide v2.0, 3.5 and 5.6)."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...commands.table import Frame
from ...i18n import tr
from ...palette import Pixels
from ...screen.flash import Flash
from ...steps import Job
from ..base.family import Family
from ..base.pictures import Options, Page, Pictures, Plan
from . import storage
from .commands import COMMANDS
from .drawing import BLUE, WHITE
from .emulator import PAGE_SWITCHING, HmiEmulator


def _shared(pixels: Pixels) -> Pixels:
    """A view that flash keeps without copying."""
    view = pixels.view()
    view.flags.writeable = False
    return view


class _Rehearsal:
    """Tries plans on an emulator with random pixels and colours, so that no plan can depend on them."""

    def __init__(self, emulator: HmiEmulator, options: Options) -> None:
        self.emulator, self.screen, self.flash = emulator, emulator.screen, emulator.flash
        self.screen.pixels[:] = np.random.default_rng(0).integers(0, 65536, self.screen.pixels.shape)
        for slot, pixels in options.previous.items():
            self.flash.put_picture(slot, _shared(pixels))

    def paints(self, frames: Sequence[bytes], pixels: Pixels) -> bool:
        """Whether the frames leave exactly these pixels."""
        self.emulator.drawing.on_set_palette(0x5A3C, 0xA5C3)
        faults = [
            frame for data in frames for frame in self.emulator.feed(data) if frame.error or frame.notes
        ]
        return not faults and not self.emulator.finish() and np.array_equal(self.screen.pixels, pixels)

    def keep(self, page: Page) -> None:
        self.screen.pixels[:] = page.pixels
        if page.slot is not None:
            self.flash.put_picture(page.slot, _shared(page.pixels))


class HmiPictures(Pictures):
    family: Family
    plans = True

    def __init__(self, family: Family, slot_count: int, new_emulator: Callable[[Flash], HmiEmulator]) -> None:
        super().__init__(family)
        self.slots, self._new_emulator = range(slot_count), new_emulator

    def paint(self, page: Page) -> list[bytes]:
        from .planner import pixel_frames

        return pixel_frames(0, page.pixels.ravel(), page.pixels.shape[1])

    def plain(self, page: Page, options: Options) -> list[bytes]:
        frames = self.paint(page)
        # A pixel that spells the tail with its own address can only be plotted, through the palette.
        plotted = any(frame[1:2] == COMMANDS["set_palette"].code for frame in frames)
        return [*frames, self.restore(options)] if plotted else frames

    def save(self, slot: int) -> list[bytes]:
        return [self.family.encode(COMMANDS["save_picture"](picture=slot))]

    def destroys(self, slots: Collection[int], flash: Flash) -> list[str]:
        shared = storage.database_slots(*self.family.size, len(self.slots))
        if not self.family.database or not (hit := shared.intersection(slots)):
            return []
        problem = tr(
            "Picture slots from {slot} up share their flash with the user database, and overwrite it."
        )
        return [problem.format(slot=min(hit))]

    def stays_shown(self, reply: Frame) -> bool:
        return not (reply.values or {}).get("flags", PAGE_SWITCHING) & PAGE_SWITCHING

    def download(
        self, plans: Iterable[Plan | None], count: int, options: Options, reply: Frame | None
    ) -> Job[None]:
        from .download import Download

        if reply:
            return Download(self, self.family, options, reply, self.restore(options)).run(plans, count)

        def plain(plan: Plan) -> Plan:
            return replace(plan, frames=self.plain(plan.page, options), size=plan.raw_size)

        return super().download((plan and plain(plan) for plan in plans), count, options, None)

    def restore(self, options: Options) -> bytes:
        """A frame that puts back the palette, which a plan changes on its way."""
        return b"".join(map(self.family.encode, self.family.set_colours(*options.colours or (WHITE, BLUE))))

    def plan(self, pages: Sequence[Page], options: Options) -> Iterator[Plan]:
        from .planner import pacing, plan_pictures

        if options.raw:
            yield from super().plan(pages, options)
            return
        rehearsal, palette = _Rehearsal(self._new_emulator(Flash()), options), self.restore(options)
        pictures = [(page.slot, page.pixels) for page in pages]
        for index, frames, result in plan_pictures(pictures, options.previous, options.near_lossless):
            page, note = replace(pages[index], pixels=result), ""
            raw = self.plain(page, options)
            if not rehearsal.paints(frames, result):
                frames = raw
                note = tr(
                    "The plan for {name} did not give its exact pixels, so it goes as plain frames.",
                    name=page.name,
                )
            rehearsal.keep(page)
            frames = [*frames, palette]
            waits = len(pacing.cut(frames, result.size, self.family.wire_time(1, self.family.baud))) - 1
            size = sum(map(len, frames)) + self.overhead(page) + waits * len(self.family.hello())
            yield Plan(index, page, frames, size, sum(map(len, raw)) + self.overhead(page), note)
