"""`check`: what a card is and will do, its kernels, its settings, and odd cards that people ship."""

import re
from pathlib import Path

import pytest

from dwin_da.app.api import Emulator
from dwin_da.protocol import i18n
from dwin_da.protocol.families.registry import open_family
from support.dgus import font0, icl, pages, show, shows, small_project, write_card
from support.jpegs import jpeg
from support.terminals import findings

CASES = Path(__file__).parents[2] / "cases" / "dgus-cards"
GOOD = {"32.icl": pages("black", "blue"), "T5LCFG.CFG": small_project()["T5LCFG.CFG"]}
T5L = GOOD["T5LCFG.CFG"]
T5UID = bytes.fromhex("54354431 0000 0000 B8 0044").ljust(48, b"\0")
T5UIC1 = bytes.fromhex("54354331 81 00 0000 0044").ljust(16, b"\0")
CODE = b"filler"


def put(data, offset, text):
    new = bytes.fromhex(text) if isinstance(text, str) else text
    return data.ljust(offset, b"\0")[:offset] + new + data[offset + len(new) :]


@pytest.fixture
def check(run, tmp_path):
    """The summary, the faults and the doubts. It also holds the lines that scripts read to their form."""

    def check(card, *options):
        status, output, errors = run(
            "check", write_card(tmp_path, card) if isinstance(card, dict) else card, *options
        )
        summary, _, rest = output.partition("\n\n")
        *lines, verdict = rest.splitlines()
        faults, doubts = (
            [line for line in lines if line.startswith(word)] for word in ("fault: ", "doubt: ")
        )
        assert (lines, status) == (faults + doubts, bool(faults))
        assert (
            errors.count("TA kernel has the same number")
            == len(errors.splitlines())
            == ("DMG" in str(options))
        )
        assert verdict == (
            f"Faults: {len(faults)}. Doubts: {len(doubts)}." if lines else "No problems found."
        )
        return summary, faults, doubts

    return check


def matches(lines, *patterns):
    return len(lines) == len(patterns) and all(map(re.search, patterns, lines))


ROWS = {
    "good": ([], []),
    "good.zip": ([], []),
    "nested": (["inside another DWIN_SET.*move it up"], []),
    "nested/DWIN_SET": (["inside another DWIN_SET"], []),
    "nested/DWIN_SET/DWIN_SET": (["inside another DWIN_SET"], []),
    "settings-only": ([], ["turns CRC on"]),
    "foreign-settings": ([], ["T5UID1.CFG: .*other files are for a T5L"]),
    "uploads-off": ([], ["turns uploads off"]),
    "short-pages": ([], ["retimes the panel for 480×272"]),
    "uic-keyboard": ([], []),
    "record-5f": ([], []),
    "no-controls": ([], []),
    "same-file-twice": ([], ["same bytes"]),
    "two-cfgs": (["T5LCFG_a.CFG: It formats"], ["T5LCFG_a.CFG and T5LCFG_b.CFG differ"]),
    "two-screens": ([], ["T5UID1.CFG: .*would find no pages"]),
    "unused-overlap": ([], ["50.icl runs on into slot 51"]),
}


@pytest.mark.parametrize("options", [(), ("--model", "dgus")], ids=["guessed", "named"])
@pytest.mark.parametrize("name", ROWS)
def test_cards_that_people_ship(check, name, options):
    summary, faults, doubts = check(CASES / name, *options)
    assert matches(faults, *ROWS[name][0]) and matches(doubts, *ROWS[name][1]), faults + doubts
    assert summary.startswith("This card is for a T5L (DGUS II) screen")
    assert re.search("FAT32.*4096.*MBR", summary)


def test_every_line_is_in_chinese_too(run, monkeypatch):
    monkeypatch.setenv("LC_ALL", "zh_CN.UTF-8")
    try:
        for name in ROWS:
            status, output, _ = run("check", CASES / name)
            assert status == bool(ROWS[name][0])
            assert all(re.search("[一-鿿]", line) for line in output.splitlines() if line), output
    finally:
        i18n.set_language("en")


