"""Flash is divided into slots. A file starts at the slot that its name gives, and runs on into the next."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Slots:
    numbers: range
    size: int  # bytes

    def span(self, slot: int, length: int) -> range:
        """The slots that `length` bytes take from `slot` on."""
        return range(slot, slot + max(1, -(-length // self.size)))


T5L_SLOTS = Slots(range(64), 256 * 1024)
T5UID_SLOTS = Slots(range(256), 256 * 1024)  # DGUS I too
