"""Saved recordings that every later release must still open and run."""

import shutil
from pathlib import Path

import pytest

from dwin_da.app.disk.flash_folder import FlashFolder
from dwin_da.protocol.families.registry import open_family
from support.terminals import decode, play


@pytest.mark.parametrize(
    ("model", "file", "folder", "names"),
    [
        ("stn3224", "stn3224-batch.bin", "batches", ["clear", "pause", "move_window"]),
        ("lr040", "lr040-page.bin", "pages", ["clear", "delay", "cursor_to_cell", "text"]),
    ],
)
def test_a_saved_recording_opens_and_runs(tmp_path, model, file, folder, names):
    family, path = open_family(model), Path(__file__).with_name(file)
    steps = family.recordings.unpack(path.read_bytes())
    assert [decode(family.decoder(), step)[0].name for step in steps] == names
    assert family.recordings.pack(steps) == path.read_bytes()

    (tmp_path / folder).mkdir()
    shutil.copy(path, tmp_path / folder / "3.bin")
    emulator = family.emulator(FlashFolder(tmp_path, family))
    play(emulator, family.encode(family.recordings.call(3)))
    assert emulator.image()[0, 0].tolist() == [255, 0, 0]
