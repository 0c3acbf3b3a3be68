"""The DGUS II family, on which DGUS I builds (T5L_DGUSII Application Development Guide v1.0)."""

import struct
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

from ....resources import DEMO_PROJECT
from ...cards.card import CARD_FOLDER, Card, Content
from ...cards.kernels import kernels_in
from ...cards.kinds import CFG, ICL, Key
from ...cards.library_formats import IclLibraries, IcoLibraries, IconLibraries
from ...cards.source.folder import SourceFolder
from ...commands.actions import Action
from ...commands.fields import Flag, Int
from ...commands.table import Frame, Message, Table
from ...errors import TerminalError
from ...framing.decoder import Decoder
from ...i18n import mark
from ...palette import RGB565, Pixels
from ...screen.emulator import Emulator
from ...screen.flash import Flash
from ...steps import REPLY_TIME, Expect, Job, Send, expect
from ..base.catalogue import Model
from ..base.family import Family, Identity, Likeness, no_reply
from ..base.source import SourceFormat
from .device.files import FileDownloader
from .device.identity import IDENTITY_READ, identity_in
from .device.pages import LibraryPages
from .emulator.core import DgusEmulator
from .emulator.display.still import draw_still
from .flash import BLOCK, file_under, project_in, spoiling_blocks
from .project.check import check_project
from .project.control_files import DISPLAY_SLOT, MAGIC
from .project.file_names import EDITOR_FILE, SLOT_FILE, card_file
from .project.project import Project
from .project.summary import describe_project
from .wire import framing
from .wire.access import DgusVariables
from .wire.addresses import LAST_TOUCH
from .wire.commands import COMMANDS, REPLIES

_ACK_TIME = 0.3  # seconds


def display_actions(table: Table, groups: Mapping[str, str]) -> list[Action]:
    return [Action.of(table[name], group=group) for group, names in groups.items() for name in names.split()]


def display_file_of(files: Mapping[str, bytes]) -> bytes:
    return next((files[name] for name in files if card_file(name) == (SLOT_FILE, DISPLAY_SLOT)), b"")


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
    card_folder, beside_card, written_over_card = CARD_FOLDER, (EDITOR_FILE,), (BLOCK,)
    icon_libraries: Sequence[IconLibraries] = IclLibraries(), IcoLibraries()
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
    first_generation: bool = False
    last_address: int = 0xFFFF

    def __init__(self, model: Model, options: Mapping[str, Any] | None = None) -> None:
        super().__init__(model, options)
        self.crc, self.header = bool(self.options["crc"]), self.options.get("header", framing.HEADER)
        names = ("written", "registers_written", "curve_written") if self.options["ack"] else ()
        self.acknowledgements = {name: self.encode_reply(REPLIES[name]()) for name in names}
        self.variables = DgusVariables(self, self.last_address)
        self.check_card, self.describe_card = partial(check_project, model=model), describe_project
        self.fonts = FileDownloader(self, self.first_generation)
        if not self.first_generation:
            self.pictures, self.demo_card = LibraryPages(self), self._demo_project

    def settings_from_files(self, flash: Flash) -> tuple[tuple[int, int] | None, dict[str, int]]:
        project = project_in(flash, self.first_generation)
        options = {"crc": project.settings.crc, "header": project.settings.header}
        given = project.settings_key in project.names
        return project.size, {
            name: value for name, value in options.items() if given and name in self.options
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
            or frame["address"] != LAST_TOUCH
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

    def identity_reads(self) -> list[Message]:
        return [] if self.first_generation else [IDENTITY_READ]

    def identity(self, replies: Sequence[Frame]) -> Identity:
        return identity_in(replies, self.first_generation)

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

    def classify(self, name: str) -> Key | None:
        return card_file(name)

    def open_card(self, files: Mapping[str, Content]) -> Project:
        return Project(files, self.first_generation)

    def draw_page(self, project: Project, page: int, memory: bytes) -> Pixels:
        return draw_still(project, page, self.size, memory)

    def _demo_project(self) -> Card:
        paths = sorted(path for path in DEMO_PROJECT.rglob("*") if path.is_file())
        files = {path.relative_to(DEMO_PROJECT).as_posix(): path.read_bytes() for path in paths}
        return Dgus(Model("dgus:480x272", "dgus", 480, 272)).source_format().read(SourceFolder(files))

    def source_format(self) -> SourceFormat:
        from .source.format import DgusSource  # here, because few commands need it

        return DgusSource(self, self.first_generation)

    def differences(self, old: Card, new: Card, with_names: bool) -> Iterable[str]:
        from .project.compare.projects import project_differences

        return project_differences(old, new, with_names)

    def file_under(self, flash: Flash, key: Key) -> bytes:
        return file_under(flash, key[1])

    def misfits(self, flash: Flash) -> Iterable[Key]:
        return spoiling_blocks(flash)

    @classmethod
    def claims(cls, files: Mapping[str, bytes]) -> bool:
        kinds = {key[0] for name in files if (key := card_file(name))}
        has_kernel = any(
            kernel.suits("T5L") or kernel.suits("T5UID") for kernel in kernels_in(files) if kernel.chip
        )
        return bool(kinds & {ICL, CFG}) or has_kernel or display_file_of(files).startswith(MAGIC)

    @classmethod
    def likeness(cls, files: Mapping[str, bytes]) -> Likeness:
        """Most cards are for DGUS II."""
        return max(super().likeness(files), Likeness.POSSIBLE)


FAMILY = Dgus
