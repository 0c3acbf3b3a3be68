"""Picture download: what every family shares, with hooks for its own frames."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from ...errors import InputError, TerminalError
from ...i18n import tr
from ...palette import Pixels
from ...steps import Delivered, Hazard, Idle, Job, Notice, Pause, Progress

if TYPE_CHECKING:
    from .family import Family


@dataclass(frozen=True, eq=False)
class Page:
    """A picture of the screen's size in the family's palette. With no slot it is shown and not saved."""

    pixels: Pixels
    slot: int | None = None
    name: str = ""


@dataclass(frozen=True)
class Options:
    raw: bool = False
    colours: tuple[int, int] | None = None  # the palette to leave behind; None for the power-on one
    previous: Mapping[int, Pixels] = field(default_factory=dict)  # slots trusted to hold these pictures


@dataclass(frozen=True, eq=False)
class Plan:
    """The frames for `pages[index]`. The terminal is given time to catch up between bursts."""

    index: int
    page: Page
    bursts: Sequence[Sequence[bytes]]
    size: int  # bytes on the wire, saving and handshakes included
    raw_size: int
    note: str = ""  # told to the user when the picture is sent


class Pictures(ABC):
    """How a family takes pictures."""

    slots: Sequence[int] = ()  # none: a picture can be shown but not saved
    plans = False  # whether `plan` does better than raw frames
    save_time = 1.0  # seconds that saving may take

    def __init__(self, family: "Family") -> None:
        self.family = family

    @abstractmethod
    def paint(self, page: Page) -> list[bytes]:
        """Plain frames that put the page on the screen."""

    def plain(self, page: Page, options: Options) -> list[bytes]:
        """The same, with whatever is needed to leave the terminal's state as it was."""
        return self.paint(page)

    def save(self, slot: int) -> list[bytes]:
        """Frames that store what was just painted."""
        return []

    def check_slot(self, slot: int) -> None:
        if not self.slots:
            raise InputError(
                tr("This terminal can show a picture but has no command to save one; give no slot.")
            )
        if slot not in self.slots:
            problem = tr("There is no picture slot {slot}; this terminal has {first} to {last}.")
            raise InputError(problem.format(slot=slot, first=self.slots[0], last=self.slots[-1]))

    def plan(self, pages: Sequence[Page], options: Options) -> Iterator[Plan]:
        """One plan for each page, in the order of sending. May be slow: it runs ahead of the line."""
        for index, page in enumerate(pages):
            frames = self.plain(page, options)
            size = sum(map(len, frames)) + self.overhead(page, 1)
            yield Plan(index, page, [frames], size, size)

    def restore(self, options: Options) -> bytes:
        """A frame that puts back the state which a plan changes on its way."""
        return b""

    def overhead(self, page: Page, bursts: int) -> int:
        saving = self.save(page.slot) if page.slot is not None else []
        return sum(map(len, saving)) + bursts * len(self.family.hello())

    def download(
        self, plans: Iterable[Plan | None], count: int, options: Options, answering: bool
    ) -> Job[None]:
        """Send `count` plans. None stands for a plan that is not ready yet."""
        done = 0
        for plan in plans:
            if plan is None:
                yield Idle()
                continue
            if self.plans and not answering:
                plan = replace(plan, bursts=[self.plain(plan.page, options)])
            if plan.note:
                yield Notice(plan.note)
            yield Hazard(repair=self.restore(options) if answering and not options.raw else b"")
            confirmed = yield from self.deliver(plan, answering, done, count)
            yield Hazard()
            done += 1
            yield Delivered(plan.index, plan.page.name, plan.page.slot, confirmed)
            yield Progress(done, count, plan.page.name)

    def deliver(self, plan: Plan, answering: bool, done: int, count: int) -> Job[bool]:
        """Paint one page and save it. Returns whether the terminal confirmed that."""
        page, bursts = plan.page, plan.bursts
        size, sent, reported = sum(len(frame) for burst in bursts for frame in burst), 0, 0
        for number, burst in enumerate(bursts):
            if number and answering:
                yield from self.confirm(page)
            for frame in burst:
                yield from self.family.transmit(frame)
                sent += len(frame)
                if sent - reported >= 1024:
                    reported = sent
                    yield Progress(done + sent / size, count, page.name)
        if page.slot is not None:
            yield Hazard(tr("It is not known whether slot {slot} was saved.", slot=page.slot))
            return (yield from self.store(page, page.slot, answering))
        if answering:
            yield from self.confirm(page)
        return answering

    def store(self, page: Page, slot: int, answering: bool) -> Job[bool]:
        for frame in self.save(slot):
            yield from self.family.transmit(frame)
        if answering:
            yield from self.confirm(page)
        else:
            yield Pause(self.save_time)
        return answering

    def confirm(self, page: Page) -> Job[None]:
        """The terminal works in order, so its answer shows that it has got through all that came before."""
        if (yield from self.family.handshake(self.save_time + 3)) is None:
            raise TerminalError(
                tr("The terminal stopped answering during {name}; check its power and cable.", name=page.name)
            )
