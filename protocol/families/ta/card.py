"""A TA screen's DWIN_SET: its ICL libraries and settings, which are those of any T5L, and their check."""

from collections.abc import Iterator
from functools import lru_cache

from ...cards import t5l
from ...cards.findings import Card, Finding, about
from ...cards.icl import Icl, Sprite
from ...cards.kinds import CFG, FONT, ICL, Kind
from ...cards.t5l import Settings
from ...commands.fields import Point
from ...commands.table import Message
from ...errors import InputError
from ...formats.filenames import leading_number
from ...formats.touchmap.records import is_none, read_touch_areas
from ...i18n import tr
from ...screen.flash import Flash
from ..base.features import FONT_SUFFIXES
from .commands import COMMANDS


class TaLibraries(t5l.IclLibraries):
    def drawing(self, slot: int, icon: int, at: Point) -> Message:
        return COMMANDS["library_icons"](at=at, library=slot, mode=0, icons=[icon])


class Files:
    """Read when first needed, and again once the flash has changed."""

    def __init__(self, flash: Flash) -> None:
        self.flash, self._seen = flash, -1
        self._libraries: dict[int, Icl | None] = {}
        self._sprite = lru_cache(maxsize=32)(self._decode)

    def _name(self, kind: Kind, number: int) -> str:
        return self.flash.names.get((kind, number), f"{number}{kind.suffix}")

    def settings(self) -> Settings | None:
        try:
            return t5l.read_cfg(data) if (data := self.flash.get(CFG, 0)) else None
        except InputError as error:
            self.flash.report(f"{self._name(CFG, 0)}: {error}")
            return None

    def library(self, slot: int) -> Icl | None:
        if self._seen != self.flash.file_changes:
            self._seen, self._libraries = self.flash.file_changes, {}
            self._sprite.cache_clear()
        if slot not in self._libraries:
            self._libraries[slot] = None
            try:
                self._libraries[slot] = Icl(data) if (data := self.flash.get(ICL, slot)) else None
            except InputError as error:
                self.flash.report(f"{self._name(ICL, slot)}: {error}")
        return self._libraries[slot]

    def page_slot(self) -> int:
        return t5l.page_slot(self.settings() or Settings(), self.flash.numbers(ICL), self.library)

    def sprite(self, slot: int, number: int) -> Sprite | None:
        return self._sprite(slot, number) if self.library(slot) else None

    def _decode(self, slot: int, number: int) -> Sprite | None:
        try:
            return (
                library.picture(number)
                if (library := self.library(slot)) and number in library.offsets
                else None
            )
        except InputError as error:
            self.flash.report(
                f"{self._name(ICL, slot)}: {tr('Icon {number}: {problem}', number=number, problem=error)}"
            )
            return None


def check_card(card: Card) -> Iterator[Finding]:
    files, spans = Files(card.flash), {}
    pages = files.library(files.page_slot())
    for name, data in card.files.items():
        number = leading_number(name)
        if t5l.card_file(name) == (CFG, 0):
            try:
                yield from about(
                    name, t5l.settings_findings(t5l.read_cfg(data), pages and t5l.commonest_size(pages))
                )
            except InputError as error:
                yield from about(name, [Finding(str(error))])
        elif number is not None and name.lower().endswith((*FONT_SUFFIXES, ICL.suffix, ".wae")):
            spans[name] = t5l.span(number, len(data))
        elif not name.upper().startswith("T5L"):  # its kernels
            yield from about(name, t5l.passed_over(name))
    if not spans:
        yield Finding(tr("The folder holds nothing that the screen takes; choose the DWIN_SET folder."))
    yield from t5l.file_findings(card, spans, t5l.SLOTS, files.page_slot())
    areas = read_touch_areas(card.flash.get(FONT, 13) or b"")
    wanted = {page for area in areas for page in (area.next_page, area.pressed) if not is_none(page)}
    for page in sorted(wanted - pages.offsets.keys()) if pages else ():
        yield Finding(
            tr(
                "Page {page} has no picture, but the touch file calls on it; add it, or correct the file.",
                page=page,
            )
        )
