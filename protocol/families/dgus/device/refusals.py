"""Files that are known to harm a T5L. The user may overrule each of these refusals."""

from collections.abc import Iterator, Sequence

from ....cards import icl
from ....cards.kinds import ICL
from ....cards.slots import T5L_SLOTS
from ....errors import InputError, Refused
from ....fonts.layout import ASCII_LIBRARY_SIZE
from ....i18n import tr
from ....steps import Job, Notice
from ...base.features import FontFile
from ..flash import SLOT_SIZE
from ..project.control_files import DISPLAY_SLOT, MAGIC, TOUCH_SLOT, DisplayFile, TouchFile
from ..project.first_values import FIRST_VALUES_SLOT

FONT_0_SLOTS = T5L_SLOTS.span(0, ASCII_LIBRARY_SIZE)
_GREY_FONT = b"DGUS_2"  # its length follows as in an ICL
_FONT_SUFFIXES = ".hzk", ".dzk"


def refuse(reason: str, force: bool) -> Job[None]:
    if not force:
        raise Refused(reason)
    yield Notice(tr("Going ahead in spite of this: {reason}", reason=reason))


def span_of(file: FontFile) -> range:
    return T5L_SLOTS.span(file.slot, len(file.data))


def is_library(file: FontFile) -> bool:
    return file.data.startswith(icl.MAGIC) or file.name.lower().endswith(ICL.suffix)


def over_pages(file: FontFile, slot: int) -> str:
    return tr("{name} would overwrite the pages' library in slot {slot}.", name=file.name, slot=slot)


def _is_font(file: FontFile) -> bool:
    return file.name.lower().endswith(_FONT_SUFFIXES) or file.data.startswith(_GREY_FONT)


def _is_control_file(file: FontFile) -> bool:
    if _is_font(file) or is_library(file):
        return False
    if file.slot == FIRST_VALUES_SLOT:
        return len(file.data) <= SLOT_SIZE
    layout = TouchFile() if file.slot == TOUCH_SLOT else DisplayFile()
    layout.read(file.data)
    has_end_mark = file.data.rstrip(b"\0").endswith(b"\xff")
    return not layout.damage and (has_end_mark if file.slot == TOUCH_SLOT else file.data.startswith(MAGIC))


def _damage(file: FontFile) -> str:
    try:
        if is_library(file):
            icl.Icl(file.data).check()
    except InputError as error:
        return str(error)
    if file.data.startswith(_GREY_FONT) and icl.stated_length(file.data) > len(file.data):
        return tr("It is shorter than its header says; use another copy.")
    return ""


def reasons_against(files: Sequence[FontFile], page_slots: range) -> Iterator[str]:
    """`page_slots` are those that the pages' library is thought to take."""
    starts = {file.slot for file in files}
    roles = {
        TOUCH_SLOT: tr("the touch file"),
        DISPLAY_SLOT: tr("the display file"),
        FIRST_VALUES_SLOT: tr("the initial values"),
    }
    for file in files:
        span = span_of(file)
        if damage := _damage(file):
            yield f"{file.name}: {damage}"
        elif file.slot == 0 and len(file.data) < ASCII_LIBRARY_SIZE and not file.data.startswith(_GREY_FONT):
            problem = tr(
                "{name} has {count} bytes, but font 0 needs {size}; numbers and texts could show wrongly."
            )
            yield problem.format(name=file.name, count=len(file.data), size=ASCII_LIBRARY_SIZE)
        elif file.slot in FONT_0_SLOTS and (0 not in starts or (file.slot == 0 and is_library(file))):
            yield tr("{name} would overwrite font 0, which takes slots 0 to 11.", name=file.name)
        for slot, role in roles.items():
            # A project may do without initial values, and use their slot for something else.
            if slot == FIRST_VALUES_SLOT and file.card:
                continue
            if slot in span and not (file.slot == slot and _is_control_file(file)):
                problem = tr("Slot {slot} is for {role}, and {name} is something else or is damaged.")
                yield problem.format(slot=slot, role=role, name=file.name)
        if file.slot == page_slots.start:
            harms_pages = not is_library(file)
        else:
            harms_pages = page_slots.start not in starts and not set(span).isdisjoint(page_slots)
        if harms_pages:
            yield over_pages(file, page_slots.start)
