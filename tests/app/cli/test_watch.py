import os
import socket
import time

import pytest

from dwin_da.app.disk.card_loader import load_project
from dwin_da.app.disk.changes import FolderWatch
from dwin_da.app.disk.flash_folder import open_flash
from dwin_da.app.serving.reloading import Reloader
from dwin_da.app.serving.server import Server
from dwin_da.protocol.families.dgus.flash import BLOCK, NOR
from dwin_da.protocol.families.registry import open_family
from support.dgus import frame, pages, small_project, write_card
from support.program import emulating


@pytest.fixture
def served(tmp_path):
    servers = []

    def served(model, files, flash_folder=None):
        chosen, card = open_family(model), write_card(tmp_path, files)
        flash = open_flash(chosen, flash_folder, load_project(chosen, card))
        servers.append(server := Server(chosen.for_flash(flash).emulator(flash), tcp=("127.0.0.1", 0)))
        reloader, told = Reloader(server, chosen, card, FolderWatch(card)), []
        reloader.listeners.append(lambda *outcome: told.append(outcome))

        def save(changes):
            write_card(tmp_path, changes)
            reloader.reload()
            return told.pop()

        return server.emulator, save

    yield served
    for server in servers:
        server.close()


def strongest(emulator):
    return "RGB"[emulator.image()[2, 40].argmax()]


def test_the_page_and_the_variables_stay_and_a_mistake_changes_nothing(served):
    emulator, save = served("dgus", small_project())
    emulator.feed(frame("82 1000 0007") + frame("82 0084 5A01 0001"))
    assert strongest(emulator) == "B"
    assert save({"32.icl": pages("black", "red")})[1] and strongest(emulator) == "R"
    for _ in range(2):
        text, is_good = save({"32.icl": b"DGUS_3 half"})
        assert not is_good and "32.icl" in text and "last good" in text and strongest(emulator) == "R"
    assert save({"32.icl": pages("black", "lime")})[1] and strongest(emulator) == "G"
    assert (emulator.page, emulator.memory(0x1000, 1)) == (1, b"\0\7")


def test_an_old_fault_stops_no_edit_and_a_new_size_needs_a_restart(served):
    emulator, save = served("dgus", small_project() | {"13.bin": b"damaged"})
    assert any("13.bin" in each for each in emulator.flash.take_problems())
    assert save({"32.icl": pages("red")})[1] and strongest(emulator) == "R"
    assert "restart" in save({"32.icl": pages("red", size=(80, 48))})[0]


@pytest.mark.parametrize("kept", [False, True])
def test_what_the_firmware_stored_stays_unless_its_file_changed(served, tmp_path, kept):
    emulator, save = served("dgus", small_project(), tmp_path / "flash" if kept else None)
    flash = emulator.flash
    flash.put(NOR, 0, b"kept")
    flash.put(BLOCK, 23 * 8, b"font".ljust(32768))
    flash.put(BLOCK, 32 * 8, pages("blue").ljust(32768, b"\0"))
    flash.sync()
    save({"32.icl": pages("red")})
    assert strongest(emulator) == "R" and flash.get(NOR, 0) == b"kept" and flash.numbers(BLOCK) == [23 * 8]


def test_a_terminal_with_no_variables(served):
    emulator, save = served("ta", {"32.icl": pages("black", "blue")})
    for colour in "red", "lime":
        save({"32.icl": pages("black", colour)})
        emulator.feed(bytes.fromhex("AA 70 01 CC33C33C"))
        assert strongest(emulator) == {"red": "R", "lime": "G"}[colour]


def test_the_firmware_stays_connected(tmp_path):
    card = write_card(tmp_path, small_project())
    with emulating("dgus", "--tcp", 0, "--project", card, "--watch", quiet=False) as address:
        host, port = address.removeprefix("socket://").split(":")
        with socket.create_connection((host, int(port)), 30) as line, line.makefile("rb") as replies:
            (tmp_path / "new").write_bytes(bytes(0x2000) + b"\0\x2a")
            os.replace(tmp_path / "new", card / "22.bin")
            deadline, value = time.monotonic() + 30, b""
            while value != b"\0\x2a" and time.monotonic() < deadline:
                line.sendall(frame("83 1000 01"))
                value = replies.read(9)[-2:]
                time.sleep(0.05)
            assert value == b"\0\x2a"


def test_it_needs_a_project(run):
    status, _, errors = run("emulate", "--model", "dgus", "--tcp", 0, "--watch")
    assert status == 2 and "--project" in errors
