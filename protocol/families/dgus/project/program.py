"""A project as the rest of the program sees it, and what it says about the traffic."""

from bisect import bisect_left, bisect_right

from ....cards import icl
from ....cards.kinds import ICL
from ....cards.t5l import SLOT_SIZE
from ....commands.fields import Rect
from ....commands.table import Frame
from ....formats.hextext import format_hex
from ....i18n import tr
from ....palette import Pixels
from ...base.variables import NUMBERS, Outline, ProjectView, until_end
from . import display_file, uses
from .display_file import NO_POINTER
from .files import DGUS1, ProjectFiles
from .storage import BLOCK, BLOCKS_A_SLOT, CODE, CODE_NAMES, SLOT_KINDS, slot_file

_SHOWN_VALUES = 6
_CURVES = range(0x1000, 0x5000, 0x800)


class DgusProgram(ProjectView):
    def __init__(self, files: ProjectFiles) -> None:
        self.files = files
        self.variables = uses.find_variables(files)
        self._starts = [variable.address for variable in self.variables]
        self._described = {
            control.pointer + word: control
            for control in files.all_displays()
            if control.pointer != NO_POINTER
            for word in range(control.copied // 2)
        }
        self._used = bytearray(0x10000 + 0x8000)
        for variable in self.variables:
            self._used[variable.address : variable.address + variable.words] = b"\1" * variable.words
        for address in self._described:
            self._used[address] = 1
        for control in files.all_displays():
            f = control.fields
            if control.code == 0x20 and control.type.runs and f.channel < len(_CURVES):
                self._used[_CURVES[f.channel] : _CURVES[f.channel] + _CURVES.step] = b"\1" * _CURVES.step
            elif control.code in (0x01, 0x14):
                self._used[f.vp : f.vp + uses.ROLLING_OFFSET] = b"\1" * uses.ROLLING_OFFSET
        self._texts = {variable.address: variable for variable in self.variables if variable.kind == "text"}
        self._areas: dict[int, dict[int, Rect]] = {}

    def pages(self) -> dict[int, str]:
        return self.files.page_names()

    def page_picture(self, page: int) -> Pixels | None:
        return self.files.page(page)

    def icon_picture(self, library: int, icon: int) -> Pixels | None:
        return sprite.pixels if (sprite := self.files.icon(library, icon)) else None

    def outlines(self, page: int) -> list[Outline]:
        return uses.outlines(self.files, page)

    def card(self) -> dict[str, bytes]:
        flash, changed, end = self.files.flash, {}, 0
        written = {number // BLOCKS_A_SLOT for number in flash.numbers(BLOCK)}
        starts = {number for kind, number in self.files.keys if kind in SLOT_KINDS}
        for slot in sorted(starts | written):
            if slot < end and slot not in starts:
                continue
            old = next(filter(None, (flash.get(kind, slot) for kind in SLOT_KINDS)), b"")
            data = slot_file(flash, slot)
            if not (is_library := data.startswith(icl.MAGIC)):
                data = data[
                    : (min((other for other in starts if other > slot), default=256) - slot) * SLOT_SIZE
                ]
            end = slot + -(-len(data) // SLOT_SIZE)
            if data != old:
                name = self.files.name(slot) if old else f"{slot}{ICL.suffix if is_library else '.bin'}"
                changed[name] = data
        return changed

    def announce(self) -> None:
        """Name, once, what the emulator cannot run."""
        files, report = self.files, self.files.flash.report
        idle: dict[str, set[int]] = {}
        for control in (*files.all_displays(), *files.all_touches()):
            if not control.type.runs:
                idle.setdefault(f"{tr(control.type.title)} ({control.code & 0xFF:02X})", set()).add(
                    control.page
                )
        for title, pages in idle.items():
            problem = tr("Not run, as its layout is not known: {control}, on page {pages}.")
            report(problem.format(control=title, pages=", ".join(map(str, sorted(pages)[:8]))))
        for key in sorted({(CODE, 0), (CODE, 1)} & files.keys, key=lambda key: key[1]):
            name = files.flash.names.get(key, CODE_NAMES[key[1]].upper())
            report(
                tr(
                    "{name} is the project's own program, which is not run; what it does will be missing.",
                    name=name,
                )
            )
        if shows := files.file(display_file.SLOT):
            if shows.startswith(display_file.MAGIC) == (files.generation == DGUS1):
                report(
                    tr(
                        "This project is for the other generation of DGUS; "
                        "choose the model “dgus” or “dgus1” to suit."
                    )
                )
            if not files.page_numbers:
                report(tr("The project has no page pictures, so its controls are drawn on a plain ground."))
        elif files.page_numbers:
            report(tr("The project has no 14 file, so its pages show no values."))

    # Traffic

    def explain(self, frame: Frame) -> str:
        """The values of a write or an upload, as the project means them."""
        if frame.name not in ("write", "variables") or frame.command is None or frame.values is None:
            return ""
        address, data = frame["address"], frame["data"]
        parts = []
        for variable in self.variables[
            bisect_left(self._starts, address) : bisect_left(self._starts, address + len(data) / 2)
        ]:
            piece = data[2 * (variable.address - address) :]
            if variable.kind == "high_byte":
                piece = piece.ljust(2, b"\0")
            if variable.kind not in NUMBERS or len(piece) >= variable.size:
                value = variable.show(piece[:16] if variable.kind == "bytes" else piece)
                value = f"“{value}”" if variable.kind == "text" else value
                parts.append(f"{variable.address:04X} = {value} ({variable.where()})")
        if control := self._described.get(address):
            offset = 2 * (address - control.pointer)
            name = max(
                (each for each in control.type.offsets.items() if each[1] <= offset),
                key=lambda each: each[1],
                default=("", 0),
            )[0]
            words = tr(
                "“{field}” of {control}, page {page}",
                field=name,
                control=tr(control.type.title),
                page=control.page,
            )
            parts.append(f"{address:04X} = {format_hex(data[:8])} ({words})")
        if not parts:
            return ""
        return (
            f"{tr(frame.command.title)}: "
            + "; ".join(parts[:_SHOWN_VALUES])
            + "; …" * (len(parts) > _SHOWN_VALUES)
        )

    def remark(self, address: int, data: bytes) -> str:
        """What looks like a mistake in a write to the project's own variables."""
        if self._used.find(1, address, address + (len(data) + 1) // 2) < 0:
            return tr("No control uses variable {address:04X}.", address=address) if self.variables else ""
        if text := self._texts.get(address):
            length = len(until_end(data, text.charset))
            end = address + (min(length + 2, len(data)) + 1) // 2  # with its end mark
            hit = self.variables[bisect_right(self._starts, address) : bisect_left(self._starts, end)]
            # Several whole texts in one frame are no mistake, and neither are zeros on their way to a number.
            whole = (
                hit and all(each.kind == "text" for each in hit) and hit[-1].address + hit[-1].words == end
            )
            if hit and not whole and any(data[2 * (hit[0].address - address) :][:1]):
                problem = tr("The text runs on into variable {address:04X} ({use}).")
                return problem.format(address=hit[0].address, use=hit[0].where())
        return ""

    def area(self, page: int, address: int) -> Rect | None:
        """Where a page shows a variable."""
        if page not in self._areas:
            self._areas[page] = {
                each.address or 0: each.rect for each in self.outlines(page) if not each.is_touch
            }
        return self._areas[page].get(address)
