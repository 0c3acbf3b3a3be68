"""File 14: the display controls of each page.

T5L_DGUSII Application Development Guide v1.0, section 7.3; DGUS v2.0 Specification, chapter 5. The index
of DGUS II, and types 08, 16 and 23, are as real files and one public study have them.
"""

import struct
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from types import SimpleNamespace

from ....errors import InputError
from ....i18n import mark, tr
from .records import BOX, RecordType

SLOT = 14
MAGIC = b"\x14DGUS_2"
RECORD, DESCRIPTION = 32, 26  # bytes; a description is a record from offset 6
NO_POINTER = 0xFFFF
MAX_CONTROLS = 32768
_INDEXED, _INDEX, _PAGES, _FIRST_RECORD = 0x10, 0x10, 4092, 0x4000
_XY = "vp:H x:h y:h"

TYPES = {
    0x00: RecordType(mark("icon"), f"{_XY} low:h high:h first:H last:H library:B opaque:B 3x filter:B"),
    0x01: RecordType(
        mark("icon animation"),
        f"{_XY} restart:H stop:h start:h still:H first:H last:H library:B opaque:B 3x "
        "cycles:B once:B filter:B",
    ),
    0x02: RecordType(
        mark("slider"),
        "vp:H low:h high:h start:h end:h icon:H cross:h back:B vertical:B library:B "
        "opaque:B part:B 3x filter:B",
    ),
    0x03: RecordType(
        mark("icon digits"), f"{_XY} zero:H library:B opaque:B whole:B decimals:B kind:B align:B 3x filter:B"
    ),
    0x04: RecordType(mark("page animation"), "2x first:H last:H time:B library:B next:H"),
    0x05: RecordType(
        mark("rotating icon"),
        "vp:H icon:H pivot_x:h pivot_y:h x:h y:h low:h high:h start:H end:H part:B "
        "library:B opaque:B filter:B",
    ),
    0x06: RecordType(
        mark("bit icons"),
        "vp:H 2x mask:H show:B layout:B opaque:B library:B clear:H clear_end:H set:H "
        "set_end:H x:h y:h step:h filter:B",
    ),
    0x07: RecordType(mark("panned icon")),
    0x08: RecordType(mark("JPEG in memory"), f"{_XY} width:H height:H x opaque:B filter:B"),
    0x09: RecordType(mark("icon batch")),
    0x10: RecordType(
        mark("number"),
        f"{_XY} colour:H font:B width:B align:B whole:B decimals:B kind:B unit_length:B unit:11s",
    ),
    0x11: RecordType(
        mark("text"),
        f"{_XY} colour:H {BOX} length:H ascii_font:B font:B width:B height:B coding:B gap:B line_gap:B",
    ),
    0x12: RecordType(mark("clock"), "dial:H x:h y:h colour:H font:B width:B format:16s"),
    0x13: RecordType(mark("hex digits"), f"{_XY} colour:H count:B font:B width:B separators:15s"),
    0x14: RecordType(
        mark("rolling text"),
        f"vp:H direction:B speed:B align:B x colour:H {BOX} ascii_font:B font:B width:B "
        "height:B coding:B gap:B",
    ),
    0x15: RecordType(
        mark("value wheel"),
        "vp:H low:h high:h whole:B decimals:B rows:B flags:B x:h y:h step:H "
        "width:B height:B colour:H other_width:B other_height:B other_colour:H",
    ),
    0x16: RecordType(
        mark("grey text"), f"{_XY} colour:H 2x {BOX} length:H font:H scale:B gap:B line_gap:B align:B"
    ),
    0x17: RecordType(mark("roller")),
    0x18: RecordType(mark("icon font")),
    0x20: RecordType(
        mark("curve"), f"direction:H {BOX} centre:h middle:H colour:H gain:H channel:B step:B thickness:B"
    ),
    0x21: RecordType(mark("graphics"), f"vp:H {BOX} dashed:B dashes:4s pen:B"),
    0x22: RecordType(mark("table")),
    0x23: RecordType(
        mark("bar"),
        f"vp:H {BOX} border:H colour:H back:H high:h low:h flags:B direction:B part:B x percent_vp:H",
    ),
    0x24: RecordType(mark("scrolling area"), f"vp:H {BOX} speed:H direction:B"),
    0x25: RecordType(mark("QR code"), f"{_XY} module:H fixed:B coloured:B paper:H ink:H"),
    0x26: RecordType(mark("dimmed area"), f"vp:H {BOX}"),
    0x30: RecordType(mark("data sender")),
    0x31: RecordType(mark("video")),
}
DIAL = RecordType(
    mark("clock dial"),
    "dial:H x:h y:h hour:H hour_x:h hour_y:h minute:H minute_x:h minute_y:h second:H "
    "second_x:h second_y:h library:B",
)
_UNKNOWN = RecordType(mark("unknown control"))


