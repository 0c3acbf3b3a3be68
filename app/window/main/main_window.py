"""The main window: the services, a view and menus in a frame, and the way to the other windows."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QApplication, QMainWindow, QMenuBar

from ....protocol.errors import InputError
from ....protocol.families.base.family import Family
from ....protocol.i18n import LANGUAGES, tr
from ....widgets.common.controls import make_action
from ....widgets.common.drops import FileDrops
from ....widgets.console.console import ROTATIONS
from ....widgets.messages.dialogs import Dialogs
from ....widgets.theme import apply_theme
from ...disk.settings import Settings
from ...language import choose_language
from ...links.base import PortSettings
from ..common.base_window import BaseWindow, close_unsaved
from ..common.canvas_and_log import new_log
from ..common.menus import choice_menu, menu_bar, tick, view_items
from ..common.qt_language import translate_qt
from ..services.window_services import WindowServices
from .choices import remember_family, remember_port
from .main_view import MainView, retire
from .opening import Opener
from .project_actions import ProjectActions, window_title
from .side_layout import keep_states, kept_states

if TYPE_CHECKING:
    from .first_steps import FirstSteps

_SAVE_EVERY = 30_000  # ms, so that a crash or a power cut loses little


class MainWindow(QObject):
    """With `keep` off, as in the demo, neither the flash nor the model and port are remembered."""

    def __init__(
        self, qt_window: BaseWindow, settings: Settings, family: Family, port: PortSettings, keep: bool = True
    ) -> None:
        super().__init__(qt_window)
        self.qt_window, self.settings, self._keep = qt_window, settings, keep
        self.dialogs, self.log = Dialogs(qt_window, settings), new_log()
        self.services = WindowServices(family, port, settings, self.dialogs, self.log, keep)
        self.others: list[BaseWindow] = []
        self.unsaved = ""  # why saving failed at closing, if the user could not be asked
        self._given_up, self._told = "", settings.problem
        self._was_asked = False  # about unsaved edits, which a signal does not leave time for
        rotation = settings.get("Console", "orientation", 0)
        self.services.rotation = rotation if rotation in ROTATIONS else 0
        qt_window.may_close = self._may_close
        qt_window.closed.connect(self._closed)
        FileDrops(qt_window, lambda paths: self.opener.dropped(paths))
        self._build(kept_states(settings) if keep else {})
        self.services.family_changed.connect(self._show_title)
        self.services.project_edited.connect(self._show_title)
        QApplication.styleHints().colorSchemeChanged.connect(self._follow_system)
        self._saver = QTimer(self, interval=_SAVE_EVERY)
        self._saver.timeout.connect(self._save_meanwhile)
        self._saver.start()
        if keep:
            self.services.projects.open_last()
        if settings.problem:
            self.services.complain(settings.problem)

    def _build(self, states: Mapping[str, object]) -> None:
        self.view = view = MainView(self.services, self.settings, self.log, states)
        self.opener = Opener(view, self.open_capture)
        self.first_steps: FirstSteps | None = None
        self.qt_window.setCentralWidget(view)
        self.qt_window.setStatusBar(view.status)
        self.qt_window.setMenuBar(self._menus())
        self._show_title()
        # On its own turn, so that a panel that fails to load cannot take the window with it.
        QTimer.singleShot(0, view, self._open_last_panel)

    def _open_last_panel(self) -> None:
        if self.view.stack.current is None:
            self.view.stack.open(self.settings.get("Layout", "panel", ""))
        # Not before: a list that gains the focus goes to its first row.
        self.view.stack.navigation.setFocus()  # in the port's box, a stray key would change the port

    def show_start_page(self) -> None:
        from .first_steps import FirstSteps

        self.first_steps = self.first_steps or FirstSteps(self.view, self.opener)
        self.first_steps.show()

    def _show_title(self) -> None:
        self.qt_window.setWindowTitle(window_title(self.services))

    def _menus(self) -> QMenuBar:
        view, settings = self.view, self.settings
        console, log, system = view.console, view.log, {"": tr("As the system")}
        themes = system | {"light": tr("Light"), "dark": tr("Dark")}
        # In both languages, for whoever cannot read the present one.
        self._languages = choice_menu(
            view,
            "Language / 语言",
            system | LANGUAGES,
            settings.get("Window", "language", ""),
            self.set_language,
        )
        self.project_actions = ProjectActions(view)
        return menu_bar(
            {
                tr("&File"): [
                    make_action(
                        view, tr("Open a log, zip or card image…"), self.opener.choose_file, "Ctrl+O"
                    ),
                    make_action(
                        view, tr("Open a project folder…"), self.opener.choose_folder, "Ctrl+Shift+P"
                    ),
                    view.open_picture,
                    None,
                    *self.project_actions.opening,
                    *self.project_actions.on_project,
                    None,
                    log.save_action,
                    view.traffic.record,
                    view.canvas_area.screenshot,
                    view.export,
                    None,
                    make_action(view, tr("Start page"), self.show_start_page),
                    make_action(view, tr("Quit"), self.qt_window.close, "Ctrl+Q"),
                ],
                tr("&Edit"): [view.undo, view.redo],
                tr("&Terminal"): [
                    console.open_action,
                    console.rescan,
                    console.line_menu,
                    console.add_size,
                    None,
                    make_action(view, tr("Cancel the transfer"), self._cancel, "Ctrl+."),
                    None,
                    make_action(view, tr("Load a folder into the flash…"), self.load_folder),
                    make_action(view, tr("Serve an emulator to firmware…"), self.choose_server, "Ctrl+E"),
                ],
                tr("&View"): [
                    *view_items(view.canvas_area, log),
                    None,
                    view.side.fold,
                    *view.panel_steps,
                    None,
                    choice_menu(
                        view, tr("Theme"), themes, settings.get("Window", "theme", ""), self.set_theme
                    ),
                    self._languages,
                ],
                tr("&Help"): [make_action(view, tr("About dwin-da"), self._about)],
            }
        )

    def _cancel(self) -> None:
        self.view.status.cancel_jobs()
        self.services.stop_transfers()

    def _about(self) -> None:
        from importlib import metadata

        text = tr("Assistant and emulator for serial LCD terminals. MIT licence.")
        where = tr("Settings: {path}", path=self.settings.path)
        self.dialogs.inform(f"dwin-da {metadata.version('dwin-da')}\n\n{text}\n\n{where}")

    def set_theme(self, theme: str) -> None:
        self.settings.set("Window", "theme", theme)
        apply_theme(theme)

    def _follow_system(self) -> None:
        apply_theme(self.settings.get("Window", "theme", ""))

    def set_language(self, language: str) -> None:
        old = self.view
        if self.services.transfers or old.status.working:
            self.services.complain(tr("A transfer is under way; change the language when it has ended."))
        elif old.can_close():
            self.settings.set("Window", "language", language)
            translate_qt(choose_language(language))
            old.remember()
            self.services.release_panels()
            self.qt_window.takeCentralWidget()
            old.setParent(self.qt_window)
            old.detach()
            retire(old, self.services)
            at_start = self.first_steps and self.first_steps.is_shown
            self._build(old.stack.states())
            if at_start:
                self.show_start_page()
            return
        tick(self._languages, self.settings.get("Window", "language", ""))

    def load_folder(self) -> None:
        self.view.area.load_folder(self.services.flash, self.services.family)

    # Other windows

    def open_capture(self, path: Path) -> None:
        from ..side.capture_window import CaptureWindow, read_traffic

        family, flash = self.services.family, self.services.flash
        self.view.area.work(
            tr("Reading the capture"),
            lambda report: read_traffic(path, family, flash, report),
            lambda capture: self._adopt(CaptureWindow(capture, self.services, self.settings)),
        )

    def choose_server(self) -> None:
        from .serving import ask_and_serve

        ask_and_serve(self.qt_window, self.services)

    def _adopt(self, window: BaseWindow) -> None:
        self.others.append(window)
        window.closed.connect(lambda: self.others.remove(window))
        window.closed.connect(lambda: retire(window, self.services))
        window.show()

    # Closing

    def _may_close(self) -> bool:
        question = tr("A transfer is under way, and closing would leave it unfinished. Close anyway?")
        if self.services.transfers and not self.dialogs.confirm(question, tr("Stop it and close")):
            return False
        # Everyone is asked before anything is closed, so that Cancel leaves every window as it was.
        asked = (
            self.services.projects.may_leave,
            self.view.stack.may_quit,
            *(each.may_close for each in self.others),
        )
        if not all(may_close() for may_close in asked):
            return False
        if (problem := self._save_all()) and not close_unsaved(self.dialogs, problem):
            return False
        self._given_up, self._was_asked = problem, True
        return True

    def _save_all(self) -> str:
        """Returns what went wrong, if anything."""
        problem = self.services.mirrors.sync()
        try:
            self._save()
        except InputError as error:
            return f"{error} {problem}".strip()
        return problem

    def _save(self) -> None:
        self.view.remember()
        self.settings.set("Console", "orientation", self.services.rotation)
        if self._keep:
            keep_states(self.settings, self.view.stack)
            remember_family(self.settings, self.services.family)
            remember_port(self.settings, self.services.connection.settings)
        self.settings.save()

    def _save_meanwhile(self) -> None:
        if not self.services.idle:
            return
        try:
            self._save()
            problem = self.settings.problem
        except InputError as error:
            problem = str(error)
        if problem and problem != self._told:  # once, though saving is tried again
            self.services.complain(problem)
        self._told = problem

    def _closed(self) -> None:
        self._saver.stop()
        for window in list(self.others):
            window.force_close()
        for editor in self.view.findChildren(QMainWindow):
            editor.hide()
        self.services.close()
        try:
            self.services.projects.leave(keep_unsaved=not self._was_asked)
        except InputError as error:
            self.unsaved = str(error)
        # Again, for what the last job stored; and a signal closes the window without asking.
        if (problem := self._save_all()) not in ("", self._given_up):
            self.unsaved = problem
