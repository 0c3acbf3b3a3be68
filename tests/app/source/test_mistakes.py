"""A mistake names its file, line and key. All are listed at once, and nothing is written."""

import os
import random

import pytest

from dwin_da.app.source.reading import read_files
from dwin_da.protocol.errors import InputError
from support.dgus import small_project, write_card
from support.source import PAGE, SCREEN, build, contents, edit, example, extract, png, put


@pytest.fixture
def mistakes(tmp_path, refused):
    def run(source):
        before = contents(tmp_path)
        lines = refused("build", source, "-o", tmp_path / "out" / "DWIN_SET")
        assert contents(tmp_path) == before and not (tmp_path / "out").exists()
        return lines

    return run


def test_all_are_listed_with_the_near_spelling(tmp_path, mistakes):
    source = example(tmp_path / "source", screen="[settings]\nbuad = 9600\ndirection = 'turned90'\n")
    page = source / "pages/0 start.toml"
    for old, new in ('"nozzle"', '"nozle"'), ("colour", "color"), ("= 3", "= 300"), ("key = 1", "key = one"):
        edit(page, old, new)
    put(source, {"pages/1.toml": '# a menu\n\n[[touch]]\ntype = "buton"\n[[touch]]\ntype = "number"\n'})
    edit(source / "variables.toml", "2055", "70000")
    assert mistakes(source) == [
        "pages/0 start.toml:3: variable: There is no variable “nozle” in variables.toml. "
        "Did you mean “nozzle”?",
        "pages/0 start.toml:5: color: There is no key “color” here. Did you mean “colour”?",
        "pages/0 start.toml:7: digits: 300 does not fit; use a whole number from 0 to 255.",
        "pages/0 start.toml:14: key: Put words and colours in double quotes, and write true and false in "
        "lower case.",
        "pages/1.toml:4: type: There is no control “buton”. Did you mean “button”?",
        "pages/1.toml:6: type: Put “number” under a line [[display]].",
        "screen.toml:5: buad: There is no key “buad” here. Did you mean “baud”?",
        "screen.toml:6: direction: There is no “turned90”. Did you mean “turned_90”?",
        "variables.toml:3: value: 70000 does not fit; use a whole number from -32768 to 65535.",
    ]


