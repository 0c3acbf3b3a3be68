"""What is wrong with a DWIN_SET folder (T5UIC1 application guide v2.3, SD card interface)."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import combinations

from ...cards.card import Card
from ...cards.checks import settings as settings_check
from ...cards.findings import (
    Finding,
    about,
    beyond,
    clashes,
    describe_contents,
    is_stale,
    nothing_to_flash,
    stale,
)
from ...cards.kernels import describe_kernels, kernel_findings, kernels_in
from ...cards.kinds import CFG, Kind
from ...errors import InputError
from ...formats import jpeg
from ...formats.filenames import is_junk, is_picture_name, leading_number, natural_key
from ...i18n import mark, tr
from ...textfile import one_line
from . import glyphs
from .icons import IcoLibraries
from .settings import read_settings
from .storage import HZK, JPEG, LIBRARY, MAX_FONT_SIZE, SLOT_SIZE, SLOTS, card_file, span

Size = tuple[int, int]


def _too_large(data: bytes, most: int) -> Iterator[str]:
    if len(data) > most:
        yield tr(
            "It has {count} bytes, over the limit of {most}; make it smaller.", count=len(data), most=most
        )


def _picture_problems(data: bytes, panel: Size) -> Iterator[str]:
    yield from _too_large(data, SLOT_SIZE)
    size = jpeg.header(data).size
    sizes = {"found": "{}×{}".format(*size), "wanted": "{}×{}".format(*panel)}
    if size != panel and size == panel[::-1]:
        yield tr("It is {found}, not {wanted}; for direction 90°, turn it 90° anticlockwise.", **sizes)
    elif size != panel:
        yield tr("It is {found}, not {wanted}; resize it.", **sizes)
    if max(size) <= jpeg.MAX_SIDE:
        jpeg.decode(data)


def _library_problems(data: bytes) -> Iterator[str]:
    for number, icon in IcoLibraries().read(data).items():
        for problem in _too_large(icon, SLOT_SIZE):
            yield tr("Icon {number}: {problem}", number=number, problem=problem)
        try:
            jpeg.decode(icon)
        except InputError as error:
            yield tr("Icon {number}: {problem}", number=number, problem=error)


def _content_problems(kind: Kind, data: bytes, panel: Size) -> Iterator[str]:
    try:
        if kind == JPEG:
            yield from _picture_problems(data, panel)
        elif kind == LIBRARY:
            yield from _library_problems(data)
        elif kind == HZK:
            yield from _too_large(data, MAX_FONT_SIZE)
            if glyphs.stored_glyph(data, b"~", 9) is None:
                yield tr("It ends before its ten ASCII fonts do; use another copy.")
        else:
            read_settings(data)
    except InputError as error:
        yield str(error)


def _name_problems(name: str) -> Iterator[str]:
    if is_picture_name(name):
        yield tr("The screen passes it over: a picture must be a .jpg whose name starts with its slot.")
    elif name.lower().endswith(LIBRARY.suffix):
        yield tr("The screen passes it over: a library's name must start with its slot.")
    elif name.lower().endswith((HZK.suffix, CFG.suffix)):
        yield tr("The screen passes it over: name the font 0T5UIC1.HZK and the settings T5UIC1.CFG.")


def _stale_icons(data: bytes, sources: Mapping[str, bytes]) -> Iterator[Finding]:
    with suppress(InputError):
        icons = IcoLibraries().read(data) if sources else {}
        names = [is_stale(number, jpeg.decode_rgb(icon), sources) for number, icon in icons.items()]
        yield from stale([name for name in names if name], on_card=False)


def describe_card(card: Card) -> Iterator[str]:
    keys = {name: key for name in card.files if (key := card_file(name))}
    kinds, size, lines = [kind for kind, _ in keys.values()], None, []
    for name, (kind, _) in keys.items():
        with suppress(InputError):  # the check reports it
            if kind == JPEG:
                size = size or jpeg.header(card.files[name]).size
            elif kind == CFG:
                settings = read_settings(card.files[name])
                words = [
                    tr("{baud} baud", baud=settings.baud),
                    settings_check.switch_words("crc", settings.crc),
                    settings_check.direction_words(settings.direction),
                    tr("starts dark") if settings.starts_dark else tr("start page {page}", page=0),
                ]
                size = settings.size or size
                lines += settings_check.describe_settings(name, words, settings.baud)
    counts = {
        mark("Pictures: {count}."): kinds.count(JPEG),
        mark("Libraries: {count}."): kinds.count(LIBRARY),
    }
    yield from describe_contents("T5UIC1", size, counts if set(kinds) - {CFG} else None)
    yield from lines if CFG in kinds else [tr("The screen keeps its own settings.")]
    yield from describe_kernels(card.files, "T5UIC1")


def check_card(card: Card, panel: Size) -> Iterator[Finding]:
    """Pictures must suit the panel that the folder's CFG names, or else `panel`."""
    files = card.files
    names = sorted((name for name in files if not is_junk(name)), key=natural_key)
    taken = {name: key for name in names if (key := card_file(name))}
    for name in (name for name, key in taken.items() if key[0] == CFG):
        with suppress(InputError):  # reported below
            settings = read_settings(files[name])
            panel = settings.size or panel
            yield from about(name, settings_check.line_findings(settings.baud, settings.crc))
            if settings.calibrates:
                problem = tr("It starts a clock calibration; make bytes 6 and 7 zero unless that is meant.")
                yield from about(name, [Finding(problem, False)])
    spans = {
        name: span(slot, len(files[name]) if kind == LIBRARY else 1)
        for name, (kind, slot) in taken.items()
        if kind in (JPEG, LIBRARY)
    }
    for name in names:
        if name not in taken:
            # A name with a slot in front was meant for the screen.
            yield from about(
                name, (Finding(text, leading_number(name) is not None) for text in _name_problems(name))
            )
            continue
        kind, slot = taken[name]
        yield from about(name, map(Finding, _content_problems(kind, files[name], panel)))
        if name in spans:
            yield from about(name, beyond(spans[name], SLOTS))
        if kind == LIBRARY:
            yield from about(name, _stale_icons(files[name], card.sources.get(slot, {})))
    yield from clashes({name: taken for name, taken in spans.items() if taken.start in SLOTS}, files)
    for first, second in combinations([name for name in taken if name not in spans], 2):
        if taken[first] == taken[second]:
            problem = tr("{first} and {second} do the same job; keep one.", first=first, second=second)
            yield Finding(one_line(problem), files[first] != files[second])
    yield from kernel_findings(files, "T5UIC1")
    if not taken and not kernels_in(names):
        yield nothing_to_flash()
