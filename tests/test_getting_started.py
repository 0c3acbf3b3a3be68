"""The getting-started pages work as typed: their files are written and their commands run, in order."""

import re
import runpy
import shlex
from contextlib import ExitStack
from pathlib import Path

import pytest

from dwin_da.app.api import Emulator, serve
from dwin_da.app.cli import main
from dwin_da.app.cli.parser import parse
from support.program import emulating
from support.samples import ROOT
from support.source import edit, png, put

START = ROOT / "docs" / "start"
ENGLISH = sorted(set(START.glob("*.md")) - set(START.glob("*.zh-CN.md")))
DEMO = ROOT / "resources" / "demo_project"
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
TCP = "socket://127.0.0.1:7000"


def blocks(page):
    return BLOCK.findall(page.read_text(encoding="utf-8"))


class Reader:
    """Follows a page. COM3 is an emulator that holds the demo, and no window is opened."""

    def __init__(self, stack, capsys):
        self.stack, self.capsys = stack, capsys
        self.screen = stack.enter_context(serve("dgus", project=DEMO))
        self.ports = {"COM3": self.screen.address}
        self.output = ""

    def follow(self, page):
        for kind, text in blocks(page):
            first, _, rest = text.partition("\n")
            if kind == "sh":
                self.output += "".join(self.run(*shlex.split(line)) for line in text.splitlines())
            elif kind == "text":
                assert text.strip() in self.output
            elif kind == "diff":
                old = re.sub(r"(?m)^(\+.*\n|[ -])", "", rest)
                edit(Path(first.removeprefix("--- ")), old, re.sub(r"(?m)^(-.*\n|[ +])", "", rest))
            else:
                assert kind in ("toml", "python")
                put(Path(), {first.removeprefix("# "): text})

    def run(self, program, *words):
        if program == "pytest":
            [test] = [value for name, value in runpy.run_path(*words).items() if name.startswith("test_")]
            test()
            return "1 passed"
        assert program == "dwin-da"
        if words[0] == "emulate":
            options = ["0" if word == "7000" else word for word in words[3:]]
            self.ports[TCP] = self.stack.enter_context(emulating(words[2], *options, quiet=False))
            return ""
        if words != ("--version",) and parse(words).handler.startswith("gui."):
            return ""
        ports = {"COM3": "virtual"} if "DMT48270S043_01N" in words else self.ports
        status = main([ports.get(word, word) for word in words])
        output, errors = self.capsys.readouterr()
        assert status == (1 if words[0] == "diff" else 0), (words, errors)
        return output


@pytest.fixture
def reader(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    with ExitStack() as stack:
        yield Reader(stack, capsys)


def put_demo_card():
    """From a copy, since a build writes to its source folder."""
    assert main(["new", "demo"]) == main(["build", "demo", "-o", "DWIN_SET"]) == 0


def test_basics(reader):
    reader.follow(START / "basics.md")


def test_connect(reader, tmp_path):
    put(tmp_path / "pages", {"0 start.png": png("red", (480, 272)), "1 menu.png": png("blue", (480, 272))})
    reader.follow(START / "connect.md")
    assert reader.screen.page == 1 and reader.screen.read_variable("temperature") == 205.5


def test_change(reader):
    reader.follow(START / "change.md")
    digits = Emulator("dgus", project="out/DWIN_SET").image().crop((30, 80, 180, 140))
    assert (255, 0, 0) in [colour for _, colour in digits.getcolors(150 * 60)]


def test_make(reader, tmp_path):
    put(tmp_path, {"oven/pages/0 main.png": (START / "background.png").read_bytes()})
    reader.follow(page := START / "make.md")
    screen = Emulator("dgus", project="DWIN_SET")
    assert screen.texts() == ["21.5", "Hello"]
    screen.press(0x1001)
    assert f"`{screen.read().hex(' ').upper()}`" in page.read_text(encoding="utf-8")


def test_testing_firmware(reader):
    reader.follow(START / "test.md")
    assert "Doneeating" in reader.output and "1 passed" in reader.output


def test_troubleshooting(reader, tmp_path):
    put_demo_card()
    put(tmp_path, {"capture.log": "5A A5 07 82 10 10 44 6F 6E 65\n"})
    reader.follow(START / "troubleshooting.md")
    assert "FF FF" in reader.output


def test_the_hardware_checks_leave_the_flash_alone(reader):
    put_demo_card()
    reader.follow(ROOT / "docs" / "hardware.md")
    assert "iiWW 1.1" in reader.screen.texts()
    sent = {frame.name for frame in iter(lambda: reader.screen.wait_for(timeout=0), None)}
    assert "check_flash" in sent and not sent & {"write_flash", "store"}


@pytest.mark.parametrize("page", ENGLISH, ids=lambda page: page.name)
def test_the_chinese_page_has_the_same_commands(page):
    assert blocks(page.with_suffix(".zh-CN.md")) == blocks(page)


@pytest.mark.parametrize(("readme", "suffix"), [("README.md", ".md"), ("README.zh-CN.md", ".zh-CN.md")])
def test_the_readme_lists_every_page(readme, suffix):
    pages = [*ROOT.glob("docs/*.md"), *ROOT.glob("docs/terminals/*.md")]
    pages += [page.with_suffix(suffix) for page in ENGLISH]
    text = (ROOT / readme).read_text(encoding="utf-8")
    assert [page.name for page in pages if f"]({page.relative_to(ROOT).as_posix()})" not in text] == []