@dataclass(frozen=True, eq=False)
class Display:
    page: int
    code: int
    type: RecordType
    pointer: int  # where its description is copied to at power-on, and then drawn from
    copied: int  # bytes
    description: bytes

    @property
    def fields(self) -> SimpleNamespace:
        """As in the file."""
        return self.type.read(self.description)


def _display(page: int, record: bytes, has_index: bool) -> Display:
    code, pointer, words = struct.unpack_from(">xBHH", record)
    kind = DIAL if code == 0x12 and record[7] == 1 else TYPES.get(code, _UNKNOWN)
    if code >= 0x22 and code != 0x25 and not has_index:  # DGUS I gives these codes to other controls
        kind = _UNKNOWN
    return Display(page, code, kind, pointer, min(2 * words, DESCRIPTION), record[6:])


def _places(data: bytes, page_bytes: int) -> Iterator[tuple[int, range]]:
    """Each page, and where its records start."""
    if data.startswith(MAGIC) and data[7:8] == bytes([_INDEXED]):
        if len(data) < _FIRST_RECORD:
            raise InputError(tr("It ends inside its index; export it again."))
        for page, (entry,) in enumerate(struct.iter_unpack(">I", data[_INDEX : _INDEX + 4 * _PAGES])):
            start = entry & 0xFFFFFF
            yield page, range(start, start + (entry >> 24) * RECORD, RECORD)
    else:
        size = 2048 * max(data[7], 1) if data.startswith(MAGIC) and data[7:] else page_bytes
        for page, start in enumerate(range(0, min(len(data), 1024 * size), size)):
            yield page, range(start, min(start + size, len(data) - RECORD + 1), RECORD)


def read_displays(data: bytes, page_bytes: int, complain: Callable[[str], None]) -> dict[int, list[Display]]:
    """Whatever can be read of it."""
    pages: dict[int, list[Display]] = {}
    total, has_header = 0, data.startswith(MAGIC)
    try:
        for page, starts in _places(data, page_bytes):
            for start in starts:
                record = data[start : start + RECORD]
                if len(record) == RECORD and record[0] == 0x5A:
                    pages.setdefault(page, []).append(_display(page, record, has_header))
                    if (total := total + 1) > MAX_CONTROLS:
                        raise InputError(
                            tr("It has over {limit} controls; the rest are left out.", limit=MAX_CONTROLS)
                        )
                elif len(record) < RECORD or (record[0] not in (0, 0xFF) and not record.startswith(MAGIC)):
                    complain(
                        tr(
                            "It is cut short, damaged or scrambled, so some controls are left out; "
                            "export it again."
                        )
                    )
                    break
    except InputError as error:
        complain(str(error))
    return pages


def write_displays(pages: Mapping[int, Sequence[bytes]]) -> bytes:
    index, records = b"", b""
    for page in range(_PAGES):
        index += (len(pages.get(page, ())) << 24 | _FIRST_RECORD + len(records)).to_bytes(4)
        records += b"".join(pages.get(page, ()))
    return MAGIC + struct.pack(">BH6x", _INDEXED, max(pages)) + index + records + b"\xff" * RECORD


def display_record(code: int, **values: int | bytes) -> bytes:
    head = struct.pack(">BBHH", 0x5A, code, NO_POINTER, DESCRIPTION // 2)
    return (head + TYPES[code].write(**values)).ljust(RECORD, b"\0")
