"""The foot of every panel that downloads: the estimate, the options, the ports, progress and resuming."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QWidget

from ....protocol.errors import DwinError, InputError, Refused
from ....protocol.i18n import tr
from ....protocol.steps import Delivered, Event, Notice, Progress
from ...common.callbacks import Latest, while_alive
from ...common.layout import button, check_box, column, main_button, row
from ...common.plain import Note
from ...common.progress import ProgressView
from ...services import PortResult, Prepared, Report, Services, Task
from .compare import CompareWindow
from .contents import Contents, Key, Work
from .estimate import Estimate
from .ports import PortList, failure_words, result_words

# Looks at the panel as it is now. Returns None if nothing is listed; raises InputError if it cannot be sent.
Source = Callable[[], Work | None]

_SETTLE = 200  # milliseconds without a change before the files are read


@dataclass(frozen=True)
class _Unfinished:
    source: Source
    delivered: frozenset[Key]  # to every one of the ports
    ports: Sequence[str] | None
    terminal: int = 0  # the one on the console's port that they went to
    forced: bool = False  # the user has overruled a refusal


class DownloadBox(QWidget):
    """The files are read again at every start, so a picture that was just edited goes as it is now."""

    loaded = Signal(object)  # the DownloadSet, as yet unchecked
    judged = Signal(object)  # the DwinError that stands in the way, or None
    started = Signal(bool)  # whether it resumes
    delivered = Signal(object)  # Delivered, to the console's port
    ended = Signal(bool)  # whether everything reached every port

    def __init__(
        self, services: Services, source: Source, pictures: bool = True, compact: bool = False
    ) -> None:
        super().__init__()
        self.services, self._source = services, source
        self.warnings: Callable[[], list[str]] = list  # the panel's own reasons to ask before sending
        self._reading, self._starting = Latest(self, services), Latest(self, services)
        self._task: Task | None = None
        self._unfinished: _Unfinished | None = None
        self._fractions: dict[str, Progress] = {}
        self._model, self._stale = services.family.model.name, True
        self._timer = QTimer(self, singleShot=True, interval=_SETTLE)
        self._timer.timeout.connect(self._read)

        self.raw = check_box(tr("Raw frames"), tr("Send every pixel as it is, without fills and copies"))
        self.changes_only = check_box(tr("Send changes only"), self._trust())
        self.near = check_box(
            tr("Near-lossless"), tr("Up to twice as fast: pixels outside flat areas may be off by a shade")
        )
        self.compare = button(tr("Compare…"), tr("See the result beside the original"), self._compare)
        self.trust = Note(quiet=True)
        self.several = check_box(tr("Several ports"), tr("Download to a list of ports at once"))
        self.ports, self.estimate, self.progress = PortList(services), Estimate(services), ProgressView()
        self.send_button = main_button(tr("Download"), tr("Send to the terminal"), self.start)
        self.resume_button = button(tr("Resume"), tr("Send only what did not arrive"), self.resume)
        self.buttons = row(self.several, None, self.resume_button, self.send_button)
        options = row(self.raw, self.changes_only, None), row(self.near, self.compare, None)
        column(self, self.estimate, *options, self.trust, self.buttons, self.progress, self.ports)
        family = services.family
        plans, self._patches = (
            bool(pictures and family.pictures and family.pictures.plans),
            bool(family.fonts and family.fonts.patches),
        )
        self._offered = {self.raw: plans, self.changes_only: plans or self._patches, self.near: plans}
        for option, offered in self._offered.items():
            option.setVisible(offered)
            option.toggled.connect(self._options_changed)
        self.compare.hide()
        self.ports.hide()
        self.resume_button.hide()
        # A compact one has no options and no button: its panel starts it.
        for control in (*self._offered, self.several, self.send_button) if compact else ():
            control.hide()
        self.several.toggled.connect(self._show_ports)
        self.progress.cancelled.connect(self.cancel)
        services.colours_changed.connect(self.refresh)  # a plan ends by putting the palette back
        if self._patches:
            services.flash_changed.connect(self.refresh)

    def _trust(self) -> str:
        if (fonts := self.services.family.fonts) and fonts.patches:
            return tr("The screen is asked what it holds, and gets only the blocks that differ.")
        return tr(
            "This trusts the terminal to be the one last downloaded to, and unchanged since; "
            "otherwise pictures come out wrong."
        )

    @property
    def running(self) -> bool:
        return self._task is not None or self._starting.running

    def refresh(self) -> None:
        """What the source gives has changed."""
        self._reading.cancel()
        self._timer.start()

    def showEvent(self, event: object) -> None:
        if self._stale:
            self.refresh()

    def _options(self) -> tuple[bool, bool, bool]:
        raw, changes_only, near = (
            offered and box.isEnabledTo(self) and box.isChecked() for box, offered in self._offered.items()
        )
        return raw, changes_only, near

    def _compare(self) -> CompareWindow | None:
        if prepared := self.estimate.prepared:
            window = CompareWindow(self, prepared, self.services.family.screen_palette)
            window.open()
            return window
        return self.services.complain(tr("List a picture first."))

    def _options_changed(self) -> None:
        self.near.setEnabled(not self.raw.isChecked())
        self.compare.setVisible(self._options()[2])
        # What was last saved is known for the console's port alone.
        self.changes_only.setEnabled(not self._options()[0] and not self.several.isChecked())
        self.trust.say(self._trust() if self._options()[1] else "")
        self.refresh()

    def _show_ports(self, several: bool) -> None:
        self.ports.setVisible(several)
        if several:
            self.ports.scan()
        self._options_changed()

    # Before sending

    def _read(self) -> None:
        self._stale = self.running or not self.isVisible()
        if self._stale:
            return
        try:
            work = self._source()
        except InputError as error:
            return self._refuse(error)
        self.send_button.setEnabled(work is not None)
        if work is None:
            self.estimate.clear()
            self.judged.emit(None)
            return
        self.estimate.clear(tr("Reading the files…"), keep=True)
        self._reading.start(lambda report: Contents.read(work, report), self._plan, self._refuse)

    def _plan(self, contents: Contents, whole: bool = True) -> bool:
        if whole:
            self.loaded.emit(contents.items)
        try:
            contents.items.check(self.services.family)
            self.estimate.plan(contents, *self._options())
        except DwinError as error:
            self._refuse(error)
            return False
        self.judged.emit(None)
        return True

    def _refuse(self, error: DwinError) -> None:
        self.send_button.setEnabled(True)  # the file may be mended, and pressing it looks again
        self.estimate.clear(error, error=True)
        self.judged.emit(error)

    # Sending

    def start(self, source: Source | None = None) -> None:
        ports = self.ports.ticked() if self.several.isChecked() else None
        if ports == []:
            self.progress.end(tr("Tick at least one port."), error=True)
        elif not self._options()[1] or self._same_terminal(None) is not None:
            self._begin(_Unfinished(source or self._source, frozenset(), ports))

    def resume(self) -> None:
        if (left := self._unfinished) is None:
            return
        changed = not left.ports and left.terminal != self.services.line.terminal
        if (same := False if changed else self._same_terminal(left.ports)) is not None:
            self._begin(left if same else replace(left, delivered=frozenset()))

    def _same_terminal(self, ports: Sequence[str] | None) -> bool | None:
        """Asked wherever a port was closed meanwhile, as further ports always are. None: cancelled."""
        line = self.services.line
        if not ports and not line.in_doubt:
            return True
        question = tr("Is it the same terminal as before, unchanged? Another one needs everything sent.")
        answer = self.services.dialogs.choose(question, [tr("Same terminal"), tr("Another one")])
        if answer is not None and line.in_doubt and line.port in (ports or [line.port]):
            line.vouch(answer == 0)
        return None if answer is None else answer == 0

    def cancel(self) -> None:
        if self._task:
            self._task.cancel()
        elif self._starting.running:
            self._starting.cancel()
            self._settle()

    def _begin(self, order: _Unfinished) -> None:
        if self.running:
            return
        try:
            work = order.source()
        except InputError as error:
            return self._not_started(error)
        if work is None:
            return
        self._timer.stop()
        self._reading.cancel()
        self.progress.begin()
        family, flash = self.services.family, self.services.flash

        def read(report: Report) -> tuple[Contents, list[str]]:
            contents, losses = Contents.read(work, report, order.delivered), []
            with suppress(InputError):  # `_plan` says what is wrong
                losses = contents.items.destroys(family, flash)
            return contents, losses

        self._starting.start(read, lambda found: self._send(*found, order), self._not_started)
        self._show_buttons()

    def _not_started(self, error: DwinError) -> None:
        self._refuse(error)
        self.progress.end(tr("Nothing was sent."), error=True)
        self._show_buttons()

    def _send(self, contents: Contents, losses: Sequence[str], order: _Unfinished) -> None:
        if order.delivered and not contents.keys:
            self._unfinished = None
            return self._settle(tr("Nothing is left to send."))
        if not self._plan(contents, whole=order.source == self._source and not order.delivered):
            self.progress.end(tr("Nothing was sent."), error=True)
            return self._show_buttons()
        prepared, warnings = self.estimate.prepared, [*self.warnings(), *losses]
        assert prepared
        order = replace(order, terminal=self.services.line.terminal)
        if any(warnings) and not self.services.dialogs.confirm(
            "\n".join(filter(None, warnings)), tr("Download")
        ):
            return self._settle()
        self._launch(prepared, contents, order)

    def _launch(self, prepared: Prepared, contents: Contents, order: _Unfinished) -> None:
        self._fractions = dict.fromkeys(order.ports or (), Progress(0, 1))
        self.ports.begin(order.ports or ())
        self.started.emit(bool(order.delivered))
        self._task = self.services.downloads.start(
            prepared,
            while_alive(self, lambda results: self._end(results, contents, order)),
            while_alive(self, self._note),
            order.ports,
        )
        self._show_buttons()

    def _note(self, port: str, event: Event) -> None:
        if not self._fractions:
            self.progress.note(event)
            if isinstance(event, Delivered):
                self.delivered.emit(event)
        elif isinstance(event, Progress):
            self.ports.advance(port, event)
            self._fractions[port] = event
            # A port that never starts has failed to open, and must not hold the bar at nothing.
            shares = [each.done / (each.total or 1) for each in self._fractions.values() if each.done]
            self.progress.note(Progress(sum(shares), len(shares)))
        elif isinstance(event, Notice):
            self.progress.note(Notice(f"{port}: {event.text}"))

    def _end(self, results: list[PortResult], contents: Contents, order: _Unfinished) -> None:
        self._task, self._unfinished = None, None
        failed = [result for result in results if result.error]
        if not order.forced and not order.ports and isinstance(results[0].error, Refused):
            if self.services.dialogs.confirm(str(results[0].error), tr("Send anyway")):
                forced = self.services.downloads.prepare(contents.items, *self._options(), force=True)
                return self._launch(forced, contents, replace(order, forced=True))
        elif failed:
            arrived = frozenset.intersection(*(result.done for result in failed))
            delivered = order.delivered | {contents.keys[index] for index in arrived}
            ports = [result.port for result in failed] if order.ports else None
            if delivered or len(failed) < len(results):
                self._unfinished = replace(order, delivered=delivered, ports=ports, forced=False)
        if order.ports:
            for result in results:
                self.ports.end(result)
            summary = tr(
                "{good} of {count} {count:port|ports} finished.",
                good=len(results) - len(failed),
                count=len(results),
            )
            words = "\n".join([summary, *map(failure_words, failed[:3])])
        else:
            words = " ".join(map(result_words, results))
        self._settle(words, bool(failed))
        if not failed and self.services.project.draft:
            self.services.project.edit_aside(tr("Add what was downloaded"), contents.put_in)
        self.ended.emit(not failed)

    def _settle(self, words: str = "", error: bool = False) -> None:
        # Cancel is about to vanish.
        had_focus = self.progress.isAncestorOf(self.window().focusWidget() or self)
        self.progress.end(words, error)
        self._show_buttons()
        if had_focus:
            (self.resume_button if self._unfinished else self.send_button).setFocus()
        self.refresh()

    def _show_buttons(self) -> None:
        self.send_button.setEnabled(not self.running)
        self.resume_button.setVisible(self._unfinished is not None and not self.running)

    # Across a change of model or language

    def state(self) -> dict[str, Any]:
        left = self._unfinished
        return {
            "options": [box.isChecked() for box in (self.raw, self.changes_only, self.several, self.near)],
            "ports": self.ports.ticked(),
            "model": self._model,
            "left": (left.delivered, left.ports, left.terminal)
            if left and left.source == self._source
            else None,
        }

    def restore(self, state: dict[str, Any]) -> None:
        same = state["model"] == self._model
        raw, changes_only, several, near = state["options"]
        self.near.setChecked(near)
        self.raw.setChecked(raw)
        self.changes_only.setChecked(changes_only and same)
        self.several.setChecked(several)
        self.ports.tick(state["ports"])
        if same and state["left"]:
            self._unfinished = _Unfinished(self._source, *state["left"])
        self._show_buttons()
