"""Sending plans to an HMI terminal that answers: paced, and watched for touches.

In page-switch mode the terminal draws on its own screen when it is touched (DWIN HMI guide v2.0, 7.1), and
that is the screen from which pictures are saved. A press draws without a word; only the release shows, as a
key code or as another picture number in the handshake reply.
"""

import math
from collections import deque
from collections.abc import Iterable
from dataclasses import replace

from ...commands.table import Frame
from ...errors import TerminalError
from ...i18n import tr
from ...steps import (
    Delivered,
    Hazard,
    Idle,
    Job,
    Notice,
    Observation,
    Observe,
    Pause,
    Progress,
    Saving,
    share,
)
from ..base.family import Family
from ..base.pictures import Options, Page, Pictures, Plan, portions
from . import planner
from .planner import pacing

LONGEST_PRESS = 2.0  # seconds (assumed); a save counts only once this long has passed without a release
LOOK_EVERY = 0.25  # seconds, so that two taps cannot lead away from a page and back unseen
MAX_TOUCHES = 8  # in a row, with no picture got through
_BY_CHANCE = 2  # how often a tap may lead to just the slot that is being saved


class Download:
    """`restore_palette` is the frame to send if the download is stopped in the middle of a plan."""

    def __init__(
        self, pictures: Pictures, family: Family, options: Options, reply: Frame, restore_palette: bytes
    ) -> None:
        self.pictures, self.family, self.options = pictures, family, options
        self.restore_palette = restore_palette
        self.switching = not pictures.stays_shown(reply)
        self.page = (reply.values or {}).get("picture")
        self.held = dict(options.previous)  # slots that are known to be right
        self.doubtful: set[int] = set()  # slots that were saved since, rightly or not
        self.waiting: deque[tuple[float, Plan]] = deque()  # painted, and when; a press may have spoilt them
        self.now, self.baud = 0.0, self.family.baud
        self.touches = self.renumbered = 0

    def run(self, plans: Iterable[Plan | None], count: int) -> Job[None]:
        yield from self._observe()
        if self.switching:
            yield Notice(tr("Page switching is on: do not touch the screen until the download has ended."))
        for portion in portions(plans, count):
            if portion is None:
                yield Idle()
                continue
            plan, start, size = portion
            count -= 1
            if plan.note:
                yield Notice(plan.note)
            yield from share(self._deliver(plan, last=not count), start, size, 1)
            yield Progress(start + size, 1, plan.page.name)

    def _deliver(self, plan: Plan, last: bool) -> Job[None]:
        todo, again = deque([plan]), 0
        while todo:
            clean = yield from self._paint(plan := todo.popleft())
            self.waiting.append((self.now, plan))
            # Among many touches, each picture is made sure of before the next.
            if clean and self.switching and (again > 1 or (last and not todo)):
                yield Pause(LONGEST_PRESS)
                if clean := not (yield from self._touched(plan.page)):
                    yield from self._report(len(self.waiting))
            if not clean:
                todo, again = (yield from self._start_over(todo)), again + 1
            else:  # so a picture stays in doubt until the next is saved too, however long that takes
                sure = [when < self.now - LONGEST_PRESS or not self.switching for when, _ in self.waiting]
                yield from self._report(sum(sure))

    def _paint(self, plan: Plan) -> Job[bool]:
        """Paint and save. Returns False as soon as a touch shows."""
        page, frames, sent = plan.page, plan.frames, 0
        if self.switching:  # showing a picture would replace the number that gives a touch away
            frames = [planner.copy_for_show(frame, self.family.size) for frame in frames]
        byte_time, longest = self.family.wire_time(1, self.baud), LOOK_EVERY if self.switching else math.inf
        yield self._hazard()
        for number, burst in enumerate(pacing.cut(frames, page.pixels.size, byte_time, longest)):
            if number and (yield from self._touched(page)):
                return False
            sent = yield from self.pictures.transmit(burst, plan, sent)
        if page.slot is not None:
            if self.switching and (yield from self._touched(page)):
                return False
            self.doubtful.add(page.slot)
            self.held.pop(page.slot, None)
            yield self._hazard()
            yield Saving(plan.index, page.slot, page.pixels)
            yield from self.pictures.transmit(self.pictures.save(page.slot), plan, sent)
        return not (yield from self._touched(page, page.slot))

    def _observe(self) -> Job[bool]:
        seen: Observation = yield Observe()
        self.now, self.baud = seen.seconds, seen.baud
        return any(frame.is_a("touch_code", "press_code") for frame in seen.frames)

    def _touched(self, page: Page, saved: int | None = None) -> Job[bool]:
        reply = yield from self.pictures.confirm(page)
        before, self.page = self.page, (reply.values or {}).get("picture")
        turned = self.page != before
        if turned and self.page == saved:  # the guide does not say whether saving changes the number
            self.renumbered += 1
            turned = self.switching and self.renumbered <= _BY_CHANCE
        # With page switching off, only our own commands change the number.
        return (yield from self._observe()) or (turned and self.switching)

    def _start_over(self, todo: Iterable[Plan]) -> Job[deque[Plan]]:
        """New plans for all that a touch may have spoilt, which count only on what is known to be right."""
        self.switching, self.touches = True, self.touches + 1
        if self.touches > MAX_TOUCHES:
            raise TerminalError(tr("The screen keeps being touched; leave it alone and send the rest again."))
        yield Notice(
            tr("The screen was touched, so {name} is painted again.", name=self.waiting[0][1].page.name)
        )
        held, plans = dict(self.held), deque[Plan]()
        for old in [*(plan for _, plan in self.waiting), *todo]:
            options = replace(self.options, previous=held, near_lossless=False)
            plans.append(replace(next(self.pictures.plan([old.page], options)), index=old.index))
            if old.page.slot is not None:
                held = {**held, old.page.slot: old.page.pixels}
            yield Idle()
        self.waiting.clear()
        return plans

    def _report(self, count: int) -> Job[None]:
        for _ in range(count):
            plan, self.touches = self.waiting.popleft()[1], 0
            slot = plan.page.slot
            if slot is not None and all(other.page.slot != slot for _, other in self.waiting):
                self.doubtful.discard(slot)
                self.held[slot] = plan.page.pixels
            yield Delivered(plan.index, plan.page.name, slot, confirmed=True)
        if count:
            yield self._hazard()

    def _hazard(self) -> Hazard:
        slots = ", ".join(map(str, sorted(self.doubtful)))
        text = tr("It is not known whether slot {slot} was saved.", slot=slots) if slots else ""
        return Hazard(text, repair=b"" if self.options.raw else self.restore_palette)
