"""File 13: the touch controls (T5L_DGUSII Application Development Guide v1.0, section 7.2)."""

import struct
from collections.abc import Callable
from dataclasses import dataclass
from types import SimpleNamespace

from ....commands.fields import Rect
from ....errors import InputError
from ....i18n import mark, tr
from .records import BOX, RecordType

SLOT = 13
MAX_CONTROLS = 32768
_HEAD = struct.Struct(">H4hHHH")
_NONE = 0xFF00
_PAGE_BITS = 0x03FF  # those above choose a sound
_ELSEWHERE = f"keys_page:H {BOX} keys_x:h keys_y:h"

BASIC = RecordType(mark("button"), "x")
# Fields are from offset 10, where every further 16 bytes start with FE.
TYPES = {
    0x00: RecordType(
        mark("number entry"),
        "x vp:H kind:B whole:B decimals:B x:h y:h colour:H font:B width:B cursor:B "
        f"shown:B x elsewhere:B {_ELSEWHERE} "
        "x limited:B low:i high:i holds:B hold_vp:H hold_value:H translucency:B",
    ),
    0x01: RecordType(
        mark("pop-up menu"), f"x vp:H where:B keys_page:H {BOX} keys_x:h x keys_y:h translucency:B"
    ),
    0x02: RecordType(mark("increment"), "x vp:H where:B up:B wraps:B step:H low:h high:h once:B"),
    0x03: RecordType(mark("drag"), f"x vp:H mode:B {BOX} low:h high:h"),
    0x04: RecordType(
        mark("clock entry"),
        f"4x x:h y:h colour:H font:B width:B cursor:B elsewhere:B keys_page:H x {BOX} keys_x:h keys_y:h",
    ),
    0x05: RecordType(mark("return key"), "x vp:H where:B key:H hold:B"),
    0x06: RecordType(
        mark("text entry"),
        "x vp:H words:B edits:B font:B width:B height:B cursor:B colour:H x:h y:h counts:B x end_x:h end_y:h "
        f"elsewhere:B keys_page:H {BOX} x keys_x:h keys_y:h hidden:B translucency:B 8x language:B",
    ),
    0x07: RecordType(mark("transfer")),
    0x08: RecordType(
        mark("press sync"),
        " ".join(
            f"x {when}:B {when}_from:H {when}_to:H x {when}_length:B" for when in ("press", "hold", "release")
        ),
    ),
    0x09: RecordType(mark("dial"), "x vp:H part:B x:h y:h inner:H outer:H start:H low:h x end:H high:h"),
    0x0A: RecordType(mark("swipe value"), "x vp:H vertical:B step:B"),
    0x0B: RecordType(mark("swipe page"), "x previous:H next:H 4x time:B distance:H flags:B"),
    0x0C: RecordType(mark("icon strip")),
    0x0D: RecordType(mark("bit button"), "x vp:H bit:B action:B"),
}
_SIZES = {0x00: 64, 0x01: 48, 0x04: 48, 0x06: 64, 0x08: 48, 0x09: 48}
_UNKNOWN, _CHINESE = RecordType(mark("unknown control")), RecordType(mark("Chinese text entry"))


def page_or_none(word: int) -> int | None:
    return None if word >= _NONE else word


@dataclass(frozen=True, eq=False)
class TouchControl:
    raw: bytes
    page: int
    rect: Rect
    next_page: int | None
    pressed_page: int | None
    code: int  # of a button, the key that it is on a keyboard or a menu
    type: RecordType

    @property
    def number(self) -> int | None:
        """Its type's."""
        return None if self.type is BASIC else self.code & 0xFF

    @property
    def uploads(self) -> bool:
        return self.code >> 8 == 0xFE

    @property
    def fields(self) -> SimpleNamespace:
        return self.type.read(self.raw[_HEAD.size :])

    @property
    def key(self) -> int | None:
        """The key that it is bound to in place of a box."""
        raw = self.raw
        return (
            raw[7]
            if raw[2] == raw[6] == 0xFF and (raw[3] + 1) & 0xFF == raw[7] and not any(raw[4:6])
            else None
        )

    def contains(self, x: int, y: int) -> bool:
        return self.rect[0] <= x <= self.rect[2] and self.rect[1] <= y <= self.rect[3]


def read_touch(data: bytes, at: int = 0) -> TouchControl:
    if len(data) < at + _HEAD.size:
        raise InputError(
            tr("It is cut short, damaged or scrambled, so some controls are left out; export it again.")
        )
    page, left, top, right, bottom, following, pressed, code = _HEAD.unpack_from(data, at)
    kind, size = BASIC, _HEAD.size
    if code >> 8 in (0xFE, 0xFD):
        kind, size = TYPES.get(code & 0xFF, _UNKNOWN), _SIZES.get(code & 0xFF, 32)
        while kind is _UNKNOWN and size < 64 and data[at + size : at + size + 1] == b"\xfe":
            size += 16
    raw = data[at : at + size]
    if len(raw) < size or raw[16:17] not in (b"", b"\xfe"):
        raise InputError(
            tr("It is cut short, damaged or scrambled, so some controls are left out; export it again.")
        )
    if kind is TYPES[0x06] and raw[0x3F] in (2, 3):
        kind = _CHINESE
    rect = left, top, right, bottom
    return TouchControl(
        raw, page & _PAGE_BITS, rect, page_or_none(following), page_or_none(pressed), code, kind
    )


def read_touches(data: bytes, complain: Callable[[str], None]) -> dict[int, list[TouchControl]]:
    """Whatever can be read of it."""
    pages: dict[int, list[TouchControl]] = {}
    at = 0
    try:
        for _ in range(MAX_CONTROLS):
            if at == len(data) or data[at] == 0xFF:
                return pages
            control = read_touch(data, at)
            pages.setdefault(control.page, []).append(control)
            at += len(control.raw)
        complain(tr("It has over {limit} controls; the rest are left out.", limit=MAX_CONTROLS))
    except InputError as error:
        complain(str(error))
    return pages


def touch_record(
    page: int, rect: Rect, code: int = 0, next_page: int = _NONE, pressed: int = _NONE, **values: int
) -> bytes:
    head = _HEAD.pack(page, *rect, next_page, pressed, code)
    if code >> 8 not in (0xFE, 0xFD):
        return head
    record = bytearray((head + TYPES[code & 0xFF].write(**values)).ljust(_SIZES.get(code & 0xFF, 32), b"\0"))
    record[16::16] = b"\xfe" * (len(record) // 16 - 1)
    return bytes(record)
