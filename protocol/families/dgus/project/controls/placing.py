"""Moving and resizing a control, and what a new one starts as."""

from typing import Any, TypeVar

from .....commands.fields import Point, Rect
from .base import Control, rect_at
from .graphics import Curve, QrCode
from .icons import Slider
from .keyboards import Keyboard
from .texts import Clock, HexDigits, Number
from .touches import Dial, SwipePage

C = TypeVar("C", bound=Control)

_SIZED_BY_FONT = Number, Clock, HexDigits  # their characters are twice as high as wide
_FONT_WIDTHS = range(4, 65)  # those of font 0
_NEW_SIZE = 120, 40
_NEW_HIGH = 100


def can_resize(control: Control) -> bool:
    return bool({"box", "size"} & control.fields.keys()) or isinstance(control, (*_SIZED_BY_FONT, QrCode))


def placed(control: C, old: Rect, new: Rect) -> C:
    """A copy that lies in `new`, if the control lies in `old`."""
    values = control.values()
    shifts = [after - before for before, after in zip(old, new, strict=True)]  # of each edge
    right, down = shifts[:2]
    changes: dict[str, Any] = {}
    for name in {"box", "track"} & values.keys():
        changes[name] = [edge + shift for edge, shift in zip(values[name], shifts, strict=True)]
    if "at" in values and not isinstance(control, Keyboard):  # what is typed shows beside the keys
        changes["at"] = values["at"][0] + right, values["at"][1] + down
    if isinstance(control, Slider):
        along, across = (down, right) if control.vertical else (right, down)
        changes |= {name: values[name] + along for name in ("start", "end")}
        changes["cross"] = control.cross + across
    elif isinstance(control, Curve):
        changes["centre"] = control.centre + (shifts[1] + shifts[3]) // 2
    elif isinstance(control, SwipePage) and (control.band_top or control.band_bottom):
        changes |= {"band_top": control.band_top + down, "band_bottom": control.band_bottom + shifts[3]}
    if shifts[:2] != shifts[2:]:
        changes |= _resized(control, old, new)
    other = control.copy()
    for name, value in changes.items():
        setattr(other, name, value)
    return other


def _resized(control: Control, old: Rect, new: Rect) -> dict[str, Any]:
    width, height = new[2] - new[0] + 1, new[3] - new[1] + 1
    # Where the shape is fixed, the side that has changed more sets the size.
    scale = max(width / (old[2] - old[0] + 1), height / (old[3] - old[1] + 1), key=lambda each: abs(each - 1))
    if isinstance(control, _SIZED_BY_FONT):
        return {"font_width": min(max(round(control.font_width * scale), _FONT_WIDTHS[0]), _FONT_WIDTHS[-1])}
    if isinstance(control, QrCode):
        return {"module": max(round(control.module * scale), 1)}
    return {"size": (width, height)} if "size" in control.fields else {}


def new_control(kind: type[C], at: Point, variable: int, library: int) -> C:
    (x, y), (width, height) = at, _NEW_SIZE
    box, middle = rect_at(at, width, height), (x + width // 2, y + height // 2)
    wanted: dict[str, Any] = {"at": at, "box": box, "track": box, "size": _NEW_SIZE, "variable": variable}
    if "icon" in {getattr(field, "role", "") for field in kind.fields.values()}:
        wanted["library"] = library
    if "high" in kind.fields and not kind.fields["high"].default and not issubclass(kind, Keyboard):
        wanted["high"] = _NEW_HIGH
    if issubclass(kind, Slider):
        wanted |= {"start": x, "end": box[2], "cross": y}
    elif issubclass(kind, Curve):
        wanted["centre"] = middle[1]
    elif issubclass(kind, Dial):
        wanted |= {"at": middle, "outer": width // 2}
    return kind(**{name: value for name, value in wanted.items() if name in kind.fields})
