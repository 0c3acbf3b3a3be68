"""The base of a group of emulator commands, and what the emulator gives to each group."""

from collections.abc import Callable
from dataclasses import dataclass

from .flash import Flash
from .framebuffer import FrameBuffer


@dataclass(frozen=True)
class PartContext:
    """The screen and the flash are fetched at each use, because the emulator may replace them."""

    screen: Callable[[], FrameBuffer]
    flash: Callable[[], Flash]
    warn: Callable[[str], None]
    mark_changed: Callable[[], None]  # for drawing that happens between frames


class Part:
    """Some of an emulator's commands, with the state that only they need. List it in `Emulator.parts`."""

    def __init__(self, context: PartContext) -> None:
        self._context, self.warn, self.mark_changed = context, context.warn, context.mark_changed

    @property
    def screen(self) -> FrameBuffer:
        return self._context.screen()

    @property
    def flash(self) -> Flash:
        return self._context.flash()
