"""Which way each frame went, in a capture that does not say."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..commands.table import Command, Frame
from ..families.base.family import Family
from ..formats.chunks import Chunk
from ..framing.decoder import read_chunks

_LONGEST_REPLY = 70_000  # bytes
_LOOKED_AT = 32 * 1024  # bytes that decide whether a long capture holds replies
_SHORTEST_UNASKED = 4  # bytes; noise can look like a shorter reply


def as_reply(family: Family, frame: Frame, previous: Command | None = None) -> Frame | None:
    """The reply that a frame is, which was read as the host's. `previous` is the command before it."""
    if len(frame.raw) > _LONGEST_REPLY or not (frame.error or (previous and previous.reply)):
        return None
    if not frame.error and frame.command is previous:  # a host that asks again
        return None
    decoder = family.reply_decoder()
    reply, *more = decoder.feed(frame.raw) + decoder.finish()
    if more or reply.error or reply.command is None:
        return None
    is_due = previous is not None and previous.reply == reply.name
    if not frame.error:
        is_text = frame.command is not None and not frame.command.code
        return reply if is_due and not is_text else None
    if reply.command.opaque:  # any bytes fit it
        return reply if is_due or (previous and previous.code == reply.command.code) else None
    return reply if previous or len(frame.raw) >= _SHORTEST_UNASKED else None


def _replies(family: Family, chunks: Sequence[Chunk]) -> Iterator[tuple[int, int]]:
    """Where each reply starts and ends among all the bytes."""
    previous = None
    for _, frame in read_chunks(chunks, family.decoder()):
        if as_reply(family, frame, previous):
            yield frame.offset, frame.offset + len(frame.raw)
            previous = None
        else:
            previous = None if frame.error else frame.command


def _start_of(chunks: Sequence[Chunk]) -> list[Chunk]:
    start, room = [], _LOOKED_AT
    for chunk in chunks:
        if room <= 0:
            break
        start.append(chunk if len(chunk.data) <= room else replace(chunk, data=chunk.data[:room]))
        room -= len(chunk.data)
    return start


def with_directions(family: Family, chunks: list[Chunk]) -> list[Chunk]:
    """The same bytes, with the replies among them marked as received; `chunks` itself if there are none.

    A long capture that starts with no reply is not read twice. `inspect` still finds a later one.
    """
    if not any(_replies(family, _start_of(chunks))):
        return chunks
    replies, none_left = _replies(family, chunks), (1 << 62, 1 << 62)
    first, end = next(replies, none_left)
    result, offset = [], 0
    for chunk in chunks:
        at, size = 0, len(chunk.data)
        while at < size:
            is_reply = offset + at >= first
            stop = min((end if is_reply else first) - offset, size)
            ends_line = chunk.ends_line or stop < size
            direction = "RX" if is_reply else "TX"
            result.append(replace(chunk, data=chunk.data[at:stop], direction=direction, ends_line=ends_line))
            at = stop
            if offset + at == end:
                first, end = next(replies, none_left)
        offset += size
    return result
