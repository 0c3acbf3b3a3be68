"""The DGUS II family, on which DGUS I builds (T5L_DGUSII Application Development Guide v1.0)."""

import struct
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from ...cards import t5l
from ...cards.kinds import CFG, FONT, ICL, Kind
from ...cards.libraries import IconLibraries
from ...commands.actions import Action
from ...commands.fields import Flag, Int
from ...commands.table import Frame, Message, Table
from ...errors import TerminalError
from ...framing.decoder import Decoder
from ...i18n import mark
from ...palette import RGB565
from ...screen.emulator import Emulator
from ...screen.flash import Flash
from ...steps import REPLY_TIME, Expect, Job, Send, expect
from ..base.catalogue import Model
from ..base.family import Family, no_reply
from .demo import demo_card
from .device.download import SlotFiles
from .device.pages import LibraryPages
from .emulator.core import DgusEmulator
from .emulator.system import System, SystemVariables
from .project import display_file, storage
from .project.check import check_card
from .project.files import ProjectFiles
from .project.ico import IcoLibraries
from .project.storage import BLOCK
from .wire import framing
from .wire.access import DgusVariables
from .wire.commands import COMMANDS, REPLIES

_ACK_TIME = 0.3  # seconds


def display_actions(table: Table, groups: Mapping[str, str]) -> list[Action]:
    return [Action.of(table[name], group=group) for group, names in groups.items() for name in names.split()]


def display_file_of(files: Mapping[str, bytes]) -> bytes:
    return next((data for name, data in files.items() if storage.card_file(name) == (FONT, 14)), b"")


class Dgus(Family):
    title = mark("DWIN DGUS II")
    default_size = 800, 480
    sizes = (480, 272), (272, 480), (800, 480), (480, 800), (800, 600), (1024, 600)
    commands: Table = COMMANDS
    replies: Table = REPLIES
    palette = RGB565
    bauds = (9600, 19200, 38400, 57600, 115200, 230400, 250000, 460800, 921600)
    option_fields: Sequence[Int] = Flag("crc"), Flag("ack", True)
    has_touch = True
    card_folder, beside_card, replaced_by_card = t5l.CARD_FOLDER, (storage.EDITOR_FILE,), (BLOCK,)
    icon_libraries: Sequence[IconLibraries] = t5l.IclLibraries(), IcoLibraries()
    display_actions = display_actions(
        COMMANDS,
        {
            mark("Screen"): "show_page reset",
            mark("Backlight"): "backlight",
            mark("Buzzer"): "beep",
            mark("Touch screen"): "touch_on touch_off simulate_touch",
            mark("Curves"): "curve_points clear_curve",
            mark("Clock"): "read_clock set_clock",
        },
    )
    first_generation, last_address = False, 0xFFFF
    system: type[System] = SystemVariables

    def __init__(self, model: Model, options: Mapping[str, Any] | None = None) -> None:
        super().__init__(model, options)
        self.crc, self.header = bool(self.options["crc"]), self.options.get("header", framing.HEADER)
        names = ("written", "registers_written", "curve_written") if self.options["ack"] else ()
        self.acknowledgements = {name: self.encode_reply(REPLIES[name]()) for name in names}
        self.variables = DgusVariables(self)
        self.check_card = partial(check_card, first_generation=self.first_generation)
        self.fonts = SlotFiles(self)
        if not self.first_generation:
            self.pictures, self.demo_card = LibraryPages(self), demo_card

    def settings_from_files(self, flash: Flash) -> tuple[tuple[int, int] | None, dict[str, int]]:
        files = ProjectFiles(flash, self.first_generation)
        options = {"crc": files.settings.crc, "header": files.settings.header}
        has_settings = files.settings_key in files.keys
        return files.size, {
            name: value for name, value in options.items() if name in self.options and has_settings
        }

    def wrap(self, body: bytes) -> bytes:
        return framing.wrap(body, self.crc, self.header)

    def decoder(self) -> Decoder:
        return framing.LengthDecoder(self.commands, self.crc, self.header)

    def reply_decoder(self) -> Decoder:
        return framing.LengthDecoder(self.replies, self.crc, self.header, patience=1.0)

    def emulator(self, flash: Flash) -> Emulator:
        return DgusEmulator(self, flash)

    def touch_in(self, frame: Frame) -> tuple[int, int, bool] | None:
        """Only a read of variable 16 shows where the finger is."""
        if (
            self.first_generation
            or not frame.is_a("variables")
            or frame["address"] != 0x16
            or frame["words"] < 3
        ):
            return None
        fresh, state, x, y = struct.unpack_from(">BBHH", frame["data"])
        return (x, y, state != 2) if fresh == 0x5A and state else None

    @classmethod
    def probes(cls) -> list[bytes]:
        return [framing.wrap(cls.commands["handshake"]().body, crc) for crc in (False, True)]

    @classmethod
    def recognises(cls, reply: bytes) -> bool:
        body = reply[3 : -2 if framing.has_crc(reply) else None]
        is_frame = reply[:3] == framing.HEADER.to_bytes(2) + bytes([(len(reply) - 3) & 0xFF])
        return is_frame and reply not in cls.probes() and cls.replies.decode(body, reply).is_a("handshake")

    @classmethod
    def options_in(cls, reply: bytes) -> dict[str, int]:
        return {"crc": int(framing.has_crc(reply))}

    def exchange(self, message: Message, timeout: float = REPLY_TIME, size: int = 0) -> Job[Frame | None]:
        yield Send(self.encode(message))
        if message.command.reply:
            # A touch's upload looks like an answer, and only its address tells them apart.
            reply = yield Expect(
                lambda frame: not frame.error and frame.raw.startswith(message.body, 3), timeout, 255
            )
        elif self.options["ack"] and message.body[0] == 0x82:
            # Some kernels never acknowledge, so silence only counts if a read meets it too.
            if (reply := (yield expect("written", timeout=_ACK_TIME))) is None and (
                message.command.name == "reset" or (yield from self.handshake(timeout))
            ):
                return None
        else:
            return None
        if reply is None:
            raise TerminalError(no_reply(message.command))
        return reply

    def classify(self, name: str) -> tuple[Kind, int] | None:
        return storage.card_file(name)

    @classmethod
    def claims(cls, files: Mapping[str, bytes]) -> bool:
        keys = [key for name in files if (key := storage.card_file(name))]
        return display_file_of(files).startswith(display_file.MAGIC) or any(
            kind in (ICL, CFG) for kind, _ in keys
        )


FAMILY = Dgus
