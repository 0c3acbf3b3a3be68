"""Finding, numbering and polling terminals on the RS-485 bus (DMB19264C manual, section 2.2)."""

from collections.abc import Callable

from ...commands.table import Frame
from ...errors import InputError
from ...i18n import tr
from ...steps import Expect, Hazard, Job, Notice, Pause, Progress, Send
from ..base.family import Family
from ..base.features import Bus, Found
from .commands import COMMANDS, keys_in

SCAN_TIME = 0.1  # for each address: an adapter's latency, and the silence that ends the reply
_VERSION_SIZE = 24  # bytes of reply to leave time for
_ASK_TIME = 0.3
_STORE_TIME = 0.1  # assumed


class Dmb19264cBus(Bus):
    addresses = range(1, 0x10000)

    def __init__(self, family: Family, family_at: Callable[[int], Family]) -> None:
        """`family_at` gives the same model at another address."""
        self.family, self._family_at = family, family_at

    def _check(self, address: int) -> None:
        if address not in self.addresses:
            raise InputError(tr("A terminal's address is from 0001 to FFFF; 0000 is the broadcast address."))

    def scan(self, addresses: range) -> Job[list[int]]:
        for address in (*addresses[:1], *addresses[-1:]):
            self._check(address)
        found: set[int] = set()
        for done, address in enumerate(addresses):
            yield Progress(done, len(addresses), f"{address:04X}")
            heard = yield from self._call(address)
            # A late answer counts too: it says whose it is.
            for other in [frame.address for frame in heard if frame.is_a("handshake")]:
                if other is not None and other in addresses and other not in found:
                    found.add(other)
                    yield Found(tr("A terminal answers at 0x{address:04X}.", address=other), other)
            if address not in found and any(frame.error for frame in heard):
                problem = tr(
                    "The answer at 0x{address:04X} is garbled; two terminals may share that address."
                )
                yield Notice(problem.format(address=address))
        yield Progress(len(addresses), len(addresses))
        return sorted(found)

    def _call(self, address: int) -> Job[list[Frame]]:
        """Everything that is heard until this address answers, or its time is up."""
        heard: list[Frame] = []

        def answers(frame: Frame) -> bool:
            heard.append(frame)
            return frame.is_a("handshake") and frame.address == address

        yield Send(self._family_at(address).hello())
        yield Expect(answers, SCAN_TIME, _VERSION_SIZE)
        return heard

    def set_address(self, address: int) -> Job[bool]:
        self._check(address)
        renamed = self._family_at(address)
        # Two terminals with one address could only be parted again by unplugging one.
        if address != self.family.options["address"] and (yield from renamed.handshake(_ASK_TIME)):
            problem = tr("A terminal already answers at 0x{address:04X}; choose a free address.")
            raise InputError(problem.format(address=address))
        yield Hazard(tr("The terminal may now have the address 0x{address:04X}.", address=address))
        yield from self.family.exchange(COMMANDS["set_address"](address=address))
        yield Pause(_STORE_TIME)
        return (yield from renamed.handshake()) is not None

    def poll_keys(self) -> Job[set[tuple[int, int]]]:
        reply = yield from self.family.exchange(COMMANDS["read_keys"](), _ASK_TIME)
        assert reply
        return keys_in(reply["keys"])
