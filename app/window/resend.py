"""Sending rows of a log or a capture again."""

from collections.abc import Callable, Iterable, Iterator

from ...protocol.capture import Chunk
from ...protocol.command import Frame
from ...protocol.decoder import read_chunks
from ...protocol.errors import DwinError, InputError
from ...protocol.family import Family
from ...protocol.i18n import tr
from ...protocol.jobs import Job, Progress, Send
from ...widgets.bench import Bench
from ...widgets.log.store import Row

_FOLD_FROM = 20  # frames


def _replay(family: Family, rows: list[bytes]) -> Job[None]:
    """The rows are decoded afresh, since the family's pacing depends on what each frame is."""
    frames: Iterator[Frame] = (frame for _, frame in read_chunks(map(Chunk, rows), family.decoder()))
    job, answer, sent, total = family.replay(frames), None, 0, sum(map(len, rows))
    while True:
        try:
            step = job.send(answer)
        except StopIteration:
            return
        answer = yield step
        if isinstance(step, Send) and len(rows) >= _FOLD_FROM:
            sent += len(step.data)
            yield Progress(min(sent, total), total)


def send_again(
    bench: Bench,
    rows: Iterable[Row],
    tell: Callable[[str], None] | None = None,
    failed: Callable[[DwinError], None] | None = None,
) -> None:
    """Only what went to the terminal is sent; its replies are passed over."""

    def gather(report: object) -> list[bytes]:
        if data := [row.data for row in rows if row.direction == "TX"]:
            return data
        raise InputError(tr("The selected rows are all replies; select rows that went to the terminal."))

    def send(data: list[bytes]) -> None:
        text = tr("Rows sent again: {count}.", count=len(data))
        job = _replay(bench.family, data)
        bench.run(
            job,
            tr("Sending again"),
            lambda _: (tell or bench.tell)(text),
            failed,
            fold=len(data) >= _FOLD_FROM,
        )

    bench.background(gather, send, failed)
