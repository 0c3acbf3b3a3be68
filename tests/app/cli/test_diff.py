import io
import shutil

import pytest
from PIL import Image

from dwin_da.protocol.families.registry import open_family
from support.dgus import icl, pages, show, shows, small_project, touch, write_card
from support.jpegs import jpeg

END = b"\xff\xff"


def number(variable="1000", x=0, y=16, colour="FFFF"):
    return show("10", f"{variable} {x:04X} {y:04X} {colour} 00 08 00 03 01 00")


def text(x):
    return show("11", f"1010 {x:04X} 0020 FFFF {x:04X} 0020 {x + 47:04X} 002F 0006 00 17 10 10 82")


def key(x, code, width=15):
    return touch((x, 0, x + width, 15), "FE05", f"FE 1100 00 {code:04X}")


@pytest.fixture
def diff(run, tmp_path):
    def diff(old, new, *options):
        for name, changes in ("old", old), ("new", new):
            files = {name: data for name, data in (small_project() | changes).items() if data is not None}
            write_card(tmp_path / name, files)
        status, output, _ = run("diff", *options, "old", "new")
        assert status == bool(output)
        return output.splitlines()

    return diff


def test_the_same_project_in_another_form_does_not_differ(run, diff):
    longer = small_project()["22.bin"] + bytes(100)
    assert diff({}, {"22.bin": None, "22_Config.bin": longer, "0.bmp": b"BM", "notes.txt": b"a"}) == []
    assert run("diff", "old/DWIN_SET", shutil.make_archive("all", "zip", "new")) == (0, "", "")


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ([number(x=120, y=40)], [number(x=130, y=40)], ["number 1000 moved from 120, 40 to 130, 40"]),
        ([text(0)], [text(5)], ["text 1010 moved from 0, 32 to 5, 32"]),
        ([number(), text(0)], [text(0)], ["number 1000 at 0, 16 removed"]),
        ([number(), text(0)], [text(0), number()], ["the displays are in another order"]),
        ([number()], [number("1002")], ["number 1000: variable changed from 0x1000 to 0x1002"]),
        (
            [number(), number(x=50)],
            [number(), number(x=51, colour="F800")],
            [
                "number 1000 moved from 50, 16 to 51, 16",
                "number 1000 at 51, 16: colour changed from 0xFFFF to 0xF800",
            ],
        ),
        (
            [number(), number("1002", x=50)],
            [number(x=50), number("1002")],
            ["number 1000 moved from 0, 16 to 50, 16", "number 1002 moved from 50, 16 to 0, 16"],
        ),
        ([number()], [number()[:31] + b"\7"], ["number 1000: bytes with no name changed, at 0x1F"]),
    ],
)
def test_displays(diff, old, new, expected):
    assert diff({"14.bin": shows({0: old})}, {"14.bin": shows({0: new})}) == [
        f"page 0: {x}" for x in expected
    ]


def test_keys_that_share_a_variable_are_told_apart(diff):
    old, new = key(0, 1) + key(20, 2) + key(40, 3), key(60, 4) + key(22, 2) + key(40, 3, 20)
    moved, resized, removed, added = diff({"13.bin": old + END}, {"13.bin": new + END})
    assert moved.endswith("1100 moved from 20, 0 to 22, 0")
    assert resized.endswith("1100 at 40, 0: box changed from 40, 0, 55, 15 to 40, 0, 60, 15")
    assert removed.endswith("1100 at 0, 0 removed")
    assert "1100 at 60, 0 added" in added and "key = 0x0004" in added


def test_a_control_on_another_page(diff):
    old, new = shows({0: [number(), text(0)]}), shows({0: [text(0)], 1: [number()]})
    assert diff({"14.bin": old}, {"14.bin": new}) == ["page 0: number 1000 at 0, 16 moved to page 1"]


def test_settings_first_values_pictures_and_files(diff):
    label, file = Image.new("RGB", (64, 48)), io.BytesIO()
    label.paste("white", (16, 16, 32, 32))
    label.save(file, "JPEG")
    new = {
        "T5LCFG.CFG": b"T5LC1" + bytes.fromhex("B8 00 00 20 28 0150 64 32 03E8"),
        "22.bin": bytes(0x2000) + (2100).to_bytes(2) + bytes(30) + b"Hi" + bytes(30) + b"\1\2",
        "23.bin": bytes(60) + b"\1\0\1\0",
        "24.hzk": b"a",
        "32.icl": icl({0: file.getvalue(), 1: jpeg("blue", (64, 48)), 2: jpeg("red", (64, 48))}),
        "40.icl": icl({1: jpeg("lime", (16, 8))}),
        "41.icl": pages("red"),
    }
    assert diff({}, new) == [
        "settings: crc changed from false to true",
        "settings: baud changed from 115200 to 9600",
        "variable 1000: first value changed from 205.5 to 210.0",
        "variable 1010: first value changed from “” to “Hi”",
        "variable 1020: first value changed from 00 00 to 01 02",
        "page 0: picture changed in the box 16, 16, 31, 31",
        "page 2: picture added",
        "library 40: icon 0 removed",
        "library 40: icon 1 changed from 8×8 to 16×8",
        "library 41 added",
        "file 23.bin changed in 2 of its bytes, the first at 0x3C",
        "file 24.hzk added",
    ]


@pytest.mark.parametrize("name", ["13.bin", "14.bin", "40.icl", "T5LCFG.CFG"])
def test_files_that_cannot_be_read_are_compared_by_their_bytes(diff, name):
    assert diff({name: b"damaged"}, {name: b"damaged!"}) == [f"file {name} changed from 7 to 8 bytes"]


def test_a_card_with_no_controls(diff):
    new = {"40.icl": icl({0: jpeg("red", (8, 8))})}
    no_controls = dict.fromkeys(["13.bin", "14.bin", "22.bin"])
    assert diff(no_controls, no_controls | new, "--model", "ta") == ["library 40: icon 1 removed"]


def test_the_lines_of_config_txt(diff):
    old, new = b"R1=07 ; baud\r\n", b"R1=03\nTP_CORRECT // once\n"
    files = dict.fromkeys(small_project()) | {"14.bin": number()}
    assert diff(files | {"CONFIG.txt": old}, files | {"CONFIG.txt": new}, "--model", "dgus1") == [
        "settings: baud changed from 115200 to 9600",
        "settings: the line “TP_CORRECT” added",
    ]


def test_names():
    family = open_family("dgus")
    old, new = (family.open_card(small_project()) for _ in range(2))
    old.variable_names = {"nozzle": 0x1000, "state": 0x1010, "spare": 0x3000}
    new.variable_names, new.code_page = {"nozzle": 0x1000, "status": 0x1010}, "cp1251"
    new.pages[0].displays[0].at, new.pages[1].name = (3, 16), "menu"
    moved = "page 0: number `nozzle` moved from 0, 16 to 3, 16"
    assert list(family.differences(old, new, False)) == [moved]
    assert list(family.differences(old, new, True)) == [
        "variable 1010 renamed from `state` to `status`",
        "variable `spare` removed",
        "settings: code_page changed from none to cp1251",
        moved,
        "page 1: name changed from “” to “menu”",
    ]


def test_what_is_no_project_is_refused(run, tmp_path):
    (tmp_path / "empty").mkdir()
    card = write_card(tmp_path / "card", small_project())
    for paths, cause in (("empty", "empty"), "--model"), ((card, "empty"), "nothing"), ((card, "no"), "no"):
        status, output, errors = run("diff", *paths)
        assert (status, output) == (1, "") and cause in errors
