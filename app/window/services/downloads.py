"""A download from the window: planned once, then sent to the open port and any others."""

import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from weakref import WeakSet

from ....protocol.cards.kinds import FONT, PICTURE
from ....protocol.errors import DwinError
from ....protocol.families.base.family import Family
from ....protocol.families.base.pictures import Options, Page, Plan
from ....protocol.i18n import tr
from ....protocol.jobs.download import DownloadSet, account
from ....protocol.screen.flash import Flash
from ....protocol.steps import Delivered, Event, Job, Notice, Progress
from ....widgets.services import PortResult, Prepared
from ...downloads.ledger import Ledger, trusted_pictures
from ...downloads.planning import Planning
from ..common.background import Background, Throttle, Ticket
from ..common.faults import explain
from .connection import Connection

_FIRST_FRAMES = 4


class Downloads:
    """Owns the window's downloads, from the first estimate to the last port's result."""

    def __init__(
        self, connection: Connection, background: Background, colours: Callable[[], tuple[int, int]]
    ) -> None:
        self._connection, self._background, self._colours = connection, background, colours
        self._prepared: WeakSet[PreparedDownload] = WeakSet()

    def prepare(
        self,
        items: DownloadSet,
        raw: bool = False,
        changes_only: bool = False,
        near_lossless: bool = False,
        force: bool = False,
        boost: int | None = None,
    ) -> "PreparedDownload":
        family, flash = self._connection.family, self._connection.flash
        colours = self._colours() if family.colours else None
        options = Options(raw, colours, {}, near_lossless, flash, changes_only, force, boost)
        if family.fonts and family.fonts.patches:
            items = items.against(family, flash if changes_only else Flash())
        self._prepared.add(
            prepared := PreparedDownload(family, items, options, flash if changes_only else None)
        )
        return prepared

    def start(
        self,
        prepared: Prepared,
        done: Callable[[list[PortResult]], None],
        on_event: Callable[[str, Event], None] | None = None,
        ports: Sequence[str] | None = None,
    ) -> Ticket:
        assert isinstance(prepared, PreparedDownload)
        # The mirror knows one terminal, so any other port gets whole pictures unless it can be asked.
        fonts, old = prepared.family.fonts, prepared.options
        is_known = bool(fonts and fonts.patches) or set(ports or ()) <= {self._connection.port}
        changes_only = prepared.trusted is not None and is_known
        if fresh := self._out_of_date(prepared, changes_only):
            prepared = self.prepare(
                prepared.items, old.raw, changes_only, old.near_lossless, old.force, old.boost
            )
        download = Download(self._connection, self._background, prepared, ports, done, on_event)
        if fresh:
            prepared.discard()
        return download

    def _out_of_date(self, prepared: "PreparedDownload", changes_only: bool) -> bool:
        """Plans count on the options, the swatches and the saved pictures as they were."""
        flash = self._connection.flash
        return (
            prepared.stopped
            or prepared.family is not self._connection.family
            or prepared.options.colours not in (None, self._colours())
            or prepared.trusted is not (flash if changes_only else None)
            or prepared.options.known is not flash
            or (prepared.counts_on_flash and prepared.flash_changes != flash.changes)
        )

    def close(self) -> None:
        for prepared in self._prepared:
            prepared.users = 0
            prepared.discard()


class PreparedDownload:
    """`trusted` is the mirror whose confirmed pictures need not be sent again."""

    def __init__(self, family: Family, items: DownloadSet, options: Options, trusted: Flash | None) -> None:
        self.family, self.items, self.options, self.trusted = family, items, options, trusted
        self.users, self.flash_changes = 0, options.known.changes if options.known else 0
        self.counts_on_flash = bool(trusted or (family.pictures and family.pictures.patches))
        self._planning: Planning | None = None
        self._error: Exception | None = None
        self._discarded = False
        self._started = threading.Event()
        if items.pages:
            family.need_pictures()
            threading.Thread(target=self._start, name="planner", daemon=True).start()

    def _start(self) -> None:
        """Not in the window's thread: the trusted pictures may have to be read from the disk."""
        try:
            if self.trusted and self.family.need_pictures().plans:
                slots = [page.slot for page in self.items.pages if page.slot is not None]
                self.options = replace(self.options, previous=trusted_pictures(self.trusted, slots))
            self._planning = Planning(self.family, self.items.pages, self.options)
            self._stop_if_unwanted()
        except Exception as error:  # handed to the download
            self._error = error
        finally:
            self._started.set()

    def planned(self) -> int:
        return len(self._planning.ready) if self._planning else 0

    def sizes(self) -> tuple[int, int]:
        return self._planning.sizes() if self._planning else (0, 0)

    def results(self) -> dict[int, Page]:
        return {plan.index: plan.page for plan in list(self._planning.ready if self._planning else ())}

    def opening(self) -> Sequence[bytes]:
        return (
            self._planning.ready[0].frames[:_FIRST_FRAMES] if self._planning and self._planning.ready else []
        )

    def failure(self) -> DwinError | None:
        error = self._planning.error if self._planning else self._error
        return error and explain(error)

    def discard(self) -> None:
        self._discarded = True
        self._stop_if_unwanted()

    def release(self) -> None:
        self.users -= 1
        self._stop_if_unwanted()

    @property
    def stopped(self) -> bool:
        return self._discarded and not self.users and self.planned() < len(self.items.pages)

    def _stop_if_unwanted(self) -> None:
        if self._planning and self.stopped:
            self._planning.stop()

    def _plans(self) -> Iterator[Plan | None]:
        while not self._started.is_set():
            yield None
        if self._planning is None:
            raise self._error or RuntimeError("there is nothing to plan")
        yield from self._planning.plans()

    def job(self) -> Job[None]:
        return self.items.download(self.family, self._plans(), self.options)


