"""The manual's examples run, and its command reference is current."""

import re
import runpy

import pytest
from PIL import Image

from dwin_da.app import api
from dwin_da.protocol.families.registry import FAMILIES
from support.samples import ROOT

DOCS = ROOT / "docs"
EXAMPLE = re.compile(r"^```python\n(.*?)^```", re.MULTILINE | re.DOTALL)
PAGES = [ROOT / "README.md", DOCS / "python.md", *sorted((DOCS / "terminals").glob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_python_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "pages").mkdir()
    for name, colour in ("0 start.bmp", "red"), ("1 menu.bmp", "blue"):
        Image.new("RGB", (480, 272), colour).save(tmp_path / "pages" / name)
    examples = EXAMPLE.findall(page.read_text(encoding="utf-8"))
    assert examples
    for code in examples:
        exec(compile(code, page.name, "exec"), names := {})
        for name in [name for name in names if name.startswith("test_")]:
            names[name]()


def test_every_public_name_is_documented():
    text = "".join((DOCS / name).read_text(encoding="utf-8") for name in ("python.md", "testing-firmware.md"))
    methods = [
        name
        for kind in (api.Terminal, api.Emulator, api.Screen)
        for name in dir(kind)
        if not name.startswith("_")
    ]
    assert [name for name in (*api.__all__, *methods) if not re.search(rf"`{name}\b", text)] == []


@pytest.mark.parametrize("name", FAMILIES)
def test_the_command_reference_is_current(name):
    page = runpy.run_path(str(DOCS / "make_reference.py"))["page"]
    assert (DOCS / "commands" / f"{name}.md").read_text(encoding="utf-8") == page(name), (
        "run docs/make_reference.py"
    )
