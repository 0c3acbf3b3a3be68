"""Every type of control, and which one a record is."""

from .....errors import InputError
from .....i18n import tr
from . import graphics, icons, keyboards, texts, touches
from .base import MORE, SILENT, UPLOADS, CodedTouch, Display, Touch, UnknownDisplay, UnknownTouch

DISPLAYS: tuple[type[Display], ...] = (
    *(icons.Icon, icons.IconAnimation, icons.Slider, icons.IconDigits, icons.PageAnimation),
    *(icons.RotatingIcon, icons.BitIcons, icons.PannedIcon, icons.JpegInMemory, icons.IconBatch),
    *(texts.Number, texts.Text, texts.Clock, icons.ClockDial, texts.HexDigits, texts.RollingText),
    *(texts.ValueWheel, texts.GreyText, texts.Roller, texts.IconFont),
    *(graphics.Curve, graphics.Graphics, texts.Table, graphics.Bar, graphics.ScrollingArea),
    *(graphics.QrCode, graphics.DimmedArea, graphics.DataSender, icons.Video, UnknownDisplay),
)
TOUCHES: tuple[type[Touch], ...] = (
    *(touches.Button, keyboards.NumberEntry, keyboards.PopupMenu, touches.Increment, touches.Drag),
    *(keyboards.ClockEntry, touches.ReturnKey, keyboards.TextEntry, keyboards.ChineseEntry, touches.Transfer),
    *(touches.PressSync, touches.Dial, touches.SwipeValue, touches.SwipePage, touches.IconStrip),
    *(touches.BitButton, UnknownTouch),
)
# DGUS I gives their codes to other controls.
DGUS2_ONLY = graphics.Bar, graphics.ScrollingArea, graphics.DimmedArea, graphics.DataSender, icons.Video

# Where two types share a code, the first in the list is found.
_DISPLAY_CODES = {each.code: each for each in reversed(DISPLAYS) if hasattr(each, "code")}
_TOUCH_CODES = {each.code: each for each in reversed(TOUCHES) if hasattr(each, "code")}
_PAGE_BITS = 10  # of a touch record's first word
TOUCH_PAGES = range(1 << _PAGE_BITS)
_ROW, _LONGEST_TOUCH = 16, 64  # bytes


def damaged_file() -> InputError:
    return InputError(
        tr("It is cut short, damaged or scrambled, so some controls are left out; export it again.")
    )


def read_display(record: bytes, first_generation: bool = False) -> Display:
    kind = _DISPLAY_CODES.get(record[1], UnknownDisplay)
    if kind is texts.Clock and all(record.startswith(v, at) for at, v in icons.ClockDial.fixed.items()):
        kind = icons.ClockDial
    return (UnknownDisplay if first_generation and kind in DGUS2_ONLY else kind).from_bytes(record)


def read_touch(data: bytes, at: int = 0) -> tuple[int, Touch, int]:
    """The page and the control of the record that starts at `at`, and where it ends."""
    record, kind = data[at : at + _LONGEST_TOUCH], touches.Button
    if record[0x0E:0x0F] in (UPLOADS, SILENT):
        kind = _TOUCH_CODES.get(int.from_bytes(record[0x0F:0x10]), UnknownTouch)
    length = kind.length
    while kind is UnknownTouch and record[length : length + 1] == MORE:
        length += _ROW
    if len(record) < length or (issubclass(kind, CodedTouch) and not record.startswith(MORE, _ROW)):
        raise damaged_file()
    if kind is keyboards.TextEntry and record[keyboards.CHINESE_MARK] in keyboards.CHINESE:
        kind = keyboards.ChineseEntry
    sound, page = divmod(int.from_bytes(record[:2]), len(TOUCH_PAGES))
    return page, kind.from_bytes((sound << _PAGE_BITS).to_bytes(2) + record[2:length]), at + length


def touch_record(page: int, control: Touch) -> bytes:
    record = control.to_bytes()
    first = (int.from_bytes(record[:2]) | page).to_bytes(2)
    if page not in TOUCH_PAGES or first[0] == 0xFF:  # that would end the file
        raise InputError(tr("Page {page} cannot have touch controls; use a lower number.", page=page))
    return first + record[2:]
