"""The HMI family's declaration."""

import re
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from ...cards.kinds import FONT, Kind
from ...commands.fields import Flag, Int, Values
from ...commands.table import Command, Frame, Message
from ...framing.by_tail import HEAD, Check, TailDecoder, enclose, wrap
from ...framing.decoder import Decoder
from ...i18n import mark, tr
from ...palette import RGB565
from ...screen.emulator import Emulator
from ...screen.flash import Flash
from ...steps import Job
from ..base.catalogue import Model
from ..base.family import Family
from . import actions, storage
from .commands import BAUD_CODES, COMMANDS, FONT_DATA, LACKING
from .database import HmiDatabase
from .decoder import HostDecoder
from .drawing import BLUE, WHITE
from .emulator import HmiEmulator
from .fonts import END_TIME, ERASE_TIME, HmiFonts, HmiTouchMaps
from .pictures import HmiPictures
from .replies import GREETING, LENGTHS, REPLIES

# Tried before the leading number, which in "1E.bin" would be 1.
_CONFIG_FILES = {
    storage.TOUCH_SLOT: re.compile(r"((0x)?1e(?![a-z0-9]).*|hmiconfig|touch.*|触控.*)\.bin", re.IGNORECASE),
    storage.ICON_SLOT: re.compile(r"((0x)?1d(?![a-z0-9]).*|icon.*|图标.*)\.bin", re.IGNORECASE),
}


class Hmi(Family):
    title = mark("DWIN HMI")
    default_size = 480, 272
    sizes = (320, 240), (480, 272), (640, 480), (640, 512), (800, 480), (800, 600)
    commands, replies = COMMANDS, REPLIES
    palette = RGB565
    colours = WHITE, BLUE
    option_fields: Sequence[Int] = (
        Int("memory_mb", 2, 1, 1024, default=storage.PICTURE_MEGABYTES),
        Flag("page_switching"),
        Int("panel", hexadecimal=True, default=0),
    )
    state_commands = "set_spacing", "text_box", "text_box_off"
    check: Check | None = None

    def __init__(self, model: Model, options: Mapping[str, Any] | None = None) -> None:
        super().__init__(model, options)
        self.picture_slots = min(storage.picture_slots(*self.size, self.options.get("memory_mb", 0)), 0x10000)
        self._lacking = LACKING.get(model.series, frozenset())
        # Guide, appendix 5: a number that ends in N is a plain terminal, and one in K has a keypad instead.
        plain = model.ending in ("N", "K") or model.name.endswith("KZ")
        self.has_touch = self._has("calibrate") and not plain
        self.text_actions = actions.text_actions(self.commands)
        self.graphics_actions = actions.graphics_actions(self.commands)
        self.display_actions = actions.display_actions(self.commands, self.has_touch)
        # Each feature comes with its command, so a series or a later family that lacks one lacks both.
        self.keypad = (8, 8) if self._has("map_keys") else None
        if self._has("save_picture"):
            self.pictures = HmiPictures(self, self.picture_slots, partial(HmiEmulator, self))
        self.fonts = HmiFonts(self) if self._has("load_font") else None
        self.touch_maps = HmiTouchMaps(self) if self._has("icons") else None
        self.database = HmiDatabase(self) if self._has("read_database") else None
        self.pinyin = self._pinyin if self._has("pinyin") else None

    def _has(self, name: str) -> bool:
        return name in self.commands and not self.lacks(self.commands[name])

    def lacks(self, command: Command) -> str:
        if command.code and command.code[0] in self._lacking:
            return tr("The {series} series does not have this command.", series=self.model.series)
        return ""

    def wrap(self, body: bytes) -> bytes:
        return wrap(body, self.check)

    def encode_reply(self, message: Message) -> bytes:
        return enclose(message.body, self.check)

    def decoder(self) -> Decoder:
        return HostDecoder(self.commands, self.check)

    def reply_decoder(self) -> Decoder:
        return TailDecoder(
            self.replies, self.check, LENGTHS if "database" in self.replies else None, patience=1.0
        )

    def emulator(self, flash: Flash) -> Emulator:
        return HmiEmulator(self, flash)

    def set_colours(self, foreground: int, background: int) -> list[Message]:
        return [self.commands["set_palette"](foreground=foreground, background=background)]

    def baud_after(self, frame: Frame) -> int | None:
        return BAUD_CODES.get(frame["baud_code"]) if frame.is_a("configure") else None

    def reported(self, frame: Frame) -> dict[str, Values]:
        if frame.is_a("handshake", "configure") and "flags" in (frame.values or {}):
            return {"configure": {name: frame[name] for name in ("panel_id", "baud_code", "flags")}}
        return {}

    def touch_in(self, frame: Frame) -> tuple[int, int, bool] | None:
        if not frame.is_a("touched", "released"):
            return None
        x, y = frame["at"]
        return x, y, frame.name == "touched"

    @classmethod
    def recognises(cls, reply: bytes) -> bool:
        return reply.startswith(HEAD + b"\0" + GREETING)

    def pause_between(self, previous: Frame | None, following: Frame | None) -> float:
        if previous and previous.is_a("load_font"):
            return ERASE_TIME
        ends_file = (
            previous and previous.command is FONT_DATA and not (following and following.command is FONT_DATA)
        )
        return END_TIME if ends_file else 0.0

    def classify(self, name: str) -> tuple[Kind, int] | None:
        slot = next((slot for slot, pattern in _CONFIG_FILES.items() if pattern.fullmatch(name)), None)
        return super().classify(name) if slot is None else (FONT, slot)

    def _pinyin(self, syllable: str) -> Job[str]:
        reply = yield from self.exchange(self.commands["pinyin"](syllable=syllable.upper()))
        return str(reply["text"]) if reply else ""


FAMILY = Hmi
