"""Projects that start as text, and what a build does to the place that it writes."""

import io
import os
import zipfile

import numpy as np
import pytest
from PIL import Image

from dwin_da.app.api import Emulator, InputError
from dwin_da.app.cli import main
from dwin_da.app.source import building
from dwin_da.protocol.families.dgus.source import fonts
from dwin_da.protocol.fonts.build import build_font_file
from support.dgus import show, touch
from support.faces import block_ttf
from support.samples import SAMPLES, needs_samples
from support.source import SCREEN, build, contents, edit, example, png, put


@pytest.fixture
def source(tmp_path):
    return example(tmp_path / "source")


def test_a_project_from_nothing(source):
    card = build(source)
    assert {name: len(data) for name, data in card.items() if name != "32.icl"} == {
        "0_DWIN_ASC.HZK": 3_082_752,
        "13TouchFile.bin": 34,
        "14ShowFile.bin": 0x4040,
        "22_Config.bin": 131_076,
        "T5LCFG.CFG": 48,
    }
    assert card["13TouchFile.bin"] == touch((10, 20, 30, 40), "FE05", "FE 2000 00 0001", to=1) + b"\xff\xff"
    assert card["14ShowFile.bin"][0x4000:0x4020] == show("10", "1000 000C 0004 F800 00 08 00 03 01")
    assert card["22_Config.bin"].rstrip(b"\0") == bytes(0x2000) + b"\x08\x07"
    # Nothing after the first 16 bytes, where the panel and the touch chip are set.
    assert card["T5LCFG.CFG"] == (b"T5LC1" + bytes.fromhex("38 00 10 20 28 001C 64 32 03E8")).ljust(48, b"\0")
    screen = Emulator("dgus", project=source)
    assert screen.read_variable("nozzle") == 205.5 and (screen.array() == (255, 0, 0)).all(axis=2).any()
    screen.tap(20, 30)
    assert screen.page == 1 and screen.array().shape == (48, 64, 3) and screen.array()[0, 0, 2] > 240


def test_settings_alone_make_a_card_of_one_file(tmp_path):
    source = put(
        tmp_path / "source", {"screen.toml": SCREEN + '[settings]\ndirection = "turned_90"\ncrc = true'}
    )
    assert {name: data[5] for name, data in build(source).items()} == {"T5LCFG.CFG": 0xB9}


@pytest.mark.parametrize(
    ("model", "more", "settings", "length"),
    [("dgus1", "", "CONFIG.txt", 57_348), ("dgus", 'generation = "T5UID"\n', "T5UID1.CFG", 131_076)],
)
def test_older_screens_get_bmp_and_ico_files(tmp_path, model, more, settings, length):
    source = example(tmp_path / "source", screen=more + '[settings]\ndirection = "turned_90"\n')
    edit(source / "screen.toml", "dgus:", f"{model}:")
    picture = np.zeros((48, 64, 3), np.uint8)
    picture[:4, :4] = 255
    put(source, {"icons/40/2.png": png("red", (3, 2)), "pages/0 start.png": png(picture)})
    card = build(source)
    assert {"0.bmp", "1.bmp", "40.ico", settings} < card.keys() and len(card["22_Config.bin"]) == length
    assert card["40.ico"][16:24] == bytes.fromhex("03 02 00020000 F800")
    assert Image.open(io.BytesIO(card["0.bmp"])).size == (48, 64)
    assert Emulator(model, project=source).array()[:4, :4].min() == 255


def test_first_values_are_stored_as_their_controls_read_them(tmp_path):
    page = '[[display]]\ntype = "number"\nvariable = "total"\nkind = "int32"\n'
    page += '[[display]]\ntype = "text"\nvariable = "name"\nencoding = "8bit"\n'
    page += '[[display]]\ntype = "number"\nvariable = 0x1500\nunit = "кг"\n'
    variables = '[total]\naddress = 0x1100\nvalue = -2\n[name]\naddress = 0x1200\nvalue = "Печь"\n'
    variables += '[0x1300]\nvalue = 1.5\nkind = "float"\n[0x1302]\nvalue = [1, -1]\n'
    card = build(
        example(tmp_path / "source", screen='code_page = "cp1251"\n', page=page, variables=variables)
    )
    memory = card["22_Config.bin"]
    assert memory[0x2200:0x2204].hex() == "fffffffe" and memory[0x2400:0x2406].hex() == "cfe5f7fc0000"
    assert memory[0x2600:0x2608].hex() == "3fc000000001ffff"
    assert card["14ShowFile.bin"][0x4074:0x4077].hex() == "02eae3"


