"""Writing files to a T5L's flash over the line, and checking them.

T5L_DGUSII Application Development Guide v1.0, section 5.1 (variables AA and E0), and DWIN's two notes on
updating over the serial port.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from ....commands.table import Message
from ....errors import InputError, TerminalError
from ....formats.crc import crc16_modbus
from ....i18n import tr
from ....steps import Delivered, Hazard, Job, Notice, Observe, Pause, Progress, Send, expect, share
from ...base.family import Family
from ...base.features import FontFile
from ..flash import BLOCK_SIZE, BLOCKS_A_SLOT, CONTROL_SLOTS, SLOT_SIZE
from ..wire import addresses as vp
from ..wire.access import DgusVariables
from ..wire.commands import COMMANDS
from ..wire.tables import MAX_READ, MAX_WRITE, WRITE

BUFFER, SECOND_BUFFER = 0x8000, 0xC000  # variables that a block goes through, and comes back through
SHORTEST_HOLD, LONGEST_HOLD = 6000, 0xFFFF  # milliseconds for which the screen does not draw after a block
CRC_PIECE = 4096
_STOP_TIME = 2.0  # seconds for the screen to stop drawing
_POLL = 0.02
_WRITE_TIME, _CHECK_TIME = 20.0, 5.0
_TRIES = 3
_UNACKNOWLEDGED = 4  # frames in a row to a kernel that answers none
_READABLE = range(16, 32)  # the slots that the guide promises can be read


def padded(data: bytes) -> bytes:
    """Pad to a multiple of 4 KB, the unit of the screen's CRC. The rest of the last block is not sent."""
    return data + bytes(-len(data) % CRC_PIECE)


def blocks_to_send(file: FontFile) -> list[int]:
    """Where each starts. The first comes last, so that a header never describes what has not arrived.

    A last block that ends in padding always goes, since nobody knows what follows the file in flash.
    """
    data = padded(file.data)
    starts = reversed(range(0, len(data), BLOCK_SIZE))
    return [at for at in starts if not file.held.startswith(data[at : at + BLOCK_SIZE], at)]


def wire_size(file: FontFile) -> int:
    data = padded(file.data)
    return sum(
        len(data[at : at + BLOCK_SIZE]) * (MAX_WRITE + 6) // MAX_WRITE + 32 for at in blocks_to_send(file)
    )


