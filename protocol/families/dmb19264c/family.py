"""The DMB19264C's declaration (DMB19264C manual)."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...commands.actions import Action
from ...commands.table import Frame, Message
from ...errors import TerminalError
from ...framing import by_silence as silence
from ...framing.decoder import Decoder
from ...i18n import mark, tr
from ...palette import MONOCHROME
from ...screen.emulator import Emulator
from ...screen.flash import Flash
from ...steps import REPLY_TIME, Expect, Job
from ..base.catalogue import Model
from ..base.family import Family
from ..base.pictures import Page, Pictures
from .bus import Dmb19264cBus
from .commands import ADDRESS, BROADCAST, COMMANDS, HEIGHT, KEYPAD, REPLIES, WIDTH, WRITE_MEMORY
from .emulator import Dmb19264cEmulator

TIMEOUT = 0.003


def _actions(groups: Mapping[str, str]) -> list[Action]:
    return [
        Action.of(COMMANDS[name], group=group) for group, names in groups.items() for name in names.split()
    ]


class _Pictures(Pictures):
    """No command saves a picture, so there are no slots."""

    def paint(self, page: Page) -> list[bytes]:
        memory = np.packbits(page.pixels != 0, axis=0, bitorder="little").tobytes()
        return [self.family.encode(message) for message in WRITE_MEMORY.whole(memory)]


class Dmb19264c(Family):
    title = mark("DWIN DMB19264C")
    default_size = WIDTH, HEIGHT
    commands, replies = COMMANDS, REPLIES
    palette = MONOCHROME
    tint = "#b9d23c", "#1e3214"
    baud = 9600
    bauds = (9600,)
    gap = silence.gap_for(TIMEOUT)
    option_fields = (ADDRESS,)
    keypad = KEYPAD

    text_actions = tuple(Action.of(command) for command in COMMANDS if command.texts)
    graphics_actions = _actions(
        {
            mark("Points and lines"): "point erase_point line erase_line",
            mark("Circles"): "circle erase_circle",
            mark("Rectangles"): "rectangle erase_rectangle fill_area clear_area invert_area",
            mark("Area moves"): "rotate_left rotate_right move_left move_right",
            mark("Screen"): "clear",
        }
    )
    display_actions = _actions({mark("Screen"): "clear show_picture", mark("Buzzer"): "buzzer_on buzzer_off"})

    def __init__(self, model: Model, options: Mapping[str, Any] | None = None) -> None:
        super().__init__(model, options)
        self.address = self.options["address"]
        self.pictures = _Pictures(self)
        self.bus = Dmb19264cBus(self, self.at)

    def at(self, address: int) -> "Dmb19264c":
        """The same model at another address."""
        return Dmb19264c(self.model, {"address": address})

    def wrap(self, body: bytes) -> bytes:
        return silence.wrap(body, ADDRESS.pack(self.address))

    def decoder(self) -> Decoder:
        return silence.SilenceDecoder(COMMANDS, TIMEOUT, ADDRESS.size)

    def reply_decoder(self) -> Decoder:
        return silence.SilenceDecoder(REPLIES, silence.REPLY_SILENCE, ADDRESS.size, echoed=COMMANDS)

    def emulator(self, flash: Flash) -> Emulator:
        return Dmb19264cEmulator(self, flash)

    @classmethod
    def recognises(cls, reply: bytes) -> bool:
        return reply[2:4] == b"\xaa\x00" and len(reply) >= 6

    def _ask(self, message: Message, timeout: float, size: int = 0) -> Job[Frame | None]:
        """Only the terminal that was spoken to counts; after a broadcast, any does."""

        def answers(frame: Frame) -> bool:
            return frame.is_a(message.command.reply) and self.address in (BROADCAST, frame.address)

        yield from self.transmit(self.encode(message))
        return (yield Expect(answers, timeout, size))

    def handshake(self, timeout: float = REPLY_TIME) -> Job[Frame | None]:
        return self._ask(COMMANDS["handshake"](), timeout)

    def exchange(self, message: Message, timeout: float = REPLY_TIME, size: int = 0) -> Job[Frame | None]:
        if not message.command.reply:
            return (yield from super().exchange(message))
        if reply := (yield from self._ask(message, timeout, size)):
            return reply
        problem = tr(
            "No reply came from 0x{address:04X} to “{command}”; check the address and the A and B wires."
        )
        raise TerminalError(problem.format(address=self.address, command=tr(message.command.title)))


FAMILY = Dmb19264c
