"""A page's controls as text."""

import difflib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ....cards.source import toml_text
from ....cards.source.folder import Table, text_value, unknown
from ....cards.source.records import Wording, read_unnamed
from ....cards.source.toml_text import Block, quoted
from ....errors import InputError
from ....i18n import tr
from ..project.controls.base import Control, Display, Touch, UnknownTouch
from ..project.controls.catalogue import DGUS2_ONLY, DISPLAYS, TOUCHES, touch_record
from ..project.page import Page

DISPLAY, TOUCH = "display", "touch"
TYPES: dict[str, dict[str, type[Control]]] = {
    DISPLAY: {kind.type: kind for kind in DISPLAYS},
    TOUCH: {kind.type: kind for kind in TOUCHES},
}
_LONGEST_TOUCH = 64  # bytes


@dataclass
class PageText:
    """A page's file as it was read."""

    path: str = ""
    text: str = ""
    controls: dict[str, list[tuple[Control, Mapping[str, Any]]]] = field(
        default_factory=dict
    )  # with its keys


@dataclass
class PageFormat:
    wording: Wording
    sp_words: Mapping[str, int]  # see Layout
    first_generation: bool

    def read(self, number: int, top: Table) -> PageText:
        top.allow(TYPES)
        read = PageText(top.file.path, top.file.text)
        for group in TYPES:
            found = ((self._control(number, table), table.values) for table in top.tables(group))
            read.controls[group] = [(control, keys) for control, keys in found if control]
        return read

    def _type(self, group: str, value: Any) -> type[Control]:
        other = TOUCH if group == DISPLAY else DISPLAY
        if kind := TYPES[group].get(text_value(value)):
            if self.first_generation and kind in DGUS2_ONLY:
                raise InputError(tr("A DGUS I screen has no control “{name}”.", name=value))
            return kind
        if value in TYPES[other]:
            raise InputError(tr("Put “{name}” under a line [[{group}]].", name=value, group=other))
        raise unknown(tr("There is no control “{name}”."), value, TYPES[group])

    def _control(self, page: int, table: Table) -> Control | None:
        table.require("type")
        if (kind := table.get("type", lambda value: self._type(table.name, value), None)) is None:
            return None
        values = self.wording.read(kind, table, ["type"])
        if values.get("sp") is None and kind.type in self.sp_words and issubclass(kind, Display):
            values.setdefault("sp_words", self.sp_words[kind.type])
        control = kind(**values)
        control.unnamed = read_unnamed(table, _LONGEST_TOUCH if kind is UnknownTouch else kind.length)
        if isinstance(control, Touch):
            with table.noting():
                touch_record(page, control)
                return control
            return None
        return control

    def _changes(self, control: Control, given: Mapping[str, Any]) -> dict[str, str | None]:
        defaults = control.defaults()
        if isinstance(control, Display) and control.sp is None and control.type in self.sp_words:
            defaults["sp_words"] = self.sp_words[control.type]
        return self.wording.changes(control, defaults, given)

    def _describes(self, old: Sequence[tuple[Control, Mapping[str, Any]]], new: Sequence[Control]) -> bool:
        return len(old) == len(new) and all(
            type(was) is type(control) and not self._changes(control, keys)
            for (was, keys), control in zip(old, new, strict=True)
        )

    def write(self, page: Page, old: PageText) -> str:
        """A control that the old text has keeps its table there, with its comments."""
        groups = {DISPLAY: page.displays, TOUCH: page.touches}
        if all(self._describes(old.controls.get(group, []), groups[group]) for group in groups):
            return old.text
        top, *blocks = toml_text.plain_blocks(old.text, sum(map(len, old.controls.values())))
        written: list[Block | None] = [None] * len(blocks)
        added: dict[int, list[Block]] = {}  # by the block that they follow
        for group, controls in groups.items():
            places = [index for index, block in enumerate(blocks) if block.name == group]
            olds = old.controls.get(group, []) if blocks else []
            own = []
            for control, index in zip(controls, _match([each for each, _ in olds], controls), strict=True):
                if index is None:
                    keys = {"type": quoted(control.type), **self._changes(control, {})}
                    own.append(Block.new(group, keys, in_array=True))
                else:
                    own.append(blocks[places[index]].changed(self._changes(control, olds[index][1])))
            for place, block in zip(places, own, strict=False):
                written[place] = block
            last = places[-1] if places else -1 if group == DISPLAY else len(blocks) - 1
            added.setdefault(last, []).extend(own[len(places) :])
        result = [top, *added.get(-1, [])]
        for index, block in enumerate(written):
            result += [*([block] if block else []), *added.get(index, [])]
        return toml_text.join(result, old.text)


def _match(old: Sequence[Control], new: Sequence[Control]) -> list[int | None]:
    """For each new control, the old one that it was: an equal one, or else the most alike of its type."""
    before, after = ([(each.type, each.to_bytes()) for each in controls] for controls in (old, new))
    found: dict[int, int] = {}
    for start, new_start, count in difflib.SequenceMatcher(None, before, after, False).get_matching_blocks():
        found |= {new_start + step: start + step for step in range(count)}
    free = set(range(len(old))) - set(found.values())

    def distance(index: int, place: int) -> tuple[int, int]:
        values = old[index].values()
        return sum(values[key] != value for key, value in new[place].values().items()), abs(index - place)

    open_places = [place for place in range(len(new)) if place not in found]
    pairs = [(index, place) for place in open_places for index in free if old[index].type == new[place].type]
    for index, place in sorted(pairs, key=lambda pair: distance(*pair)):
        if index in free and place not in found:
            found[place] = index
            free.remove(index)
    return [found.get(place) for place in range(len(new))]
