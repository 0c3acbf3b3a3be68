"""Builds the sketch for this computer, and tests it by what the screen shows."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from dwin_da.app.api import serve

HERE = Path(__file__).resolve().parent
PROJECT = HERE.parents[2] / "resources" / "demo_project"  # put your own DWIN_SET or source folder here
PATIENCE = 20  # seconds; only a test that fails waits so long

pytestmark = pytest.mark.skipif(
    sys.platform == "win32" or not shutil.which("cc"), reason="it needs cc and ptys"
)


@pytest.fixture
def screen(tmp_path):
    """The screen, with the firmware running on its other end."""
    program = tmp_path / "oven"
    subprocess.run(
        ["cc", "-Wall", "-Werror", HERE / "oven.c", HERE / "pc_board.c", "-o", program], check=True
    )
    with (
        serve("dgus", project=PROJECT, pty=True, log=tmp_path / "run.log") as screen,
        subprocess.Popen([program, screen.address]) as firmware,
    ):
        yield screen
        firmware.terminate()


def test_the_oven_heats_to_the_set_point(screen, tmp_path):
    assert screen.wait_for_text("Idle", PATIENCE)
    assert screen.texts()[:2] == ["20.0", "180.0"]

    screen.record()
    screen.enter("set_point", 60.5)
    assert screen.press("start").type == "return_key"

    assert screen.wait_for_text("Ready", PATIENCE)
    assert screen.read_variable("temperature") == 60.5
    assert screen.remarks() == []
    assert screen.unreached().pages == []
    screen.save_animation(tmp_path / "run.gif")
