"""The terminal's flat memory of pages and blocks, kept in a `Flash` as files that a person can open."""

import numpy as np

from ...cards.kinds import Kind
from ...screen.flash import Flash
from .commands import BLOCK, PAGE, PAGES
from .pages import PADDING, PRESET

BITMAPS = Kind("blocks", ".bin", PADDING)


def _presets(flash: Flash) -> dict[int, bytes]:
    """Each recording is one file, named after its first page."""
    found = {page: flash.get(PRESET, page) for page in flash.numbers(PRESET) if page < PAGES}
    return {page: data[: (PAGES - page) * PAGE] for page, data in found.items() if data}


def read_pages(flash: Flash, first: int) -> bytes:
    """From this page to the last. A file that is called is read whole, whatever it overlaps."""
    presets, memory = _presets(flash), bytearray(PADDING * PAGE * PAGES)
    for page in sorted(presets, key=lambda page: (page == first, page)):
        memory[page * PAGE : page * PAGE + len(presets[page])] = presets[page]
    return bytes(memory[first * PAGE :])


def write_pages(flash: Flash, first: int, data: bytes) -> None:
    end = first + len(data) // PAGE
    for page, old in _presets(flash).items():
        if page < end and (first - page) * PAGE < len(old):
            flash.put(PRESET, page, old[: max(first - page, 0) * PAGE] or None)
            if (tail := old[(end - page) * PAGE :]) and not flash.get(PRESET, end):
                flash.put(PRESET, end, tail)
    flash.put(PRESET, first, data)


def _block(flash: Flash, block: int) -> bytes:
    """A picture in the block is its first bytes."""
    picture = flash.picture(block)
    start = b"" if picture is None else picture.ravel()[:BLOCK].astype(np.uint8).tobytes()
    return start + (flash.get(BITMAPS, block) or b"")[len(start) : BLOCK]


def read_blocks(flash: Flash, address: int, size: int) -> bytes | None:
    """At most a block's worth, or None if nothing has been written there."""
    block, start = divmod(address, BLOCK)
    first = _block(flash, block)
    if len(first) <= start:
        return None
    data = first.ljust(BLOCK, PADDING) + (_block(flash, block + 1) if start + size > BLOCK else b"")
    return data[start : start + size].ljust(size, PADDING)


def write_blocks(flash: Flash, address: int, data: bytes, mask: int) -> None:
    """`mask` holds the bits of a byte that are colour."""
    while data:
        block, start = divmod(address, BLOCK)
        piece, data, old = data[: BLOCK - start], data[BLOCK - start :], _block(flash, block)
        new = old[:start].ljust(start, PADDING) + piece + old[start + len(piece) :]
        flash.put(BITMAPS, block, new)
        if (picture := flash.picture(block)) is not None and start < picture.size:
            pixels = picture.copy()
            pixels.flat[:BLOCK] = np.frombuffer(new[: picture.size], np.uint8) & mask
            flash.put_picture(block, pixels)
        address += len(piece)
