"""What is wrong with a DGUS project's card."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from ....cards import t5l
from ....cards.findings import Card, Finding, about, clashes
from ....cards.kinds import CFG, ICL, PICTURE
from ....errors import InputError
from ....i18n import tr
from . import display_file, touch_file
from .display_file import DIAL, NO_POINTER, Display, read_displays
from .files import T5L, ProjectFiles
from .ico import IcoLibraries
from .storage import CONFIG, ICO, SLOT_KINDS, card_file
from .touch_file import page_or_none, read_touches
from .uses import find_variables, icon_for

_LISTED = 6


def _listed(numbers: Iterable[int]) -> str:
    ordered = sorted(set(numbers))
    return ", ".join(map(str, ordered[:_LISTED])) + ", …" * (len(ordered) > _LISTED)


def _icons_needed(control: Display) -> Iterable[int]:
    f = control.fields
    if control.type is DIAL:
        return {f.hour, f.minute, f.second} - {0xFFFF}
    match control.code:
        case 0x00:
            return {
                icon_for(f, value) or 0 for value in range(f.low, f.high + 1, max((f.high - f.low) // 512, 1))
            }
        case 0x01 | 0x04:
            return range(min(f.first, f.last), max(f.first, f.last) + 1)
        case 0x03:
            return range(f.zero, f.zero + 10)
        case 0x06:
            return [icon for icon, shown in ((f.clear, (3, 4)), (f.set, (1, 6))) if f.show not in shown]
    return [f.icon]


def _fonts_needed(files: ProjectFiles) -> Iterator[tuple[int, int]]:
    for control in (*files.all_displays(), *files.all_touches()):
        values = vars(control.fields)
        mixed = values.get("coding", 0) & 15 in (1, 2, 3, 4)
        for name in ("ascii_font", "font") if mixed else ("font",):
            if name in values:
                yield values[name] & (0x7F if control.code == 0x12 else 0xFF), control.page


def _missing(files: ProjectFiles) -> Iterator[Finding]:
    """What controls call on and the card lacks."""
    libraries: dict[int, set[int]] = {}
    icons: dict[tuple[int, bool], tuple[set[int], set[int]]] = {}
    pages: dict[int, set[int]] = {}
    for control in files.all_displays():
        f = control.fields
        if control.code == 0x04 and not f.library:
            for page in _icons_needed(control):
                pages.setdefault(page, set()).add(control.page)
        elif "library" in vars(f) and (library := files.library(f.library)):
            needed = set(_icons_needed(control))
            if lacking := needed - library.offsets.keys():
                # A range may have gaps on purpose, and the host may change a described control's icons.
                numbers, where = icons.setdefault(
                    (f.library, lacking == needed and control.pointer == NO_POINTER), (set(), set())
                )
                numbers |= lacking
                where.add(control.page)
        elif "library" in vars(f) and not files.file(f.library, (ICL, ICO)):
            libraries.setdefault(f.library, set()).add(control.page)
    for touch in files.all_touches():
        values = vars(touch.fields)
        keys = values.get("keys_page") if values.get("elsewhere", True) else None
        swiped = [page_or_none(values[name]) for name in ("previous", "next") if name in values]
        for page in touch.next_page, touch.pressed_page, keys, *swiped:
            if page is not None and touch.page in files.page_numbers:
                pages.setdefault(page, set()).add(touch.page)
    for slot, where in sorted(libraries.items()):
        problem = tr(
            "Icon library {slot}, which page {pages} uses, is not on the card; add it under that number."
        )
        # Further flash is filled by other means, and a control left at 0 was never given a library.
        possible = slot > 0 and (files.generation != T5L or slot in t5l.SLOTS)
        yield Finding(
            problem.format(slot=slot, pages=_listed(where)), possible and bool(where & files.page_numbers)
        )
    for (slot, fault), (numbers, where) in sorted(icons.items()):
        problem = tr("{name} lacks icon {numbers}, which page {pages} uses; add it, or correct the control.")
        text = problem.format(name=files.name(slot), numbers=_listed(numbers), pages=_listed(where))
        yield Finding(text, fault and bool(where & files.page_numbers))
    fonts: dict[int, set[int]] = {}
    for font, page in _fonts_needed(files):
        if not files.file(font):
            fonts.setdefault(font, set()).add(page)
    for font, where in sorted(fonts.items()):
        problem = (
            tr("Font {slot}, which page {pages} uses, is not on the card; add it under that number.")
            if font
            else tr(
                "Font 0 is not on the card, so the screen keeps the one that it has; "
                "add it to be sure of the face."
            )
        )
        yield Finding(problem.format(slot=font, pages=_listed(where)), bool(font))
    if not files.page_numbers:
        if files.displays or files.touches:
            yield Finding(
                tr("The card has no page pictures; add them, or the library that the settings name.")
            )
        return
    for page, where in sorted(pages.items()):
        if page not in files.page_numbers:
            problem = tr(
                "Page {page} has no picture, but page {pages} calls on it; add it, or correct the control."
            )
            yield Finding(problem.format(page=page, pages=_listed(where)))
    if files.settings.start_page not in files.page_numbers:
        yield Finding(tr("The start page, {page}, has no picture; add one.", page=files.settings.start_page))
    if bare := (files.displays.keys() | files.touches.keys()) - files.page_numbers - pages.keys():
        problem = tr(
            "Page {pages} has controls but no picture, so it cannot be shown; "
            "add one if firmware asks for it."
        )
        yield Finding(problem.format(pages=_listed(bare)), False)


def _overlaps(files: ProjectFiles) -> Iterator[Finding]:
    """Projects do this on purpose too, so it is only a doubt."""
    variables = find_variables(files)
    for one, other in pairwise(variables):
        if one.address < other.address < one.address + one.words:
            problem = tr(
                "Variable {first:04X} ({one}) runs on into {second:04X} ({other}); "
                "move one unless that is meant."
            )
            yield Finding(
                problem.format(first=one.address, one=one.where(), second=other.address, other=other.where()),
                False,
            )
    described = {
        each.pointer: each.copied // 2 for each in files.all_displays() if each.pointer != NO_POINTER
    }
    for start, words in sorted(described.items()):
        inside = [
            each.address
            for each in variables
            if each.address < start + words and start < each.address + each.words
        ]
        if inside := inside + [other for other in described if start < other < start + words]:
            problem = tr(
                "The description at {first:04X} shares memory with {second:04X}; "
                "move one unless that is meant."
            )
            yield Finding(problem.format(first=start, second=inside[0]), False)


def check_card(card: Card, first_generation: bool) -> Iterator[Finding]:
    files = ProjectFiles(card.flash, first_generation)
    is_t5l, spans, pictures = files.generation == T5L, {}, {}
    for name, data in card.files.items():
        key = card_file(name)
        if key is None:
            yield from about(name, t5l.passed_over(name))
            if not is_t5l and name.lower().endswith(".bmp"):
                yield from about(
                    name,
                    [Finding(tr("The screen passes it over: its name must start with its slot."), False)],
                )
        elif key[0] == (ICO if is_t5l else ICL) or (key[0] in (CFG, CONFIG) and key != files.settings_key):
            yield from about(
                name,
                [
                    Finding(
                        tr("A {kind} screen has no use for it; take it off the card.", kind=files.generation),
                        False,
                    )
                ],
            )
        elif key[0] in SLOT_KINDS:
            spans[name] = t5l.span(key[1], len(data))
            if key[0] == ICO:
                try:
                    IcoLibraries().read(data)
                except InputError as error:
                    yield from about(name, [Finding(str(error))])
        elif key[0] == PICTURE and not is_t5l and name.lower().endswith(".bmp"):
            pictures[name] = range(key[1], key[1] + 1)
        elif key == files.settings_key:
            try:
                yield from about(name, t5l.settings_findings(files.read_settings(), files.size))
            except InputError as error:
                yield from about(name, [Finding(str(error))])
    if not spans and not pictures:
        yield Finding(tr("The folder holds nothing that the screen takes; choose the DWIN_SET folder."))
    yield from t5l.file_findings(card, spans, t5l.SLOTS if is_t5l else range(256), files.page_slot)
    yield from clashes(pictures)
    if is_t5l and files.page_numbers and not files.page_library and (files.displays or files.touches):
        problem = tr(
            "A T5L takes its pages from library {slot}, which is not on the card; pack the pictures into it."
        )
        yield Finding(problem.format(slot=files.page_slot))
    damage: list[Finding] = []
    for slot in display_file.SLOT, touch_file.SLOT:

        def complain(text: str, slot: int = slot) -> None:
            damage.extend(about(files.name(slot), [Finding(text)]))

        data = files.file(slot)
        read_touches(data, complain) if slot == touch_file.SLOT else read_displays(
            data, files.settings.page_bytes, complain
        )
    yield from dict.fromkeys(damage)
    yield from _missing(files)
    yield from _overlaps(files)
