"""Choosing slots for the libraries and fonts that the text gives none."""

from ....cards.slots import Slots
from ....errors import InputError
from ....i18n import tr


class FreeSlots:
    def __init__(self, slots: Slots, usable: range) -> None:
        self._slots, self._free = slots, set(usable)

    def take(self, slot: int, length: int) -> int:
        self._free.difference_update(self._slots.span(slot, length))
        return slot

    def _room(self, slot: int) -> int:
        """In slots."""
        return next(count for count in range(len(self._free) + 1) if slot + count not in self._free)

    def choose(self, length: int, wished: list[int | None], with_room: bool = False) -> int:
        """The first wish that fits, or else the first place that does. `with_room` takes the largest."""
        needed = len(self._slots.span(0, length))
        others = sorted(self._free, key=lambda slot: (-self._room(slot) if with_room else 0, slot))
        for slot in *wished, *others:
            if slot is not None and self._room(slot) >= needed:
                return self.take(slot, length)
        problem = tr(
            "It needs {needed} slots in a row, and at most {room} are free; make it smaller, "
            "or lower “quality” in screen.toml."
        )
        raise InputError(problem.format(needed=needed, room=max(map(self._room, self._free), default=0)))
