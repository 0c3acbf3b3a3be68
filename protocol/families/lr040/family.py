"""The LR040AR/A family's declaration."""

from collections.abc import Iterable, Mapping
from typing import Any

from ...commands.fields import Choice
from ...commands.table import Frame, Message
from ...framing.decoder import Decoder
from ...i18n import mark
from ...palette import RGB111, RGB332
from ...screen.emulator import Emulator
from ...screen.flash import Flash
from ...steps import REPLY_TIME, Job
from ..base.catalogue import Model
from ..base.family import Family
from . import actions
from .commands import SIZE, payload, table
from .decoder import NoReplies, StreamDecoder, split
from .emulator import LrEmulator
from .pacing import DRAW_TIME, GROUP, pace
from .pages import Presets
from .transfers import LrPictures, UserFonts

PALETTES = {256: RGB332, 8: RGB111}


def _variant(default: int) -> list[Choice]:
    return [Choice("colours", {count: str(count) for count in PALETTES}, 2, default=default)]


class Lr040(Family):
    title = mark("Longrich LR040AR/A")
    default_size = SIZE
    palette, commands = RGB332, table(RGB332)
    baud, bauds = 38400, (9600, 38400)
    option_fields = _variant(256)

    pacing = mark("The input buffer holds 256 bytes; give the terminal time after long or slow commands.")
    safe_gap = DRAW_TIME

    def __init__(self, model: Model, options: Mapping[str, Any] | None = None) -> None:
        if model.series:  # the catalogue gives the number of colours there
            self.option_fields = _variant(int(model.series))
        super().__init__(model, options)
        self.palette = palette = PALETTES[self.options["colours"]]
        self.commands, self.colours = table(palette), (palette.count - 1, 0)
        self.text_actions = actions.text_actions(palette)
        self.graphics_actions = actions.graphics_actions(palette)
        self.display_actions = actions.display_actions(palette)
        self.pictures, self.fonts, self.recordings = LrPictures(self), UserFonts(self), Presets(self.commands)

    def wrap(self, body: bytes) -> bytes:
        return body

    def decoder(self) -> Decoder:
        return StreamDecoder(self.commands)

    def reply_decoder(self) -> Decoder:
        return NoReplies()

    def emulator(self, flash: Flash) -> Emulator:
        return LrEmulator(self, flash)

    def transmit(self, data: bytes) -> Job[None]:
        return pace(split(self.commands, data), len(data) if len(data) > 4 * GROUP else 0)

    def replay(self, frames: Iterable[Frame]) -> Job[None]:
        return pace(frames)

    def send(self, messages: Iterable[Message]) -> Job[list[Frame]]:
        """In one go, so that short commands share a group."""
        bodies = []
        for message in messages:
            if field := payload(message.command):
                field.check_whole(message.values[field.name], message.values)
            bodies.append(message.body)
        yield from self.transmit(b"".join(bodies))
        return []

    def exchange(self, message: Message, timeout: float = REPLY_TIME, size: int = 0) -> Job[Frame | None]:
        yield from self.send([message])


FAMILY = Lr040
