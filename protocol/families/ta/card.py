"""A TA screen's DWIN_SET: its ICL libraries and settings, which are those of any T5L, and their check."""

from collections.abc import Iterator

from ...cards import t5l
from ...cards.checks import settings as settings_check
from ...cards.checks import t5l as t5l_check
from ...cards.findings import Finding, about, describe_contents, nothing_to_flash
from ...cards.kernels import describe_kernels, kernel_findings, kernels_in
from ...cards.kinds import FONT, ICL, Key
from ...cards.library_formats import IclLibraries
from ...cards.settings import Settings
from ...cards.slots import T5L_SLOTS
from ...cards.t5l import T5lCard
from ...commands.fields import Point
from ...commands.table import Message
from ...formats.filenames import leading_number
from ...formats.touchmap.records import is_none, read_touch_areas
from ...i18n import mark, tr
from ...screen.flash import Flash
from ..base.features import FONT_SUFFIXES, numbered_file
from .commands import COMMANDS

TOUCH_SLOT = 13
_KNOWN_SETTINGS = "baud", "page_slot"  # the flags of its settings file are not those of DGUS


class TaLibraries(IclLibraries):
    def drawing(self, slot: int, icon: int, at: Point) -> Message:
        return COMMANDS["library_icons"](at=at, library=slot, mode=0, icons=[icon])


def card_file(name: str) -> Key | None:
    """The touch file goes by its number here, like any other."""
    return t5l.card_file(name) or numbered_file(name)


def card_in(flash: Flash) -> T5lCard:
    return flash.as_card(T5lCard({}, card_file))


def describe_card(card: T5lCard) -> Iterator[str]:
    counts = {
        mark("Pages: {count}."): len(card.page_numbers),
        mark("Libraries: {count}."): len(card.numbers(ICL)),
    }
    has_files = card.numbers(ICL) or card.numbers(FONT)
    yield from describe_contents("T5L (TA)", card.size, counts if has_files else None)
    if not (files := settings_check.settings_files(card)):
        yield tr("The screen keeps its own settings.")
    for name, settings in files.items():
        if isinstance(settings, Settings):
            words = [*settings_check.settings_words(settings, _KNOWN_SETTINGS)]
            yield from settings_check.describe_settings(name, words, settings.baud)
    yield from describe_kernels(card.files, "T5L")


def check_card(card: T5lCard) -> Iterator[Finding]:
    first_slots, pages = {}, card.page_library
    settings_files, kernels = (
        settings_check.settings_files(card),
        {each.name for each in kernels_in(card.files)},
    )
    for name in card.files:
        number = leading_number(name)
        if isinstance(settings := settings_files.get(name), Settings):
            yield from about(
                name, settings_check.settings_findings(settings, _KNOWN_SETTINGS, card.page_size)
            )
            yield from about(name, t5l_check.page_slot_findings(card, settings))
        elif settings:
            yield from about(name, [Finding(str(settings))])
        elif number is not None and name.lower().endswith((*FONT_SUFFIXES, ".icl", ".wae")):
            first_slots[name] = number
        elif name.upper().startswith("T5UID") and name not in kernels:
            problem = tr("It is for a {other}; a {own} passes it over.", other="T5UID", own="T5L")
            yield from about(name, [Finding(problem, False)])
        elif name not in kernels:
            yield from about(name, t5l_check.passed_over(name))
    if not (first_slots or settings_files or kernels):
        yield nothing_to_flash()
    yield from settings_check.rivals(card.files, settings_files)
    yield from kernel_findings(card.files, "T5L", "TA")
    yield from t5l_check.slot_findings(card, first_slots, T5L_SLOTS, (0, TOUCH_SLOT))
    areas = read_touch_areas(card.data(FONT, TOUCH_SLOT))
    wanted = {page for area in areas for page in (area.next_page, area.pressed) if not is_none(page)}
    for page in sorted(wanted - pages.offsets.keys()) if pages else ():
        yield Finding(
            tr(
                "Page {page} has no picture, but the touch file calls on it; add it, or correct the file.",
                page=page,
            )
        )
