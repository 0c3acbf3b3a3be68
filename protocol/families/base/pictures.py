"""Picture download: what every family shares, with hooks for its own frames."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from ...commands.table import Frame, Message, Table
from ...errors import InputError, TerminalError
from ...i18n import tr
from ...palette import Pixels, Rgb
from ...screen.flash import Flash
from ...steps import Delivered, Hazard, Idle, Job, Notice, Pause, Progress, Saving, share


class Sender(Protocol):
    """What every picture download needs of its family."""

    commands: Table

    def encode(self, message: Message) -> bytes: ...
    def hello(self) -> bytes: ...
    def handshake(self, timeout: float) -> Job[Frame | None]: ...
    def transmit(self, data: bytes) -> Job[None]: ...


@dataclass(frozen=True, eq=False)
class Page:
    """A picture of the screen's size in the family's palette. With no slot it is shown and not saved."""

    pixels: Pixels
    slot: int | None = None
    name: str = ""
    rgb: Rgb | None = None  # before narrowing, for a family with `full_colour`


@dataclass(frozen=True)
class Options:
    raw: bool = False
    colours: tuple[int, int] | None = None  # the palette to leave behind; None for the power-on one
    previous: Mapping[int, Pixels] = field(default_factory=dict)  # slots trusted to hold these pictures
    near_lossless: bool = False
    known: Flash | None = None  # what the terminal is known to hold
    changes_only: bool = False  # a terminal that can be asked is asked; of any other, `previous` is trusted
    force: bool = False  # go ahead in spite of a refusal
    boost: int | None = None  # a baud rate for the time of the download


@dataclass(frozen=True, eq=False)
class Plan:
    """The frames for `pages[index]`. `page` is that page as the terminal will have it."""

    index: int
    page: Page
    frames: Sequence[bytes]
    size: int  # bytes on the wire, saving and handshakes included
    raw_size: int
    note: str = ""  # told to the user when the picture is sent


def portions(plans: Iterable[Plan | None], count: int) -> Iterator[tuple[Plan, float, float] | None]:
    """Each plan with where it starts and how much it fills of the download's bytes, from 0 to 1."""
    ready: deque[Plan] = deque()
    source, done = iter(plans), 0.0
    while count:
        ready.extend(iter(lambda: next(source, None), None))
        if not ready:
            yield None
            continue
        # Until a page is planned, an eighth of its raw size is typical.
        left = sum(plan.size for plan in ready) + (count - len(ready)) * max(
            ready[-1].size, ready[-1].raw_size / 8
        )
        plan, count = ready.popleft(), count - 1
        yield plan, done, (size := (1 - done) * plan.size / left)
        done += size


class Pictures(ABC):
    """How a family takes pictures."""

    slots: Sequence[int] = ()  # none: a picture can be shown but not saved
    plans = False  # whether `plan` does better than raw frames
    patches = False  # whether pictures go into a file that the terminal holds, of which changes can be sent
    full_colour = False
    save_time = 1.0  # seconds that saving may take

    def __init__(self, family: Sender) -> None:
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

    def destroys(self, slots: Collection[int], flash: Flash) -> list[str]:
        """What saving to these slots would overwrite, other than pictures. `flash` is what is known."""
        return []

    def plan(self, pages: Sequence[Page], options: Options) -> Iterator[Plan]:
        """One plan for each page, in the order of sending. May be slow: it runs ahead of the line."""
        for index, page in enumerate(pages):
            frames = self.plain(page, options)
            size = sum(map(len, frames)) + self.overhead(page)
            yield Plan(index, page, frames, size, size)

    def overhead(self, page: Page) -> int:
        saving = self.save(page.slot) if page.slot is not None else []
        return sum(map(len, saving)) + len(self.family.hello())

    def stays_shown(self, reply: Frame) -> bool:
        """Whether the terminal that gave this handshake reply leaves its screen as the host drew it."""
        return True

    def download(
        self, plans: Iterable[Plan | None], count: int, options: Options, reply: Frame | None
    ) -> Job[None]:
        """Send `count` plans; None stands for one that is not ready yet. `reply` answered the handshake."""
        for portion in portions(plans, count):
            if portion is None:
                yield Idle()
                continue
            plan, start, size = portion
            if plan.note:
                yield Notice(plan.note)
            if plan.page.slot is not None:
                yield Saving(plan.index, plan.page.slot, plan.page.pixels)
            confirmed = yield from share(self.deliver(plan, reply is not None), start, size, 1)
            yield Hazard()
            yield Delivered(plan.index, plan.page.name, plan.page.slot, confirmed)
            yield Progress(start + size, 1, plan.page.name)

    def deliver(self, plan: Plan, answering: bool) -> Job[bool]:
        """Paint one page and save it. Returns whether the terminal confirmed that."""
        page = plan.page
        yield from self.transmit(plan.frames, plan)
        if page.slot is not None:
            yield Hazard(tr("It is not known whether slot {slot} was saved.", slot=page.slot))
            return (yield from self.store(page, page.slot, answering))
        if answering:
            yield from self.confirm(page)
        return answering

    def transmit(self, frames: Iterable[bytes], plan: Plan, sent: int = 0) -> Job[int]:
        """Send some of a plan's frames, after `sent` bytes of it. Returns how many that makes."""
        for frame in frames:
            yield from self.family.transmit(frame)
            sent += len(frame)
            if sent % 1024 < len(frame):
                yield Progress(min(sent, plan.size), plan.size, plan.page.name)
        return sent

    def store(self, page: Page, slot: int, answering: bool) -> Job[bool]:
        for frame in self.save(slot):
            yield from self.family.transmit(frame)
        if answering:
            yield from self.confirm(page)
        else:
            yield Pause(self.save_time)
        return answering

    def confirm(self, page: Page) -> Job[Frame]:
        """The terminal works in order, so its answer shows that it has got through all that came before."""
        if (reply := (yield from self.family.handshake(self.save_time + 3))) is None:
            raise TerminalError(
                tr("The terminal stopped answering during {name}; check its power and cable.", name=page.name)
            )
        return reply
