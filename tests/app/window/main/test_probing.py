"""Find the baud rate, and the window's word on garbage."""

import socket

from dwin_da.widgets.console.lamp import State
from support.dgus import frame
from support.terminals import emulator_for, serving
from support.uart import receive


def test_it_names_the_screen_and_switches_to_it(open_window):
    with serving(emulator_for("dgus:1024x600", crc=1), pty=False) as server:
        desk = open_window(port=server.address)
        desk.view.console.find_baud.trigger()
        desk.settle()
        assert "T5L" in desk.view.notice.text and "1024×600" in desk.view.notice.text
        [switch] = desk.view.notice.buttons
        switch.click()
        desk.settle()
        family = desk.services.family
        assert (family.model.name, family.options["crc"]) == ("dgus:1024x600", 1)
        assert desk.connection.state is State.CONNECTED
        desk.close()


def test_garbage_from_the_port_is_explained(open_window):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        desk = open_window(port=f"socket://127.0.0.1:{listener.getsockname()[1]}")
        with listener.accept()[0] as screen:
            screen.sendall(receive(frame("83 3000 01 0001"), inverted=True))
            desk.qtbot.waitUntil(lambda: "inverted" in desk.view.notice.text, timeout=30000)
            assert [button.text() for button in desk.view.notice.buttons] == ["Find the baud rate"]
            desk.close()
