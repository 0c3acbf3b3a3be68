"""The base of every family's emulator: it decodes bytes and calls `on_<command name>` with the values."""

from collections import deque
from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Generic, Protocol, TypeVar

import numpy as np

from ..commands.fields import Values
from ..commands.table import Command, Frame, Message, Slight, Table
from ..errors import InputError
from ..fonts.builtin import builtin_glyph
from ..framing.decoder import Decoder
from ..i18n import tr
from ..log_events import LogEvent
from ..palette import Palette, Pixels, Rgb
from .event_frame import EventFrame
from .flash import Flash
from .framebuffer import FrameBuffer
from .part import PartContext

MAX_UNREAD_REPLIES = 256  # some clients never read; the oldest are dropped
MAX_NOTES = 8
GAMMA = 2.2


class Declaration(Protocol):
    """What every emulator needs of its family."""

    size: tuple[int, int]
    replies: Table
    has_touch: bool

    @property
    def screen_palette(self) -> Palette: ...
    def decoder(self) -> Decoder: ...
    def encode_reply(self, message: Message) -> bytes: ...
    def lacks(self, command: Command) -> str: ...


F = TypeVar("F", bound=Declaration)


class Emulator(Generic[F]):
    """It has no clock: it is told when the line is silent (`pause`) and when time passes (`advance`)."""

    def __init__(self, family: F, flash: Flash, colour: int = 0) -> None:
        self.family, self.flash = family, flash
        self.palette = family.screen_palette
        self.screen = FrameBuffer(*family.size, colour)
        self.decoder = family.decoder()
        self.parts: list[object] = []  # with more `on_<command>` methods; the emulator's own come first
        self.part_context = PartContext(
            lambda: self.screen, lambda: self.flash, self.warn, self._mark_changed
        )
        self.baud: int | None = None  # the rate it has been configured to, if any
        self.brightness = 1.0  # of the backlight, as a share of its full light
        self.dims = True  # whether the picture shows it
        self.seconds = 0.0  # since power-on
        self.power_on_time = datetime(2000, 1, 1)
        self.beeps = 0  # counted, so that a window can show each
        self.buzzing = False
        self.changes = 0  # grows whenever the picture may have changed
        self.on_event: Callable[[EventFrame], None] | None = None  # for a log
        self._output: deque[bytes] = deque(maxlen=MAX_UNREAD_REPLIES)
        self._notes: list[str] = []

    # What the line does

    def feed(self, data: bytes) -> list[Frame]:
        return self.run(self.decoder.feed(data))

    def pause(self, seconds: float) -> list[Frame]:
        """The line has been silent for this long since the last byte."""
        return self.run(self.decoder.pause(seconds))

    def finish(self) -> list[Frame]:
        """The input has ended, or the client has gone."""
        return self.pause(float("inf"))

    def follow(self, family: F) -> None:
        """Take on other options of the same model. That changes the framing, and restarts nothing."""
        self.finish()
        self.family, self.decoder = family, family.decoder()

    def take_output(self) -> list[bytes]:
        """The frames the terminal has sent since the last call."""
        return list(iter(self.next_output, b""))

    def next_output(self) -> bytes:
        """The oldest frame not yet taken, or nothing."""
        return self._output.popleft() if self._output else b""

    def hear(self, frame: Frame, news: bool = True) -> None:
        """The terminal has sent this. Unless this emulator is that terminal, it may be news to it."""

    # What the world does

    def advance(self, seconds: float) -> None:
        """Let time pass. Overridden for what blinks or moves; add to `changes` if the picture did."""
        self.seconds += seconds

    def touch(self, x: int, y: int, down: bool) -> None:
        """A finger is on the screen at this place (again for each move), or has left it."""

    def happen(self, event: LogEvent) -> EventFrame:
        """A user's touch, or the start or end of a run, as a row for the log."""
        self._notes.clear()
        frame = EventFrame(b"", self.decoder.offset, event=event)
        if event.is_touch:
            self.touch(event.x, event.y, down := event.kind == "press")
            frame.effect, frame.notes = self.touch_effect(down), tuple(self._notes)
        if self.on_event:
            self.on_event(frame)
        return frame

    def touch_effect(self, down: bool) -> str:
        """In words, what the last touch has done."""
        return ""

    def check_touch(self, x: int, y: int) -> None:
        if not self.family.has_touch or not self.screen.contains(x, y):
            raise InputError(tr("This terminal has no touch screen at ({x}, {y}).", x=x, y=y))

    def key(self, row: int, column: int, down: bool) -> None:
        """A key of the family's keypad goes down or comes up."""

    # What the user sees

    @property
    def now(self) -> datetime:
        return self.power_on_time + timedelta(seconds=self.seconds)

    @property
    def notice(self) -> str:
        """Why the screen is dark or stands still, where that could be taken for a failure."""
        return ""

    def pixels(self) -> Pixels:
        """What the screen shows, in `palette`. Overridden for overlays, layers and windows."""
        return self.screen.pixels

    @property
    def shade(self) -> float:
        """What colours are multiplied by. A monitor's values are not proportional to its light."""
        return self.brightness ** (1 / GAMMA) if self.dims else 1.0

    def image(self, dim: bool = True) -> Rgb:
        rgb = self.palette.to_rgb(self.pixels())
        if dim and self.shade < 1:
            rgb = (np.arange(256) * self.shade).astype(np.uint8).take(rgb)
        return rgb

    @property
    def turned(self) -> int:
        """Degrees by which the terminal itself turns all that it shows."""
        return 0

    def state(self) -> dict[str, Values]:
        """The commands, with their values, that bring another terminal to draw as this one would now."""
        return {}

    def window(self) -> tuple[int, int] | None:
        """Where `pixels()` lies on `screen`, for a terminal that draws on more than it shows."""
        return None

    # For subclasses

    def answer(self, name: str, /, **values: object) -> None:
        self.reply(self.family.replies[name](**values))

    def reply(self, message: Message) -> None:
        self.transmit(self.family.encode_reply(message))

    def transmit(self, data: bytes) -> None:
        self._output.append(data)

    def warn(self, text: str) -> None:
        """Remark on the frame being executed."""
        if text not in self._notes and len(self._notes) < MAX_NOTES:
            self._notes.append(text)

    def _mark_changed(self) -> None:
        self.changes += 1

    def execute(self, frame: Frame) -> None:
        """Act on one frame. Batches call it for the frames they hold; override it to see malformed ones."""
        if frame.command is None or frame.values is None:
            return
        if lack := self.family.lacks(frame.command):
            self.warn(lack)
        for owner in self, *self.parts:
            if handler := getattr(owner, "on_" + frame.command.name, None):
                return handler(**frame.values)
        self.warn(tr("Its effect is not known, so it is not emulated."))

    def show_placeholder(self, slot: int, ink: int, paper: int) -> None:
        """Stand in for a picture that this emulator has never been given."""
        self.warn_empty(slot)
        screen = self.screen
        screen.clear(paper)
        screen.outline((2, 2, screen.width - 3, screen.height - 3), ink)
        label = tr("Picture {slot} unknown", slot=slot)
        height = 24 if screen.width >= 320 else 16
        mask = np.hstack(
            [builtin_glyph(char, height // 2 if char.isascii() else height, height) for char in label]
        )
        mask = mask[: screen.height, : screen.width]
        screen.stamp((screen.width - mask.shape[1]) // 2, (screen.height - len(mask)) // 2, mask, ink, None)

    def warn_empty(self, slot: int) -> None:
        self.warn(tr("Picture slot {slot} is empty, as far as is known here.", slot=slot))

    def run(self, frames: list[Frame]) -> list[Frame]:
        """Execute decoded frames, and add to each its notes and the area it touched."""
        for frame in frames:
            self.screen.touched, self.screen.clipped = None, 0
            self._notes.clear()
            self.execute(frame)
            screen = self.screen
            if screen.clipped:
                text = tr(
                    "It reaches off the {width}×{height} screen.", width=screen.width, height=screen.height
                )
                self.warn(Slight(text) if screen.clipped == 1 else text)
            frame.area = screen.touched
            if self._notes:
                frame.notes += tuple(self._notes)
        self.changes += len(frames)
        return frames
