"""The variables that a project's controls use."""

from bisect import bisect_right
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from ....commands.charsets import ASCII, Charset
from ...base.variables import Variable
from .controls.base import Control, Display
from .controls.texts import Number

_MEMORY_END = 0x10000


class _Use(NamedTuple):
    variable: Variable
    page: int
    control: Control

    def rank(self) -> tuple[bool, bool, int]:
        """Of several controls on one address, the highest says best what it holds."""
        is_exact = isinstance(self.control, Number) or self.variable.kind == "text"
        return isinstance(self.control, Display), is_exact, self.variable.size


def find_variables(
    controls: Iterable[tuple[int, Control]], names: Mapping[str, int], eight_bit: Charset
) -> list[Variable]:
    """From each control with its page. They come in the order of their addresses."""
    groups: dict[tuple[int, str], list[_Use]] = {}
    for page, control in controls:
        for variable in control.variables():
            key = variable.address, variable.kind if variable.shares_word else ""
            groups.setdefault(key, []).append(_Use(variable, page, control))
    starts = sorted({address for address, _ in groups} | {_MEMORY_END})
    variables = []
    first_names = {address: name for name, address in reversed(list(names.items()))}
    for (address, _), group in sorted(groups.items()):
        best = max(group, key=_Use.rank)
        room = starts[min(bisect_right(starts, address), len(starts) - 1)] - address
        length = best.variable.length
        pointers = {use.control.sp for use in group if isinstance(use.control, Display)}
        variables.append(
            replace(
                best.variable,
                length=max(min(length, 2 * room), 2) if best.control.open_ended else length,
                name=first_names.get(address, ""),
                charset=eight_bit if best.variable.charset is ASCII else best.variable.charset,
                uses=tuple(dict.fromkeys(use.control.title for use in (best, *group))),
                pages=tuple(sorted({use.page for use in group})),
                pointers=tuple(sorted(each for each in pointers if each is not None)),
            )
        )
    return variables
