"""The main window as the screen of a client on a loopback socket."""

import socket
from urllib.parse import urlsplit

from PySide6.QtWidgets import QApplication


def serve(desk, folder=""):
    """By the keys and the dialog. Returns a client that is connected."""
    desk.keys("Ctrl+E")
    dialog = QApplication.activeModalWidget()
    dialog.ways["tcp"].click()
    dialog.folder.setText(str(folder))
    desk.keys("Return")
    return client_of(desk)


def client_of(desk):
    address = urlsplit(desk.view.serving_bar.address.text())
    client = socket.create_connection((address.hostname, address.port), 10)
    desk.wait(lambda: desk.connection.served.server.end.link)
    return client


def write_word(address, value):
    """DGUS command 82."""
    return bytes.fromhex("5AA5 05 82") + address.to_bytes(2) + value.to_bytes(2, signed=True)
