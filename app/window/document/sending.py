"""Sending a screen what it lacks of the open project."""

from typing import NamedTuple

from ....protocol.errors import DwinError, Refused
from ....protocol.families.base.editing import EditableProject
from ....protocol.formats.pictures import Conversion
from ....protocol.i18n import tr
from ....protocol.jobs.download import DownloadSet
from ....widgets.common.amounts import time_words
from ....widgets.services import PortResult, Services
from ...disk.loading import download_of
from ...links.ports import is_virtual
from ..common.background import Background
from .document import Document

_ASKING_TIME = 4  # seconds, to ask the screen and to verify


class _Plan(NamedTuple):
    project: EditableProject
    items: DownloadSet
    likely: int  # bytes on the line
    most: int
    settings_differ: bool


class Sender:
    """The screen is asked what it holds. What we think that it holds only gives the estimate."""

    def __init__(self, document: Document, services: Services, work: Background) -> None:
        self._document, self._services, self._work = document, services, work
        self._opened = document.draft
        self._sent: dict[str, EditableProject] = {}  # by port
        self.busy = False

    def send(self) -> None:
        family, port, draft = self._services.family, self._services.line.port, self._document.draft
        if not port:
            return self._services.complain(tr("No port is open; choose one in the console and press Open."))
        if is_virtual(port):
            return self._services.complain(
                tr("The built-in emulator already runs the project; open the screen's port.")
            )
        held = self._sent.get(port, self._opened)

        def plan(report: object) -> _Plan:
            project, fonts = draft.with_files({}), family.need_fonts()
            items = download_of(family, project, Conversion())
            items.check(family)
            guessed = items.against(family, family.flash_from(held.with_files({})))
            likely, most = (sum(map(fonts.wire_size, each.fonts)) for each in (guessed, items))
            return _Plan(
                project, items, likely, most, draft.settings.values() != self._opened.settings.values()
            )

        def failed(error: DwinError) -> None:
            self.busy = False
            self._services.complain(error)

        self.busy = True
        self._work.start(plan, lambda found: self._ask(found, port), failed)

    def _ask(self, plan: _Plan, port: str) -> None:
        services, name = self._services, self._document.name
        family, baud = services.family, services.line.baud
        likely, most = (
            time_words(services.line.wire_time(size) + _ASKING_TIME) for size in (plan.likely, plan.most)
        )
        estimate = (
            tr("That takes about {likely} if it holds what was last sent, and at most {most}.")
            if port in self._sent
            else tr("That takes about {likely} if it holds the project as it was opened, and at most {most}.")
        )
        parts = [
            tr("Send {name} to the screen on {port}, at {baud} baud?", name=name, port=port, baud=baud),
            f"{tr('Only what the screen lacks is sent.')} {estimate.format(likely=likely, most=most)}",
            tr("The changed settings are not sent: they need an SD card.") * plan.settings_differ,
            *family.need_fonts().caution(),
        ]
        self._start(plan, port, services.dialogs.confirm("\n\n".join(filter(None, parts)), tr("Send")))

    def _start(self, plan: _Plan, port: str, agreed: bool, force: bool = False) -> None:
        services = self._services
        self.busy = agreed and services.line.port == port and not self._document.is_closed
        if self.busy:
            prepared = services.downloads.prepare(plan.items, changes_only=True, force=force)
            services.downloads.start(prepared, lambda results: self._ended(plan, results[0], force))
        elif agreed:
            services.complain(tr("Nothing was sent."))

    def _ended(self, plan: _Plan, result: PortResult, forced: bool) -> None:
        self.busy = False
        if isinstance(result.error, Refused) and not forced:
            agreed = self._services.dialogs.confirm(str(result.error), tr("Send anyway"))
            self._start(plan, result.port, agreed, force=True)
        elif result.error:
            self._services.complain(f"{result.error} {result.account}")
        else:
            self._sent[result.port] = plan.project
            text = tr("{name} went to {port}.", name=self._document.name, port=result.port)
            self._services.tell(f"{text} {result.account}")
