"""Serving an emulator from the main window."""

from dataclasses import asdict, replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from ....protocol.cards.card import Card
from ....protocol.families.base.family import Family
from ....protocol.i18n import tr
from ....widgets.common.store import Store
from ....widgets.messages.serve_dialog import ServeDialog, Serving
from ....widgets.services import reshapes
from ...disk.flash_folder import open_flash
from ...links.base import PortSettings
from ...links.ports import MAX_BAUD, MIN_BAUD, is_virtual
from ...serving.server import Server
from ..services.mirrors import flash_path
from ..services.window_services import WindowServices


def _section(family: Family) -> str:
    return f"Serving {family.model.name}"


def _last(settings: Store, family: Family) -> Serving:
    usual = Serving("", 0, "", family.baud, str(flash_path("served", family)))
    last = {key: settings.get(_section(family), key, value) for key, value in asdict(usual).items()}
    if last["tcp_port"] not in range(65536) or not MIN_BAUD <= last["baud"] <= MAX_BAUD:
        return usual
    return Serving(**last)


def _server(family: Family, serving: Serving, project: Card | None, port: PortSettings) -> Server:
    """A serial port takes its parity, stop bits and lines from `port`."""
    flash = open_flash(family, serving.folder or None, project)
    return Server(
        family.for_flash(flash).emulator(flash),
        pty=serving.way == "pty",
        tcp=("127.0.0.1", serving.tcp_port) if serving.way == "tcp" else None,
        port=replace(port, port=serving.port, baud=serving.baud) if serving.way == "port" else None,
    )


def ask_and_serve(parent: QWidget, services: WindowServices) -> None:
    family, settings, connection = services.family, services.settings, services.connection
    last = _last(settings, family)
    if services.projects.is_open:  # each run then starts alike, unless the user names a folder
        last = replace(last, folder="")

    def ask(ports: list[tuple[str, str]]) -> None:
        real = [port for port in ports if not is_virtual(port[0])]
        dialog = ServeDialog(parent, family, last, real, services.dialogs)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.accepted.connect(lambda: serve(dialog.serving()))
        dialog.open()

    def serve(serving: Serving) -> None:
        if services.transfers:
            return services.complain(tr("A transfer is under way; try again when it has ended."))
        for key, value in asdict(serving).items():
            settings.set(_section(family), key, value)
        # The address or the folder may be in use by this very window.
        if connection.served or (serving.way == "port" and serving.port == connection.port):
            connection.close()
        project, port = services.projects.current, connection.settings
        connection.after_jobs(lambda: _server(family, serving, project, port), start)

    def start(server: Server) -> None:
        if reshapes(services.family, server.family) and not services.projects.may_replace_panels():
            return server.close()
        services.serve(server)

    services.own_work.start(lambda report: services.line.available_ports(), ask)
