"""What is wrong with a DGUS project. Each check is a function in `CHECKS`."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from ....cards import t5l_check
from ....cards.findings import Finding, about, clashes
from ....cards.ico import Ico
from ....cards.kinds import CFG, ICL, ICO, PICTURE
from ....errors import InputError
from ....i18n import tr
from .file_names import CONFIG, SLOT_FILE, SLOT_KINDS, card_file
from .project import Generation, Project

_LISTED = 6


def _listed(numbers: Iterable[int]) -> str:
    ordered = sorted(set(numbers))
    return ", ".join(map(str, ordered[:_LISTED])) + ", …" * (len(ordered) > _LISTED)


def _has_controls(project: Project) -> bool:
    return next(project.controls(), None) is not None


def _files(project: Project) -> Iterator[Finding]:
    is_t5l, first_slots, pictures = project.generation is Generation.T5L, {}, {}
    for name in project.files:
        key, is_bmp = card_file(name), name.lower().endswith(".bmp")
        if key is None:
            yield from about(name, t5l_check.passed_over(name))
            if not is_t5l and is_bmp:
                problem = tr("The screen passes it over: its name must start with its slot.")
                yield from about(name, [Finding(problem, False)])
        elif key[0] == (ICO if is_t5l else ICL) or (key[0] in (CFG, CONFIG) and key != project.settings_key):
            problem = tr("A {kind} screen has no use for it; take it off the card.", kind=project.generation)
            yield from about(name, [Finding(problem, False)])
        elif key[0] in SLOT_KINDS:
            first_slots[name] = key[1]
            if key[0] == ICO:
                try:
                    Ico(project.files[name]).check()
                except InputError as error:
                    yield from about(name, [Finding(str(error))])
        elif key[0] == PICTURE and not is_t5l and is_bmp:
            pictures[name] = range(key[1], key[1] + 1)
        elif key == project.settings_key:
            yield from about(name, t5l_check.settings_findings(project))
    if not first_slots and not pictures:
        yield Finding(tr("The folder holds nothing that the screen takes; choose the DWIN_SET folder."))
    yield from t5l_check.slot_findings(project, first_slots, project.slots)
    yield from clashes(pictures)
    if is_t5l and project.page_numbers and not project.page_library and _has_controls(project):
        problem = tr(
            "A T5L takes its pages from library {slot}, which is not on the card; pack the pictures into it."
        )
        yield Finding(problem.format(slot=project.settings.page_slot))
    for slot, damage in project.damage().items():
        yield from about(project.name(slot, SLOT_FILE), [Finding(damage)])


def _missing_icons(project: Project) -> Iterator[Finding]:
    libraries: dict[int, set[int]] = {}
    icons: dict[tuple[int, bool], tuple[set[int], set[int]]] = {}
    for page, control in project.displays():
        if (needs := control.icons()) is None:
            continue
        slot, needed = needs[0], set(needs[1])
        if not project.library_key(slot):
            libraries.setdefault(slot, set()).add(page)
        elif (library := project.library(slot)) and (lacking := needed - library.offsets.keys()):
            # A range may have gaps on purpose, and the host may change a described control's icons.
            is_fault = lacking == needed and control.sp is None
            numbers, where = icons.setdefault((slot, is_fault), (set(), set()))
            numbers |= lacking
            where.add(page)
    shown = project.page_numbers
    for slot, where in sorted(libraries.items()):
        problem = tr(
            "Icon library {slot}, which page {pages} uses, is not on the card; add it under that number."
        )
        # Further flash is filled by other means, and a control left at 0 was never given a library.
        possible = slot > 0 and slot in project.slots.numbers
        yield Finding(problem.format(slot=slot, pages=_listed(where)), possible and bool(where & shown))
    for (slot, is_fault), (numbers, where) in sorted(icons.items()):
        problem = tr("{name} lacks icon {numbers}, which page {pages} uses; add it, or correct the control.")
        name = project.name(slot, *project.library_kinds)
        text = problem.format(name=name, numbers=_listed(numbers), pages=_listed(where))
        yield Finding(text, is_fault and bool(where & shown))


def _missing_fonts(project: Project) -> Iterator[Finding]:
    fonts: dict[int, set[int]] = {}
    for page, control in project.controls():
        for font in control.fonts():
            fonts.setdefault(font, set()).add(page)
    for font, where in sorted(fonts.items()):
        if not project.slot_file(font):
            problem = (
                tr("Font {slot}, which page {pages} uses, is not on the card; add it under that number.")
                if font
                else tr(
                    "Font 0 is not on the card, so the screen keeps the one that it has; "
                    "add it to be sure of the face."
                )
            )
            yield Finding(problem.format(slot=font, pages=_listed(where)), bool(font))


def _missing_pages(project: Project) -> Iterator[Finding]:
    if not (shown := project.page_numbers):
        if _has_controls(project):
            yield Finding(
                tr("The card has no page pictures; add them, or the library that the settings name.")
            )
        return
    callers: dict[int, set[int]] = {}
    for page, control in (*project.displays(), *(each for each in project.touches() if each[0] in shown)):
        for called in control.pages():
            callers.setdefault(called, set()).add(page)
    for page, where in sorted(callers.items()):
        if page not in shown:
            problem = tr(
                "Page {page} has no picture, but page {pages} calls on it; add it, or correct the control."
            )
            yield Finding(problem.format(page=page, pages=_listed(where)))
    if (first := project.settings.first_page) not in shown:
        yield Finding(tr("The start page, {page}, has no picture; add one.", page=first))
    if bare := {page for page, _ in project.controls()} - shown - callers.keys():
        problem = tr(
            "Page {pages} has controls but no picture, so it cannot be shown; "
            "add one if firmware asks for it."
        )
        yield Finding(problem.format(pages=_listed(bare)), False)


def _shared_memory(project: Project) -> Iterator[Finding]:
    """Projects do this on purpose too, so it is only a doubt."""
    variables = project.variables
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
    described = {each.sp: each.description_words for _, each in project.displays() if each.sp is not None}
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


CHECKS = _files, _missing_icons, _missing_fonts, _missing_pages, _shared_memory


def check_project(project: Project) -> Iterator[Finding]:
    for check in CHECKS:
        yield from check(project)
