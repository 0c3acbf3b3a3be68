"""The start page: what its buttons do, and when it goes."""

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QApplication, QGridLayout, QMenu, QWidget

from ....protocol.families.registry import FAMILIES, open_family
from ....protocol.i18n import tr
from ....widgets.messages.start_page import Choice, StartPage
from ...links.ports import available_ports, is_virtual
from .demo_project import run_demo_project
from .main_view import MainView
from .opening import Opener


class FirstSteps(QObject):
    """The page goes by itself as soon as any work begins, so it costs no step."""

    def __init__(self, view: MainView, opener: Opener) -> None:
        super().__init__(view)
        self._view, self._services = view, (services := view.services)
        choices = [
            Choice(
                "folder",
                tr("Open a project folder…"),
                tr("A DWIN_SET, or a folder of pictures"),
                opener.choose_folder,
            ),
            Choice(
                "summary",
                tr("Open a log, zip or card image…"),
                tr("The kind of screen is found from it"),
                opener.choose_file,
            ),
            Choice(
                "line", tr("Find the screen on a port…"), tr("Its kind, size and baud rate"), self._list_ports
            ),
            Choice(
                "add",
                tr("Start a new project"),
                tr("Pages and controls for a DGUS screen"),
                services.projects.new,
            ),
            Choice("touch", tr("Try the demo"), tr("A working screen, with no hardware"), self._run_demo),
        ]
        self.page = StartPage(choices, self.leave)
        self.ports = QMenu(self.page)
        viewport = view.canvas.viewport()
        layout = viewport.layout() or QGridLayout(viewport)
        assert isinstance(layout, QGridLayout)
        layout.setSizeConstraint(QGridLayout.SizeConstraint.SetNoConstraint)
        layout.addWidget(self.page, 0, 0, Qt.AlignmentFlag.AlignCenter)
        self.is_shown = False
        for signal in (
            opener.opened,
            services.project_opened,
            services.family_changed,
            view.canvas.drawn,
            view.canvas.picked,
        ):
            signal.connect(self.leave)
        for mode in view.canvas_area.modes.values():
            mode.triggered.connect(self.leave)
        view.stack.navigation.itemClicked.connect(self.leave)
        services.connection.changed.connect(self._follow_line)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._follow_focus)

    def show(self) -> None:
        self.is_shown = True
        self.page.show()

    def leave(self) -> None:
        if self.is_shown:
            self.is_shown = False
            self.page.hide()
            self._services.settings.set("Window", "start_page", False)

    def _follow_focus(self, old: QWidget | None, new: QWidget | None) -> None:
        stack = self._view.stack
        if new is self._view.canvas or (new and new is not stack.navigation and stack.isAncestorOf(new)):
            self.leave()

    def _follow_line(self) -> None:
        connection = self._services.connection
        is_real = connection.is_open and not is_virtual(connection.port)
        if connection.history.drawing.can_undo or connection.served or is_real:
            self.leave()

    def _list_ports(self) -> None:
        self._services.own_work.start(lambda report: available_ports(), self._offer_ports)

    def _offer_ports(self, ports: list[tuple[str, str]]) -> None:
        """The user chooses, since other devices on this computer must not be sent handshakes."""
        self.ports.clear()
        real = [port for port in ports if not is_virtual(port[0])]
        for name, about in real:
            title = " — ".join(filter(None, [name, about])).replace("&", "&&")
            self.ports.addAction(title, lambda name=name: self._view.control.find_screen(name))
        if not real:
            self.ports.addAction(tr("No serial port was found; plug the adapter in")).setEnabled(False)
        self.ports.addAction(tr("Type a port's name…"), self._ask_port)
        pressed = self.page.buttons["line"]
        self.ports.popup(pressed.mapToGlobal(pressed.rect().bottomLeft()))

    def _ask_port(self) -> None:
        question = tr("A device name, socket://HOST:PORT or rfc2217://HOST:PORT:")
        if port := (self._services.dialogs.ask_text(tr("Port"), question, "") or "").strip():
            self._view.control.find_screen(port)

    def _run_demo(self) -> None:
        """The demo project, since demo pages would replace those that the emulator has kept."""
        family = next(each for each in map(open_family, FAMILIES) if each.demo_card)
        if self._view.control.choose_model(family.model.name):
            run_demo_project(self._services)
