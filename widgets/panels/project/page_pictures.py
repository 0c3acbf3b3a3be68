"""Picture files that become pages of the open project."""

from collections.abc import Callable, Sequence
from pathlib import Path

from ....protocol.errors import DwinError
from ....protocol.families.base.editing import EditableProject
from ....protocol.formats.filenames import is_picture_name, leading_number
from ....protocol.formats.pictures import WrongSize
from ....protocol.i18n import mark, tr
from ....protocol.textfile import naming, one_line
from ...common.page_list import page_name
from ...services import Services

_FITS = {
    "fit": mark("Fit inside"),
    "fill": mark("Fill screen"),
    "stretch": mark("Stretch"),
    "centre": mark("Centre"),
}


def are_pictures(paths: Sequence[Path]) -> bool:
    return all(is_picture_name(path.name) for path in paths)


def put_pictures(
    services: Services,
    paths: Sequence[Path],
    page: int | None,
    done: Callable[[int], object],
    fit: str | None = None,
) -> None:
    """One picture replaces `page`, or with None is a new page. Several go by the numbers in their names."""
    read = services.files.read_picture

    def put(project: EditableProject) -> int:
        number = 0
        for path in paths:
            rgb, target = read(path), page if len(paths) == 1 else leading_number(path.name)
            with naming(path.name):
                if target is None:
                    number = project.add_page(rgb, one_line(page_name(path.name)), fit)
                else:
                    project.set_page_picture(number := target, rgb, fit)
        return number

    def failed(error: DwinError) -> None:
        if not isinstance(error, WrongSize):
            return services.complain(error)
        question = tr("The picture is not {0}×{1}, as the screen is. How should it be fitted?")
        answer = services.dialogs.choose(question.format(*services.family.size), [*map(tr, _FITS.values())])
        if answer is not None:
            put_pictures(services, paths, page, done, list(_FITS)[answer])

    title = tr("Add a page") if page is None else tr("Replace a page's picture")
    if paths:
        services.project.edit_aside(title, put, done, failed)