def test_slots_are_chosen_within_8_mb_and_names_stand_for_them(tmp_path):
    font = '[[font]]\nname = "big"\nfile = "fonts/block.ttf"\nsize = [16, 32]\nencoding = "ascii"\n'
    page = '[[display]]\ntype = "icon"\nlibrary = "lamps"\n[[display]]\ntype = "text"\nfont = "big"\n'
    source = example(tmp_path / "source", screen="flash_mb = 8\n" + font, page=page)
    put(
        source,
        {"icons/lamps/0.png": png("red", (8, 8)), "fonts/block.ttf": block_ttf(), "files/16.wae": b"1"},
    )
    card = build(source)
    assert {"23.icl", "17.icl", "18_font.DZK"} < card.keys() and card["T5LCFG.CFG"][8] == 23
    assert (card["14ShowFile.bin"][0x4034], card["14ShowFile.bin"][0x4059]) == (17, 18)
    put(source, {"icons/first/0.png": png("red", (8, 8))})
    assert build(source).keys() - card.keys() == {"19.icl"}


def test_a_font_is_built_once(tmp_path, monkeypatch, private_home):
    calls = []
    monkeypatch.setattr(fonts, "build_font_file", lambda *a, **k: calls.append(a) or build_font_file(*a, **k))
    font = '[[font]]\nslot = 24\nfile = "block.ttf"\nsize = [8, 16]\nencoding = "ascii"\n'
    source = put(example(tmp_path / "source", screen=font), {"fonts/block.ttf": block_ttf()})
    card = build(source)
    assert len(card["24_font.DZK"]) == 128 * 16 and any(card["24_font.DZK"])
    assert build(source) == card and len(calls) == 1
    for path in (private_home / "cache").iterdir():
        path.write_bytes(path.read_bytes()[:-1])
    assert build(source) == card and len(calls) == 2
    edit(source / "screen.toml", "[8, 16]", "[8, 12]")
    assert len(build(source)["24_font.DZK"]) == 128 * 12


