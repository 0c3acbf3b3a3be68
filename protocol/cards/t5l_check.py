"""What can be wrong with the settings and the libraries on a T5L's card."""

from collections.abc import Iterator, Mapping

from ..errors import InputError
from ..formats import jpeg
from ..formats.filenames import is_picture_name
from ..i18n import tr
from . import icl
from .findings import Finding, about, beyond, clashes, is_stale, stale
from .kinds import CFG, ICL
from .slots import Slots
from .t5l import T5lCard


def settings_findings(card: T5lCard) -> Iterator[Finding]:
    settings, size = card.settings, card.size
    if card.settings_fault:
        yield Finding(card.settings_fault)
    if settings.wipes_flash:
        yield Finding(
            tr("It formats the screen's flash, which erases whatever is not on this card; turn that off.")
        )
    if settings.sets_timing:
        wrong = size is not None and sorted(settings.panel_size) != sorted(size)
        problem = tr(
            "It retimes the panel for {0}×{1}; on any other the screen goes dark. "
            "Take the CFG made for yours."
        )
        yield Finding(problem.format(*settings.panel_size), wrong)
    if settings.sets_touch:
        yield Finding(
            tr("It sets the touch hardware; make sure that it was made for this very screen."), False
        )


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


def slot_findings(card: T5lCard, first_slots: Mapping[str, int], slots: Slots) -> Iterator[Finding]:
    """Of the files that take slots. `first_slots` says by name where each starts."""
    spans = {name: slots.span(slot, len(card.files[name])) for name, slot in first_slots.items()}
    yield from clashes(spans)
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
