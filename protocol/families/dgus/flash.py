"""A DGUS screen's flash: the project's files, and the blocks that were written over them on the line.

T5L_DGUSII Application Development Guide v1.0, sections 3.2 and 5.1 (variable AA).
"""

from collections.abc import Iterator, Sequence

from ...cards import icl
from ...cards.card import Content
from ...cards.kinds import ICL, ICO, Key, Kind
from ...cards.slots import T5L_SLOTS
from ...screen.flash import Flash
from .project.control_files import DISPLAY_SLOT, TOUCH_SLOT
from .project.file_names import SLOT_FILE, SLOT_KINDS
from .project.first_values import FIRST_VALUES_SLOT
from .project.project import Project

SLOT_SIZE, BLOCK_SIZE = T5L_SLOTS.size, 32 * 1024
BLOCKS_A_SLOT = SLOT_SIZE // BLOCK_SIZE
CONTROL_SLOTS = TOUCH_SLOT, DISPLAY_SLOT, FIRST_VALUES_SLOT

BLOCK = Kind("blocks", ".bin")
NOR = Kind("store", ".bin", b"\0")


def _card_file(flash: Flash, slot: int, kinds: Sequence[Kind] = SLOT_KINDS) -> bytes:
    return next(filter(None, (flash.get(kind, slot) for kind in kinds)), b"")


def _file_slots(flash: Flash) -> set[int]:
    return {number for kind, number in flash.contents() if kind in SLOT_KINDS}


def slot_file(flash: Flash, slot: int, kinds: Sequence[Kind] = SLOT_KINDS) -> bytes:
    """The file that starts in a slot, with every block laid over it that joins on to it."""
    data, first = _card_file(flash, slot, kinds), slot * BLOCKS_A_SLOT
    blocks = [number for number in flash.numbers(BLOCK) if number >= first]
    if not blocks or (blocks[0] - first) * BLOCK_SIZE > len(data):
        return data
    whole = bytearray(data)
    for number in blocks:
        if (start := (number - first) * BLOCK_SIZE) > len(whole):
            break
        whole[start : start + BLOCK_SIZE] = flash.get(BLOCK, number) or b""
    return bytes(whole[: icl.stated_length(bytes(whole[:12])) if whole.startswith(icl.MAGIC) else len(whole)])


def read_flash(flash: Flash, address: int, length: int) -> bytes:
    """As the chip holds it; FF where nothing is known."""
    data = bytearray(b"\xff" * length)
    sizes = dict.fromkeys(SLOT_KINDS, SLOT_SIZE) | {BLOCK: BLOCK_SIZE}
    for kind, size in sizes.items():
        for number in flash.numbers(kind):
            start = number * size - address
            if start < length and (kind != BLOCK or start > -size):
                part = (flash.get(kind, number) or b"")[max(-start, 0) : length - start]
                data[max(start, 0) : max(start, 0) + len(part)] = part
    return bytes(data)


def note_file(flash: Flash, slot: int, data: bytes) -> None:
    """A real screen holds this file, though not all of its blocks need have passed on the line."""
    for block, at in enumerate(range(0, len(data), BLOCK_SIZE), slot * BLOCKS_A_SLOT):
        part = data[at : at + BLOCK_SIZE]
        if read_flash(flash, block * BLOCK_SIZE, len(part)) != part:
            flash.put(BLOCK, block, part.ljust(BLOCK_SIZE, b"\0"))


def _downloaded_files(flash: Flash) -> Iterator[tuple[Key, bytes]]:
    """Blocks do not show where one font ends and the next starts, so each such slot gives a file."""
    starts, written = _file_slots(flash), {number // BLOCKS_A_SLOT for number in flash.numbers(BLOCK)}
    end = 0
    for slot in sorted(starts | written) if written else ():
        if slot < end and slot not in starts:
            continue
        data = slot_file(flash, slot)
        if not (is_library := data.startswith(icl.MAGIC)):
            following = (other for other in (*starts, *CONTROL_SLOTS) if other > slot)
            data = data[: (min(following, default=256) - slot) * SLOT_SIZE] if slot in written else data
        if is_library:
            end = T5L_SLOTS.span(slot, len(data)).stop
        if data != _card_file(flash, slot):
            yield (ICL if is_library else ICO if flash.get(ICO, slot) else SLOT_FILE, slot), data


def project_in(flash: Flash, first_generation: bool) -> Project:
    """The project that the flash started as, with all that has been stored since."""
    project = flash.as_card(Project({}, first_generation), leave_out=(BLOCK, NOR))
    changes: dict[Key, tuple[str, Content | None]] = {
        (kind, slot): (project.names.get((kind, slot), f"{slot}{kind.suffix}"), data)
        for (kind, slot), data in _downloaded_files(flash)
    }
    return project.with_files(changes) if changes else project


def file_under(flash: Flash, block: int) -> bytes:
    """The file that a block belongs to: the last one that starts at it or before it."""
    slot = max((each for each in _file_slots(flash) if each <= block // BLOCKS_A_SLOT), default=None)
    return b"" if slot is None else _card_file(flash, slot)


def spoiling_blocks(flash: Flash) -> Iterator[Key]:
    """Those that lie over a whole library and leave it with a wrong CRC."""
    for slot in flash.numbers(ICL):
        own, whole = _card_file(flash, slot, [ICL]), slot_file(flash, slot, [ICL])
        if whole != own and icl.is_sealed(own) and not icl.is_sealed(whole):
            span = T5L_SLOTS.span(slot, max(len(own), len(whole)))
            yield from ((BLOCK, each) for each in flash.numbers(BLOCK) if each // BLOCKS_A_SLOT in span)