def test_the_shipped_font_0_has_the_built_in_face():
    start = sum(128 * -(-width // 8) * 2 * width for width in range(4, 16))
    built = np.unpackbits(np.frombuffer(build_font_file(None, "ascii", 16, 32).data, np.uint8))
    shipped = np.unpackbits(np.frombuffer(fonts.builtin_font_0()[start:][: 128 * 64], np.uint8))
    assert (built != shipped).sum() < built.sum() / 10  # FreeType's versions differ by a few dots


def test_builds_are_the_same_from_any_folder(source, tmp_path, monkeypatch):
    other = example(tmp_path / "other")
    assert main(["build", str(source), "-o", str(tmp_path / "a.zip")]) == 0
    monkeypatch.setenv("DWIN_DA_HOME", str(tmp_path / "home"))
    for _ in range(2):
        assert main(["build", str(other), "-o", str(tmp_path / "b.zip")]) == 0
        assert (tmp_path / "a.zip").read_bytes() == (tmp_path / "b.zip").read_bytes()
    with zipfile.ZipFile(tmp_path / "a.zip") as archive:
        assert {n: archive.read(n) for n in archive.namelist()} == {
            f"DWIN_SET/{name}": data for name, data in build(source).items()
        }


def test_a_build_removes_its_own_stale_files_and_no_others(source, tmp_path, refused, capsys):
    icon = put(source, {"icons/40/0.png": png("red", (8, 8))}) / "icons/40"
    card = tmp_path / "source-card" / "DWIN_SET"
    assert "40.icl" in build(source)
    put(card, {"notes.txt": "mine", "50.bin": "mine"})
    icon.rename(icon.with_name("41"))
    files = build(source)
    assert "40.icl" not in files and files.keys() > {"41.icl", "notes.txt", "50.bin"}
    assert "50.bin is no part of this project" in capsys.readouterr().err
    put(card, {"T5LCFG.CFG": "changed by hand"})
    edit(source / "variables.toml", "2055", "1")
    before = contents(card)
    assert "T5LCFG.CFG was not made by a build" in refused("build", source, "-o", card)[0]
    assert contents(card) == before


@pytest.mark.parametrize("name", ["mine.zip", "mine.img", "mine"])
def test_a_file_that_no_build_made_is_not_replaced(source, tmp_path, refused, name):
    put(tmp_path, {name: "mine"})
    refused("build", source, "-o", tmp_path / name)
    assert (tmp_path / name).read_bytes() == b"mine"


@pytest.mark.parametrize("inner", [".", "files", "icons/40"])
def test_a_build_does_not_write_into_its_source(source, refused, inner):
    assert "belongs to a source folder" in refused("build", source, "-o", source / inner)[0]


def test_a_build_that_was_cut_off_can_be_run_again(source, tmp_path, monkeypatch, refused):
    build(source)
    edit(source / "pages/0 start.toml", "key = 1", "key = 2")
    edit(source / "variables.toml", "2055", "1")
    write = building.write_file

    def failing(path, data):
        if path.name.startswith("22"):
            raise KeyboardInterrupt
        write(path, data)

    with monkeypatch.context() as patch:
        patch.setattr(building, "write_file", failing)
        refused("build", source, "-o", tmp_path / "source-card" / "DWIN_SET")
    edit(source / "pages/0 start.toml", "key = 2", "key = 3")
    card = build(source)
    assert (card["13TouchFile.bin"][0x15], card["22_Config.bin"][0x2001]) == (3, 1)


def test_a_card_image_is_built_and_replaced(source, tmp_path):
    for value in 1, 2:
        put(source, {"variables.toml": f"[nozzle]\naddress = 0x1000\nvalue = {value}0\n"})
        assert main(["build", str(source), "-o", str(tmp_path / "card.img")]) == 0
        assert Emulator("dgus", project=tmp_path / "card.img").read_variable(0x1000) == value
    os.remove(tmp_path / "card.img")


@needs_samples
def test_the_folder_of_another_family_is_built_as_it_is(tmp_path):
    card = SAMPLES / "t5uic1" / "DWIN_SET"
    assert main(["build", str(card), "-o", str(tmp_path / "out")]) == 0
    assert contents(tmp_path / "out") == contents(card)


@pytest.mark.parametrize("command", ["check", "variables", "variables --header"])
def test_commands_take_a_source_folder_and_only_read_it(source, command, capsys):
    before = contents(source)
    assert main([*command.split(), "--model", "dgus", str(source)]) == 0
    assert command == "check" or "nozzle" in capsys.readouterr().out.lower()
    assert contents(source) == before


def test_the_demo_is_copied_and_builds_with_no_finding(tmp_path, capsys, refused):
    assert main(["new", str(tmp_path / "oven")]) == 0
    assert "# The minus and plus keys" in (tmp_path / "oven/pages/0 oven.toml").read_text(encoding="utf-8")
    assert "40.icl" in build(tmp_path / "oven") and capsys.readouterr().err == ""
    assert Emulator("dgus", project=tmp_path / "oven").read_variable("status") == "Preheating"
    edit(tmp_path / "oven/variables.toml", "1785", "0")
    assert "is there already" in refused("new", tmp_path / "oven")[0]


def test_a_source_folder_in_a_zip_is_a_project_too(source, tmp_path):
    with zipfile.ZipFile(tmp_path / "oven.zip", "w") as archive:
        for name, data in {
            **contents(source),
            "files/../../40.bin": b"1",
            "out/DWIN_SET/13.bin": b"",
        }.items():
            archive.writestr(f"oven-main/{name}", data)
    assert build(tmp_path / "oven.zip") == build(source)


def test_a_source_folder_is_no_flash_folder(source):
    with pytest.raises(InputError, match="give it as the project"):
        Emulator("dgus", flash=source)
