"""What all controls share, and the two kinds: displays (file 14) and touches (file 13).

T5L_DGUSII Application Development Guide v1.0, sections 7.1 to 7.3.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import ClassVar, Self

from .....cards import fields as f
from .....cards.fields import Word
from .....commands.charsets import ASCII, BIG5, GB2312, GBK, SHIFT_JIS, UNICODE
from .....commands.fields import Point, Rect
from .....i18n import mark, tr
from ....base.editing import PageControl
from ....base.variables import Variable

IconSize = Callable[[int, int], tuple[int, int] | None]  # from a library and an icon

# How a value lies in memory.
KINDS = "int16", "int32", "high_byte", "low_byte", "int64", "uint16", "uint32", "float", "double"
PARTS = "word", "high_byte", "low_byte"
ALIGNS = "left", "right", "centre"
CHARSETS = {"8bit": ASCII, "gb2312": GB2312, "gbk": GBK, "big5": BIG5, "sjis": SHIFT_JIS, "unicode": UNICODE}
ENCODINGS = tuple(CHARSETS)

HIDDEN = 0xFF00  # a variable from here up hides its control
FULL_TURN = 720  # angles are in half degrees
DESCRIPTION = 0x06  # the offset of what the SP copies to memory
MORE = b"\xfe"  # starts each further 16 bytes of a touch record
UPLOADS, SILENT = b"\xfe", b"\xfd"  # the high byte of a touch control's code
_UNKNOWN_ICON_SIZE = 24, 24
_KEY_BOX = 0xFF00  # a box of FF key-1, 0, FF key binds a key


def kind_of(word: Word) -> str:
    """The kind of variable for a control's `kind` or `part`."""
    return word if isinstance(word, str) and word in KINDS else "int16"


def share(value: float, low: float, high: float) -> float:
    """How far from `low` to `high`, from 0 to 1. Either may be the larger."""
    return min(max((value - low) / (high - low), 0.0), 1.0) if high != low else 0.0


def rect_at(at: Point, width: int, height: int) -> Rect:
    return *at, at[0] + max(width, 1) - 1, at[1] + max(height, 1) - 1


def icon_size_or_guess(icon_size: IconSize, library: int, icon: int) -> tuple[int, int]:
    return icon_size(library, icon) or _UNKNOWN_ICON_SIZE


class Control(PageControl):
    rare_fields = "sound", "over_popups", "sp", "sp_words"

    code: ClassVar[int]
    runs: ClassVar[bool] = True  # whether the emulator runs it
    open_ended: ClassVar[bool] = False  # whether its variable's data may run on until the next variable

    @property
    def stored_code(self) -> int:
        return self.code

    def variables(self) -> Iterator[Variable]:
        """Those that it shows or changes. The first is its own."""
        yield from ()

    def pages(self) -> Iterable[int]:
        """The pages whose pictures it needs."""
        return ()

    def fonts(self) -> Iterable[int]:
        return ()

    def words(self) -> str:
        """What it is, as in "number 1000"."""
        variable = next(self.variables(), None)
        return tr(self.title) + (f" {variable.address:04X}" if variable else "")


class Display(Control):
    """With an `sp`, its description is copied there at power-on, and it is drawn from that copy."""

    length = 32

    over_popups: bool = f.marker(0x00, b"\x5f", b"\x5a")
    sp: int | None = f.optional_address(0x02)
    sp_words: int = f.word(0x04, 13)

    @classmethod
    def fixed_bytes(cls) -> Mapping[int, bytes]:
        return {0x00: bytes([0x5A, getattr(cls, "code", 0)]), **cls.fixed}

    @property
    def is_hidden(self) -> bool:
        return False

    @property
    def description_words(self) -> int:
        """How many words its SP takes in memory."""
        return min(self.sp_words, (self.length - DESCRIPTION) // 2)

    def description(self) -> bytes:
        return self.to_bytes()[DESCRIPTION : DESCRIPTION + 2 * self.description_words]

    def described_by(self, description: bytes) -> Self:
        """This control as the host has changed it through its SP."""
        record = self.to_bytes()
        return self.from_bytes(record[:DESCRIPTION] + description + record[DESCRIPTION + len(description) :])

    def field_at(self, word: int) -> str:
        """The name of the field that lies this many words after its SP."""
        offset = DESCRIPTION + 2 * word
        before = (name for name, field in self.fields.items() if DESCRIPTION <= field.offset <= offset)
        return max(before, key=lambda name: self.fields[name].offset, default="")

    def icons(self) -> tuple[int, Iterable[int]] | None:
        """The library and the icons that it needs."""
        return None

    def scratch(self) -> range:
        """Words that the screen uses for it, besides its variables."""
        return range(0)

    def area(self, icon_size: IconSize) -> Rect | None:
        """Where it draws, as far as its fields tell."""
        return None


class VariableDisplay(Display):
    variable: int = f.address(0x06)

    @property
    def is_hidden(self) -> bool:
        return self.variable >= HIDDEN

    def shown(self) -> Variable:
        """The variable as this control reads it."""
        return Variable(self.variable)

    def variables(self) -> Iterator[Variable]:
        if not self.is_hidden:
            yield self.shown()


class UnknownDisplay(Display):
    type, title, runs = "unknown", mark("unknown control"), False

    type_code: int = f.byte(0x01, role="code")

    @property
    def stored_code(self) -> int:
        return self.type_code


class Touch(Control):
    """The first word of its record also holds its page, which is not one of its fields."""

    length, is_touch = 16, True

    sound: int = f.bits(0x00, 2, 6)
    box: Rect = f.box(0x02)
    next_page: int | None = f.optional_page(0x0A)
    pressed_page: int | None = f.optional_page(0x0C)  # its box is shown from this page while it is pressed

    @property
    def bound_key(self) -> int | None:
        """The key that fires it, if it has one in place of a box."""
        left, top, right, _ = (edge & 0xFFFF for edge in self.box)
        is_bound = min(left, right) >= _KEY_BOX and not top and (left + 1) % 256 == right % 256
        return right % 256 if is_bound else None

    def contains(self, x: int, y: int) -> bool:
        left, top, right, bottom = self.box
        return left <= x <= right and top <= y <= bottom

    def pages(self) -> Iterable[int]:
        return [page for page in (self.next_page, self.pressed_page) if page is not None]

    def detail(self) -> str:
        return ""

    def words(self) -> str:
        turn = "" if self.next_page is None else tr("goes to page {page}", page=self.next_page)
        return ", ".join(filter(None, [super().words(), self.detail(), turn]))


class CodedTouch(Touch):
    """Every touch control but the plain button."""

    length = 32

    uploads: bool = f.marker(0x0E, UPLOADS, SILENT, default=True)

    @classmethod
    def fixed_bytes(cls) -> Mapping[int, bytes]:
        marks = dict.fromkeys(range(16, cls.length, 16), MORE)
        return {0x0E: SILENT + bytes([getattr(cls, "code", 0)]), **marks, **cls.fixed}


class UnknownTouch(CodedTouch):
    type, title, runs = "unknown", mark("unknown control"), False

    type_code: int = f.byte(0x0F, role="code")

    @property
    def stored_code(self) -> int:
        return self.type_code

    def to_bytes(self) -> bytes:
        """It may be longer than two rows of 16 bytes. Each further row has an unnamed FE."""
        data = super().to_bytes()
        return data + bytes(-len(data) % 16)
