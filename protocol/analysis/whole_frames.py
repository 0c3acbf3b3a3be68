"""How much of some traffic lies in whole frames. That decides between the readings of another tool's log."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import accumulate, takewhile

from ..families.base.family import Family
from ..formats.chunks import Chunk
from ..formats.dump_readings import Judge
from ..framing.decoder import read_chunks
from .guess import candidates

_SAMPLE = 8192  # bytes
_NEARLY_ALL = 0.95


def _count(family: Family, chunks: Sequence[Chunk]) -> int:
    """A log's directions may be missing or swapped, so a frame counts if it is whole in either."""
    whole = set()
    for side in {chunk.direction for chunk in chunks}:
        own = [replace(chunk, direction="TX") for chunk in chunks if chunk.direction == side]
        for decoder in family.decoder(), family.reply_decoder():
            at = 0
            for _, frame in read_chunks(own, decoder):
                # What has no code, such as plain text, would fit any bytes.
                if frame.command and frame.command.code and not frame.error:
                    whole.update((side, place) for place in range(at, at + len(frame.raw)))
                at += len(frame.raw)
    return len(whole)


@cache
def _framed_families() -> list[Family]:
    """Those whose frames have a head, so that bytes hardly ever fit them by chance."""
    framed = (each for each in candidates() if each.hello() and not each.prints_text)
    return sorted(framed, key=lambda each: bool(each.given_options))  # a CRC is the rarer case


def _judge(family: Family | None, chunks: Sequence[Chunk]) -> tuple[float, int]:
    sizes = takewhile(lambda size: size < _SAMPLE, accumulate(len(chunk.data) for chunk in chunks))
    sample = [replace(chunk, data=chunk.data[: 8 * _SAMPLE]) for chunk in chunks[: sum(1 for _ in sizes) + 1]]
    total = sum(len(chunk.data) for chunk in sample)
    good = _count(family, sample) if family else 0
    # The model may be missing or wrong. Whoever reads the frames then says so.
    for other in _framed_families() if 2 * good < total else ():
        if (count := _count(other, sample)) >= (_NEARLY_ALL * total if family else good):
            good = count
        if good == total:
            break
    return good, total


def judge_for(family: Family | None) -> Judge:
    return partial(_judge, family)
