"""Choosing slots for the libraries and fonts that the text gives none."""

from ....cards.slots import T5L_SLOTS, Slots
from ....errors import InputError
from ....i18n import tr

LAST_FONT_SLOT = 127
# Slots 0 to 11 are font 0's, and the screens' own files lie among the next.
_FIRST_OF_T5L, _FIRST_OF_OLDER = 16, 24


class FreeSlots:
    def __init__(self, slots: Slots, megabytes: int) -> None:
        """With 0 `megabytes`, the size of the flash is not known."""
        self._slots, self._megabytes = slots, megabytes
        self.end = (megabytes << 20) // slots.size or slots.numbers.stop
        first = _FIRST_OF_T5L if slots == T5L_SLOTS else _FIRST_OF_OLDER
        self._free = set(range(first, min(self.end, slots.numbers.stop, LAST_FONT_SLOT + 1)))

    def check_inside(self, name: str, slot: int, length: int) -> None:
        if self._megabytes and self._slots.span(slot, length).stop > self.end:
            problem = tr("{name} does not lie within {size} MB, whose last slot is {last}; renumber it.")
            raise InputError(problem.format(name=name, size=self._megabytes, last=self.end - 1))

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
