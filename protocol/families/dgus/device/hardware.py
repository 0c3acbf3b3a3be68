"""Which screen is on the line, and how large its flash is.

T5L_DGUSII Application Development Guide v1.0, section 5.1, and T5UID2 Development Guide v2.2, section 3.
"""

from collections.abc import Iterable

from ....cards import icl
from ....i18n import tr
from ....steps import Job
from ..wire import addresses as vp
from .channel import Channel
from .identity import is_t5uid, t5l_size
from .inspector import BLANK, Inspector

SMALL_FLASH = 32  # slots of an 8 MB chip, which is assumed to take slot n + 32 for slot n
_TELLING_SLOTS = 0, 14, 23, 31  # three that nearly every screen uses, and one that few do


def why_not_t5l(channel: Channel) -> Job[str]:
    """Empty if it is one."""
    if is_t5uid(words := (yield from channel.read_twice(vp.SIZE, 6))):
        return tr("The screen is a T5UID, which would store the blocks in other slots; use an SD card.")
    if not t5l_size(words):
        return tr(
            "The screen does not give its size as a T5L does, and only a T5L takes files over the line."
        )
    return ""


def has_small_flash(inspector: Inspector, wanted: Iterable[int]) -> Job[bool | None]:
    """No variable gives the size, so slots are compared with those 32 higher. None if all are blank.

    `wanted` are the slots that the download writes.
    """
    telling = sorted({*_TELLING_SLOTS, *(slot % SMALL_FLASH for slot in wanted)})
    for look, slots in (inspector.crc, telling), (inspector.start_of, range(16, SMALL_FLASH)):
        seen = set()
        for slot in slots:
            pairs = []
            for _ in range(3):  # a difference counts only if the line cannot have made it
                low, high = pair = (yield from look(slot)), (yield from look(slot + SMALL_FLASH))
                if low is None or high is None or low == high:
                    break
                if pair in pairs:
                    return False
                pairs.append(pair)
            else:
                return None
            if low is None or high is None:
                break
            seen.add(low)
        else:
            return len(seen) > 1 or None
    return None


def may_try_high_slots(inspector: Inspector) -> Job[bool]:
    """For a flash of unknown size: whether slot 32 is free of font 0, which an 8 MB screen shows there."""
    if inspector.gives_crc:  # it has shown slot 32 to be blank
        return True
    start = yield from inspector.start_of(SMALL_FLASH)
    return start is not None and (BLANK.startswith(start) or start.startswith(icl.MAGIC))
