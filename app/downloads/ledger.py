"""Which of a flash's pictures a real terminal is trusted to hold, for sending changes only.

The setting `confirmed` has a digest for each slot whose last save was confirmed, and "" for one in doubt.
"""

import hashlib
import threading
from collections import Counter
from collections.abc import Iterable

from ...protocol.palette import Pixels
from ...protocol.screen.flash import Flash
from ...protocol.steps import Delivered, Event, Saving


def _digest(pixels: Pixels) -> str:
    return hashlib.blake2b(pixels.tobytes(), digest_size=12).hexdigest()


class Ledger:
    """Follows the events of one download to `ports` terminals. Any thread may give them.

    Where the flash may later stand for a real terminal, give None for `virtual`: it then confirms nothing.
    """

    def __init__(self, flash: Flash, ports: int | None = 1) -> None:
        self.flash, self._ports, self._lock = flash, ports, threading.Lock()
        self._digests: dict[int, str] = {}  # by item
        self._confirmed: Counter[int] = Counter()

    def note(self, event: Event) -> None:
        with self._lock:
            if isinstance(event, Delivered) and event.record:
                event.record(self.flash)
            if isinstance(event, Saving):
                self._digests[event.index] = _digest(event.pixels)
                self._mark(event.slot, "")
            elif isinstance(event, Delivered) and event.confirmed and event.index in self._digests:
                self._confirmed[event.index] += 1
                if self._confirmed[event.index] == self._ports:
                    self._mark(event.slot, self._digests[event.index])

    def _mark(self, slot: int | None, digest: str) -> None:
        self.flash.put_settings(confirmed={**self.flash.setting("confirmed", {}), str(slot): digest})


def trusted_pictures(
    flash: Flash, slots: Iterable[int | None], vouched: bool = False, is_terminal: bool = False
) -> dict[int, Pixels]:
    """Those whose last save was confirmed. With `vouched`, also those that no download has been to.

    On `virtual` the flash is the terminal itself, so nothing in it is in doubt.
    """
    marks, trusted = {} if is_terminal else flash.setting("confirmed", {}), {}
    for slot in slots:
        wanted = slot is not None and (vouched or str(slot) in marks)
        if slot is not None and wanted and (pixels := flash.picture(slot)) is not None:
            digest = _digest(pixels)
            if marks.get(str(slot), digest) == digest:
                trusted[slot] = pixels
    return trusted
