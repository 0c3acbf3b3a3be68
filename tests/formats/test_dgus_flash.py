"""A DGUS flash folder as release 908271a wrote it, which every later release must open whole.

Its project is `support.dgus.small_project`. `picture --port virtual --flash` turned page 1 from blue to red,
which is in `blocks/`. The words 1234 and 5678 (hex) were saved at address 10 of the NOR store, in `store/`.
"""

import shutil
from pathlib import Path

import pytest

from dwin_da.app.api import Emulator
from support.dgus import frame

EXAMPLE = Path(__file__).parent / "flash" / "v1-dgus"


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(EXAMPLE, tmp_path / "flash")


def test_the_project_the_changed_page_and_the_store_are_all_there(folder, caplog):
    screen = Emulator("dgus:64x48", flash=folder)
    assert screen.read_variable(0x1000) == 205.5
    assert screen.array()[40, 60].tolist() == [0, 0, 0]

    screen.tap(55, 40)
    assert screen.page == 1
    assert screen.array()[24, 32].tolist() == [255, 0, 0]

    screen.feed(frame("82 0008 5A 000010 3000 0002"))  # from the store to variables 3000 and 3001
    assert [screen.read_variable(address) for address in (0x3000, 0x3001)] == [0x1234, 0x5678]
    assert caplog.messages == []


def test_opening_changes_no_file(folder):
    screen = Emulator("dgus:64x48", flash=folder)
    screen.tap(55, 40)
    screen.array()
    screen.save()
    assert contents(folder) == contents(EXAMPLE)
