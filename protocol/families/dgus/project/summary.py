"""What a DGUS card is, and what it will do to a screen."""

from collections.abc import Iterator

from ....cards.findings import Places, describe_contents
from ....cards.kernels import describe_kernels, kernels_in
from ....i18n import mark, tr
from .check_files import chip_of
from .check_fonts import two_byte_texts_in_font_0
from .check_settings import describe_settings
from .control_files import DISPLAY_SLOT
from .controls.base import CodedTouch
from .file_names import NOR_FILE, SLOT_FILE, SLOT_KINDS
from .project import Generation, Project


def _could_be_ta(project: Project) -> bool:
    """A TA screen has the same libraries, settings file and plain buttons."""
    return (
        project.generation is Generation.T5L
        and (SLOT_FILE, DISPLAY_SLOT) not in project.names
        and not any(isinstance(touch, CodedTouch) for _, touch in project.touches())
        and not any(kernel.command_set for kernel in kernels_in(project.files))
    )


def describe_project(project: Project) -> Iterator[str]:
    chip = chip_of(project)
    screen = chip if project.first_generation else f"{chip} (DGUS II)"
    has_files = project.page_numbers or any(project.numbers(kind) for kind in (*SLOT_KINDS, NOR_FILE))
    counts = {
        mark("Pages: {count}."): len(project.page_numbers),
        mark("Display controls: {count}."): len([*project.displays()]),
        mark("Touch controls: {count}."): len([*project.touches()]),
        mark("Libraries: {count}."): len(project.numbers(project.library_kinds[0])),
    }
    yield from describe_contents(screen, project.size, counts if has_files else None)
    if _could_be_ta(project):
        yield tr("Its files would also suit a T5L with the TA kernel; for that one, choose the model ta.")
    yield from describe_settings(project)
    yield from describe_kernels(project.files, chip)
    where = Places()
    for place in two_byte_texts_in_font_0(project):
        where.add(*place)
    if where.pages:
        yield tr(
            "Texts on page {pages} have a two-byte encoding and font 0, so they can show only ASCII.",
            pages=where,
        )
