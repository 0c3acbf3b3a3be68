"""Sending rows of a log or a capture again."""

from collections.abc import Callable, Iterable, Iterator

from ....protocol.errors import DwinError, InputError
from ....protocol.families.base.family import Family
from ....protocol.formats.capture import Chunk
from ....protocol.framing.decoder import read_chunks
from ....protocol.i18n import tr
from ....protocol.steps import Job, Progress, Send, Step, relay
from ....widgets.log.store import Row
from ....widgets.services import Services

_FOLD_FROM = 20  # frames


def _replay(family: Family, rows: list[bytes]) -> Job[None]:
    """The rows are decoded afresh, since the family's pacing depends on what each frame is."""
    sent, total = 0, sum(map(len, rows))

    def counted(step: Step) -> Iterator[Step]:
        nonlocal sent
        yield step
        if isinstance(step, Send) and len(rows) >= _FOLD_FROM:
            yield Progress(min(sent := sent + len(step.data), total), total)

    return relay(
        family.replay(frame for _, frame in read_chunks(map(Chunk, rows), family.decoder())), counted
    )


def send_again(
    services: Services,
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
        job = _replay(services.family, data)
        services.line.run(
            job,
            tr("Sending again"),
            lambda _: (tell or services.tell)(text),
            failed,
            fold=len(data) >= _FOLD_FROM,
        )

    services.background.start(gather, send, failed)
