"""Sending bytes again that were frames once."""

from collections.abc import Iterator, Sequence

from ..commands.table import Frame
from ..families.base.family import Family
from ..formats.chunks import Chunk
from ..framing.decoder import read_chunks
from ..steps import Job, Progress, Send, Step, relay

LONG = 20  # frames


def frames_in(family: Family, rows: Sequence[bytes]) -> list[Frame]:
    return [frame for _, frame in read_chunks(map(Chunk, rows), family.decoder())]


def replay(family: Family, rows: Sequence[bytes]) -> Job[None]:
    """The rows are decoded afresh, since the family's pacing depends on what each frame is."""
    sent, total = 0, sum(map(len, rows))

    def counted(step: Step) -> Iterator[Step]:
        nonlocal sent
        yield step
        if isinstance(step, Send) and len(rows) >= LONG:
            yield Progress(min(sent := sent + len(step.data), total), total)

    yield from relay(family.replay(frames_in(family, rows)), counted)
