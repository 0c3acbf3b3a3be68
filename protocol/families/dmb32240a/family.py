"""The DMB32240A's declaration (DMB32240A-01W manual)."""

from collections.abc import Mapping
from typing import Any

from ...commands.table import Frame
from ...framing import by_silence as silence
from ...framing.decoder import Decoder
from ...i18n import mark
from ...palette import MONOCHROME
from ...screen.emulator import Emulator
from ...screen.flash import Flash
from ..base.catalogue import Model
from ..base.family import Family
from . import actions, settings
from .commands import COMMANDS, HEIGHT, REPLIES, WIDTH
from .emulator import Dmb32240aEmulator
from .pictures import Dmb32240aPictures


class Dmb32240a(Family):
    title = mark("DWIN DMB32240A")
    default_size = WIDTH, HEIGHT
    commands, replies = COMMANDS, REPLIES
    palette = MONOCHROME
    tint = "#e4e08c", "#1c2f7c"
    baud = 9600
    bauds = tuple(settings.RATES)
    option_fields = actions.TIMEOUT, settings.PARITY
    state_commands = "set_spacing", "set_mode"
    has_touch = True
    keypad = 8, 8
    text_actions, graphics_actions, display_actions = actions.TEXT, actions.GRAPHICS, actions.DISPLAY

    def __init__(self, model: Model, options: Mapping[str, Any] | None = None) -> None:
        super().__init__(model, options)
        self.timeout = self.options["timeout_ms"] / 1000
        self.gap = silence.gap_for(self.timeout)
        self.parity = "NE"[self.options["parity"]]
        self.pictures = Dmb32240aPictures(self)

    def wrap(self, body: bytes) -> bytes:
        return silence.wrap(body)

    def decoder(self) -> Decoder:
        return silence.SilenceDecoder(COMMANDS, self.timeout)

    def reply_decoder(self) -> Decoder:
        return silence.SilenceDecoder(REPLIES, silence.REPLY_SILENCE, echoed=COMMANDS)

    def emulator(self, flash: Flash) -> Emulator:
        return Dmb32240aEmulator(self, flash)

    def touch_in(self, frame: Frame) -> tuple[int, int, bool] | None:
        """The terminal reports no release, and raw readings are not places on the screen."""
        return (frame["at"][0], frame["at"][1], True) if frame.is_a("touched") else None

    @classmethod
    def recognises(cls, reply: bytes) -> bool:
        return reply.startswith(b"\xaa\x00OK") and len(reply) == 6 and reply[5] <= 0x12

    def pause_between(self, previous: Frame | None, following: Frame | None) -> float:
        return Dmb32240aPictures.save_time if previous and previous.is_a("save_picture") else 0.0


FAMILY = Dmb32240a
