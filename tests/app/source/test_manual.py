"""The manual's project builds and runs, and its list of keys is current."""

import re
import runpy

from dwin_da.app.api import Emulator
from support.samples import ROOT
from support.source import build, png, put

DOCS = ROOT / "docs"


def test_the_project_from_an_empty_folder(tmp_path, capsys):
    text = (DOCS / "source-folders.md").read_text(encoding="utf-8")
    files = dict(re.findall(r"```toml\n# ([^\n]+\.toml)\n(.*?)```", text, re.DOTALL))
    files |= {path: png("blue", (480, 272)) for path in re.findall(r"`(pages/\d \w+\.png)`", text)}
    build(source := put(tmp_path / "source", files))
    assert capsys.readouterr().err == ""
    screen = Emulator("dgus", project=source)
    for at in (130, 50), (160, 150), (260, 150):
        screen.tap(*at)
    assert screen.read_variable("nozzle") == 7


def test_the_list_of_keys_is_current():
    page = runpy.run_path(str(DOCS / "make_source_reference.py"))["page"]()
    assert (DOCS / "source-keys.md").read_text(encoding="utf-8") == page, "run docs/make_source_reference.py"
