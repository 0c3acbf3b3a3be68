"""Picture download: write video memory, then save the screen (DMB32240A-01W manual, sections 2.2 and 3.4)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...commands.table import Frame
from ...errors import TerminalError
from ...i18n import tr
from ...steps import Hazard, Job, Pause
from ..base.pictures import Options, Page, Pictures, Plan
from .commands import COMMANDS, SLOTS, WRITE_MEMORY

_ASK_EVERY, _ASKS = 0.25, 16


class Dmb32240aPictures(Pictures):
    slots = SLOTS
    save_time = 2.0  # assumed

    def paint(self, page: Page) -> list[bytes]:
        memory = np.packbits(page.pixels != 0, axis=1).tobytes()
        return [self.family.encode(message) for message in WRITE_MEMORY.whole(memory)]

    def save(self, slot: int) -> list[bytes]:
        """Saving clears the screen. Showing the slot brings the picture back, and lets the user check it."""
        return [self.family.encode(COMMANDS[name](picture=slot)) for name in ("save_picture", "show_picture")]

    def plan(self, pages: Sequence[Page], options: Options) -> Iterator[Plan]:
        first = next((page for page in pages if page.slot is not None), None)
        note = tr(
            "Pictures are saved only with jumper JP2 ON (115200 baud), and the terminal does not say "
            "whether they were; each slot is shown after saving, so check its screen."
        )
        return (
            replace(plan, note=note) if plan.page is first else plan for plan in super().plan(pages, options)
        )

    def store(self, page: Page, slot: int, answering: bool) -> Job[bool]:
        """Never confirmed: a terminal that ignores the save answers just the same afterwards."""
        save, show = self.save(slot)
        yield Hazard(tr("It is not known whether slot {slot} was saved.", slot=slot), quiet=self.save_time)
        yield from self.family.transmit(save)
        if answering:
            yield from self.confirm(page)
        else:
            yield Pause(self.save_time)
        yield from self.family.transmit(show)
        return False

    def confirm(self, page: Page) -> Job[Frame]:
        """A terminal that is saving drops what it receives, so it is asked until it answers."""
        for _ in range(_ASKS):
            if reply := (yield from self.family.handshake(_ASK_EVERY)):
                return reply
        problem = tr("The terminal stopped answering during {name}; check its power and cable.")
        raise TerminalError(problem.format(name=page.name))
