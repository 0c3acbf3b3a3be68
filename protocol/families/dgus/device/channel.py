"""Reading and writing a T5L's variables over a line that may lose or change bytes.

T5L_DGUSII Application Development Guide v1.0, sections 5.1 and 6.3.
"""

from contextlib import suppress

from ....commands.table import Message
from ....errors import TerminalError
from ....i18n import tr
from ....steps import REPLY_TIME, Job, Observe, Pause, Progress, Send, expect
from ...base.family import Family
from ..wire import addresses as vp
from ..wire.access import DgusVariables
from ..wire.framing import MAX_BODY
from ..wire.tables import MAX_READ, MAX_WRITE, WRITE

# The variables that a block goes through. DWIN's tool uses 8000, but there one flipped bit of a frame's
# address would put the file's bytes into the system variables.
BUFFER = 0x9000
GO, DONE = b"\x5a", b"\0"  # the first byte of an action's variable
TRIES = 4
_POLL = 0.02
_BURST = 4  # frames in a row, where each is not answered before the next


def bad_line() -> TerminalError:
    return TerminalError(tr("Bytes keep arriving damaged; check the cable, or lower the baud rate."))


class Channel:
    def __init__(self, family: Family) -> None:
        self.family, self._variables = family, DgusVariables(family)
        self.acknowledged: bool | None = None if family.options["ack"] else False  # None until it shows
        self.bursts = False  # whether a kernel that acknowledges also gets several frames in a row
        self.has_written = False

    def end_frame(self) -> Job[None]:
        """Fill up a frame that was cut or lengthened, or the screen takes the next ones for its data."""
        yield Send(bytes(MAX_BODY))
        yield Pause(_POLL)

    def answers(self, timeout: float = REPLY_TIME) -> Job[bool]:
        return (yield from self.family.handshake(timeout)) is not None

    def read(self, address: int, words: int) -> Job[bytes]:
        data = b""
        for start in range(address, address + words, MAX_READ):
            data += yield from self._read_frame(start, min(MAX_READ, address + words - start))
        return data

    def _read_frame(self, address: int, words: int) -> Job[bytes]:
        for _ in range(TRIES):
            with suppress(TerminalError):
                return (yield from self._variables.read_words(address, words))
            yield from self.end_frame()
        raise _silent()

    def read_twice(self, address: int, words: int) -> Job[bytes]:
        """For a value that nothing else will check: read until it has come twice."""
        seen: list[bytes] = []
        for _ in range(TRIES + 1):
            if (data := (yield from self.read(address, words))) in seen:
                return data
            seen.append(data)
        raise bad_line()

    def wrong_pieces(self, address: int, data: bytes) -> Job[list[int]]:
        """Where the frame-sized pieces start that the variables do not hold."""
        wrong = []
        for at in range(0, len(data), MAX_WRITE):
            piece = data[at : at + MAX_WRITE]
            for _ in range(2):  # it may be the reply that was changed
                if (yield from self.read(address + at // 2, -(-len(piece) // 2))).startswith(piece):
                    break
            else:
                wrong.append(at)
        return wrong

    def send(self, message: Message) -> Job[None]:
        self.has_written = True
        for _ in range(TRIES):
            yield Send(self.family.encode(message))
            if self.acknowledged is False:
                return
            if (yield expect("written")):
                self.acknowledged = True
                return
            if self.acknowledged is None and (yield from self.answers()):
                self.acknowledged = False
            else:
                yield from self.end_frame()
        raise _silent()

    def write(self, address: int, data: bytes, label: str = "") -> Job[None]:
        """With a `label` it reports progress."""
        for start in range(0, len(data), _BURST * MAX_WRITE):
            starts = range(start, len(data), MAX_WRITE)[:_BURST]
            group = [WRITE(address=address + at // 2, data=data[at : at + MAX_WRITE]) for at in starts]
            in_a_row = len(group) > 1 and (self.bursts or self.acknowledged is False)
            if not (in_a_row and (yield from self._burst(group))):
                for message in group:
                    yield from self.send(message)
            if label:
                yield Progress(start, len(data), label)

    def _burst(self, group: list[Message]) -> Job[bool]:
        """Returns False if one of the frames is known to be lost."""
        self.has_written = True
        yield Observe()
        for message in group:
            yield Send(self.family.encode(message))
        yield from self.read(vp.FLASH, 1)  # the screen works in order, so it has then taken them all
        answered = sum(frame.is_a("written") for frame in (yield Observe()).frames)
        return not self.acknowledged or answered >= len(group)

    def make_sure(self, address: int, data: bytes) -> Job[None]:
        """Read back what was written, and write again whatever differs."""
        for _ in range(TRIES):
            if not (wrong := (yield from self.wrong_pieces(address, data))):
                return
            for at in wrong:
                yield from self.write(address + at // 2, data[at : at + MAX_WRITE])
        raise bad_line()

    def prepare(self, action: Message) -> Job[None]:
        """Write a flash command without the 5A that starts it, and read it back."""
        data = DONE + action.body[4:]
        yield from self.write(vp.FLASH, data)
        yield from self.make_sure(vp.FLASH, data)

    def set_off(self) -> Job[None]:
        """The 5A goes alone: whichever bit of this frame flips, it starts no other flash command."""
        yield from self.write(vp.FLASH, GO)

    def wait(self, action: Message, patience: float) -> Job[bool | None]:
        """Until an action is done. Returns whether it was seen at work, or None if it never ended."""
        address, at_work = int.from_bytes(action.body[1:3]), action.body[3:5]
        deadline, seen = (yield Observe()).seconds + patience, False
        for _ in range(round(patience / _POLL)):
            if (state := (yield from self.read(address, 1))).startswith(DONE):
                return seen
            seen |= state == at_work
            if not state.startswith(GO) and (yield from self.read(address, 1)) == state:
                yield Pause(REPLY_TIME)  # the line has changed the 5A, before or after the action began
                return False
            if (yield Observe()).seconds > deadline:
                break
            yield Pause(_POLL)
        yield from self.write(address, DONE * 2)  # or it might start later
        return None


def _silent() -> TerminalError:
    return TerminalError(tr("The screen stopped answering; check its power and cable."))
