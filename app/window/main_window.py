"""The main window: the bench, a workspace and menus in a frame, and the way to the other windows."""

from collections.abc import Mapping
from contextlib import suppress
from importlib import metadata
from pathlib import Path

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QApplication, QMenuBar

from ...protocol.errors import InputError
from ...protocol.family import Family
from ...protocol.i18n import LANGUAGES, tr
from ...widgets.console import ROTATIONS
from ...widgets.controls import make_action
from ...widgets.dialogs import Dialogs
from ...widgets.theme import apply_theme
from ..language import choose_language
from ..links.base import PortSettings
from ..settings import Settings
from .bench import WindowBench
from .choices import remember_family, remember_port
from .menus import choice_menu, menu_bar, tick, view_items
from .qt_language import translate_qt
from .screen_area import new_log
from .shell import Shell
from .workspace import Workspace, retire

_SAVE_EVERY = 30_000  # ms, so that a crash or a power cut loses little


class MainWindow(QObject):
    """With `keep` off, as in the demo, neither the flash nor the model and port are remembered."""

    def __init__(
        self, shell: Shell, settings: Settings, family: Family, port: PortSettings, keep: bool = True
    ) -> None:
        super().__init__(shell)
        self.shell, self.settings, self._keep = shell, settings, keep
        self.dialogs, self.log = Dialogs(shell, settings), new_log()
        self.bench = WindowBench(family, port, settings, self.dialogs, self.log, keep)
        self.others: list[Shell] = []
        rotation = settings.get("Console", "orientation", 0)
        self.bench.rotation = rotation if rotation in ROTATIONS else 0
        shell.may_close = self._may_close
        shell.closed.connect(self._closed)
        self._build({})
        self.bench.family_changed.connect(self._show_title)
        QApplication.styleHints().colorSchemeChanged.connect(self._follow_system)
        self._saver = QTimer(self, interval=_SAVE_EVERY)
        self._saver.timeout.connect(self._save_meanwhile)
        self._saver.start()
        if settings.problem:
            self.bench.complain(settings.problem)

    def _build(self, states: Mapping[str, object]) -> None:
        self.workspace = workspace = Workspace(self.bench, self.settings, self.log, states)
        self.shell.setCentralWidget(workspace)
        self.shell.setStatusBar(workspace.status)
        self.shell.setMenuBar(self._menus())
        self._show_title()
        # On its own turn, so that a panel that fails to load cannot take the window with it.
        QTimer.singleShot(0, workspace, self._open_last_panel)

    def _open_last_panel(self) -> None:
        if self.workspace.frame.current is None:
            self.workspace.frame.open(self.settings.get("Layout", "panel", ""))
        # Not before: a list that gains the focus goes to its first row.
        self.workspace.frame.navigation.setFocus()  # in the port's box, a stray key would change the port

    def _show_title(self) -> None:
        self.shell.setWindowTitle(f"{self.bench.family.model.name} — dwin-da")

    def _menus(self) -> QMenuBar:
        space, settings = self.workspace, self.settings
        console, log, system = space.console, space.log, {"": tr("As the system")}
        themes = system | {"light": tr("Light"), "dark": tr("Dark")}
        # In both languages, for whoever cannot read the present one.
        self._languages = choice_menu(
            space,
            "Language / 语言",
            system | LANGUAGES,
            settings.get("Window", "language", ""),
            self.set_language,
        )
        return menu_bar(
            {
                tr("&File"): [
                    make_action(space, tr("Open log or capture…"), self._choose_capture, "Ctrl+O"),
                    space.open_picture,
                    None,
                    log.save_action,
                    space.stage.screenshot,
                    None,
                    make_action(space, tr("Quit"), self.shell.close, "Ctrl+Q"),
                ],
                tr("&Terminal"): [
                    console.open_action,
                    console.rescan,
                    console.line_menu,
                    console.add_size,
                    None,
                    make_action(space, tr("Cancel the transfer"), self._cancel, "Ctrl+."),
                    None,
                    make_action(space, tr("Load a folder into the flash…"), self.load_folder),
                    make_action(space, tr("Serve an emulator to firmware…"), self.choose_server, "Ctrl+E"),
                ],
                tr("&View"): [
                    *view_items(space.stage, log),
                    None,
                    *space.frame_steps,
                    None,
                    choice_menu(
                        space, tr("Theme"), themes, settings.get("Window", "theme", ""), self.set_theme
                    ),
                    self._languages,
                ],
                tr("&Help"): [make_action(space, tr("About dwin-da"), self._about)],
            }
        )

    def _cancel(self) -> None:
        self.workspace.status.cancel_jobs()
        self.bench.stop_transfers()

    def _about(self) -> None:
        text = tr("Assistant and emulator for serial LCD terminals. MIT licence.")
        where = tr("Settings: {path}", path=self.settings.path)
        self.dialogs.inform(f"dwin-da {metadata.version('dwin-da')}\n\n{text}\n\n{where}")

    def set_theme(self, theme: str) -> None:
        self.settings.set("Window", "theme", theme)
        apply_theme(theme)

    def _follow_system(self) -> None:
        apply_theme(self.settings.get("Window", "theme", ""))

    def set_language(self, language: str) -> None:
        old = self.workspace
        if self.bench.transfers or old.status.working:
            self.bench.complain(tr("A transfer is under way; change the language when it has ended."))
        elif old.can_close():
            self.settings.set("Window", "language", language)
            translate_qt(choose_language(language))
            old.remember()
            self.bench.release_panels()
            self.shell.takeCentralWidget()
            old.setParent(self.shell)
            old.detach()
            retire(old, self.bench)
            self._build(old.frame.states())
            return
        tick(self._languages, self.settings.get("Window", "language", ""))

    def load_folder(self) -> None:
        self.workspace.area.load_folder(self.bench.flash, self.bench.family)

    # Other windows

    def _choose_capture(self) -> None:
        pattern = tr("Logs and captures (*.log *.bin *.hex *.txt);;All files (*)")
        for path in self.bench.choose_files(tr("Open log or capture"), pattern):
            self.open_capture(path)

    def open_capture(self, path: Path) -> None:
        from .capture_window import CaptureWindow, read_traffic

        family, flash = self.bench.family, self.bench.flash
        self.workspace.area.work(
            tr("Reading the capture"),
            lambda report: read_traffic(path, family, flash, report),
            lambda capture: self._adopt(CaptureWindow(capture, self.bench, self.settings)),
        )

    def choose_server(self) -> None:
        from .serving import ask_and_serve

        ask_and_serve(self.shell, self.bench, self.settings, self._adopt)

    def _adopt(self, window: Shell) -> None:
        self.others.append(window)
        window.closed.connect(lambda: self.others.remove(window))
        window.closed.connect(lambda: retire(window, self.bench))
        window.show()

    # Closing

    def _may_close(self) -> bool:
        return self.workspace.can_close()

    def _save(self) -> None:
        self.workspace.remember()
        self.settings.set("Console", "orientation", self.bench.rotation)
        if self._keep:
            remember_family(self.settings, self.bench.family)
            remember_port(self.settings, self.bench.connection.settings)
        self.settings.save()

    def _save_meanwhile(self) -> None:
        try:
            if self.bench.idle:
                self._save()
        except InputError as error:
            self._saver.stop()
            self.bench.complain(error)

    def _closed(self) -> None:
        self._saver.stop()
        for window in list(self.others):
            window.force_close()
        self.bench.close()
        with suppress(InputError):  # a read-only disk must not keep the window open
            self._save()