class Download(Ticket):
    """Starts at once. The open port goes through the worker, so it is logged and mirrored; others do not."""

    def __init__(
        self,
        connection: Connection,
        background: Background,
        prepared: PreparedDownload,
        ports: Sequence[str] | None,
        done: Callable[[list[PortResult]], None],
        on_event: Callable[[str, Event], None] | None,
    ) -> None:
        super().__init__(tr("Downloading"))
        self._connection, self._background, self._prepared = connection, background, prepared
        self._done, self._on_event, self._ledger = done, on_event, Ledger(connection.flash)
        own = connection.settings.port
        self._delivered: dict[str, list[Delivered]] = {port: [] for port in ports or [own]}
        self._own = own if own in self._delivered and (connection.is_open or not ports) else None
        self._errors: dict[str, DwinError | None] = {}
        self._fractions = dict.fromkeys(self._delivered, 0.0)
        self._parts: list[Ticket] = []
        prepared.users += 1
        connection.progressed.emit(self, Progress(0, 1))
        for port in self._delivered:
            self._start_own(port) if port == self._own else self._start_other(port)

    def cancel(self) -> None:
        super().cancel()
        for part in self._parts:
            part.cancel()

    def _start_own(self, port: str) -> None:
        names, count = ", ".join(self._prepared.items.names[:3]), len(self._prepared.items.names)
        ticket = self._connection.run(
            self._prepared.job(),
            tr("Download of {count}: {names}", count=count, names=names + (", …" if count > 3 else "")),
            lambda result: self._ended(port, None),
            lambda error: self._ended(port, error),
            lambda event: self._event(port, event),
            fold=True,
        )
        ticket.title = ""  # the status bar shows the whole download instead
        self._parts.append(ticket)

    def _start_other(self, port: str) -> None:
        from ...downloads.fanout import run_on_port

        connection, throttle, job = self._connection, Throttle(), self._prepared.job()
        family, settings = connection.family, replace(connection.settings, port=port)

        def note(port: str, event: Event) -> None:
            if not isinstance(event, Progress) or throttle.lets_through(event.done, event.total):
                self._background.post(self._event, port, event)

        def work(report: object) -> DwinError | None:
            try:
                return run_on_port(family, settings, job, note, self.cancelled).error
            except Exception as error:
                return explain(error)

        self._background.start(work, lambda error: self._ended(port, error))

    def _event(self, port: str, event: Event) -> None:
        if port == self._own:
            self._ledger.note(event)
        if isinstance(event, Delivered):
            self._delivered[port].append(event)
            if port == self._own and event.slot is not None:
                is_page = event.index < len(self._prepared.items.pages)
                self._connection.flash.put_name(PICTURE if is_page else FONT, event.slot, event.name)
        elif isinstance(event, Progress):
            self._fractions[port] = event.done / (event.total or 1)
            slowest = min(part for name, part in self._fractions.items() if name not in self._errors)
            self._connection.progressed.emit(self, Progress(slowest, 1, event.label))
        elif isinstance(event, Notice) and port != self._own:
            self._connection.told.emit(f"{port}: {event.text}")
        if self._on_event:
            self._on_event(port, event)

    def _ended(self, port: str, error: DwinError | None) -> None:
        self._errors[port] = error
        if len(self._errors) < len(self._delivered):
            return
        self._prepared.release()
        self._connection.progressed.emit(self, None)
        names = self._prepared.items.names
        results = [
            PortResult(
                name,
                frozenset(item.index for item in items),
                self._errors[name],
                account(items, names, for_scripts=False),
            )
            for name, items in self._delivered.items()
        ]

        def unsaved(problem: DwinError) -> None:
            self._connection.troubled.emit(problem)
            self._done(results)

        # Nothing is called saved before the flash folder has it.
        flash = self._connection.flash
        self._background.start(lambda report: flash.sync(), lambda _: self._done(results), unsaved)