@pytest.mark.parametrize(
    ("files", "start"),
    [
        (
            {"screen.toml": SCREEN.replace("= 1", "= 2") + "new = 1"},
            "screen.toml:2: version: A later dwin-da",
        ),
        ({"screen.toml": SCREEN.replace("dgus:64x48", "dgsu")}, "screen.toml:3: model: There is no model"),
        ({"screen.toml": SCREEN.replace("dgus", "hmi")}, "screen.toml:3: model: Only a DGUS"),
        (
            {"screen.toml": SCREEN + "[settings]\nbaud = 2000000"},
            "screen.toml:5: baud: The screen cannot make",
        ),
        ({"screen.toml": SCREEN + "[setings]\ncrc = true"}, "screen.toml:4: setings: There is no key"),
        ({"screen.toml": SCREEN + "flash_mb = 8", "files/40.bin": "1"}, "files/40.bin: 40.bin does not lie"),
        ({"pages/1.toml": '[display]\ntype = "number"'}, "pages/1.toml:1: display: Start each one"),
        (
            {"pages/1.toml": "\n[[display]]\nat = [1, 2]"},
            "pages/1.toml:2: display: The key “type” is missing",
        ),
        ({"pages/1.toml": PAGE.replace("12, 4", "12，4")}, "pages/1.toml:4: at: TOML does not take"),
        ({"pages/1.toml": PAGE.replace("12, 4]", "12, 4")}, "pages/1.toml:4: at: This line is not valid"),
        ({"pages/1.toml": PAGE.replace("[[touch]]", "[[touch]")}, "pages/1.toml:10: This line is not valid"),
        ({"pages/1.toml": PAGE + "key = 2\n"}, "pages/1.toml:16: key: This line is not valid"),
        (
            {"pages/1.toml": PAGE.replace("0xF800", '"#F00"')},
            "pages/1.toml:5: colour: “#F00” is not a colour",
        ),
        ({"pages/1.toml": PAGE.replace("0x2000", '"0x2000"')}, "pages/1.toml:13: variable: Write the number"),
        ({"pages/1.toml": PAGE + "unnamed = { 0x20 = 1 }"}, "pages/1.toml:16: unnamed: Write it as"),
        ({"pages/1.toml": '[[display]]\ntype = "clock"\n' * 256}, "pages/1.toml: Page 1 does not fit"),
        ({"pages/menu.toml": ""}, "pages/menu.toml: Start its name with its number"),
        ({"icon/40/0.png": png("red")}, "icon: Did you mean “icons”?"),
        (
            {"variables.toml": '[nozzle]\naddress = 1\nvalue = "2055"'},
            "variables.toml:3: value: Its controls",
        ),
        ({"pages/1.toml.txt": ""}, "pages/1.toml.txt: Take .txt off"),
        ({"pages/01.png": png("red")}, "pages/1 menu.png: pages/01.png has the same number"),
        ({"pages/2.png": png("red", (480, 272))}, "pages/2.png: It is 480×272, but the screen is 64×48"),
        ({"icons/40/2.png": "not a picture"}, "icons/40/2.png: "),
        (
            {"icons/32/0.png": png("red"), "screen.toml": SCREEN + "settings.page_slot = 32"},
            "pages: It is in",
        ),
        ({"files/14ShowFile.bin": "old"}, "files/14ShowFile.bin: It is in the way"),
        (
            {"variables.toml": "[nozzle]\naddress = 1\nvalue = 205.5"},
            "variables.toml:3: value: Give the value",
        ),
        ({"variables.toml": "nozzle = 0x1000"}, "variables.toml:1: nozzle: Write it as a table"),
        ({"variables.toml": "[nozzle]\naddress = 2\nvalue = [1, 2]\n[0x3]\nvalue = 1"}, "variables.toml:5: "),
        ({"layout.toml": 'generation = "T5L"\nnames.touches = "../13.bin"'}, "layout.toml: It is damaged"),
    ],
)
def test_one_mistake_gives_one_line(tmp_path, mistakes, files, start):
    lines = mistakes(put(example(tmp_path / "source"), files))
    assert len(lines) == 1 and lines[0].startswith(start), lines


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gbk"])
def test_files_saved_by_notepad_read_the_same(tmp_path, encoding):
    more = {
        "variables": '["状态"]\naddress = 0x1100\nvalue = "加热中" # 注释\n',
        "page": '[[display]]\ntype = "text"\n',
    }
    more["page"] += 'variable = "状态"\nfont = 0\n'
    plain, other = example(tmp_path / "plain", **more), example(tmp_path / "other", **more)
    for path in other.rglob("*.toml"):
        path.write_bytes(path.read_text(encoding="utf-8").replace("\n", "\r\n").encode(encoding))
    card = build(other)
    assert card == build(plain) and card["22_Config.bin"][0x2200:0x2206] == "加热中".encode("gbk")


@pytest.mark.parametrize("path", ["../face.ttf", "fonts/../../face.ttf", "{folder}/face.ttf"])
def test_a_font_file_outside_is_not_read(tmp_path, mistakes, path):
    put(tmp_path, {"face.ttf": "mine"})
    font = f"[[font]]\nslot = 0\nfile = '{path.format(folder=tmp_path)}'\n"
    assert "does not hold" in mistakes(example(tmp_path / "source", screen=font))[0]


@pytest.mark.skipif(os.name == "nt", reason="links need a privilege there")
@pytest.mark.parametrize(("link", "target"), [("files/40.bin", "mine/40.bin"), ("files", "mine")])
def test_a_link_that_leads_outside_is_refused(tmp_path, mistakes, link, target):
    source = example(put(tmp_path, {"mine/40.bin": "mine"}) / "source")
    (source / link).parent.mkdir(exist_ok=True)
    (source / link).symlink_to(tmp_path / target)
    assert "a place outside the project" in mistakes(source)[0]


def test_damaged_text_gives_a_message_or_a_project(tmp_path):
    files = contents(extract(write_card(tmp_path, small_project()), tmp_path / "source"))
    values = ["-1", "1e9", "99999999999", '"x"', '""', "[]", "[[1]]", "{}", "true", "1979-05-27", '"1 2 3"']
    rng, refusals = random.Random(1), 0
    for _ in range(90):
        path = rng.choice([path for path in files if path.endswith(".toml")])
        lines = files[path].decode().split("\n")
        at = rng.randrange(len(lines))
        lines[at] = rng.choice([f"{lines[at].partition('=')[0]}= {rng.choice(values)}", "", lines[at][:-2]])
        try:
            read_files(files | {path: "\n".join(lines).encode()})[1].write()
        except InputError:
            refusals += 1
    assert refusals > 30
