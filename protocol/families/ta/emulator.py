"""Where a TA screen differs from an HMI one (DWIN T5L_TA Instruction Set Development Guide)."""

from collections.abc import Sequence
from typing import Any, ClassVar

from ...cards.kinds import FONT
from ...cards.t5l import T5lCard
from ...commands.fields import Point
from ...i18n import tr
from ...palette import Pixels
from ...screen.flash import Flash
from ...screen.qr import qr_symbol
from ..hmi.drawing import WHITE
from ..hmi.emulator import PAGE_SWITCHING, HmiDeclaration, HmiEmulator
from .card import TOUCH_SLOT, card_in
from .commands import SLOT_SIZE

_SMALL_QR = 154  # bytes that 45 modules hold; the guide says 155, which the QR standard does not allow


class TaEmulator(HmiEmulator):
    preset_libraries: ClassVar[dict[int, int]] = {12: 20, 16: 23, 24: 26, 32: 15}
    buffer_words = 32768
    touch_slot = TOUCH_SLOT

    def __init__(self, family: HmiDeclaration, flash: Flash) -> None:
        self._card, self._card_from = card_in(flash), (flash, flash.file_changes)
        super().__init__(family, flash)
        # Which of the settings file's bits turns page switching on is not known, so a touch file does.
        self.panel_id, self.baud_code, self.baud = (
            0,
            0,
            self.card.settings.baud if self.card.has_settings else None,
        )
        self.flags = PAGE_SWITCHING if flash.get(FONT, self.touch_slot) else 0

    @property
    def card(self) -> T5lCard:
        """What the flash holds by now."""
        if self._card_from != (now := (self.flash, self.flash.file_changes)):
            self._card, self._card_from = card_in(self.flash), now
        return self._card

    def picture(self, slot: int) -> Pixels | None:
        sprite = self.card.icon(self.card.settings.page_slot or 0, slot)
        return sprite.pixels if sprite else super().picture(slot)

    def on_library_icons(self, at: Point, library: int, mode: int, icons: Sequence[int]) -> None:
        x, y = at
        for number in icons:
            if not self.card.library(library):
                self.warn(tr("Slot {slot} holds no icon library, as far as is known here.", slot=library))
            elif (sprite := self.card.icon(library, number)) is None:
                self.warn(tr("Library {slot} has no icon {number}.", slot=library, number=number))
            else:
                self.screen.paste(x, y, sprite.pixels, None if mode else sprite.mask())
                x += sprite.pixels.shape[1] + self.drawing.spacing[0]

    def on_set_palette_24(self, foreground_rgb: int, background_rgb: int) -> None:
        self.drawing.on_set_palette(
            *(self.palette.value(*rgb.to_bytes(3)) for rgb in (foreground_rgb, background_rgb))
        )

    def on_text(self, **values: Any) -> None:
        self.drawing.on_text(**{**values, "paint_foreground": True})  # mode bit 7 is unused

    def on_transition(self, mode: int, picture: int) -> None:
        self.drawing.on_show_picture(picture)

    def on_qr_code(self, at: Point, scale: int, data: bytes) -> None:
        if len(data) > 243:
            self.warn(tr("The data is too long for a QR code."))
        else:
            self.screen.stamp(*at, qr_symbol(data, 7 if len(data) <= _SMALL_QR else 14, scale), 0, WHITE)

    def on_store_buffer(self, slot: int, quarter: int) -> None:
        # A file larger than a slot runs on into the next ones, so the slot may lie inside an earlier file.
        first = next(
            (
                number
                for number in range(slot, -1, -1)
                if len(self.flash.get(FONT, number) or b"") > (slot - number) * SLOT_SIZE
            ),
            slot,
        )
        data = self.memory.buffer.astype(">u2").tobytes()
        old, start = self.flash.get(FONT, first) or b"", (slot - first) * SLOT_SIZE + quarter * len(data)
        self.flash.put(FONT, first, old[:start].ljust(start, b"\xff") + data + old[start + len(data) :])
        self.answer("stored", slot=slot, quarter=quarter)
