"""Writing files to a T5L's flash over the line. The screen is the only authority on what it holds.

T5L_DGUSII Application Development Guide v1.0, section 5.1 (variable AA), and DWIN's two notes on updating
over the serial port.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from ....cards import icl
from ....cards.slots import T5L_SLOTS
from ....errors import InputError, TerminalError
from ....i18n import tr
from ....steps import Delivered, Hazard, Job, Notice, Observe, Pause, Progress, Send, SetBaud, share
from ...base.family import Family
from ...base.features import FontFile
from ...base.pictures import Options
from ..flash import BLOCK_SIZE, BLOCKS_A_SLOT, CONTROL_SLOTS, note_file
from ..wire import addresses as vp
from ..wire.commands import COMMANDS
from ..wire.tables import MAX_WRITE
from .boost import Boost
from .channel import BUFFER, Channel
from .hardware import SMALL_FLASH, has_small_flash, may_try_high_slots, why_not_t5l
from .inspector import Inspector, padded
from .refusals import is_library, over_pages, refuse, span_of

SHORTEST_HOLD, LONGEST_HOLD = 6000, 0xFFFF  # milliseconds for which the screen does not draw after a block
_STOP_TIME = 2.0  # seconds for the screen to stop drawing
_WRITE_TIME = 20.0
_SETTLE_TIME, _ANSWER_TIME, _START_TIME = 0.1, 0.5, 3.0  # after a restart
_ROUNDS = 3  # of sending and checking
_ANY_WRITE = COMMANDS["write_flash"](block=0)
_STOPPED = COMMANDS["drawing_off"]().body[3:]


def all_blocks(file: FontFile) -> list[int]:
    return list(range(0, len(file.data), BLOCK_SIZE))


def changed_blocks(file: FontFile) -> list[int]:
    """Where the blocks start that differ from `file.held`."""
    return [at for at in all_blocks(file) if not file.held.startswith(file.data[at : at + BLOCK_SIZE], at)]


def wire_size(file: FontFile, blocks: Sequence[int]) -> int:
    sizes = (len(padded(file.data[at : at + BLOCK_SIZE])) for at in blocks)
    return sum(size * (MAX_WRITE + 6) // MAX_WRITE + 64 for size in sizes)


@dataclass
class Transfer:
    """A file, and how far it has got."""

    file: FontFile
    blocks: list[int]  # where those start that are still to be sent
    items: Mapping[int, tuple[str, int]]  # by index: the name and slot under which it is reported
    breaks_library: bool  # whether the screen must not be restarted while it is partly written
    only_copy: bool = False  # whether its blocks carry bytes that only the screen has
    begun: bool = False
    verified: bool = False


class Download:
    """One visit to a screen: `begin`, any questions to `inspector`, then `finish`."""

    def __init__(self, family: Family, options: Options) -> None:
        self.family, self.options = family, options
        self.channel = Channel(family)
        self.inspector = Inspector(self.channel)
        self._boost = Boost(self.channel, family.baud, options.boost or 0)
        self._transfers: Sequence[Transfer] = ()
        self._stopped = self._writing = False
        self._inherited = False  # an earlier download left it stopped, so a library may be partly written

    def send_files(self, files: Sequence[FontFile], first_index: int, page_slots: Sequence[int]) -> Job[None]:
        """`page_slots` are where the pages' library may start, the likeliest first."""
        yield from self.begin(files)
        yield from self._spare_pages(files, page_slots)
        transfers = []
        for index, file in enumerate(files, first_index):
            blocks = yield from self.blocks_to_send(file)
            transfers.append(Transfer(file, blocks, {index: (file.name, file.slot)}, is_library(file)))
        yield from self.finish(transfers)

    # Before the first block

    def begin(self, files: Sequence[FontFile]) -> Job[None]:
        """The screen may hold `files` already."""
        self._boost.usual = (yield Observe()).baud
        if 1500 * self.family.wire_time(BLOCK_SIZE, self._boost.usual) > LONGEST_HOLD:
            raise InputError(
                tr(
                    "Below 9600 baud a block takes longer than the screen can be told to wait; "
                    "use an SD card."
                )
            )
        if reason := (yield from why_not_t5l(self.channel)):
            yield from refuse(reason, self.options.force)
        self._inherited = (yield from self.channel.read_twice(vp.STOP, 2)) == _STOPPED
        if self._inherited:  # its last block may still be on its way to the flash
            yield from self.channel.wait(_ANY_WRITE, _WRITE_TIME)
        yield self._hazard()
        if self.options.boost:
            yield from self._boost.start()
        yield from self.inspector.learn_crc((file.slot, file.data) for file in files)

    def find_pages(self, slots: Sequence[int]) -> Job[tuple[int, int] | None]:
        """The first of these slots in which a library is read to start, and its length."""
        for slot in slots:
            if (start := (yield from self.inspector.start_of(slot))) and start.startswith(icl.MAGIC):
                return slot, icl.stated_length(start)
        return None

    def _spare_pages(self, files: Sequence[FontFile], page_slots: Sequence[int]) -> Job[None]:
        replaced = any(file.slot == page_slots[0] and is_library(file) for file in files)
        if replaced or not (found := (yield from self.find_pages(page_slots))):
            return
        taken = T5L_SLOTS.span(*found)
        if not any(file.slot == taken.start and is_library(file) for file in files):
            for file in files:
                if not set(span_of(file)).isdisjoint(taken):
                    yield from refuse(over_pages(file, taken.start), self.options.force)

    def blocks_to_send(self, file: FontFile) -> Job[list[int]]:
        if self.options.changes_only and self.inspector.crc_known:
            wrong = yield from self.inspector.wrong_blocks(file.slot, file.data)
            return all_blocks(file) if wrong is None else wrong
        return all_blocks(file)

    def stop_drawing(self) -> Job[None]:
        if not self._stopped:
            self._stopped = True
            yield from self.channel.send(COMMANDS["drawing_off"]())
            yield Pause(_STOP_TIME)

    # The size of the flash

    def _has_small_flash(self) -> Job[bool | None]:
        return has_small_flash(
            self.inspector, (slot for each in self._transfers for slot in span_of(each.file))
        )

    def _check_size(self, file: FontFile, last_chance: bool) -> Job[bool]:
        """For a file above slot 31. Returns whether the question is settled."""
        if small := (yield from self._has_small_flash()):
            reason = tr(
                "The screen has 8 MB of flash, slots 0 to 31, so {name} would overwrite slot {slot}; "
                "move it below slot 32.",
                name=file.name,
                slot=max(file.slot - SMALL_FLASH, 0),
            )
        elif small is None and last_chance and not (yield from may_try_high_slots(self.inspector)):
            reason = tr(
                "The screen cannot show whether it has 8 or 16 MB of flash. "
                "With 8 MB, {name} would overwrite slot {slot}.",
                name=file.name,
                slot=max(file.slot - SMALL_FLASH, 0),
            )
        else:
            return small is not None
        yield from refuse(reason, self.options.force)
        return True

    def _check_size_afterwards(self, high: Transfer) -> Job[None]:
        small = yield from self._has_small_flash()
        # Slots under 16 cannot be read, but what was written there shows again 32 higher.
        for low in (each.file for each in self._transfers if each.file.slot < SMALL_FLASH):
            if small is None and len(set(low.data[:64])) > 1:
                start = yield from self.inspector.start_of(low.slot + SMALL_FLASH)
                small = start and start.startswith(low.data[:64])
        if small:
            high.begun = high.breaks_library = False
            problem = tr(
                "The screen has turned out to have 8 MB of flash, so {name} has overwritten slot {slot}; "
                "move every file below slot 32, and send the whole project with font 0."
            )
            raise TerminalError(
                problem.format(name=high.file.name, slot=max(high.file.slot - SMALL_FLASH, 0))
            )

    # Writing

    def finish(self, transfers: Sequence[Transfer]) -> Job[None]:
        """Send, verify, report and restart."""
        # Files 13, 14 and 22 are sent after the pictures and fonts.
        self._transfers = sorted(
            transfers, key=lambda each: (each.file.slot in CONTROL_SLOTS, each.file.slot)
        )
        high = [each for each in self._transfers if span_of(each.file)[-1] >= SMALL_FLASH]
        size_known = not high or (yield from self._check_size(high[0].file, last_chance=False))
        yield from self._tell_plan()
        work = [each for each in self._transfers if each.blocks]
        # Without a CRC, reading everything back takes as long as sending it.
        checking = sum(len(each.file.data) for each in transfers) // (100 if self.inspector.crc_known else 1)
        done, total = 0, sum(wire_size(each.file, each.blocks) for each in work) + checking + 1
        for transfer in work:
            if not size_known and transfer is high[0]:  # what was sent so far may show it
                size_known = yield from self._check_size(transfer.file, last_chance=True)
            size = wire_size(transfer.file, transfer.blocks)
            yield from share(self._deliver(transfer), done, size, total)
            done += size
        if not size_known:
            yield from self._check_size_afterwards(high[0])
        if work:
            yield from share(self._verify_all(), done, checking, total)
        self._inherited = False
        for transfer in transfers:
            file, verified = transfer.file, transfer.verified or not work
            if not verified:
                text = tr(
                    "{name} reached the screen correctly, but the screen cannot verify it in its flash."
                )
                yield Notice(text.format(name=file.name))
            record = partial(note_file, slot=file.slot, data=file.data)
            for index, (name, slot) in transfer.items.items():
                yield Delivered(index, name, slot, verified, verified, record)
        yield Progress(total, total)
        if problem := (yield from self._restart()):
            yield Notice(problem)
        yield Hazard()

    def _tell_plan(self) -> Job[None]:
        if not self.options.changes_only:
            return
        count = sum(len(each.blocks) for each in self._transfers)
        total = sum(len(all_blocks(each.file)) for each in self._transfers)
        if self.inspector.crc_known or count < total:
            size = sum(wire_size(each.file, each.blocks) for each in self._transfers)
            seconds = round(self.family.wire_time(size, (yield Observe()).baud) + _STOP_TIME * bool(count))
            text = tr("Blocks that differ: {count} of {total}, about {seconds} s.")
            yield Notice(text.format(count=count, total=total, seconds=seconds))
        elif self.inspector.gives_crc:
            yield Notice(tr("The screen's CRC is not one that dwin-da knows, so every block is sent."))
        else:
            yield Notice(tr("The screen gives no CRC of its flash, so every block is sent."))

    def _deliver(self, transfer: Transfer) -> Job[None]:
        """Send a file's blocks until the screen's CRC, if it has one, finds no more that differ."""
        file = transfer.file
        for attempt in range(_ROUNDS):
            if attempt:
                yield _sent_again(file)
            yield from self.stop_drawing()
            # The header is sent last, so that it never describes what has not arrived.
            blocks = sorted(transfer.blocks, reverse=True)
            for count, at in enumerate(blocks):
                job = self._write_block(transfer, at)
                yield from share(job, len(blocks) if attempt else count, 0 if attempt else 1, len(blocks))
            if not self.inspector.crc_known:
                yield from self.inspector.try_crc(file.slot, file.data)
            wrong = self.inspector.crc_known and (
                yield from self.inspector.wrong_blocks(file.slot, file.data)
            )
            transfer.blocks = wrong or []
            if not wrong:
                transfer.begun = False
                yield self._hazard()
                return
        raise _check_failed(file)

    def _write_block(self, transfer: Transfer, at: int) -> Job[None]:
        file, channel = transfer.file, self.channel
        block, data = file.slot * BLOCKS_A_SLOT + at // BLOCK_SIZE, padded(file.data[at : at + BLOCK_SIZE])
        checkable = yield from self._can_check(file)
        began = yield Observe()
        yield from channel.write(BUFFER, data, file.name or " ")
        if transfer.only_copy or not checkable:
            yield from channel.make_sure(BUFFER, data)
        took = ((yield Observe()).seconds - began.seconds) * BLOCK_SIZE / max(len(data), BLOCK_SIZE // 4)
        hold = max(1500 * took, 1500 * self.family.wire_time(BLOCK_SIZE, began.baud), SHORTEST_HOLD)
        command = COMMANDS["write_flash"](
            block=block, variable=BUFFER, hold_ms=min(round(hold), LONGEST_HOLD)
        )
        # A write that was never started looks like one that has ended. If no check will show which it
        # was, it is set off again unless it was seen at work.
        for _ in range(1 if checkable else 2):
            yield from channel.prepare(command)
            yield self._hazard(transfer)
            transfer.begun = self._writing = True
            yield from channel.set_off()
            if (seen := (yield from channel.wait(command, _WRITE_TIME))) is None:
                problem = tr("The screen did not finish writing {name} to its flash; check its power supply.")
                raise TerminalError(problem.format(name=file.name))
            self._writing = False
            if seen:
                return

    def _can_check(self, file: FontFile) -> Job[bool]:
        for slot in () if self.inspector.crc_known else span_of(file):
            if not (yield from self.inspector.can_read(slot)):
                return False
        return True

    def _verify_all(self) -> Job[None]:
        """After the last write, since a later block may have landed on an earlier file."""
        total = sum(len(each.file.data) for each in self._transfers)
        for attempt in range(_ROUNDS):
            done = total if attempt else 0
            for transfer in self._transfers:
                file, size = transfer.file, 0 if attempt else len(transfer.file.data)
                job = self.inspector.wrong_blocks(file.slot, file.data, file.name)
                wrong = yield from share(job, done, size, total)
                transfer.verified, transfer.blocks, transfer.begun = wrong == [], wrong or [], bool(wrong)
                done += size
                if wrong is None and (yield from self._can_check(file)):  # it could a moment ago
                    raise _check_failed(file)
            if not (spoilt := [each for each in self._transfers if each.blocks]):
                return
            yield self._hazard()
            for transfer in spoilt if attempt < _ROUNDS - 1 else ():
                yield _sent_again(transfer.file)
                yield from share(self._deliver(transfer), 1, 0, 1)
        raise _check_failed(next(each.file for each in self._transfers if each.blocks))

    # Every way out

    def _danger(self, next_up: Transfer | None = None) -> str:
        """Why the screen must not be restarted now, if so."""
        for transfer in self._transfers:
            if transfer.breaks_library and (transfer.begun or transfer is next_up):
                return tr(
                    "{name} is partly written, so the screen was not restarted: it might not start. Leave it "
                    "switched on and run the same download again; failing that, an SD card restores it.",
                    name=transfer.file.name,
                )
        if self._inherited:
            return tr(
                "An earlier download was cut short, so the screen was not restarted: it might not start. "
                "Leave it switched on and send the project; failing that, an SD card restores it."
            )
        return ""

    def _hazard(self, next_up: Transfer | None = None) -> Hazard:
        return Hazard(self._danger(next_up) or _not_restarted(), way_out=self._way_out)

    def _way_out(self) -> Job[str]:
        """After an error or a cancel. Returns what the user must know."""
        with suppress(TerminalError):
            if self._writing:
                yield from self.channel.wait(_ANY_WRITE, _START_TIME)
        if danger := self._danger():
            yield from self._boost.stop(tries=3)
            return danger
        if not (self.channel.has_written or self._boost.is_on):
            return ""
        if problem := (yield from self._restart()):
            return problem
        if self._stopped and any(each.blocks for each in self._transfers):
            return tr(
                "The screen was restarted, and may hold old and new files; run the same download again."
            )
        return tr("The screen was restarted.")

    def _restart(self) -> Job[str]:
        """Returns what went wrong, if anything."""
        reset = COMMANDS["reset"]()
        with suppress(TerminalError):
            if not (yield from self._boost.stop(tries=3)):  # a restart ends the fast rate too
                yield SetBaud(self._boost.fast)
                yield Send(self.family.encode(reset))
                yield SetBaud(self._boost.usual)
            for _ in range(2):
                yield from self.family.exchange(reset)
                yield Pause(_SETTLE_TIME)
                if (yield from self._has_started()):
                    return ""
                yield from self.channel.end_frame()
        return _not_restarted()

    def _has_started(self) -> Job[bool]:
        for _ in range(round(_START_TIME / _ANSWER_TIME)):
            if (yield from self.channel.answers(_ANSWER_TIME)):
                return (yield from self.channel.read(vp.STOP, 2)) != _STOPPED
        return False


def _not_restarted() -> str:
    return tr("The screen could not be restarted; switch it off and on. It may hold old and new files.")


def _sent_again(file: FontFile) -> Notice:
    return Notice(tr("{name} did not arrive as it was sent, so it is sent again.", name=file.name))


def _check_failed(file: FontFile) -> TerminalError:
    problem = tr("The screen's check of {name} keeps failing; check the cable, or turn its CRC on.")
    return TerminalError(problem.format(name=file.name))
