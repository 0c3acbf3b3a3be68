"""What the emulator cannot run of a project."""

from collections.abc import Iterator

from ....i18n import tr
from ..project.control_files import DISPLAY_SLOT
from ..project.controls.texts import Table
from ..project.controls.touches import Transfer
from ..project.file_names import CODE, OWN_PROGRAMS
from ..project.project import Project

_LISTED_PAGES = 8


def limits_of(project: Project) -> Iterator[str]:
    idle: dict[str, set[int]] = {}
    for page, control in project.controls():
        if not control.runs or (isinstance(control, Transfer) and not project.first_generation):
            idle.setdefault(f"{tr(control.title)} ({control.stored_code:02X})", set()).add(page)
    for title, pages in idle.items():
        listed = ", ".join(map(str, sorted(pages)[:_LISTED_PAGES]))
        yield tr("Not run by the emulator: {control}, on page {pages}.", control=title, pages=listed)
    if not project.first_generation and any(isinstance(each, Table) for _, each in project.displays()):
        yield tr("The project has a table (22), which only DGUS I screens are known to draw.")
    for number in project.numbers(CODE):
        if number < len(OWN_PROGRAMS):
            problem = tr(
                "{name} is the project's own program, which is not run; what it does will be missing."
            )
            yield problem.format(name=project.name(number, CODE))
    if not project.slot_file(DISPLAY_SLOT):
        if project.page_numbers:
            yield tr("The project has no 14 file, so its pages show no values.")
        return
    if project.display_file.indexed == project.first_generation:
        yield tr(
            "This project is for the other generation of DGUS; choose the model “dgus” or “dgus1” to suit."
        )
    if not project.page_numbers:
        yield tr("The project has no page pictures, so its controls are drawn on a plain ground.")
