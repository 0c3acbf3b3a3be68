"""A TA screen's DWIN_SET: its ICL libraries and settings, which are those of any T5L, and their check."""

from collections.abc import Iterator

from ...cards import t5l, t5l_check
from ...cards.findings import Finding, about
from ...cards.kinds import FONT, Key
from ...cards.library_formats import IclLibraries
from ...cards.slots import T5L_SLOTS
from ...cards.t5l import T5lCard
from ...commands.fields import Point
from ...commands.table import Message
from ...formats.filenames import leading_number
from ...formats.touchmap.records import is_none, read_touch_areas
from ...i18n import tr
from ...screen.flash import Flash
from ..base.features import FONT_SUFFIXES, numbered_file
from .commands import COMMANDS

TOUCH_SLOT = 13


class TaLibraries(IclLibraries):
    def drawing(self, slot: int, icon: int, at: Point) -> Message:
        return COMMANDS["library_icons"](at=at, library=slot, mode=0, icons=[icon])


def card_file(name: str) -> Key | None:
    """The touch file goes by its number here, like any other."""
    return t5l.card_file(name) or numbered_file(name)


def card_in(flash: Flash) -> T5lCard:
    return flash.as_card(T5lCard({}, card_file))


def check_card(card: T5lCard) -> Iterator[Finding]:
    first_slots, pages = {}, card.page_library
    for name in card.files:
        number = leading_number(name)
        if card_file(name) == card.settings_key:
            alone = card.with_files({card.settings_key: (name, card.files[name])})
            yield from about(name, t5l_check.settings_findings(alone))
        elif number is not None and name.lower().endswith((*FONT_SUFFIXES, ".icl", ".wae")):
            first_slots[name] = number
        elif not name.upper().startswith("T5L"):  # its kernels
            yield from about(name, t5l_check.passed_over(name))
    if not first_slots:
        yield Finding(tr("The folder holds nothing that the screen takes; choose the DWIN_SET folder."))
    yield from t5l_check.slot_findings(card, first_slots, T5L_SLOTS)
    areas = read_touch_areas(card.data(FONT, TOUCH_SLOT))
    wanted = {page for area in areas for page in (area.next_page, area.pressed) if not is_none(page)}
    for page in sorted(wanted - pages.offsets.keys()) if pages else ():
        yield Finding(
            tr(
                "Page {page} has no picture, but the touch file calls on it; add it, or correct the file.",
                page=page,
            )
        )
