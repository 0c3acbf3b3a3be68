"""One DMB19264C on a bus (DMB19264C manual, sections 2.1, 2.2 and 3)."""

from functools import partialmethod

import numpy as np

from ...commands.fields import Point, Rect
from ...commands.table import Frame, Message
from ...framing.by_silence import wrap
from ...i18n import tr
from ...screen.flash import Flash
from ...screen.monochrome import CLEAR, SET, MonochromeEmulator
from ..base.family import Family
from .commands import BROADCAST, WIDTH, key_bit

FIRST_ADDRESS = 1
VERSION = b"DMB19264C"  # the manual does not say what a real one sends


class Dmb19264cEmulator(MonochromeEmulator):
    def __init__(self, family: Family, flash: Flash) -> None:
        super().__init__(family, flash)
        self.address = flash.setting("address", FIRST_ADDRESS)
        if self.address not in range(0x10000):
            self.address = FIRST_ADDRESS
        self._option = flash.setting("address_option", BROADCAST)
        self._held = self._unread = 0  # keys
        self._follow_option()

    def _follow_option(self) -> None:
        """When the user names another address, this becomes that terminal, so that a mirror keeps showing
        what is sent. An option that has not changed does not undo command 72."""
        if (option := self.family.options["address"]) != self._option:
            self._option = option
            self.on_set_address(self.address if option == BROADCAST else option)

    def on_set_address(self, address: int) -> None:
        self.address = address
        self.flash.put_settings(address=address, address_option=self._option)

    def execute(self, frame: Frame) -> None:
        self._follow_option()
        if frame.address in (None, BROADCAST, self.address):
            super().execute(frame)
        elif frame.command:
            remark = tr(
                "Ignored by the emulator, whose address is 0x{own:04X}; its option “address” changes that."
            )
            self.warn(remark.format(own=self.address))

    def reply(self, message: Message) -> None:
        self.transmit(wrap(message.body, self.address.to_bytes(2)))

    def on_handshake(self) -> None:
        self.answer("handshake", version=VERSION)

    def key(self, row: int, column: int, down: bool) -> None:
        bit = key_bit(row, column)
        self._held = self._held | bit if down else self._held & ~bit
        self._unread |= bit if down else 0

    def on_read_keys(self) -> None:
        """A press between two polls is reported once (assumed)."""
        self.answer("keys", keys=self._held | self._unread)
        self._unread = 0

    def on_write_memory(self, address: int, data: bytes) -> None:
        """A byte is a column of 8 dots with the low bit on top, in bands from left to right (assumed)."""
        while data:
            band, x = divmod(address, WIDTH)
            run, data = np.frombuffer(data[: WIDTH - x], np.uint8), data[WIDTH - x :]
            self.screen.paste(x, 8 * band, np.unpackbits(run[None], 0, bitorder="little").astype(np.uint16))
            address += len(run)

    def _point(self, colour: int, at: Point) -> None:
        self.screen.plot(*at, colour)

    def _line(self, colour: int, start: Point, end: Point) -> None:
        self.screen.line(start, end, colour)

    def _circle(self, colour: int, centre: Point, radius: int) -> None:
        self.screen.ellipse(centre, radius, radius, colour)

    def _outline(self, colour: int, rect: Rect) -> None:
        self.screen.outline(rect, colour)

    def _area(self, colour: int, rect: Rect, xor: bool = False) -> None:
        self.screen.fill(rect, colour, xor)

    def _shift(self, dx: int, fill: int | None, rect: Rect) -> None:
        x0, y0, x1, y1 = rect
        self.screen.shift((x0, min(y0, y1) & ~7, x1, max(y0, y1) | 7), dx, 0, fill)

    on_point = partialmethod(_point, SET)
    on_erase_point = partialmethod(_point, CLEAR)
    on_line = partialmethod(_line, SET)
    on_erase_line = partialmethod(_line, CLEAR)
    on_circle = partialmethod(_circle, SET)
    on_erase_circle = partialmethod(_circle, CLEAR)
    on_rectangle = partialmethod(_outline, SET)
    on_erase_rectangle = partialmethod(_outline, CLEAR)
    on_fill_area = partialmethod(_area, SET)
    on_clear_area = partialmethod(_area, CLEAR)
    on_invert_area = partialmethod(_area, SET, xor=True)
    on_move_left = partialmethod(_shift, -1, CLEAR)
    on_move_right = partialmethod(_shift, 1, CLEAR)
    on_rotate_left = partialmethod(_shift, -1, None)
    on_rotate_right = partialmethod(_shift, 1, None)
