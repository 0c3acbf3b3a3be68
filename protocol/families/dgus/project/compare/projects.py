"""The differences between two DGUS projects, a line for each."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from .....cards import differences as d
from .....cards.card import Card
from .....cards.fields import Field
from .....cards.kinds import Key
from .....formats.hextext import format_hex
from .....i18n import tr
from .....textfile import decode_text, one_line
from ..control_files import DISPLAY_SLOT, TOUCH_SLOT
from ..controls.base import Control, Display
from ..file_names import CONFIG_TXT, EDITOR, SLOT_FILE
from ..project import Project
from .matching import address_of, match, place_of, places

_SHOWN_WORDS = 8


def _point(control: Control) -> str:
    return "{}, {}".format(*place_of(control) or (0, 0))


def _moved_fields(old: Control, new: Control) -> list[str]:
    """Those that went along with its place. None if it stayed, or its box changed in size."""
    (x, y), (new_x, new_y) = place_of(old) or (0, 0), place_of(new) or (0, 0)
    shift = new_x - x, new_y - y
    moved = [
        name
        for name in places(old)
        if getattr(new, name) == tuple(edge + shift[at % 2] for at, edge in enumerate(getattr(old, name)))
    ]
    return moved if any(shift) and places(old)[0] in moved else []


def _other_lines(project: Project) -> list[str]:
    """Of CONFIG.txt: the lines that set no register, such as TP_CORRECT, without their comments."""
    lines = decode_text(project.data(*CONFIG_TXT), strict=False).splitlines()
    words = (re.sub(r"\s|;.*|//.*", "", line).upper() for line in lines)
    return [each for each in words if each and not re.match(r"R[0-9A-C]=", each)]


class _Comparison:
    def __init__(self, old: Project, new: Project, with_names: bool) -> None:
        self.old, self.new, self.with_names = old, new, with_names
        self.names = {
            each.address: each.name for p in (old, new) for each in p.listed_variables() if each.name
        }

    def variable(self, address: int) -> str:
        return f"`{one_line(self.names[address])}`" if address in self.names else f"{address:04X}"

    def value(self, field: Field, value: Any) -> str:
        is_named = getattr(field, "role", "") == "address" and value in self.names
        return self.variable(value) if is_named else d.value_words(field, value)

    def title(self, control: Control, with_place: bool = False) -> str:
        address = address_of(control)
        title = tr(control.title) + ("" if address is None else f" {self.variable(address)}")
        if with_place and place_of(control):
            return tr("{control} at {place}", control=title, place=_point(control))
        return title

    # Controls

    def edits(self, old: Control, new: Control, needs_place: bool) -> Iterator[str]:
        if moved := _moved_fields(old, new):
            words = tr("{control} moved from {old} to {new}")
            yield words.format(control=self.title(old), old=_point(old), new=_point(new))
        title = self.title(old if not moved else new, needs_place)
        yield from d.under(title, d.field_changes(old, new, moved, self.value))

    def added(self, control: Control) -> str:
        usual = control.defaults()
        given = [
            f"{name} = {self.value(control.fields[name], value)}"
            for name, value in control.values().items()
            if value != usual[name] and name not in ("variable", "at")
        ]
        return d.added_or_removed(self.title(control, True), True) + (f" ({'; '.join(given)})" * bool(given))

    def page_controls(
        self, old: Sequence[Control], new: Sequence[Control], removed: list[Control], added: list[Control]
    ) -> Iterator[str]:
        """Controls with no partner on the page are put in `removed` and `added`."""
        pairs, users = match(old, new), Counter((each.type, address_of(each)) for each in old)
        for at, index in sorted(pairs.items()):
            if old[at].to_bytes() != new[index].to_bytes():
                needs_place = address_of(old[at]) is None or users[old[at].type, address_of(old[at])] > 1
                yield from self.edits(old[at], new[index], needs_place)
        order = [index for _, index in sorted(pairs.items())]
        if order != sorted(order):  # it decides which of two that overlap is seen, or takes the touch
            is_display = isinstance(old[0], Display)
            yield (
                tr("the displays are in another order")
                if is_display
                else tr("the touches are in another order")
            )
        kept = set(order)
        removed += [each for at, each in enumerate(old) if at not in pairs]
        added += [each for index, each in enumerate(new) if index not in kept]

    def pages(self) -> Iterator[str]:
        numbers = sorted(self.old.pages.keys() | self.new.pages.keys())
        lines: dict[int, list[str]] = {number: [] for number in numbers}
        removed: dict[int, list[Control]] = {number: [] for number in numbers}
        added: dict[int, list[Control]] = {number: [] for number in numbers}
        for number in numbers:
            old, new = self.old.page(number), self.new.page(number)
            if (
                self.with_names
                and old.name != new.name
                and number in self.old.pages
                and number in self.new.pages
            ):
                lines[number].append(d.change(tr("name"), *(f"“{each.name}”" for each in (old, new))))
            lines[number] += d.page_picture_changes(self.old, self.new, number)
            for sides in (old.displays, new.displays), (old.touches, new.touches):
                lines[number] += self.page_controls(*sides, removed[number], added[number])
        arrivals: dict[bytes, list[tuple[int, Control]]] = {}
        for number in reversed(numbers):
            for control in added[number]:
                arrivals.setdefault(control.to_bytes(), []).append((number, control))
        for number in numbers:
            for control in removed[number]:
                title = self.title(control, True)
                if same := arrivals.get(control.to_bytes()):
                    page, arrived = same.pop()
                    added[page].remove(arrived)
                    lines[number].append(tr("{control} moved to page {page}", control=title, page=page))
                else:
                    lines[number].append(d.added_or_removed(title, False))
        for number in numbers:
            yield from d.under(
                tr("page {page}", page=number), [*lines[number], *map(self.added, added[number])]
            )

    # Variables

    def given_names(self) -> Iterator[str]:
        old, new = self.old.variable_names, self.new.variable_names
        gone = {address: name for name, address in old.items() if name not in new}
        renamed = set()
        for name, address in new.items():
            what = tr("variable {name}", name=f"`{one_line(name)}`")
            if name not in old and address in gone:
                renamed.add(before := gone.pop(address))
                words = tr("variable {address:04X} renamed from `{old}` to `{new}`")
                yield one_line(words.format(address=address, old=before, new=name))
            elif name not in old:
                yield f"{d.added_or_removed(what, True)} ({address:04X})"
            elif old[name] != address:
                yield from d.under(what, [d.change("address", f"0x{old[name]:04X}", f"0x{address:04X}")])
        for name in (name for name in old if name not in new and name not in renamed):
            yield d.added_or_removed(tr("variable {name}", name=f"`{one_line(name)}`"), False)
        if self.old.eight_bit != self.new.eight_bit:
            pages = (each.eight_bit.name if each.code_page else "none" for each in (self.old, self.new))
            yield from d.under(tr("settings"), [d.change("code_page", *pages)])

    def first_values(self) -> Iterator[str]:
        old, new = self.old.first_values, self.new.first_values
        words = (max(len(old.memory), len(new.memory)) + 1) // 2
        differs = np.frombuffer(old.read(0, words), ">u2") != np.frombuffer(new.read(0, words), ">u2")
        unexplained, found = differs.copy(), []
        variables = {each.address: each for each in self.old.listed_variables()}
        variables |= {each.address: each for each in self.new.listed_variables()}
        for address, variable in variables.items():
            span = slice(address, address + variable.words)
            if variable.kind != "bytes" and not variable.shares_word and differs[span].any():
                shown = [variable.show(each.read(address, variable.words)) for each in (old, new)]
                if shown[0] != shown[1]:
                    unexplained[span] = False
                    found.append(
                        (address, [f"“{one_line(v)}”" if variable.kind == "text" else v for v in shown])
                    )
        edges = np.flatnonzero(np.diff(unexplained, prepend=False, append=False)).tolist()
        for start, end in zip(edges[::2], edges[1::2], strict=True):
            count = min(end - start, _SHOWN_WORDS)
            more = " …" * (count < end - start)
            found.append((start, [format_hex(each.read(start, count)) + more for each in (old, new)]))
        for address, shown in sorted(found):
            title = tr("variable {name}", name=self.variable(address))
            yield from d.under(title, [d.change(tr("first value"), *shown)])

    def compared_keys(self) -> set[Key]:
        slots = {DISPLAY_SLOT, TOUCH_SLOT} - self.old.damage().keys() - self.new.damage().keys()
        # A slot that holds the first values of one project may hold another file in the other.
        own = {self.old.first_values_slot, self.new.first_values_slot}
        others = {
            slot for p in (self.old, self.new) for slot in own - {p.first_values_slot} if p.slot_file(slot)
        }
        keys = {(SLOT_FILE, slot) for slot in slots | own - others}
        return keys | {(EDITOR, 0)} | d.compared_keys(self.old, self.new)


def project_differences(old: Card, new: Card, with_names: bool = False) -> Iterator[str]:
    """`with_names` also compares what only a source folder holds: names, and the code page."""
    if not isinstance(old, Project) or not isinstance(new, Project):
        yield from d.card_differences(old, new)
        return
    comparison = _Comparison(old, new, with_names)
    if old.generation is not new.generation:
        yield d.change(tr("the kind of screen"), old.generation, new.generation)
    yield from d.settings_changes(old, new)
    before, after = _other_lines(old), _other_lines(new)
    for line in dict.fromkeys(before + after) if old.has_settings and new.has_settings else ():
        if (line in before) != (line in after):
            what = tr("the line “{line}”", line=one_line(line))
            yield from d.under(tr("settings"), [d.added_or_removed(what, line in after)])
    if with_names:
        yield from comparison.given_names()
    yield from comparison.first_values()
    yield from comparison.pages()
    yield from d.icon_changes(old, new)
    yield from d.file_changes(old, new, comparison.compared_keys())
