"""Source folders of version 1, which every later release must build.

`v1-extracted` is `support.dgus.small_project` as `extract` wrote it. `v1-written` was written as text, and
has the layout.toml of its first build.
"""

import hashlib
import shutil
from pathlib import Path

from dwin_da.app.api import Emulator
from support.source import build

EXAMPLES = Path(__file__).parent / "source"
# Of the original card's files.
DIGESTS = {
    "13.bin": "83a2621db7a7",
    "14.bin": "c66c838b9b10",
    "22.bin": "d8c6c7b48fb9",
    "23.bin": "f5a5fd42d16a",
    "32.icl": "cbd9627c421c",
    "40.icl": "b2ba4e48370e",
    "T5LCFG.CFG": "7c3f875d2d0f",
}


def test_an_extracted_project_gives_its_card_again(tmp_path):
    card = build(shutil.copytree(EXAMPLES / "v1-extracted", tmp_path / "source"))
    assert {name: hashlib.sha256(data).hexdigest()[:12] for name, data in card.items()} == DIGESTS


def test_a_written_project_builds_and_runs(tmp_path):
    card = build(source := shutil.copytree(EXAMPLES / "v1-written", tmp_path / "source"))
    assert {"16.icl", "17_font.DZK", "23.icl"} < card.keys() and len(card["17_font.DZK"]) == 256 * 16
    assert card["T5LCFG.CFG"][5:12] == bytes.fromhex("B8 00 10 17 28 0150")
    assert card["22_Config.bin"][0x2020:0x2026] == b"S\xfcd\xff\xff\0"
    screen = Emulator("dgus", project=source)
    assert (screen.read_variable("nozzle"), screen.read_variable("状态")) == (205.5, "Süd")
    assert screen.read_variable(0x1100, "float") == 1.5 and screen.array()[33, 53, :2].min() > 240
    screen.tap(55, 5)
    assert screen.page == 1
