"""Serving an emulator from the main window."""

from collections.abc import Callable
from dataclasses import asdict, replace

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QWidget

from ....protocol.cards.card import Card
from ....protocol.families.base.family import Family
from ....widgets.messages.serve_dialog import ServeDialog, Serving
from ...disk.flash_folder import open_flash
from ...disk.settings import Settings
from ...links.base import PortSettings
from ...links.ports import MAX_BAUD, MIN_BAUD, is_virtual
from ...serving.reloading import switch_project
from ...serving.server import Server
from ..services.mirrors import flash_path
from ..services.window_services import WindowServices
from .server_window import ServerWindow


def _section(family: Family) -> str:
    return f"Serving {family.model.name}"


def _last(settings: Settings, family: Family) -> Serving:
    usual = Serving("", 0, "", family.baud, str(flash_path("served", family)))
    last = {key: settings.get(_section(family), key, value) for key, value in asdict(usual).items()}
    if last["tcp_port"] not in range(65536) or not MIN_BAUD <= last["baud"] <= MAX_BAUD:
        return usual
    return Serving(**last)


def _server(family: Family, serving: Serving, project: Card | None) -> Server:
    flash = open_flash(family, serving.folder or None, project)
    return Server(
        family.for_flash(flash).emulator(flash),
        pty=serving.way == "pty",
        tcp=("127.0.0.1", serving.tcp_port) if serving.way == "tcp" else None,
        port=PortSettings(serving.port, serving.baud) if serving.way == "port" else None,
    )


def ask_and_serve(
    parent: QWidget, services: WindowServices, settings: Settings, opened: Callable[[ServerWindow], None]
) -> None:
    family, project = services.family, services.projects.current
    document, last = project and services.projects.document, _last(settings, family)
    if project:  # each run then starts alike, unless the user names a folder
        last = replace(last, folder="")

    def ask(ports: list[tuple[str, str]]) -> None:
        real = [port for port in ports if not is_virtual(port[0])]
        dialog = ServeDialog(parent, family, last, real, services.dialogs)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.accepted.connect(lambda: serve(dialog.serving()))
        dialog.open()

    def serve(serving: Serving) -> None:
        for key, value in asdict(serving).items():
            settings.set(_section(family), key, value)
        services.own_work.start(lambda report: _server(family, serving, project), show)

    def show(server: Server) -> None:
        def follow() -> None:
            """The edits of the project that it was started with."""
            if document and document.current is not server.emulator.flash.card:
                switch_project(server, document.current)

        opened(window := ServerWindow(server, settings))
        wire = services.project_changed.connect(follow)
        window.closed.connect(lambda: QObject.disconnect(wire))
        follow()

    services.own_work.start(lambda report: services.line.available_ports(), ask)
