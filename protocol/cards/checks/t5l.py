"""What can be wrong with the libraries and the slots of a T5L's card."""

from collections.abc import Collection, Iterator, Mapping

from ...errors import InputError
from ...formats import jpeg
from ...formats.filenames import is_picture_name
from ...i18n import tr
from .. import icl
from ..findings import Finding, about, beyond, clashes, is_stale, stale
from ..kinds import CFG, ICL
from ..settings import Settings
from ..slots import Slots
from ..t5l import T5lCard

_PAGE_SLOTS = range(16, 64)


def page_slot_findings(card: T5lCard, settings: Settings) -> Iterator[Finding]:
    slot = settings.page_slot
    if slot is not None and not card.library_key(slot) and (card.numbers(ICL) or slot not in _PAGE_SLOTS):
        problem = tr(
            "It takes the pages from library {slot}, which is not on the card; unless the screen has that "
            "already, it stays black. Name the library that holds the pages."
        )
        yield Finding(problem.format(slot=slot), False)


def library_findings(data: bytes, sources: Mapping[str, bytes], on_card: bool) -> Iterator[Finding]:
    edited = []
    try:
        pictures = icl.Icl(data).files()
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
            too_large_for_any = len(picture) > icl.MAX_T5L2_PICTURE
            yield Finding(problem.format(number=number, count=len(picture)), too_large_for_any)
        edited.append(is_stale(number, built, sources))
    yield from stale([name for name in edited if name], on_card)


def slot_findings(
    card: T5lCard,
    first_slots: Mapping[str, int],
    slots: Slots,
    fixed: Collection[int],
    unused: Collection[int] = (),
) -> Iterator[Finding]:
    """Of the files that take slots. `first_slots` says by name where each starts."""
    spans = {name: slots.span(slot, len(card.files[name])) for name, slot in first_slots.items()}
    yield from clashes(spans, card.files, fixed, unused)
    # The card's own pictures are the sources of its page library.
    own = card.files.changed({name: None for name in card.files if not is_picture_name(name)})
    for name, taken in spans.items():
        yield from about(name, beyond(taken, slots.numbers))
        if name.lower().endswith(ICL.suffix):
            on_card = taken.start == card.settings.page_slot and bool(own)
            sources = own if on_card else card.sources.get(taken.start, {})
            yield from about(name, library_findings(card.files[name], sources, on_card))


def passed_over(name: str) -> Iterator[Finding]:
    """For a file that the screen takes for nothing."""
    lower = name.lower()
    if lower.endswith((".icl", ".ico", ".hzk", ".dzk", ".bin", ".wae")):
        yield Finding(tr("The screen passes it over: its name must start with its slot."), False)
    elif lower.endswith(CFG.suffix):
        yield Finding(
            tr("The screen passes it over: a settings file's name must start with T5LCFG or T5UID."), False
        )
