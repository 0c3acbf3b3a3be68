"""What a project says about the traffic: the values that frames carry, and what looks like a mistake."""

from bisect import bisect_left, bisect_right
from dataclasses import replace

from ....commands.fields import Rect
from ....commands.table import Frame
from ....formats.hextext import format_hex
from ....i18n import tr
from ...base.variables import NUMBERS, TEXT_END, Variable, until_end
from ..project.controls.keyboards import NumberEntry, TextEntry
from ..project.project import Project
from .value_remarks import ReadMemory, ValueRemarks

_SHOWN_VALUES = 6


class LogWords:
    def __init__(self, project: Project) -> None:
        self._project, self._variables = project, project.variables
        self._starts = [variable.address for variable in self._variables]
        self._listed = project.listed_variables()
        self._listed_starts = [variable.address for variable in self._listed]
        self._texts = {variable.address: variable for variable in self._variables if variable.kind == "text"}
        keyboards = (each for _, each in project.touches() if isinstance(each, NumberEntry | TextEntry))
        self._typed = {variable.address: variable for each in keyboards for variable in each.variables()}
        self._described = {
            control.sp + word: (page, control, word)
            for page, control in project.displays()
            if control.sp is not None
            for word in range(control.description_words)
        }
        used = [range(each.address, each.address + each.words) for each in self._listed]
        used += [range(address, address + 1) for address in self._described]
        used += [control.scratch() for _, control in project.displays()]
        self._used = bytearray(max((each.stop for each in used), default=0))
        for each in used:
            self._used[each.start : each.stop] = b"\1" * len(each)
        self._values = ValueRemarks(project, lambda address: any(self._used[address : address + 1]))
        self._areas: dict[int, dict[int, Rect]] = {}

    def explain(self, frame: Frame) -> str:
        """The values of a write or an upload, as the project means them."""
        if frame.name not in ("write", "variables") or frame.command is None or frame.values is None:
            return ""
        address, data = frame["address"], frame["data"]
        first, end = (bisect_left(self._listed_starts, at) for at in (address, address + len(data) / 2))
        parts, variables = [], self._listed[first:end]
        if frame.name == "variables" and variables and (typed := self._as_typed(variables[0], address, data)):
            variables = [typed]
        for variable in variables:
            piece = data[2 * (variable.address - address) :]
            if variable.kind == "high_byte":
                piece = piece.ljust(2, b"\0")
            if variable.kind not in NUMBERS or len(piece) >= variable.size:
                value = variable.show(piece[:16] if variable.kind == "bytes" else piece)
                value = f"“{value}”" if variable.kind == "text" else value
                where = f" ({variable.where()})" if variable.uses else ""
                parts.append(f"{variable.label} = {value}{where}")
        if address in self._described:
            page, control, word = self._described[address]
            words = tr(
                "“{field}” of {control}, page {page}",
                field=control.field_at(word),
                control=tr(control.title),
                page=page,
            )
            parts.append(f"{address:04X} = {format_hex(data[:8])} ({words})")
        listed = "; ".join(parts[:_SHOWN_VALUES]) + "; …" * (len(parts) > _SHOWN_VALUES)
        return f"{tr(frame.command.title)}: {listed}" if parts else ""

    def _as_typed(self, listed: Variable, address: int, data: bytes) -> Variable | None:
        """What a keyboard uploads is one value, even if it reaches over the addresses of others."""
        if (typed := self._typed.get(address)) is None or typed.shares_word:
            return None
        if typed.kind == "text":
            is_whole = data.endswith(TEXT_END) and not data[len(until_end(data, typed.charset)) :].strip(
                b"\xff"
            )
        else:
            is_whole = len(data) == typed.size
        if not is_whole:
            return None
        decimals = listed.decimals if listed.kind == typed.kind else typed.decimals
        return replace(listed, kind=typed.kind, length=typed.length, decimals=decimals)

    def remark(self, address: int, data: bytes, memory: ReadMemory) -> str:
        """What looks like a mistake in a write to the project's own variables, which `memory` lacks yet."""
        if self._used.find(1, address, address + (len(data) + 1) // 2) < 0:
            return tr("No control uses variable {address:04X}.", address=address) if self._variables else ""
        if text := self._texts.get(address):
            length = len(until_end(data, text.charset))
            end = address + (min(length + 2, len(data)) + 1) // 2  # with its end mark
            hit = self._variables[bisect_right(self._starts, address) : bisect_left(self._starts, end)]
            # Several whole texts in one frame are no mistake, and neither are zeros on their way to a number.
            whole = (
                hit and all(each.kind == "text" for each in hit) and hit[-1].address + hit[-1].words == end
            )
            if hit and not whole and any(data[2 * (hit[0].address - address) :][:1]):
                problem = tr("The text runs on into variable {address:04X} ({use}).")
                return problem.format(address=hit[0].address, use=hit[0].where())
        return "" if address in self._described else self._values.remark(address, data, memory)

    def area(self, page: int, address: int) -> Rect | None:
        """Where a page shows a variable."""
        if page not in self._areas:
            shown = (each for each in self._project.outlines(page) if not each.is_touch)
            self._areas[page] = {each.address or 0: each.rect for each in shown}
        return self._areas[page].get(address)