class Download:
    def __init__(self, family: Family) -> None:
        self.family, self.variables = family, DgusVariables(family)
        self.acknowledged: bool | None = None if family.options["ack"] else False  # None until it shows
        self.offers_crc = self.offers_reading = True
        self.baud = family.baud

    def run(self, files: Sequence[FontFile], first_index: int) -> Job[None]:
        self.baud = (yield Observe()).baud
        if 1500 * self.family.wire_time(BLOCK_SIZE, self.baud) > LONGEST_HOLD:
            raise InputError(
                tr(
                    "Below 9600 baud a block takes longer than the screen can be told to wait; "
                    "use an SD card."
                )
            )
        frozen = Hazard(
            tr("The screen has stopped drawing, and may hold old and new files; send the rest or restart it.")
        )
        yield frozen
        yield from self.family.exchange(COMMANDS["drawing_off"]())
        yield Pause(_STOP_TIME)
        total, done = sum(map(wire_size, files)) + len(files), 0
        # Files 13, 14 and 22 are sent after the pictures and fonts.
        for index, file in sorted(
            enumerate(files, first_index), key=lambda item: item[1].slot in CONTROL_SLOTS
        ):
            verified = yield from share(self._deliver(file), done, wire_size(file) + 1, total)
            done += wire_size(file) + 1
            yield Delivered(index, file.name, file.slot, verified, verified)
            yield frozen
        yield from self.family.exchange(COMMANDS["reset"]())
        yield Hazard()

    def _deliver(self, file: FontFile) -> Job[bool]:
        """Returns whether the file was verified."""
        held = file.held[: min(len(file.held), len(file.data)) // CRC_PIECE * CRC_PIECE]
        if (yield from self._check_crc(file.slot, held)) is False:
            yield Notice(
                tr(
                    "The screen does not hold the {name} that it was taken to, so all of it is sent.",
                    name=file.name,
                )
            )
            file = replace(file, held=b"")
        state = tr(
            "{name} is partly written, so the screen may show wrongly or not start. Leave it switched on and "
            "send the file again; failing that, an SD card restores it."
        )
        for again in False, True:
            yield Hazard(state.format(name=file.name))
            data, starts = padded(file.data), blocks_to_send(file)
            for count, at in enumerate(starts):
                block = file.slot * BLOCKS_A_SLOT + at // BLOCK_SIZE
                job = self._write_block(block, data[at : at + BLOCK_SIZE], file.name)
                yield from share(job, len(starts) if again else count, 0 if again else 1, len(starts))
            if (verified := (yield from self._verify(file.slot, data))) is not False:
                return bool(verified)
            file = replace(file, held=b"")
            if not again:
                yield Notice(tr("{name} did not arrive as it was sent, so it is sent again.", name=file.name))
        raise TerminalError(
            tr(
                "The screen's check of {name} failed twice; check the cable, or turn its CRC on.",
                name=file.name,
            )
        )

    # Writing

    def _write_block(self, block: int, data: bytes, name: str) -> Job[None]:
        began = (yield Observe()).seconds
        for count, at in enumerate(range(0, len(data), MAX_WRITE)):
            yield from self._write(WRITE(address=BUFFER + at // 2, data=data[at : at + MAX_WRITE]))
            if not self.acknowledged and count % _UNACKNOWLEDGED == _UNACKNOWLEDGED - 1:
                yield from self._read(vp.FLASH, 1)
            yield Progress(at, len(data), name)
        took = ((yield Observe()).seconds - began) * BLOCK_SIZE / max(len(data), BLOCK_SIZE // 4)
        hold = max(1500 * took, 1500 * self.family.wire_time(BLOCK_SIZE, self.baud), SHORTEST_HOLD)
        command = COMMANDS["write_flash"](
            block=block, variable=BUFFER, hold_ms=min(round(hold), LONGEST_HOLD)
        )
        if not (yield from self._start(command, _WRITE_TIME)):
            raise TerminalError(
                tr("The screen did not write its flash; only a T5L takes files over the line.")
            )

    def _write(self, message: Message) -> Job[None]:
        for _ in range(_TRIES):
            yield Send(self.family.encode(message))
            if self.acknowledged is False:
                return
            if (yield expect("written")):
                self.acknowledged = True
                return
            if self.acknowledged is None:
                self.acknowledged = False if (yield from self.family.handshake()) else None
        raise TerminalError(tr("The screen stopped answering; check its power and cable."))

    def _read(self, address: int, words: int) -> Job[bytes]:
        for _ in range(_TRIES - 1):
            with suppress(TerminalError):
                return (yield from self.variables.read_words(address, words))
        return (yield from self.variables.read_words(address, words))

    def _start(self, message: Message, patience: float) -> Job[bool]:
        """Start an action of the screen's, and return whether it then cleared the 5A to show it done."""
        address = int.from_bytes(message.body[1:3])
        yield from self._write(message)
        deadline = (yield Observe()).seconds + patience
        for _ in range(round(patience / _POLL)):
            if (yield from self._read(address, 1))[0] != 0x5A:
                return True
            if (yield Observe()).seconds > deadline:
                break
            yield Pause(_POLL)
        yield from self._write(WRITE(address=address, data=b"\0\0"))  # or it might start later
        return False

    # Checking

    def _verify(self, slot: int, data: bytes) -> Job[bool | None]:
        """None if the screen offers no way to tell."""
        if by_crc := (yield from self._check_crc(slot, data)):
            return True
        # How the CRC is worked out is assumed, so a read-back has the last word.
        read = yield from self._read_back(slot, data)
        return by_crc if read is None else read

    def _check_crc(self, slot: int, data: bytes) -> Job[bool | None]:
        for number, at in enumerate(range(0, len(data), SLOT_SIZE), slot):
            part = data[at : at + SLOT_SIZE]
            command = COMMANDS["check_flash"](slot=number, pieces=len(part) // CRC_PIECE)
            self.offers_crc = self.offers_crc and (yield from self._start(command, _CHECK_TIME))
            if not self.offers_crc:
                return None
            found, expected = (yield from self._read(vp.FLASH_CRC + 1, 1)), crc16_modbus(part)
            if found not in (expected, expected[::-1]):
                return None if found == command.body[5:7] else False  # its arguments, untouched
        return True if data else None

    def _read_back(self, slot: int, data: bytes) -> Job[bool | None]:
        for at in range(0, len(data), BLOCK_SIZE):
            part = data[at : at + BLOCK_SIZE]
            number, words = slot + at // SLOT_SIZE, len(part) // 2
            unread = bytes(byte ^ 0xA5 for byte in part[:16].ljust(16))
            yield from self._write(WRITE(address=SECOND_BUFFER, data=unread))
            command = COMMANDS["read_flash"](
                slot=number, offset=at % SLOT_SIZE // 2, variable=SECOND_BUFFER, count=words
            )
            self.offers_reading = self.offers_reading and (yield from self._start(command, _CHECK_TIME))
            if not self.offers_reading or (yield from self._read(SECOND_BUFFER, 8)) == unread:
                return None
            for done in range(0, words, MAX_READ):
                back = yield from self._read(SECOND_BUFFER + done, min(MAX_READ, words - done))
                if not back.startswith(part[2 * done : 2 * done + len(back)]):
                    return False if at or number in _READABLE or self.offers_crc else None
        return True
