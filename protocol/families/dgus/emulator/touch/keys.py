"""The keys of an open keyboard or menu: a page's buttons, or those of a module."""

from collections.abc import Callable
from dataclasses import dataclass

from .....commands.fields import Point
from .....errors import InputError
from .....palette import Pixels
from .....screen.framebuffer import crop
from ...project.controls.keyboards import Keyboard
from ...project.controls.touches import Button
from ...project.file_names import MODULE
from ...project.keyboard_module import KeyboardModule
from ...project.project import Project


@dataclass(frozen=True)
class Keys:
    buttons: list[Button]
    shift: Point = (0, 0)  # from a place on the screen to that place among the buttons
    picture: Pixels | None = None  # None if they are on the page that is shown, or have no picture
    at: Point = (0, 0)  # of the picture


def keys_of(control: Keyboard, project: Project, page: int, report: Callable[[str], None]) -> Keys:
    """`page` is the one that is shown."""
    x, y = control.keys_at
    if control.module is not None:
        if not (data := project.data(MODULE, control.module)):
            return Keys([])
        try:
            module = KeyboardModule.from_bytes(data)
        except InputError as error:
            report(f"{project.name(control.module, MODULE)}: {error}")
            return Keys([])
        return Keys(module.keys, (-x, -y), module.picture, (x, y))
    page = control.keys_page if control.shows_keys else page
    buttons = [each for each in project.page(page).touches if isinstance(each, Button)]
    if not control.shows_keys:
        return Keys(buttons)
    left, top, right, bottom = control.keys_box
    shift, left, top = (left - x, top - y), max(left, 0), max(top, 0)
    picture = project.page_picture(page)
    shown = None if picture is None else crop(picture, (left, top, max(right, 0), max(bottom, 0)))
    return Keys(buttons, shift, shown, (left - shift[0], top - shift[1]))
