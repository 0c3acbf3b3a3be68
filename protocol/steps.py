"""A job is a generator that yields these steps. One runner carries them out on a link."""

from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, TypeAlias, TypeVar

from .commands.table import Frame
from .palette import Pixels

REPLY_TIME = 1.0  # seconds, beyond the time the bytes need on the wire


@dataclass(frozen=True)
class Send:
    """Write these bytes. The runner adds the family's gap, and forgets replies that came before."""

    data: bytes


@dataclass(frozen=True)
class Expect:
    """Wait for a frame that matches; the job receives it, or None after `timeout` seconds.

    The time counts from when the bytes sent have left the wire, and grows by the wire time of `size`
    bytes of reply; a timeout of 0 only looks at what has come. Other frames, such as touches, are
    logged and passed over.
    """

    match: Callable[[Frame], bool]
    timeout: float = REPLY_TIME
    size: int = 0


@dataclass(frozen=True)
class Pause:
    """Keep the line silent for this long after the bytes sent have left the wire."""

    seconds: float


@dataclass(frozen=True)
class Idle:
    """The job has nothing to send yet; ask again in a moment."""


@dataclass(frozen=True)
class Observe:
    """Ask the runner for an `Observation`, without waiting."""


@dataclass(frozen=True)
class Observation:
    frames: Sequence[Frame]  # all that came since the job began or last looked, expected or not
    seconds: float  # on a clock with no particular start
    baud: int
    echoed: bool = False  # the line has handed back what was sent
    unfinished: bytes = b""  # what has come after `frames`, and forms no frame yet


@dataclass(frozen=True)
class SetBaud:
    baud: int
    optional: bool = False  # a port that cannot take the rate keeps its own, and the job goes on


@dataclass(frozen=True)
class Progress:
    done: float
    total: float
    label: str = ""


@dataclass(frozen=True)
class Notice:
    """Something the user should be told; the job goes on."""

    text: str


@dataclass(frozen=True)
class Hazard:
    """What applies if the job stops now, until the next Hazard replaces it.

    `text` tells the user the terminal's state, `repair` is sent after a cancel, and the line is kept
    silent for `quiet` seconds before another job. `way_out` is a job that is run however this one stops;
    if it gets to its end, its result is told in place of `text`.
    """

    text: str = ""
    repair: bytes = b""
    quiet: float = 0.0
    way_out: "Callable[[], Job[str]] | None" = None


@dataclass(frozen=True)
class Delivered:
    """Item `index` of a download has gone out whole. `confirmed` only if the terminal answered after it."""

    index: int
    name: str
    slot: int | None
    confirmed: bool
    verified: bool = field(default=False, repr=False)  # by the terminal's own CRC, or by reading it back
    # Brings a `Flash` that stands for the terminal up to date, where the frames that were sent do not.
    record: Callable[[Any], None] | None = field(default=None, repr=False, compare=False)


@dataclass(frozen=True, eq=False)
class Saving:
    """Item `index` is about to go into its slot, which is in doubt until the item is confirmed."""

    index: int
    slot: int
    pixels: Pixels


Event: TypeAlias = Progress | Notice | Saving | Delivered
Step: TypeAlias = Send | Expect | Pause | Idle | Observe | SetBaud | Hazard | Event
T = TypeVar("T")
Job: TypeAlias = Generator[Step, Any, T]


def expect(*names: str, timeout: float = REPLY_TIME, size: int = 0) -> Expect:
    """Wait for a well-formed reply with one of these names."""
    return Expect(lambda frame: frame.is_a(*names), timeout, size)


def relay(job: Job[T], change: Callable[[Step], Iterable[Step]]) -> Job[T]:
    """Run `job` with each step replaced by those that `change` gives. The last one's answer goes back."""
    answer = None
    while True:
        try:
            step = job.send(answer)
        except StopIteration as stop:
            return stop.value
        for each in change(step):
            answer = yield each


def share(job: Job[T], start: float, size: float, total: float) -> Job[T]:
    """Run `job` as one part of a larger one: its progress fills `size` of `total`, from `start`."""

    def scaled(step: Progress) -> Progress:
        return Progress(start + size * step.done / (step.total or 1), total, step.label)

    return relay(job, lambda step: [scaled(step) if isinstance(step, Progress) else step])


def opening_bytes(job: Job[Any]) -> list[bytes]:
    """What a job sends before it first waits for the terminal. Nothing reaches a port."""
    frames, answer = [], None
    with suppress(StopIteration):
        while not (isinstance(step := job.send(answer), Expect | Observe) and frames):
            answer = Observation((), 0, 115200) if isinstance(step, Observe) else None
            frames += [step.data] if isinstance(step, Send) else []
    job.close()
    return frames
