"""Opening any project to edit or build, and the project object of the Python API."""

import logging
import os
from typing import Any

from PIL import Image

from ...protocol.cards.card import Card
from ...protocol.errors import InputError
from ...protocol.families.base.family import Family
from ...protocol.families.registry import FAMILIES, open_family
from ...protocol.formats.pictures import image_to_rgb
from ...protocol.i18n import tr
from ..disk.card_loader import family_for, find_card, found_source, load_project, readable, refuse_foreign
from ..disk.editor_names import add_editor_names
from ..disk.files import StrPath, read_file, shown
from .building import build_card
from .reading import is_source
from .saving import save_source

_log = logging.getLogger("dwin_da")


class Project:
    """A DGUS project to edit. Controls and settings have the same names as in the text."""

    __slots__ = "_card", "_family"

    def __init__(self, family: Family, card: Card) -> None:
        self._family = family
        self._card: Any = card

    @property
    def pages(self) -> dict[int, Any]:
        """By number. Each has `name`, and the lists `displays` and `touches`."""
        return self._card.pages

    @property
    def settings(self) -> Any:
        return self._card.settings

    @property
    def variable_names(self) -> dict[str, int]:
        return self._card.variable_names

    def add_control(self, page: int, type: str, **keys: Any) -> Any:
        """It goes after the page's other controls. A value may be written as in the text."""
        source_format = self._family.source_format()
        assert source_format
        control = source_format.new_control(self._card, {"type": type, **keys})
        self._card.set_controls(page, [*self._card.controls_on(page), control])
        return control

    def set_picture(self, page: int, picture: StrPath | Image.Image, fit: str | None = None) -> None:
        """With a new number, it adds a page."""
        data = image_to_rgb(picture) if isinstance(picture, Image.Image) else read_file(picture)
        self._card.set_page_picture(page, data, fit)

    def copy_page(self, page: int) -> int:
        """Returns the number of the copy."""
        return self._card.copy_page(page)

    def remove_page(self, page: int) -> None:
        self._card.remove_page(page)

    def set_icon(self, library: int, icon: int, picture: StrPath | None) -> None:
        """None takes the icon out."""
        self._card.put_icons(library, {icon: None if picture is None else read_file(picture)})

    def add_file(self, path: StrPath) -> None:
        """It replaces the file of the same kind and number."""
        self._card.put_file(os.path.basename(path), read_file(path))

    def remove_file(self, name: str) -> None:
        self._card.remove_file(name)

    def save(self, folder: StrPath | None = None) -> None:
        """As a source folder; by default the one that it was read from or last saved to."""
        if folder is None and not (self._card.source and self._card.source.path):
            raise InputError(tr("The project has no source folder yet; name one to save it in."))
        save_source(self._family, self._card, self._card.source.path if folder is None else folder)

    def build(self, target: StrPath, *, force: bool = False) -> list[str]:
        """To a folder, a .zip or an .img. Returns what the check found that did not stop it."""
        built = build_card(self._family, self._card, target, force)
        for note in built.notes:
            _log.warning("%s", note)
        return [finding.words for finding in built.findings]


def open_with_family(path: StrPath, family: Family | None, tight: bool = False) -> tuple[Family, Card]:
    """With no `family`, the project says which it is for. `tight` is for a source folder's libraries."""
    if (found := found_source(path, tight) if is_source(path) else find_card(path)).built:
        refuse_foreign(family or found.built[0], found)
        return found.built
    if (family := family or family_for(path)) is None:
        problem = tr("{path} does not show which screen it is for; check the name, or give the model.")
        raise InputError(problem.format(path=shown(path)))
    add_editor_names(project := load_project(family, path), path)
    return family, project


def open_to_edit(path: StrPath, family: Family | None) -> tuple[Family, Card]:
    """A T5L's card with no controls may be for DGUS or TA. Only DGUS can be text, so that is taken."""
    chosen, project = open_with_family(path, family)
    if chosen.source_format():
        return chosen, project
    for other in () if family else map(open_family, FAMILIES):
        if other.source_format() and other.claims(readable(project.files)):
            chosen, project = open_with_family(path, other)
            problem = tr("The files do not show which kernel they are for, so they are read as for {title}.")
            project.problems.report(problem.format(title=tr(other.title)))
            return chosen, project
    raise InputError(tr("Only a DGUS project can be a source folder."))


def open_project(path: StrPath, model: str | None = None) -> Project:
    """A source folder, a DWIN_SET, the folder that holds one, a zip or a card image."""
    family, card = open_to_edit(path, open_family(model) if model else None)
    for problem in card.problems.take():
        _log.warning("%s", problem)
    return Project(family, card)


def card_of(project: StrPath | Project, family: Family) -> Card:
    """Of a project object it is a copy, so that later edits do not reach a running screen."""
    if not isinstance(project, Project):
        return load_project(family, project)
    if family.model.family != (name := project._family.model.family):
        problem = tr("This folder is for a {title} screen; choose the model {name}.")
        raise InputError(problem.format(title=tr(project._family.title), name=name))
    return project._card.with_files({})
