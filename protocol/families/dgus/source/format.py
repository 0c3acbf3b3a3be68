"""The source folder as the family offers it."""

from collections.abc import Mapping
from typing import Any, cast

from ....cards.card import Card
from ....cards.kinds import ICL, ICO
from ....cards.source.folder import Source, SourceFolder, unknown
from ....cards.source.records import Wording
from ....i18n import tr
from ....textfile import naming
from ...base.family import Family
from ...base.source import SourceFormat
from ..project.controls.base import Control
from ..project.file_names import card_file
from ..project.project import Project
from .pages import DISPLAY, TOUCH, TYPES
from .reader import read_source, unique_names
from .writer import is_for_screen, write_source


class DgusSource(SourceFormat):
    def __init__(self, family: Family, first_generation: bool) -> None:
        self._family, self._first_generation = family, first_generation

    def read(self, folder: SourceFolder, tight: bool = False) -> Project:
        family = self._family
        return read_source(folder, family.model, self._first_generation, family.need_fonts(), tight)

    def write(self, project: Card, source: Source | None, known_faults: list[str]) -> dict[str, bytes]:
        model, size = self._family.model, cast(Project, project).size or self._family.size
        name = "{}:{}x{}".format(model.family, *size) if model.name == model.family else model.name
        return write_source(cast(Project, project), name, source, known_faults)

    def changed_files(self, project: Card, read_back: Card) -> list[str]:
        one, other = cast(Project, project).with_files({}), cast(Project, read_back)

        def has_same_pictures(name: str) -> bool:
            """A library that was built from a source may differ in the bytes between its pictures."""
            kind, slot = card_file(name) or (None, 0)
            libraries = [each.library(slot) for each in (one, other)] if kind in (ICL, ICO) else [None]
            return None not in libraries and libraries[0].entries == libraries[1].entries  # pyright: ignore

        return [
            name
            for name in one.files
            if is_for_screen(one, name) and one.files[name] != other.files.get(name)
            if not (one.source and has_same_pictures(name))
        ]

    def new_control(self, project: Card, keys: Mapping[str, Any]) -> Control:
        own, types = cast(Project, project), TYPES[TOUCH] | TYPES[DISPLAY]
        if (kind := types.get(keys["type"])) is None:
            raise unknown(tr("There is no control “{name}”."), keys["type"], types)
        names = dict(own.source.details.wording.names) if own.source else {}
        names |= {"address": own.variable_names, "page": unique_names(own.page_names())}
        wording, values = Wording(names, own.eight_bit), {}
        for key in (key for key in keys if key != "type"):
            with naming(key):
                is_text = key in kind.fields and isinstance(keys[key], str)
                values[key] = wording.value(kind.fields[key], keys[key]) if is_text else keys[key]
        return kind(**values)
