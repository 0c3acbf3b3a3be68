"""Ties the console to the connection, and says what the handshake found."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from functools import partial

from PySide6.QtCore import QObject, QTimer

from ....protocol.analysis.probe import Found
from ....protocol.errors import InputError
from ....protocol.families.base.family import Family
from ....protocol.families.registry import MIN_SIDE, family_class, find_model, open_family
from ....protocol.i18n import tr
from ....protocol.jobs.greeting import Answer, Greeting
from ....widgets.console.console import ROTATIONS, Console
from ....widgets.console.lamp import State
from ....widgets.messages.notice import NoticeBar
from ....widgets.services import reshapes
from ...disk.settings import Settings
from ...links.base import VIRTUAL, PortSettings
from ...links.ports import MAX_BAUD, MIN_BAUD, available_ports
from ..services.window_services import WindowServices
from .choices import family_for, remember_options

_TYPING_TIME = 400  # ms that an option must stand before it is used


class ConsoleControl(QObject):
    """Lives and dies with its console."""

    def __init__(
        self,
        console: Console,
        services: WindowServices,
        settings: Settings,
        notice: NoticeBar,
        may_replace_panels: Callable[[], bool],
    ) -> None:
        super().__init__(console)
        self.console, self.services, self.settings, self.notice = console, services, settings, notice
        self.connection, self._may_replace_panels = services.connection, may_replace_panels
        self._shown: PortSettings | None = None
        self._warning = ""
        self._typing = QTimer(self, singleShot=True, interval=_TYPING_TIME)
        self._typing.timeout.connect(self._use_options)
        console.port.offer([(VIRTUAL, tr("Built-in emulator"))])
        console.rotation.setCurrentIndex(ROTATIONS.index(services.rotation))
        self._show_family()
        self._show_line()
        console.rescan.triggered.connect(self.rescan)
        console.open_action.triggered.connect(self.toggle)
        console.find_baud.triggered.connect(self._find_baud)
        console.add_size.triggered.connect(self._add_size)
        console.line_changed.connect(self._use_line)
        console.port.edit.returnPressed.connect(self._open)
        console.model.chosen.connect(lambda name: self.choose_model(name) if name else self._ask_number())
        console.options_changed.connect(self._typing.start)
        console.colours_changed.connect(services.choose_colours)
        console.rotation.currentIndexChanged.connect(lambda index: services.set_rotation(ROTATIONS[index]))
        services.swatches_changed.connect(self._show_colours)
        services.family_changed.connect(self._follow_family)
        self.connection.changed.connect(self._show_line)
        self.connection.greeted.connect(self._greeted)
        self.connection.probed.connect(self._probed)
        self.connection.diagnosed.connect(self._offer_probe)
        self.rescan()

    def rescan(self) -> None:
        self.services.own_work.start(lambda report: available_ports(), self._offer_ports)

    def _offer_ports(self, ports: list[tuple[str, str]]) -> None:
        self.console.port.offer(ports)

    def _show_line(self) -> None:
        self.console.show_state(self.connection.state)
        if (now := self.connection.settings) != self._shown:  # or it would wipe what is being typed
            self._shown = now
            self.console.show_line(**asdict(replace(now, baud=self.connection.baud)))

    def _show_colours(self) -> None:
        self.console.show_colours(self.services.colours)

    def _show_family(self) -> None:
        self.console.model.sizes = [size for size in self.settings.resolutions() if min(size) >= MIN_SIDE]
        self.console.show_family(self.services.family, self.services.colours)

    def _follow_family(self, old: Family) -> None:
        family = self.services.family
        remember_options(self.settings, old)
        if reshapes(old, family):
            self._show_family()
        elif not self._typing.isActive():
            self.console.show_options(family.options)

    def _undisturbed(self) -> bool:
        """Whether the line may be changed: no transfer is under way, or the user gives it up."""
        if not self.services.transfers:
            return True
        if self.services.dialogs.confirm(tr("A transfer is under way. Stop it?"), tr("Stop it")):
            self.services.stop_transfers()
            return True
        return False

    def _use_line(self) -> bool:
        console = self.console
        port, baud = console.port.value or self.connection.settings.port, int(console.baud.value or 0)
        wanted = PortSettings(port, baud, **console.port_options())
        # Put back first: a question takes the focus, which would report the same edit again.
        self._shown = None
        self._show_line()
        if not MIN_BAUD <= baud <= MAX_BAUD:
            problem = tr("{baud} is not a baud rate; give one from {low} to {high}.")
            self.services.complain(problem.format(baud=baud, low=MIN_BAUD, high=MAX_BAUD))
        elif wanted != self.connection.settings and self._undisturbed():
            self.connection.configure(wanted)
        return wanted == self.connection.settings

    def toggle(self) -> None:
        if self.connection.state is State.CLOSED:
            self._open()
        elif self._undisturbed():
            self.connection.close()

    def _open(self) -> None:
        if self._use_line() and self.connection.state is State.CLOSED:
            self.notice.dismiss()
            self.connection.open()

    def _find_baud(self) -> None:
        if self._use_line():
            self.connection.probe()

    def find_screen(self, port: str) -> None:
        """Whatever answers is taken, unless it could be of several families."""

        def take(found: Found) -> None:
            if len(found.families) == 1:
                self._adopt(found.model, found)
            self._probed(found)

        self.console.port.set_value(port)
        if self._use_line():
            self.connection.probe(take)

    def _use_options(self) -> None:
        family = self.services.family
        try:
            if (values := self.console.options()) != family.options:
                new = open_family(family.model, values)
                if self._undisturbed() and (not reshapes(family, new) or self._may_replace_panels()):
                    self.services.set_family(new)
                else:
                    self.console.show_options(family.options)
        except InputError as error:
            self.services.complain(error)

    def _switch(self, name: str, options: Mapping[str, int]) -> None:
        family = self.services.family
        if name == family.model.family:
            self.services.set_family(open_family(family.model, {**family.options, **options}))
        else:
            self.choose_model(name, options)

    def choose_model(self, name: str, options: Mapping[str, int] | None = None) -> bool:
        """Returns whether it is the model now."""
        model = find_model(name)
        if model != self.services.family.model and self._undisturbed() and self._may_replace_panels():
            self.services.set_family(family_for(self.settings, model, options))
        else:
            self.console.model.show_model(self.services.family.model)
        return model == self.services.family.model

    def _ask_number(self) -> None:
        self.console.model.show_model(self.services.family.model)
        question = tr("The number on the screen's label, such as DMG80480C070_03WTC:")
        if not (text := self.services.dialogs.ask_text(tr("Model number"), question, "")):
            return
        try:
            model = find_model(text)
        except InputError as error:
            self.services.complain(error)
        else:
            self.choose_model(text)
            if model.note and model == self.services.family.model:
                self.services.tell(model.note)

    def _add_size(self) -> None:
        family = self.services.family
        question = tr("Width and height in pixels, such as 480x480:")
        text = self.services.dialogs.ask_text(tr("Add a resolution"), question, "{}x{}".format(*family.size))
        if text is None:
            return
        try:
            model = find_model(f"{family.model.family}:{text}")
            self.settings.add_resolution(model.width, model.height)
            self.settings.save()
        except InputError as error:
            self.services.complain(error)
        else:
            self._show_family()
            self.choose_model(model.name)

    def _vouch(self, same: bool) -> None:
        if self.connection.in_doubt and (same or self._undisturbed()):
            self.connection.vouch(same)

    def _offer_probe(self, problem: str) -> None:
        offers = [(tr("Find the baud rate"), self._find_baud)]
        self.notice.complain(problem, offers if self.services.family.hello() else [])

    def _probed(self, found: Found) -> None:
        family = self.services.family
        text = " · ".join(f"{name}: {value}" for name, value in found.facts())
        names = [found.model] if found.size else found.families
        if found.fits(family) and found.size in (None, family.size):
            names = []
        offers = [(tr("Switch to {title}", title=name), partial(self._adopt, name, found)) for name in names]
        self.notice.ask(text, offers)

    def _adopt(self, name: str, found: Found) -> None:
        family, model = self.services.family, find_model(name)
        options = {"crc": int(found.crc)} if "crc" in open_family(model).options else {}
        if model.family == family.model.family and found.size in (None, family.size):
            self._switch(model.family, options)
        else:
            self.choose_model(name, options)
        if found.baud and self.connection.baud != found.baud:
            self.connection.configure(replace(self.connection.settings, baud=found.baud))

    def _greeted(self, greeting: Greeting) -> None:
        if greeting.answer is Answer.SILENT:
            self._offer_probe(greeting.text)
        elif greeting.answer is Answer.OTHER_FAMILY:
            offers = [
                (
                    tr("Switch to {title}", title=tr(family_class(name).title)),
                    partial(self._switch, name, greeting.options),
                )
                for name in greeting.families
            ]
            self.notice.complain(greeting.text, offers)
        elif self.connection.in_doubt:
            question = tr(
                "Is this the terminal that was last downloaded to? The canvas assumes its pictures."
            )
            answers = (tr("Same terminal"), True), (tr("Another one"), False)
            self.notice.ask(question, [(text, partial(self._vouch, same)) for text, same in answers])
        elif self.notice.text == self._warning:
            self.notice.dismiss()
        self._warning = greeting.text