def case(name):
    return {path.name: path.read_bytes() for path in (CASES / name / "DWIN_SET").iterdir()}


def test_their_faulty_twins(check, tmp_path):
    def faults(name, files):
        return check(write_card(tmp_path / name, {name: data for name, data in files.items() if data}))[1]

    assert matches(faults("a", case("uic-keyboard") | {"488.UIC": None}), "488.UIC")
    assert matches(faults("b", case("same-file-twice") | {"13_copy.bin": b"\xff\xff"}), "both for slot 13")
    icon = shows({0: [show("00", "1000" + "0000" * 6 + "33 01")]})
    assert matches(faults("c", case("unused-overlap") | {"14.bin": icon}), "50.icl runs on into slot 51")
    one, other = (case("two-cfgs")[f"T5LCFG_{letter}.CFG"] for letter in "ab")
    swapped = case("two-cfgs") | {"T5LCFG_a.CFG": other, "T5LCFG_b.CFG": one}
    assert matches(faults("d", swapped), "T5LCFG_b.CFG: It formats")
    assert matches(faults("e", {"notes.txt": b"x"}), "holds nothing")


@pytest.mark.parametrize("model", ["dgus", "ta"])
@pytest.mark.parametrize(
    ("name", "size"),
    [
        ("short-pages", (480, 272)),
        ("tall-pages", (1024, 600)),
        ("narrow-pages", (800, 480)),
        ("two-screens", (480, 272)),
    ],
)
def test_the_screen_is_the_panel_that_the_pages_were_drawn_for(name, size, model, tmp_path):
    files = {name: data for name, data in case(name).items() if model == "dgus" or name != "14.bin"}
    assert Emulator(model, project=write_card(tmp_path, files)).image().size == size


@pytest.mark.parametrize(("drawn", "size"), [((271, 481), (272, 480)), ((700, 480), (700, 480))])
def test_upright_pages_and_those_near_no_panel(drawn, size):
    assert open_family("dgus").open_card({"32.icl": pages("red", size=drawn)}).size == size


def test_settings_in_words(check):
    summary = check(CASES / "settings-only")[0]
    assert all(
        words in summary for words in ("9600 baud", "CRC on", "no touch beep", "turned 90°", "no pages")
    )


def test_config_txt_is_said_to_set_only_the_lines_that_it_has(check):
    summary, *found = check({"CONFIG.txt": b"R1=03\r\n"})
    assert "DGUS I screen" in summary and "CONFIG.txt sets: 9600 baud.\n" in summary and found == [[], []]


def test_kernels_are_named_with_their_versions(check):
    names = "T5L_UI_DGUS2_V45_20220105.BIN", "t5l_os_dgus2_v20_NOACK.bin", "CTPCFG_1.CFG", "T5L_ILI9488.BIN"
    summary, *found = check(GOOD | dict.fromkeys(names, CODE))
    assert found == [[], []] and all(name in summary for name in names)
    assert "version 4.5, 2022-01-05). It replaces the screen's own" in summary
    assert "version 2.0, sends no OK" in summary and "keeps its own kernels" not in summary


@pytest.mark.parametrize(
    ("name", "screen"),
    [
        ("T5L_UI_DGUS2_V35_20200820.BIN", "T5L (DGUS II)"),
        ("T5L51.bin", "T5L (DGUS II)"),
        ("T5L_UI_TA_V21.BIN", "T5L (TA)"),
        ("T5UID1_V30.BIN", "T5UID (DGUS II)"),
        ("DGUS_V73.BIN", "DGUS I"),
        ("T5UIC1_V20.BIN", "T5UIC1"),
    ],
)
def test_a_kernel_alone_is_a_valid_card(check, name, screen):
    summary, *found = check({name: CODE})
    assert found == [[], []] and summary.startswith(f"This card is for a {screen} screen") and name in summary


