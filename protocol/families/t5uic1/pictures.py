"""Picture download: a JPEG into SRAM, then a slot (T5UIC1 application guide v2.3, commands 31 and 33)."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from ...errors import TerminalError
from ...formats import jpeg
from ...framing.by_tail import Check
from ...i18n import tr
from ...screen.flash import Flash
from ...steps import Hazard, Job, Pause, Send, expect
from ...textfile import naming
from ..base.family import Family
from ..base.pictures import Options, Page, Pictures, Plan
from .commands import COMMANDS
from .memory import write_frames
from .storage import LIBRARY, SLOT_SIZE, SLOTS, span

_STOCK_ICON_SLOTS = range(9, 16)


class JpegPictures(Pictures):
    family: Family
    slots = SLOTS
    save_time = 2.0

    def __init__(self, family: Family, crc: Check | None) -> None:
        super().__init__(family)
        self._crc = crc

    def paint(self, page: Page) -> list[bytes]:
        with naming(page.name):
            data = jpeg.encode(self.family.palette.to_rgb(page.pixels), SLOT_SIZE)
        frames = [frame for _, frame in write_frames(self._crc, "sram", 0, data)]
        if page.slot is None:
            # A JPEG from SRAM is not turned as a slot's is, and the direction cannot be asked for.
            showing = COMMANDS["direction"](direction=0), COMMANDS["sram_picture"](at=(0, 0))
            frames += map(self.family.encode, showing)
        return frames

    def save(self, slot: int) -> list[bytes]:
        return [self.family.encode(COMMANDS[name](slot=slot)) for name in ("store_picture", "show_picture")]

    def destroys(self, slots: Collection[int], flash: Flash) -> list[str]:
        found = [
            tr("This overwrites part of icon library {slot}.", slot=first)
            for first in flash.numbers(LIBRARY)
            if set(slots) & set(span(first, len(flash.get(LIBRARY, first) or b"")))
        ]
        stock = not found and set(slots) & set(_STOCK_ICON_SLOTS)
        return [tr("Slots 9 to 15 are where a stock Ender-3 V2 keeps its icons.")] if stock else found

    def plan(self, pages: Sequence[Page], options: Options) -> Iterator[Plan]:
        note = tr("Showing a picture without saving it sets the direction to 0°.")
        for plan in super().plan(pages, options):
            yield replace(plan, note=note) if plan.page.slot is None else plan

    def deliver(self, plan: Plan, answering: bool) -> Job[bool]:
        if answering and self._crc:
            yield from self._send_checked(plan)
            plan = replace(plan, frames=[])
        return (yield from super().deliver(plan, answering))

    def _send_checked(self, plan: Plan) -> Job[None]:
        """A frame that fails its CRC is dropped; a handshake behind each one shows that it was not."""
        for frame in plan.frames:
            yield Send(frame + self.family.hello())
            reply = yield expect("handshake", "crc_failed", timeout=self.save_time)
            if reply is None or reply.name == "crc_failed":
                problem = tr("Part of {name} was lost on the line, so it was not saved; check the cable.")
                raise TerminalError(problem.format(name=plan.page.name))

    def store(self, page: Page, slot: int, answering: bool) -> Job[bool]:
        store, show = self.save(slot)
        yield Send(store)
        if not answering:
            yield Pause(self.save_time)
        elif (yield expect("picture_stored", timeout=self.save_time + 1)) is None:
            raise TerminalError(
                tr("The terminal stopped answering during {name}; check its power and cable.", name=page.name)
            )
        else:
            yield Hazard(tr("Slot {slot} was saved.", slot=slot))
        yield Send(show)
        return answering
