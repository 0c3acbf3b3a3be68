"""Telling which control of one version of a page is which of another. The files give controls no identity."""

from collections import Counter, deque
from collections.abc import Sequence

from .....cards.differences import changed_fields
from .....cards.fields import Coordinates
from .....commands.fields import Point
from ..controls.base import Control, Display


def address_of(control: Control) -> int | None:
    return getattr(control, "variable", None)


def place_of(control: Control) -> Point | None:
    """Its first point, or the top left corner of its first box."""
    return next((getattr(control, name)[:2] for name in places(control)), None)


def places(control: Control) -> list[str]:
    """The fields that say where it lies. `box` and `at` come first, as a control may have other points."""
    fields = control.fields.items()
    names = [name for name, each in fields if isinstance(each, Coordinates) and each.shape != "size"]
    return sorted(names, key=lambda name: (name != "box", name != "at"))


def _distance(old: Control, new: Control) -> int:
    (x, y), (other_x, other_y) = place_of(old) or (0, 0), place_of(new) or (0, 0)
    return abs(x - other_x) + abs(y - other_y)


def match(old: Sequence[Control], new: Sequence[Control]) -> dict[int, int]:
    """By its index in `old`: the index in `new` of each control that is in both, edited or not."""
    equal: dict[bytes, deque[int]] = {}
    for index, control in enumerate(new):
        equal.setdefault(control.to_bytes(), deque()).append(index)
    pairs = {at: same.popleft() for at, each in enumerate(old) if (same := equal.get(each.to_bytes()))}
    left = {index for same in equal.values() for index in same}
    users = [Counter((each.type, address_of(each)) for each in side) for side in (old, new)]

    def may_be_edit(one: Control, other: Control, changed: list[str]) -> bool:
        if not _distance(one, other) or set(changed) <= set(places(one)):
            return True
        if address_of(one) != address_of(other):
            return False
        # Many buttons may share one variable, each with a key of its own.
        is_alone = address_of(one) is not None and all(n[one.type, address_of(one)] == 1 for n in users)
        return isinstance(one, Display) or is_alone or one.words() == other.words()

    candidates = []
    for at, one in enumerate(old):
        for index in () if at in pairs else left:
            if type(one) is type(other := new[index]):
                changed = changed_fields(one, other)
                if may_be_edit(one, other, changed):
                    edits = len(set(changed).difference(places(one)))
                    is_other_variable = address_of(one) != address_of(other)
                    candidates.append((is_other_variable, edits, _distance(one, other), at, index))
    for *_, at, index in sorted(candidates):
        if at not in pairs and index in left:
            pairs[at] = index
            left.remove(index)
    return pairs
