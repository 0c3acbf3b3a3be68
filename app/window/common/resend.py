"""Sending rows of a log or a capture again."""

from collections.abc import Callable, Iterable

from ....protocol.errors import DwinError, InputError
from ....protocol.i18n import tr
from ....protocol.jobs.replay import LONG, replay
from ....widgets.log.store import Row
from ....widgets.services import Services


def host_bytes(rows: Iterable[Row]) -> list[bytes]:
    if data := [row.data for row in rows if row.direction == "TX"]:
        return data
    raise InputError(tr("The selected rows are all replies; select rows that went to the terminal."))


def send_again(
    services: Services,
    rows: Iterable[Row],
    tell: Callable[[str], None] | None = None,
    failed: Callable[[DwinError], None] | None = None,
) -> None:
    """Only what went to the terminal is sent; its replies are passed over."""

    def send(data: list[bytes]) -> None:
        text = tr("Rows sent again: {count}.", count=len(data))
        job = replay(services.family, data)
        services.line.run(
            job,
            tr("Sending again"),
            lambda _: (tell or services.tell)(text),
            failed,
            fold=len(data) >= LONG,
        )

    services.background.start(lambda report: host_bytes(rows), send, failed)
