"""Remarks on values that will not show as the host meant them."""

import struct
from bisect import bisect_right
from collections.abc import Callable

from ....commands.charsets import UNICODE
from ....commands.misspelling import meant_text
from ....i18n import tr
from ...base.variables import NUMBERS, Variable, until_end
from ..project.project import Project

ReadMemory = Callable[[int, int], bytes]  # address, words

_COLOUR_WORD = 3  # of a text's description
_FULL_FRAME = 200  # bytes; a longer write may be the first part of a text
_TINY = 1e-30  # a float below this is the bits of a small integer


class ValueRemarks:
    def __init__(self, project: Project, is_used: Callable[[int], bool]) -> None:
        self._variables, self._is_used = project.variables, is_used
        self._starts = [variable.address for variable in self._variables]
        self._last_end = -1  # where the write before ended

    def remark(self, address: int, data: bytes, memory: ReadMemory) -> str:
        """`memory` is as it was before the write."""
        continues, self._last_end = address == self._last_end, address + len(data) // 2
        index = bisect_right(self._starts, address) - 1
        if index < 0:
            return ""
        variable = self._variables[index]
        if variable.address != address:
            is_inside = variable.kind == "text" and address < variable.address + variable.words
            return _inside_text(variable, address, data) if is_inside and not continues else ""
        if variable.kind == "text":
            return _encoding(variable, data) or _left_over(variable, data, memory)
        if variable.kind not in NUMBERS or variable.shares_word:
            return ""
        if len(data) < variable.size:
            return _too_narrow(variable, data, memory)
        if len(data) == 2 * variable.size and not self._is_used(address + variable.words):
            return _too_wide(variable, data)
        return _integer_for_float(variable, data) if variable.kind == "float" else ""


def _encoding(text: Variable, data: bytes) -> str:
    if not (meant := meant_text(data, text.charset)):
        return ""
    expected = tr("UTF-16, two bytes a character") if text.charset is UNICODE else text.charset.name
    problem = tr("This looks like {encoding} for “{text}”, and the control takes {expected}.")
    return problem.format(encoding=meant[0], text=meant[1], expected=expected)


def _left_over(text: Variable, data: bytes, memory: ReadMemory) -> str:
    if len(data) >= min(text.size, _FULL_FRAME) or b"\xff\xff" in data:
        return ""
    shown = until_end((data + memory(text.address, text.words)[len(data) :])[: text.size], text.charset)
    is_text = "".join(text.charset.decode(data).split()).isprintable()  # some projects keep a number there
    if not is_text or not shown[len(data) :].strip(b" \0\xff"):
        return ""
    problem = tr("The screen shows “{text}”: the end of the old text stays. End a text with FF FF.")
    return problem.format(text=text.show(shown))


def _inside_text(text: Variable, address: int, data: bytes) -> str:
    may_be_colour = len(data) == 2 and address == text.address + _COLOUR_WORD
    if not may_be_colour and not data.strip(b" \0\xff"):  # it only clears the text
        return ""
    parts = [tr("The write lands inside the text at {variable}.", variable=text.label)]
    if len(data) == 2 and text.pointers:
        hint = tr("If a colour was meant, it goes to the description, at {address:04X}.")
        parts.append(hint.format(address=text.pointers[0] + _COLOUR_WORD))
    elif may_be_colour:
        parts.append(tr("If a colour was meant, the control needs a description pointer (SP)."))
    return " ".join(parts)


def _too_narrow(number: Variable, data: bytes, memory: ReadMemory) -> str:
    old = memory(number.address, number.words)
    if not any(data) and old.startswith(data):  # the high part of a small number, whose low part follows
        return ""
    return tr(
        "{variable} takes {size} bytes; {count} {count:byte sets|bytes set} only its high part, "
        "and it becomes {value}.",
        variable=number.label,
        size=number.size,
        count=len(data),
        value=number.show(data + old[len(data) :]),
    )


def _too_wide(number: Variable, data: bytes) -> str:
    if not any(data[number.size :]):
        return ""
    problem = tr("{variable} takes {size} bytes, not {count}; it gets the first ones, and becomes {value}.")
    return problem.format(variable=number.label, size=number.size, count=len(data), value=number.show(data))


def _integer_for_float(number: Variable, data: bytes) -> str:
    if not 0 < struct.unpack_from(">f", data)[0] < _TINY:
        return ""
    problem = tr("This looks like the integer {value}, and {variable} takes a float.")
    return problem.format(value=int.from_bytes(data[:4]), variable=number.label)
