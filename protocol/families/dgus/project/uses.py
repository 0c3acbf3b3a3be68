"""The variables that a project's controls use, and where each control lies on its page."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from types import SimpleNamespace

from ....commands.charsets import GBK
from ....commands.fields import Rect
from ....i18n import tr
from ...base.variables import Outline, Variable
from .display_file import NO_POINTER, Display
from .files import ProjectFiles
from .records import CHARSETS, PARTS, VALUE_KINDS, RecordType, box_of, pick
from .touch_file import TouchControl

ROLLING_OFFSET = 3  # words that a rolling text keeps for itself, before its characters
_MAX_ICONS = 256
_ENTRY_KINDS = "int16", "int32", "high_byte", "low_byte", "int64", "float"
_OPEN_ENDED = {0x08: 0x10000, 0x14: 256, 0x21: 4096, 0x25: 458}  # the most bytes, if no variable follows


def icon_for(fields: SimpleNamespace, value: int) -> int | None:
    """Of an icon control: the range of values is spread over the range of icons."""
    if not fields.low <= value <= fields.high:
        return None
    return fields.first + int(
        (value - fields.low) * (fields.last - fields.first) / (fields.high - fields.low or 1)
    )


def value_kind(fields: SimpleNamespace) -> str:
    values = vars(fields)
    return pick(VALUE_KINDS, values["kind"]) if "kind" in values else pick(PARTS, values.get("part", 0))


def _shown(control: Display) -> Iterator[Variable]:
    f, code = control.fields, control.code
    if "vp" not in vars(f) or f.vp >= 0xFF00:
        return
    if code in (0x11, 0x16):
        yield Variable(f.vp, "text", f.length, charset=pick(CHARSETS, f.coding & 15) if code == 0x11 else GBK)
    elif code == 0x14:
        yield Variable(
            f.vp + ROLLING_OFFSET, "text", _OPEN_ENDED[code], charset=pick(CHARSETS, f.coding & 15)
        )
    elif code in _OPEN_ENDED:
        yield Variable(f.vp, "text" if code == 0x25 else "bytes", _OPEN_ENDED[code])
    elif code == 0x13:
        yield Variable(f.vp, "bytes", f.count & 15)
    elif code == 0x00:
        values = range(f.low, min(f.high, f.low + _MAX_ICONS) + 1)
        yield Variable(f.vp, icons={value: (f.library, icon_for(f, value) or 0) for value in values})
    elif code == 0x01:
        yield Variable(f.vp, icons={f.stop: (f.library, f.still), f.start: (f.library, f.first)})
    else:
        yield Variable(f.vp, "uint16" if code == 0x06 else value_kind(f), decimals=getattr(f, "decimals", 0))


def entry_kind(fields: SimpleNamespace) -> str:
    return pick(_ENTRY_KINDS, fields.kind)


def _touched(control: TouchControl) -> Iterator[Variable]:
    f = control.fields
    if control.number == 0x08:
        for when in "press", "hold", "release":
            if getattr(f, when):
                length = getattr(f, f"{when}_length")
                yield from (Variable(getattr(f, f"{when}_{end}"), "bytes", length) for end in ("from", "to"))
    elif "vp" not in vars(f):
        return
    elif control.number == 0x00:
        yield Variable(f.vp, entry_kind(f), decimals=f.decimals)
    elif control.number == 0x06:
        yield Variable(f.vp, "text", 2 * f.words)
    else:
        part = f.mode >> 4 if control.number == 0x03 else getattr(f, "where", getattr(f, "part", 0))
        yield Variable(f.vp + (control.number == 0x0A), pick(PARTS, part))


def _rank(variable: Variable) -> tuple[bool, int]:
    """Which of several controls on one address says best what it holds."""
    return variable.uses[0] == "number" or variable.kind == "text", variable.size


def find_variables(files: ProjectFiles) -> list[Variable]:
    """In the order of their addresses. What displays say of a variable counts before what touches say."""
    groups: dict[tuple[int, str], list[Variable]] = {}
    shown, open_ended = set(), set()
    for control in (*files.all_displays(), *files.all_touches()):
        is_display = isinstance(control, Display)
        for variable in _shown(control) if isinstance(control, Display) else _touched(control):
            pointers = (
                (control.pointer,) if isinstance(control, Display) and control.pointer != NO_POINTER else ()
            )
            variable = replace(variable, uses=(control.type.title,), pages=(control.page,), pointers=pointers)
            groups.setdefault((variable.address, variable.kind if variable.shares_word else ""), []).append(
                variable
            )
            shown |= {id(variable)} if is_display else set()
            open_ended |= (
                {id(variable)} if isinstance(control, Display) and control.code in _OPEN_ENDED else set()
            )
    starts = sorted({address for address, _ in groups} | {0x10000})
    variables = []
    for (address, _), group in sorted(groups.items()):
        best = max(group, key=lambda each: (id(each) in shown, *_rank(each)))
        room = starts[min(bisect_right(starts, address), len(starts) - 1)] - address
        variables.append(
            replace(
                best,
                length=max(min(best.length, 2 * room), 2) if id(best) in open_ended else best.length,
                uses=tuple(dict.fromkeys(each.uses[0] for each in (best, *group))),
                pages=tuple(sorted({each.pages[0] for each in group})),
                pointers=tuple(sorted({pointer for each in group for pointer in each.pointers})),
            )
        )
    return variables


def _display_rect(files: ProjectFiles, control: Display) -> Rect | None:
    f, code, values = control.fields, control.code, vars(control.fields)
    if "left" in values:
        return box_of(f)
    icon = next((values[name] for name in ("icon", "zero", "set", "first") if name in values), 0)
    width, height = ("library" in values and files.icon_size(f.library, icon)) or (24, 24)
    if code == 0x02:
        low, high = sorted((f.start - f.back, f.end - f.back))
        return (
            (f.cross, low, f.cross + width, high + height)
            if f.vertical
            else (low, f.cross, high + width, f.cross + height)
        )
    if "x" not in values:
        return None
    x, y = f.x, f.y
    if code in (0x03, 0x10):
        cells = f.whole + f.decimals + bool(f.decimals)
        width, height = (
            (cells * width, height) if code == 0x03 else ((cells + f.unit_length) * f.width, 2 * f.width)
        )
        x -= (0, width, width // 2, 0)[f.align & 3] if code == 0x03 else 0
    elif code == 0x05:
        x, y = x - f.pivot_x, y - f.pivot_y
    elif code == 0x06:
        more = f.step * max(f.mask.bit_count() - 1, 0)
        width, height = (width, height + more) if f.layout & 1 else (width + more, height)
    elif code in (0x12, 0x13) and "width" in values:
        cells = 3 * (f.count & 15) if code == 0x13 else 2 * len(f.format.partition(b"\0")[0])
        width, height = cells * f.width, 2 * f.width
    elif code == 0x25:
        width = height = 45 * f.module
    elif code == 0x08:
        width, height = f.width, f.height
    return x, y, x + max(width, 1) - 1, y + max(height, 1) - 1


def outlines(files: ProjectFiles, page: int) -> list[Outline]:
    found = []
    for control in files.displays.get(page, ()):
        if rect := _display_rect(files, control):
            variable = next(_shown(control), None)
            found.append(Outline(rect, _words(control.type, variable), variable and variable.address, False))
    for touch in files.touches.get(page, ()):
        variable = next(_touched(touch), None)
        words = _words(touch.type, variable)
        if touch.number == 0x05 or (touch.number is None and touch.code):
            words += ", " + tr("key {key:04X}", key=touch.fields.key if touch.number else touch.code)
        if touch.next_page is not None:
            words += ", " + tr("goes to page {page}", page=touch.next_page)
        if touch.key is None:
            found.append(Outline(touch.rect, words, variable and variable.address, True))
    return found


def _words(kind: RecordType, variable: Variable | None) -> str:
    return tr(kind.title) + (f" {variable.address:04X}" if variable else "")
