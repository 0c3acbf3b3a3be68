"""The TA family's declaration (DWIN T5L_TA Instruction Set Development Guide)."""

from collections.abc import Mapping
from typing import Any

from ...cards import t5l
from ...cards.card import CARD_FOLDER, Content
from ...cards.kernels import kernels_in
from ...cards.kinds import FONT, ICL, PICTURE, Key
from ...cards.slots import T5L_SLOTS
from ...commands.actions import Action
from ...commands.charsets import GBK
from ...commands.fields import Flag, Point, Text
from ...commands.table import Message
from ...formats.crc import crc16_modbus
from ...formats.filenames import leading_number
from ...framing.by_tail import HEAD
from ...i18n import mark, tr
from ...screen.emulator import Emulator
from ...screen.flash import Flash, Overlay
from ..base.catalogue import Model
from ..base.contents import MemoryMap, picture_names, stored_files
from ..base.family import Likeness
from ..hmi.family import Hmi
from .card import TaLibraries, card_file, card_in, check_card, describe_card
from .commands import COMMANDS, REPLIES
from .emulator import TaEmulator


def _crc(body: bytes) -> bytes:
    return crc16_modbus(HEAD + body)


def _qr_code(at: Point, scale: int, text: str) -> Message:
    return COMMANDS["qr_code"](at=at, scale=scale, data=GBK.encode(text))


class Ta(Hmi):
    title = mark("DWIN T5L TA")
    default_size = 800, 480
    sizes = (320, 240), (480, 272), (640, 480), (800, 480), (800, 600), (1024, 600), (1024, 768)
    commands, replies = COMMANDS, REPLIES
    card_folder, icon_libraries = CARD_FOLDER, (TaLibraries(),)
    option_fields = (Flag("crc"),)
    download_note = mark(
        "A T5L TA screen takes pictures and fonts from an SD card only; "
        "for the emulator, load a folder of numbered files as its flash."
    )

    def __init__(self, model: Model, options: Mapping[str, Any] | None = None) -> None:
        super().__init__(model, options)
        self.check = _crc if self.options["crc"] else None
        self.has_touch, self.check_card, self.describe_card = True, check_card, describe_card
        self.picture_slots = 65536  # JPEG pictures have no fixed slots
        qr = COMMANDS["qr_code"]
        qr_fields = *qr.fields[:2], Text("text", GBK, 243, least=1)
        self.graphics_actions = [
            *self.graphics_actions,
            Action(qr.title, qr_fields, _qr_code, mark("Screen")),
        ]
        self.display_actions = [
            *self.display_actions,
            Action.of(COMMANDS["transition"], group=mark("Screen")),
        ]

    def emulator(self, flash: Flash) -> Emulator:
        return TaEmulator(self, flash)

    def classify(self, name: str) -> Key | None:
        return card_file(name)

    def open_card(self, files: Mapping[str, Content]) -> t5l.T5lCard:
        return t5l.T5lCard(files, card_file)

    def memory_map(self, flash: Flash) -> MemoryMap:
        card = card_in(flash)
        files = stored_files(flash, ICL, tr("Icon library"), T5L_SLOTS.span)
        files += stored_files(flash, FONT, tr("Font"), T5L_SLOTS.span)
        names = picture_names(flash, PICTURE) | dict.fromkeys(
            card.page_numbers if card.page_library else (), ""
        )
        return MemoryMap(names, TaEmulator(self, Overlay(flash)).picture, files)

    def settings_from_files(self, flash: Flash) -> tuple[tuple[int, int] | None, dict[str, int]]:
        card = card_in(flash)
        return card.size, {"crc": card.settings.crc} if card.has_settings else {}

    @classmethod
    def claims(cls, files: Mapping[str, bytes]) -> bool:
        """A T5L's files, with no display file of DGUS among them."""
        display_files = (files[name] for name in files if leading_number(name) == 14)
        has_t5l_files = any(map(t5l.card_file, files)) or any(
            each.chip == "T5L" for each in kernels_in(files)
        )
        return has_t5l_files and not any(data.startswith(b"\x14DGUS_2") for data in display_files)

    @classmethod
    def likeness(cls, files: Mapping[str, bytes]) -> Likeness:
        """Only its kernel tells a TA card from one for DGUS, which is far more common."""
        has_kernel = any(kernel.command_set == "TA" for kernel in kernels_in(files))
        return Likeness.CERTAIN if has_kernel and cls.claims(files) else Likeness.NONE


FAMILY = Ta