@pytest.mark.parametrize(
    ("files", "model", "fault", "words"),
    [
        (GOOD | {"T5UID1_V30.BIN": CODE}, "dgus", True, "for a T5UID1, but this card is for a T5L"),
        (GOOD | {"T5UID1_V30.BIN": CODE}, "ta", True, "for a T5UID1"),
        (
            {"T5UID1.CFG": T5UID, "T5UID2_V22.BIN": CODE},
            "dgus",
            True,
            "T5UID2, but this card is for a T5UID1",
        ),
        ({"T5UIC1.CFG": T5UIC1, "T5L_UI_V45.BIN": CODE}, "t5uic1", True, "for a T5L"),
        (GOOD | {"T5L_UI_V45.BIN": b""}, "dgus", True, "empty"),
        (GOOD | {"T5L51.BIN": bytes(65537)}, "dgus", True, "over the limit"),
        (GOOD | {"T5L_UI_V45.BIN": CODE, "T5L_UI_V35.BIN": CODE}, "dgus", False, "same core; keep only"),
        (GOOD | {"T5L_OS_V20.BIN": CODE, "T5L51.BIN": CODE}, "dgus", False, "same core"),
        (GOOD | {"T5L_UI_TA_V21.BIN": CODE}, "dgus", False, "makes the screen a TA screen"),
        ({"T5L_UI_DGUS2_V45.BIN": CODE}, "ta", False, "makes the screen a DGUS screen"),
        ({"T5LCFG.CFG": put(T5L, 0x06, "08")}, "dgus", True, "formats"),
        ({"T5LCFG.CFG": put(T5L, 0x08, "05")}, "dgus", False, "library 5"),
        (GOOD | {"T5LCFG.CFG": put(T5L, 0x08, "17")}, "dgus", False, "library 23.*black"),
        ({"T5LCFG.CFG": put(T5L, 0x0A, "0000")}, "dgus", False, "baud rate is none"),
        ({"T5LCFG.CFG": put(T5L, 0x0A, "0044")}, "ta", False, "47435 baud"),
        ({"T5LCFG.CFG": put(T5L, 0x0C, "00")}, "dgus", False, "stays dark"),
        ({"T5LCFG.CFG": put(T5L, 0x20, "5A")}, "dgus", False, "touch hardware"),
        ({"T5LCFG.CFG": put(T5L, 0x40, b"\x5a\xa5\4MINE")}, "dgus", False, "“MINE” for good"),
        ({"T5UID1.CFG": put(T5UID, 0x04, "5AA5")}, "dgus", False, "formats"),
        ({"T5UID1.CFG": put(T5UID, 0x06, "5AAA")}, "dgus", False, "clock calibration"),
        ({"T5UID1.CFG": put(T5UID, 0x08, "A8")}, "dgus", False, "SD slot off"),
        ({"T5UID1.CFG": put(T5UID, 0x0B, "5A00")}, "dgus", False, "stays dark"),
        ({"T5UID1.CFG": put(T5UID, 0x2C, "40")}, "dgus", False, "CRC on"),
        ({"T5UID2.CFG": put(put(T5UID, 3, b"2"), 0x2A, "5A")}, "dgus", False, "panel's hardware"),
        ({"T5UID1.CFG": put(T5UID, 0x40, b"\x5a\xa5\4MINE")}, "dgus", False, "“MINE” for good.*encryption"),
        ({"CONFIG.txt": b"R0=04"}, "dgus1", False, "R0 and R4"),
        ({"CONFIG.txt": b"R2=1C"}, "dgus1", False, "CRC on"),
        ({"CONFIG.txt": b"R3=AA\nRA=BB"}, "dgus1", False, "AA BB"),
        ({"CONFIG.txt": b"R6=00"}, "dgus1", False, "stays dark"),
        ({"CONFIG.txt": b"RB=5A"}, "dgus1", False, "formats"),
        ({"CONFIG.txt": b"R1=07\r\nSD_LOCK_1000_12345678"}, "dgus1", False, "password"),
        ({"T5UIC1.CFG": put(T5UIC1, 4, "A1")}, "t5uic1", False, "CRC on"),
        (GOOD | {"0.hzk": bytes(50688)}, "dgus", False, "ends before width 16"),
        (GOOD | {"5.icl": GOOD["32.icl"]}, "dgus", False, "below 16"),
        (GOOD | {"12.bin": bytes(300_000), "13.bin": b"\xff\xff"}, "dgus", True, r"make 12.bin smaller\.$"),
        (GOOD | {"21.bin": bytes(300_000), "22.bin": bytes(2)}, "dgus", True, "give 21.bin free slots"),
        (GOOD, "DMT48270C043_06WT", True, "is a T5UID1.*pages are 64×48"),
        (GOOD, "DMG80480C070_15WTR", True, "needs slot 32, but the last is 31"),
    ],
    ids=range(38),
)
def test_each_risk_is_told(check, files, model, fault, words):
    _, faults, doubts = check(files, "--model", model)
    assert bool(faults) == fault and re.search(words, " ".join(faults + doubts)), faults + doubts


