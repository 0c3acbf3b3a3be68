"""What is wrong with a DGUS project. Each check is a function in `CHECKS`."""

from collections.abc import Iterator
from itertools import pairwise

from ....cards.findings import Finding, Places, listed
from ....i18n import tr
from ...base.catalogue import Model
from .check_files import check_files, model_findings
from .check_fonts import missing_fonts, short_font_0, two_byte_first_values
from .check_settings import check_settings
from .controls.base import Control
from .controls.keyboards import Keyboard
from .file_names import MODULE
from .project import Project


def _missing_icons(project: Project) -> Iterator[Finding]:
    libraries: dict[int, Places] = {}
    icons: dict[tuple[int, bool], tuple[set[int], Places]] = {}
    for page, control in project.displays():
        if (needs := control.icons()) is None:
            continue
        slot, needed = needs[0], set(needs[1])
        if not project.library_key(slot):
            libraries.setdefault(slot, Places()).add(page, control)
        elif (library := project.library(slot)) and (lacking := needed - library.offsets.keys()):
            # A range may have gaps on purpose, and the host may change a described control's icons.
            is_fault = lacking == needed and control.sp is None
            numbers, where = icons.setdefault((slot, is_fault), (set(), Places()))
            numbers |= lacking
            where.add(page, control)
    shown = project.page_numbers
    for slot, where in sorted(libraries.items()):
        problem = tr(
            "Icon library {slot}, which page {pages} uses, is not on the card; add it under that number."
        )
        # Further flash is filled by other means, and a control left at 0 was never given a library.
        possible = slot > 0 and slot in project.slots.numbers
        yield where.finding(problem.format(slot=slot, pages=where), possible and where.pages.keys() & shown)
    for (slot, is_fault), (numbers, where) in sorted(icons.items()):
        problem = tr("{name} lacks icon {numbers}, which page {pages} uses; add it, or correct the control.")
        name = project.name(slot, *project.library_kinds)
        text = problem.format(name=name, numbers=listed(sorted(numbers)), pages=where)
        yield where.finding(text, is_fault and where.pages.keys() & shown)


def _missing_keyboards(project: Project) -> Iterator[Finding]:
    modules: dict[int, Places] = {}
    for page, control in project.touches():
        if isinstance(control, Keyboard) and control.module is not None:
            modules.setdefault(control.module, Places()).add(page, control)
    for number, where in sorted(modules.items()):
        if (MODULE, number) not in project.names:
            problem = tr("The keyboard {number}.UIC, which page {pages} uses, is not on the card; add it.")
            text = problem.format(number=number, pages=where)
            yield where.finding(text, where.pages.keys() & project.page_numbers)


def _missing_pages(project: Project) -> Iterator[Finding]:
    if not (shown := project.page_numbers):
        if any(project.controls()):
            yield Finding(
                tr("The card has no page pictures; add them, or the library that the settings name.")
            )
        return
    callers: dict[int, Places] = {}
    for page, control in (*project.displays(), *(each for each in project.touches() if each[0] in shown)):
        for called in control.pages():
            callers.setdefault(called, Places()).add(page, control)
    for page, where in sorted(callers.items()):
        if page not in shown:
            problem = tr(
                "Page {page} has no picture, but page {pages} calls on it; add it, or correct the control."
            )
            yield where.finding(problem.format(page=page, pages=where))
    if (first := project.settings.first_page) not in shown:
        yield Finding(tr("The start page, {page}, has no picture; add one.", page=first))
    if bare := sorted({page for page, _ in project.controls()} - shown - callers.keys()):
        problem = tr(
            "Page {pages} has controls but no picture, so it cannot be shown; "
            "add one if firmware asks for it."
        )
        yield Finding(problem.format(pages=listed(bare)), False, bare[0])


def _shared_memory(project: Project) -> Iterator[Finding]:
    """Projects do this on purpose too, so it is only a doubt."""
    variables = project.variables
    users: dict[int, tuple[int, Control]] = {}  # by address: the control that takes the most memory there
    uses = [(each, place) for place in project.controls() for each in place[1].variables()]
    for variable, place in sorted(uses, key=lambda use: -use[0].size):
        users.setdefault(variable.address, place)
    for one, other in pairwise(variables):
        if one.address < other.address < one.address + one.words:
            problem = tr(
                "Variable {first:04X} ({one}) runs on into {second:04X} ({other}); "
                "move one unless that is meant."
            )
            yield Finding(
                problem.format(first=one.address, one=one.where(), second=other.address, other=other.where()),
                False,
                *users.get(one.address, (None, None)),
            )
    described = {each.sp: (page, each) for page, each in project.displays() if each.sp is not None}
    for start, (page, control) in sorted(described.items()):
        words = control.description_words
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
            yield Finding(problem.format(first=start, second=inside[0]), False, page, control)


CHECKS = (
    *(check_settings, check_files, _missing_icons, missing_fonts, short_font_0, two_byte_first_values),
    *(_missing_keyboards, _missing_pages, _shared_memory),
)


def check_project(project: Project, model: Model | None = None) -> Iterator[Finding]:
    yield from model_findings(project, model) if model else ()
    for check in CHECKS:
        yield from check(project)
