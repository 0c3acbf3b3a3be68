"""What DGUS and TA screens with a T5L share: slots, ICL libraries and the CFG file.

T5L_DGUSII Application Development Guide v1.0, sections 3.2, 3.3 and 4.1.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from ..errors import InputError
from ..formats import jpeg
from ..formats.filenames import is_picture_name, leading_number
from ..i18n import tr
from . import icl
from .findings import Card, Finding, about, beyond, clashes, is_stale, stale
from .icl import Icl
from .kinds import CFG, ICL, Kind
from .libraries import IconLibraries

CARD_FOLDER = "DWIN_SET"
SLOTS, SLOT_SIZE = range(64), 256 * 1024
_CLOCK = 3_225_600
_APPLY = b"\x5a\xa5"


def span(slot: int, size: int) -> range:
    return range(slot, slot + max(1, -(-size // SLOT_SIZE)))


def card_file(name: str) -> tuple[Kind, int] | None:
    number, lower = leading_number(name), name.lower()
    if lower.startswith("t5lcfg") and lower.endswith(CFG.suffix):
        return CFG, 0
    return (ICL, number) if number is not None and lower.endswith(ICL.suffix) else None


@dataclass(frozen=True)
class Settings:
    """The defaults are what is assumed of a screen whose card has no settings."""

    flags: int = 0x38  # b7 CRC, b5 load the 22 file, b4 upload, b3 beep, b2 standby, b1-0 direction
    page_slot: int | None = None
    baud: int | None = None
    backlight: bytes = b"\x64\x32\x03\xe8"  # on, standby, delay
    start_page: int = 0
    header: int = 0x5AA5
    cycle: float = 0.02  # seconds
    page_bytes: int = 2048  # of a 14 file that has no index
    formats: bool = False
    timing: tuple[int, int] | None = None  # the panel size that it sets
    sets_touch: bool = False

    @property
    def crc(self) -> bool:
        return bool(self.flags & 0x80)


def panel_timing(data: bytes) -> tuple[int, int] | None:
    applies = data[0x10:0x12] == _APPLY
    return (int.from_bytes(data[0x16:0x18]), int.from_bytes(data[0x1B:0x1D])) if applies else None


def baud_from(clock: int, divisor: bytes) -> int | None:
    return round(clock / int.from_bytes(divisor)) if any(divisor) else None


def read_cfg(data: bytes) -> Settings:
    if not data.startswith(b"T5LC") or len(data) < 0x10:
        raise InputError(
            tr("It is not a T5L settings file: it must start with T5LC1 and have 16 bytes or more.")
        )
    return Settings(
        flags=data[5],
        page_slot=data[8],
        baud=baud_from(_CLOCK, data[0x0A:0x0C]),
        backlight=data[0x0C:0x10],
        formats=bool(data[6] & 0x28),
        timing=panel_timing(data),
        sets_touch=data[0x20:0x21] == b"\x5a",
    )


def commonest_size(library: Icl) -> tuple[int, int] | None:
    """The screen's size, if these are its pages: single ones may be a few pixels off."""
    sizes: Counter[tuple[int, int]] = Counter()
    for number in islice(library.offsets, 256):
        with suppress(InputError):
            sizes[library.size(number)] += 1
    return max(sizes, key=sizes.__getitem__, default=None)


def page_slot(settings: Settings, slots: Sequence[int], library: Callable[[int], Icl | None]) -> int:
    """With no settings: the usual 32, or else the library with the largest pictures."""
    if settings.page_slot is not None or 32 in slots or library(32):
        return 32 if settings.page_slot is None else settings.page_slot
    areas = {slot: math.prod(commonest_size(found) or [0]) for slot in slots if (found := library(slot))}
    return max((slot for slot in areas if areas[slot] >= 240 * 240), key=areas.__getitem__, default=32)


class IclLibraries(IconLibraries):
    kind, slots, slot_size, ids, picture_limit = ICL, SLOTS, SLOT_SIZE, icl.IDS, icl.MAX_PICTURE

    def read(self, data: bytes) -> dict[int, bytes]:
        library = Icl(data)
        if not library.offsets:
            raise icl.damaged(tr("its directory is empty"))
        # Numbers may share an entry, and a damaged index could repeat one until memory runs out.
        files = {offset: number for number, offset in library.offsets.items()}
        if sum(end - start for start, end in map(library.extent, files.values())) > 2 * len(data):
            raise icl.damaged(tr("its pictures overlap"))
        pictures = {offset: library.file(number) for offset, number in files.items()}
        return {number: pictures[offset] for number, offset in library.offsets.items()}

    def write(self, icons: Mapping[int, bytes]) -> bytes:
        if not icons:
            raise InputError(tr("An icon library needs at least one icon; add one."))
        return icl.write(icons)


def settings_findings(settings: Settings, size: tuple[int, int] | None) -> Iterator[Finding]:
    if settings.formats:
        yield Finding(
            tr("It formats the screen's flash, which erases whatever is not on this card; turn that off.")
        )
    if settings.timing:
        wrong = size is not None and sorted(settings.timing) != sorted(size)
        problem = tr(
            "It retimes the panel for {0}×{1}; on any other the screen goes dark. "
            "Take the CFG made for yours."
        )
        yield Finding(problem.format(*settings.timing), wrong)
    if settings.sets_touch:
        yield Finding(
            tr("It sets the touch hardware; make sure that it was made for this very screen."), False
        )


def library_findings(data: bytes, sources: Mapping[str, bytes], on_card: bool) -> Iterator[Finding]:
    edited = []
    try:
        pictures = IclLibraries().read(data)
    except InputError as error:
        yield Finding(str(error))
        return
    if not icl.is_sealed(data):
        yield Finding(
            tr("Its length or CRC is wrong; if the screen shows it wrongly, build it again."), False
        )
    for number, picture in pictures.items():
        try:
            built = jpeg.decode_rgb(picture)
        except InputError as error:
            yield Finding(tr("Icon {number}: {problem}", number=number, problem=error))
            continue
        if len(picture) > icl.MAX_PICTURE:
            problem = tr("Picture {number} has {count} bytes, more than a T5L1 takes; lower its quality.")
            yield Finding(problem.format(number=number, count=len(picture)), len(picture) > 778_230)
        edited.append(is_stale(number, built, sources))
    yield from stale([name for name in edited if name], on_card)


def file_findings(
    card: Card, spans: Mapping[str, range], slots: range, pages: int | None
) -> Iterator[Finding]:
    """Of the files that take slots. `pages` is the library that the card's own pictures are sources of."""
    yield from clashes(spans)
    for name, taken in spans.items():
        yield from about(name, beyond(taken, slots))
        if name.lower().endswith(ICL.suffix):
            own = {name: data for name, data in card.files.items() if is_picture_name(name)}
            sources = (
                own if (on_card := taken.start == pages and bool(own)) else card.sources.get(taken.start)
            )
            yield from about(name, library_findings(card.files[name], sources or {}, on_card))


def passed_over(name: str) -> Iterator[Finding]:
    """For a file that the screen takes for nothing."""
    lower = name.lower()
    if lower.endswith((".icl", ".ico", ".hzk", ".dzk", ".bin", ".wae")):
        yield Finding(tr("The screen passes it over: its name must start with its slot."), False)
    elif lower.endswith(CFG.suffix):
        yield Finding(
            tr("The screen passes it over: a settings file's name must start with T5LCFG or T5UID."), False
        )
