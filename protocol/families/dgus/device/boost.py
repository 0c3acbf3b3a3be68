"""A higher baud rate for the time of a download, through variable 0C of late T5L kernels.

No guide at hand has it; the layout is from a public study of the editor (edward1987/opendgus).
"""

import random
import struct
from contextlib import suppress

from ....errors import InputError, TerminalError
from ....i18n import tr
from ....steps import Job, Notice, Observe, Pause, Send, SetBaud
from ..wire import addresses as vp
from ..wire.tables import WRITE
from .channel import BUFFER, DONE, GO, Channel

_CLOCK = 3_225_600  # the rate is this, divided by a whole number
_TOLERANCE = 0.01
_CRC_ON = 0x80
_SWITCH_TIME, _ANSWER_TIME = 0.05, 0.5
_RETURN_TRIES = 12  # a line that spoils long frames may still let a short one through
_TEST_DATA = random.Random(0).randbytes(3840)


def divisor(baud: int) -> int:
    """The one that gives the nearest rate."""
    below = min(max(_CLOCK // max(baud, 1), 1), 0xFFFE)
    return min(below, below + 1, key=lambda each: abs(_CLOCK / each - baud))


def check_rate(baud: int) -> None:
    if abs((nearest := _CLOCK / divisor(baud)) - baud) > _TOLERANCE * baud:
        problem = tr("A T5L cannot be switched to {baud} baud; the nearest rate is {nearest}.")
        raise InputError(problem.format(baud=baud, nearest=round(nearest)))


class Boost:
    def __init__(self, channel: Channel, usual: int, fast: int) -> None:
        self.channel, self.usual, self.fast = channel, usual, fast
        self.is_on = False  # whether the screen may be at the fast rate

    def _switch(self, baud: int) -> Job[None]:
        """Its acknowledgement may come at either rate, so none is awaited."""
        family = self.channel.family
        setting = struct.pack(">BH", _CRC_ON * bool(family.options["crc"]), divisor(baud))
        yield Send(family.encode(WRITE(address=vp.LINE, data=GO + setting)))
        yield Pause(_SWITCH_TIME)
        yield SetBaud(baud)

    def _port_takes_it(self) -> Job[bool]:
        yield SetBaud(self.fast, optional=True)
        return (yield Observe()).baud == self.fast

    def _answers(self) -> Job[bool]:
        """After a change of rate, when the screen may have taken noise for the start of a frame."""
        if (yield from self.channel.answers(_ANSWER_TIME)):
            return True
        yield from self.channel.end_frame()
        return (yield from self.channel.answers(_ANSWER_TIME))

    def start(self) -> Job[None]:
        """Ends at the fast rate if a test shows that it works, and otherwise at the usual one."""
        if self.fast <= self.usual:
            why = tr("The line is as fast as that already")
        elif not (yield from self._port_takes_it()):
            why = tr("The port cannot be set to {baud} baud", baud=self.fast)
        else:
            yield SetBaud(self.usual)
            self.is_on = True
            yield from self._switch(self.fast)
            if (yield from self._answers()) and (yield from self._carries_data()):
                return
            if not (yield from self.stop()):
                raise TerminalError(tr("The screen does not come back from {baud} baud.", baud=self.fast))
            yield from self.channel.write(vp.LINE, DONE * 2)  # a kernel that ignores it leaves the 5A
            why = tr("The screen or the line does not work at {baud} baud", baud=self.fast)
        yield Notice(tr("{why}, so the download goes on at {baud} baud.", why=why, baud=self.usual))

    def _carries_data(self) -> Job[bool]:
        # At this rate, waiting for each acknowledgement would take as long as the frames themselves.
        self.channel.bursts = True
        with suppress(TerminalError):
            yield from self.channel.write(BUFFER, _TEST_DATA)
            return (yield from self.channel.read(BUFFER, len(_TEST_DATA) // 2)) == _TEST_DATA
        return False

    def stop(self, tries: int = _RETURN_TRIES) -> Job[bool]:
        """Leaves the port at the usual rate. Returns whether the screen is there too."""
        self.channel.bursts = False
        for attempt in range(tries if self.is_on else 0):
            yield SetBaud(self.fast)
            if attempt:
                yield from self.channel.end_frame()
            yield from self._switch(self.usual)
            if (yield from self._answers()):
                self.is_on = False
                break
        return not self.is_on

    def recover(self) -> Job[None]:
        """Bring back a screen that a cut download has left at the fast rate."""
        self.is_on = (yield from self._port_takes_it()) and (yield from self._answers())
        yield from self.stop()
        yield SetBaud(self.usual)