@pytest.mark.parametrize(
    ("files", "model"),
    [
        ({"T5UID1.CFG": T5UID}, "dgus"),
        ({"T5UID1.CFG": put(T5UID, 0x40, "5AAA")}, "dgus"),
        ({"T5LCFG.CFG": put(T5L, 0x40, b"\x5a\xa5\x08DWIN_SET")}, "dgus"),
        ({"T5LCFG.CFG": T5L}, "ta"),
        ({"T5UIC1.CFG": T5UIC1}, "t5uic1"),
    ],
    ids=range(5),
)
def test_harmless_settings_alone(check, files, model):
    assert check(files, "--model", model)[1:] == ([], [])


@pytest.mark.parametrize(("first_value", "told"), [("温度", True), ("Heat", False)])
def test_two_byte_text_in_font_0(check, first_value, told):
    text = show("11", "1010 0000 0020 FFFF 0000 0020 002F 002F 0006 00 00 10 10 02")
    files = {
        "0.hzk": font0(),
        "14.bin": shows({1: [text]}),
        "22.bin": bytes(0x2020) + first_value.encode("gbk"),
    }
    summary, faults, doubts = check(GOOD | files)
    assert "page 1 have a two-byte encoding and font 0" in summary
    assert not faults and matches(doubts, *["its font is 0"] * told)


def test_a_subfolder_does_not_hide_the_card(check, tmp_path):
    write_card(card := write_card(tmp_path, GOOD), {"40.icl": icl({0: jpeg("red")})})
    assert "Pages: 2." in check(card)[0]


def test_a_finding_leads_to_its_control():
    files = {name: data for name, data in small_project().items() if name != "40.icl"}
    (fault,) = (each for each in findings(open_family("dgus"), files) if each.fault)
    assert (fault.page, fault.control.type, fault.control.variable) == (0, "icon", 0x1013)


@pytest.mark.parametrize(
    ("files", "model"),
    [(GOOD, "dgus"), (GOOD, "ta"), ({"T5UIC1.CFG": T5UIC1, "0.jpg": jpeg("red", (480, 272))}, "t5uic1")],
    ids=range(3),
)
def test_build_makes_an_image_that_passes(run, check, tmp_path, files, model):
    assert run("build", "--model", model, write_card(tmp_path, files), "-o", "card.img")[0] == 0
    summary, *found = check("card.img", "--model", model)
    assert found == [[], []] and "FAT32; clusters of 4096 bytes; MBR" in summary


def test_a_stray_config_txt_does_not_stop_a_download_to_another_terminal(run, tmp_path):
    card = write_card(tmp_path, {"0.jpg": jpeg("red", (480, 272)), "CONFIG.txt": b"R1=07"})
    assert run("project", "--model", "hmi:480x272", "--port", "virtual", card)[0] == 0
