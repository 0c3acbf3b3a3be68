"""The T5UIC1 family's declaration (T5UIC1 application guide v2.3)."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from ...cards.card import CARD_FOLDER
from ...cards.kinds import PICTURE, Kind
from ...commands.fields import Flag
from ...commands.table import Frame, Message
from ...errors import InputError
from ...formats import jpeg
from ...formats.crc import crc16_modbus
from ...framing.by_tail import HEAD, TAIL, Check, enclose, wrap
from ...framing.decoder import Decoder
from ...i18n import mark, tr
from ...palette import RGB565, Pixels
from ...screen.emulator import Emulator
from ...screen.flash import Flash
from ...steps import REPLY_TIME, Job, expect
from ..base.catalogue import Model
from ..base.contents import MemoryMap, picture_names, stored_files
from ..base.family import Family, Likeness
from . import actions
from .card import check_card, describe_card
from .commands import COMMANDS
from .decoders import HostDecoder, ReplyDecoder
from .drawing import BLACK, WHITE
from .emulator import T5uic1Emulator
from .icons import IcoLibraries
from .memory import DataFlash
from .pictures import JpegPictures
from .replies import LENGTHS, OK, REPLIES
from .settings import PANELS
from .storage import HZK, JPEG, LIBRARY, card_file, span

_BUSY_TIMES = {"write_flash": 1.0, "store_picture": 2.0}  # seconds before the reply, at most


class T5uic1(Family):
    title = mark("DWIN T5UIC1")
    default_size = 480, 272
    sizes = tuple(dict.fromkeys(PANELS.values()))
    commands, replies = COMMANDS, REPLIES
    palette = RGB565
    colours = WHITE, BLACK
    option_fields = (Flag("crc"),)
    text_actions = actions.TEXT_ACTIONS
    graphics_actions = actions.GRAPHICS_ACTIONS
    display_actions = actions.DISPLAY_ACTIONS
    icon_libraries = (IcoLibraries(),)
    card_folder = CARD_FOLDER
    state_commands = ("direction",)

    def __init__(self, model: Model, options: Mapping[str, Any] | None = None) -> None:
        super().__init__(model, options)
        self.check: Check | None = crc16_modbus if self.options["crc"] else None  # low byte first is assumed
        self.pictures = JpegPictures(self, self.check)
        self.database = DataFlash(self.check)
        self.check_card, self.describe_card = partial(check_card, panel=self.size), describe_card

    def decoder(self) -> Decoder:
        return HostDecoder(COMMANDS, self.check)

    def reply_decoder(self) -> Decoder:
        return ReplyDecoder(REPLIES, self.check, LENGTHS, patience=1.0)

    def wrap(self, body: bytes) -> bytes:
        return wrap(body, self.check)

    def encode_reply(self, message: Message) -> bytes:
        return enclose(message.body, self.check)

    def emulator(self, flash: Flash) -> Emulator:
        return T5uic1Emulator(self, flash)

    @classmethod
    def recognises(cls, reply: bytes) -> bool:
        """A bare OK, with or without a CRC; other DWIN terminals go on with their version."""
        start, crc = HEAD + b"\0" + OK, crc16_modbus(b"\0" + OK)
        return reply in (start + TAIL, start + crc + TAIL, start + crc[::-1] + TAIL)

    def exchange(self, message: Message, timeout: float = REPLY_TIME, size: int = 0) -> Job[Frame | None]:
        busy = _BUSY_TIMES.get(message.command.name, 0)
        return super().exchange(message, timeout + busy, size or message.values.get("length", 0))

    def replay(self, frames: Iterable[Frame]) -> Job[None]:
        for frame in frames:
            yield from self.transmit(frame.raw)
            if frame.command and frame.is_a(*_BUSY_TIMES):
                yield expect(frame.command.reply, timeout=_BUSY_TIMES[frame.command.name])

    @classmethod
    def claims(cls, files: Mapping[str, bytes]) -> bool:
        return any("T5UIC1" in name.upper() for name in files)

    @classmethod
    def likeness(cls, files: Mapping[str, bytes]) -> Likeness:
        """Many of its cards hold nothing but JPEGs, loose or in an ICO."""
        kinds = {name: key[0] for name in files if (key := card_file(name))}
        with suppress(InputError):
            if any(kind == LIBRARY and IcoLibraries().read(files[name]) for name, kind in kinds.items()):
                return max(Likeness.LIKELY, super().likeness(files))
        only_jpegs = len(kinds) == len(files) and set(kinds.values()) == {JPEG}
        return Likeness.LIKELY if only_jpegs else super().likeness(files)

    def memory_map(self, flash: Flash) -> MemoryMap:
        def picture(slot: int) -> Pixels | None:
            with suppress(InputError):
                return jpeg.decode(data) if (data := flash.get(JPEG, slot)) else flash.picture(slot)

        files = stored_files(flash, LIBRARY, tr("Icon library"), span)
        files += stored_files(
            flash, HZK, tr("Font"), lambda slot, size: range(0)
        )  # it has a memory of its own
        return MemoryMap(picture_names(flash, PICTURE, JPEG), picture, files)

    def classify(self, name: str) -> tuple[Kind, int] | None:
        """Pictures of other kinds count too, since a download turns them into JPEGs."""
        other = super().classify(name)
        return card_file(name) or (other if other and other[0] == PICTURE else None)


FAMILY = T5uic1
