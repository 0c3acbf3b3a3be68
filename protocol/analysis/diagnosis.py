"""What is wrong with a line as a whole. `decode`, the window and the emulator all ask this."""

from collections.abc import Sequence
from datetime import datetime

from ..commands.table import Frame
from ..families.base.family import Family
from ..formats.chunks import Chunk, Direction
from ..framing.text_lines import is_text
from ..i18n import tr

RESTART_TIME = 0.5  # seconds; an assumption, as no manual gives one
_KEPT = 512  # bytes of garbage that are judged
_FEWEST_LIVE = 20  # bytes; fewer may be the noise of a board that is being switched on
_FEWEST_AFTER_FRAMES = 64  # bytes
_FEWEST_UNANSWERED, _FEWEST_AFTER_ANSWERS = 2, 5  # reads


def _bursts(chunks: Sequence[Chunk]) -> list[bytes]:
    bursts, size, is_open = [], 0, False
    for chunk in chunks:
        if size >= _KEPT:
            break
        data = chunk.data[: _KEPT - size]
        bursts.append(bursts.pop() + data if is_open else data)
        size, is_open = size + len(data), not chunk.ends_line
    return bursts


def cause_in(chunks: Sequence[Chunk], baud: int | None) -> str:
    """For a capture that fits no terminal: the cause, or ""."""
    from .garbage import cause_of

    bursts = _bursts(chunks)
    cause = None if is_text(b"".join(bursts)) else cause_of(bursts, None, baud)
    return cause.text if cause else ""


class _Garbage:
    """One direction's latest stretch of garbage. Good frames wear it away, so noise never adds up."""

    def __init__(self) -> None:
        self.excess = 0  # its bytes, less those of the good frames since it began
        self.bursts: list[bytes] = []
        self.size = self.judged = 0  # bytes in `bursts`, now and when they were last judged
        self.has_worked = self.told = False

    def add(self, data: bytes) -> None:
        self.excess = min(self.excess + len(data), _KEPT)
        if self.size < _KEPT:
            self.bursts.append(data[:_KEPT])
            self.size += len(data)

    def add_good(self, data: bytes) -> None:
        self.excess = max(self.excess - len(data), 0)
        if not self.excess:
            self.bursts, self.size, self.judged, self.told, self.has_worked = [], 0, 0, False, True


class Diagnosis:
    """Is shown every frame, and asked for its findings now and then. Each is given once.

    `hears_replies` is False if the terminal's wire may not have been recorded.
    """

    def __init__(self, family: Family, hears_replies: bool = True) -> None:
        self.family, self._hears_replies = family, hears_replies
        self._garbage = {"TX": _Garbage(), "RX": _Garbage()}
        self._answers = {command.reply for command in family.commands}
        self._unanswered = self._overdue = 0  # reads: now, and at the last look
        self._was_answered = self._told_unanswered = self._only_reads_ended = False
        self._reset: tuple[datetime | None] | None = None  # when, while the screen may be starting

    def add(self, direction: Direction, frame: Frame, time: datetime | None = None) -> None:
        """It may add a remark to the frame."""
        garbage, command = self._garbage[direction], frame.command
        if command is None or frame.error or not command.code:
            # A command with a slip is no garbage, but garbage can start like a command.
            is_slip = command is not None and command.code and not garbage.excess and not self.family.gap
            if (frame.error or frame.notes) and not (is_slip or frame.echo or is_text(frame.raw)):
                garbage.add(frame.raw)
            return
        if garbage.excess:
            garbage.add_good(frame.raw)
        else:
            garbage.has_worked = True
        if direction == "RX":
            self._hears_replies = True
            if command.name in self._answers:
                self._unanswered = self._overdue = 0
                self._was_answered, self._told_unanswered, self._reset = True, False, None
        elif command.reply:
            self._unanswered += 1
        else:
            self._only_reads_ended = True
            if self._reset or command.name == "reset":
                self._follow_reset(frame, time)

    def _follow_reset(self, frame: Frame, time: datetime | None) -> None:
        before, self._reset = self._reset, (time,) if frame.name == "reset" else None
        if before is None or not self.family.variables:
            return
        if time is None or before[0] is None:
            text = tr("If this was sent right after the restart, it is lost; wait until a read is answered.")
            frame.notes += (text,)
        elif 0 <= (wait := (time - before[0]).total_seconds()) < RESTART_TIME:
            text = tr("It comes {wait} ms after a restart, so it may be lost; wait until a read is answered.")
            frame.notes += (text.format(wait=round(1000 * wait)),)

    @property
    def has_garbage(self) -> bool:
        """Whether some has come that is not judged yet."""
        return any(each.judged != each.size and not each.told for each in self._garbage.values())

    def findings(self, baud: int | None = None, ended: bool = False) -> list[str]:
        """What has become clear since the last call. Unless the traffic has `ended`, more may follow."""
        found = [self._cause(garbage, baud, ended) for garbage in self._garbage.values()]
        return list(dict.fromkeys(filter(None, [*found, self._silence(ended)])))

    def _cause(self, garbage: _Garbage, baud: int | None, ended: bool) -> str:
        from .garbage import cause_of

        if garbage.told or garbage.judged == garbage.size or 2 * garbage.excess < min(garbage.size, _KEPT):
            return ""
        if garbage.has_worked and garbage.excess < _FEWEST_AFTER_FRAMES:
            return ""
        garbage.judged = garbage.size
        cause = cause_of(garbage.bursts, self.family, baud)
        if cause is None or not (cause.is_certain or ended or garbage.excess >= _FEWEST_LIVE):
            return ""
        if not (cause.fits or self._is_meaningless(garbage)):
            return ""
        garbage.told = True
        return cause.text

    def _is_meaningless(self, garbage: _Garbage) -> bool:
        """Whether it is neither stray bytes beside frames nor another terminal's traffic."""
        from .guess import guess

        has_frames = garbage.has_worked or garbage.excess < min(garbage.size, _KEPT)
        if has_frames and garbage.excess < _KEPT:
            return False
        return not guess([Chunk(burst) for burst in garbage.bursts])

    def _silence(self, ended: bool) -> str:
        # On a live line, a read counts only at the second look, as its answer may be on the way.
        count, self._overdue = self._unanswered if ended else self._overdue, self._unanswered
        fewest = _FEWEST_AFTER_ANSWERS if self._was_answered else _FEWEST_UNANSWERED
        if count < fewest or self._told_unanswered or self._garbage["RX"].excess:
            return ""
        if not self._hears_replies and self._only_reads_ended:
            return ""
        self._told_unanswered = True
        parts = [
            tr("No answer was heard to the last {count} reads.", count=count),
            tr("If the screen's TX wire was listened to, check these in turn:"),
            what_to_check(self.family),
        ]
        if "crc" in self.family.options:
            parts.append(tr("A screen whose CRC is on also ignores frames that have none."))
        return " ".join(parts)


def what_to_check(family: Family | None) -> str:
    """For a terminal that does not answer, the most common cause first."""
    if family and family.bus:
        return tr("(1) its power; (2) the A and B wires; (3) the address; (4) the baud rate.")
    return tr(
        "(1) its power; (2) that the wires are crossed, TX to RX and RX to TX, with a common ground; "
        "(3) that both ends are TTL or both are RS-232; (4) the baud rate."
    )
