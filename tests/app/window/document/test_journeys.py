"""From a zip to the screen, and through a crash, with the mouse and the keys."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from dwin_da.protocol.cards.icl import Icl
from dwin_da.protocol.formats import jpeg
from support.dgus import read_text, write_card
from support.editing import card_files, click, controls, drag, picture, zipped
from support.panels import drop
from support.t5l_screen import T5lScreen, on_a_pty
from support.terminals import needs_pty

YELLOW = 0xFFE0


def number_on_canvas(desk, x, y):
    return read_text(desk.view.canvas.snapshot.pixels, x, y, 5)


def ground(desk):
    """Of the canvas, without the low bits that JPEG may change."""
    return int(desk.view.canvas.snapshot.pixels[230, 310]) & 0xE71C


@needs_pty
@pytest.mark.parametrize(("language", "size"), [("en", (1366, 728)), ("zh_CN", (1920, 1040))])
def test_a_zipped_project_is_edited_and_its_changes_reach_a_screen(open_window, tmp_path, language, size):
    files = card_files()
    screen = T5lScreen(
        files={int(name.split(".")[0]): data for name, data in files.items() if name[0].isdigit()}
    )
    desk = open_window("hmi")
    desk.qt_window.resize(*size)
    desk.window.set_language(language)
    desk.answer(zipped(tmp_path / "oven.zip"))
    desk.keys("Ctrl+O", "Ctrl+M")
    assert desk.qt_window.windowTitle() == "oven.zip · dgus:320x240 — dwin-da"
    assert number_on_canvas(desk, 20, 30) == "205.5"

    seen = []
    drag(desk, (30, 38), (130, 68), lambda: seen.append(number_on_canvas(desk, 120, 60)))
    assert seen == ["205.5"] and controls(desk)[0].at == (120, 60)
    drop(desk.view.canvas.viewport(), picture(tmp_path / "new.png", "yellow"))
    desk.settle()
    assert ground(desk) == YELLOW & 0xE71C and desk.qt_window.windowTitle().startswith("*oven.zip")

    desk.keys("Ctrl+Z")
    assert (ground(desk), number_on_canvas(desk, 120, 60)) == (0, "205.5")
    desk.keys("Ctrl+Z")
    assert number_on_canvas(desk, 20, 30) == "205.5" and desk.qt_window.windowTitle().startswith("oven.zip")
    desk.keys("Ctrl+Y", "Ctrl+Y", "Ctrl+T")  # the running screen shows it too
    assert (ground(desk), number_on_canvas(desk, 120, 60)) == (YELLOW & 0xE71C, "205.5")

    with on_a_pty(screen) as port:
        desk.view.console.port.edit.setText(port)
        desk.view.console.port.edit.setFocus()
        desk.keys("Return")
        desk.answer(True)
        desk.keys("F9")
        desk.wait(lambda: screen.resets and desk.services.idle)
        desk.connection.close()
        desk.settle()
    assert "oven.zip" in desk.asked[-1] and port in desk.asked[-1] and not desk.complaints
    assert screen.holds_file(14, card_files(number_at="0078 003C")["14.bin"])
    assert sorted(screen.blocks) == [14 * 8, 32 * 8]
    pages = Icl(bytes(screen.flash[32 << 18 : 33 << 18])).files()
    assert jpeg.decode_rgb(pages[0])[9, 9, :2].min() > 245 and pages[1] == Icl(files["32.icl"]).files()[1]


EDITS_AND_WAITS = """
import sys
from pathlib import Path
from types import SimpleNamespace
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from support.editing import drag, editing
from support.panels import drop
from support.window import Desk
application = QApplication([])
desk = Desk(QTest, SimpleNamespace(asked=[]), "dgus", "virtual", None, {})
editing(desk, Path(sys.argv[1]))
drag(desk, (30, 38), (130, 68))
drop(desk.view.canvas.viewport(), sys.argv[2])
desk.settle()
print("edited", flush=True)
application.exec()
"""


def test_a_killed_program_gives_its_unsaved_edits_back_once(open_window, tmp_path):
    card, new = write_card(tmp_path / "oven", card_files()), picture(tmp_path / "new.png", "yellow")
    paths = os.pathsep.join(filter(None, [str(Path(__file__).parents[3]), os.environ.get("PYTHONPATH")]))
    command = [sys.executable, "-c", EDITS_AND_WAITS, card, new]
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=os.environ | {"PYTHONPATH": paths}) as process:
        try:
            assert process.stdout.readline().strip() == b"edited"
            beside = open_window("hmi")
            assert beside.services.projects.document is None  # the edits of a running window are its own
            beside.close()
        finally:
            process.kill()

    desk = open_window("hmi")
    desk.keys("Ctrl+M")
    assert (
        desk.qt_window.windowTitle().startswith("*oven/DWIN_SET")
        and "edits are back" in desk.view.notice.text
    )
    assert (ground(desk), number_on_canvas(desk, 120, 60)) == (YELLOW & 0xE71C, "205.5")
    desk.keys("Ctrl+Z")
    assert number_on_canvas(desk, 20, 30) == "205.5"
    desk.keys("Ctrl+Y")
    click(desk, (130, 68))
    desk.answer(1)  # Discard
    assert desk.qt_window.close()
    assert not open_window(None).services.projects.modified
    assert {path.name: path.read_bytes() for path in card.iterdir()} == card_files()
