"""`check`, `pack`, `unpack`, `variables`, and DGUS fonts."""

import io
import json
import random
import re

import pytest
from PIL import Image

from dwin_da.app.api import Emulator, connect
from dwin_da.app.cli import main
from dwin_da.protocol.errors import InputError
from support.dgus import font0, icl, pages, show, shows, small_project, write_card
from support.faces import block_ttf
from support.jpegs import jpeg, noise


@pytest.fixture
def run(capsys):
    def run(*words, model="dgus"):
        return main([*map(str, words), "--model", model]), "".join(capsys.readouterr())

    return run


def png(colour, size=(64, 48)):
    Image.new("RGB", size, colour).save(file := io.BytesIO(), "PNG")
    return file.getvalue()


GOOD = {**small_project(), "0.hzk": font0(), "1 settings.png": png("blue")}
CFG = GOOD["T5LCFG.CFG"]


def test_a_good_card(run, tmp_path):
    write_card(tmp_path, GOOD)
    status, said = run("check", tmp_path)
    assert status == 0 and said.endswith("No problems found.\n")


@pytest.mark.parametrize(
    ("change", "fault", "words"),
    [
        ({"23.bin": bytes(9 << 18) + b"x"}, True, "23.bin runs on into slot 32"),
        ({"40_old.icl": pages("red", "red")}, True, "both for slot 40"),
        ({"63.bin": bytes(1 << 19)}, True, "It needs slot 64"),
        ({"40.icl": None}, True, "Icon library 40, which page 0 uses"),
        ({"40.icl": icl({5: jpeg("red")})}, True, "40.icl lacks icon 0, 1"),
        ({"23.bin": None}, True, "Font 23"),
        ({"32.icl": pages("black")}, True, "Page 1 has no picture, but page 0 calls on it"),
        ({"32.icl": None}, True, "library 32, which is not on the card"),
        ({"32.icl": GOOD["32.icl"][:900]}, True, "32.icl: .*damaged"),
        ({"1 settings.png": png("yellow")}, True, "differs from its source 1 settings.png"),
        ({"T5LCFG.CFG": CFG[:6] + b"\x20" + CFG[7:]}, True, "formats the screen's flash"),
        (
            {"T5LCFG.CFG": CFG + bytes.fromhex("5AA5 0106 1E10 0320 D2 03 14 01E0 0C 00 00")},
            True,
            "retimes the panel for 800×480",
        ),
        ({"13.bin": GOOD["13.bin"][:20]}, True, "13.bin: It is cut short"),
        (
            {
                "14.bin": shows(
                    {0: [show("10", f"{vp} 0000 0000 FFFF 00 08 00 03 01 01") for vp in ("1000", "1001")]}
                )
            },
            False,
            "1000 .* runs on into 1001",
        ),
        ({"icons.icl": GOOD["40.icl"]}, False, "icons.icl: The screen passes it over"),
    ],
    ids=range(15),
)
def test_each_planted_fault_is_found(run, tmp_path, change, fault, words):
    status, said = run(
        "check", write_card(tmp_path, {name: data for name, data in (GOOD | change).items() if data})
    )
    assert status == fault and re.search(
        f"^{'fault' if fault else 'doubt'}: .*{words}", said, re.MULTILINE
    ), said
    assert "lower number" not in said


@pytest.mark.parametrize("command", [["project", "--port", "virtual"], ["check"]])
def test_a_folder_of_another_family_is_refused_by_name(run, tmp_path, command):
    status, said = run(*command, write_card(tmp_path, GOOD), model="hmi" if command[1:] else "t5uic1")
    assert status == 1 and "is for a DWIN DGUS II screen" in said


@pytest.mark.parametrize("seed", range(4))
def test_an_icl_is_laid_out_as_dwins_and_keeps_jpegs_as_they_are(run, tmp_path, seed):
    rng = random.Random(seed)
    pictures = {
        n: jpeg(noise(rng.randint(1, 40), rng.randint(1, 40), n), subsampling=rng.choice([0, 2]))
        for n in rng.sample(range(300), 6)
    }
    source = write_card(tmp_path, {f"{number}.jpg": data for number, data in pictures.items()})
    assert run("pack", source, "-o", tmp_path / "32.icl")[0] == 0
    assert (tmp_path / "32.icl").read_bytes() == icl(pictures)
    assert run("unpack", tmp_path / "32.icl", "-o", tmp_path / "out")[0] == 0
    assert {int(path.stem): path.read_bytes() for path in (tmp_path / "out").iterdir()} == pictures


def test_an_ico_is_laid_out_as_real_ones(run, tmp_path):
    run("pack", write_card(tmp_path, {"1.png": png("red", (300, 2))}), "-o", tmp_path / "40.ico")
    data = (tmp_path / "40.ico").read_bytes()
    assert data[:16] == bytes(8) + bytes.fromhex("2C 02 40020000 F800") and data[1 << 18 :] == b"\xf8\0" * 600


@pytest.mark.parametrize("ending", ["icl", "ico"])
def test_transparency_becomes_a_colour_that_the_screen_drops(run, tmp_path, ending):
    icon = Image.new("RGBA", (24, 24))
    icon.paste((0, 0, 0, 255), (8, 8, 16, 16))  # black on nothing
    (source := tmp_path / "icons").mkdir()
    icon.save(source / "0.png")
    card = write_card(
        tmp_path,
        {"32.icl": pages("white"), "14.bin": shows({0: [show("00", "1000" + "0000" * 6 + "28 00")]})},
    )
    assert run("pack", source, "-o", card / f"40.{ending}")[0] == 0
    screen = Emulator("dgus", card).array()
    assert screen[8:16, 8:16].max() < 16 and (screen.min(axis=2) < 250).sum() == 64


def test_quality_gives_way_so_that_the_next_file_keeps_its_slot(run, tmp_path):
    for number in range(4):
        Image.fromarray(noise(320, 240, number)).save(tmp_path / f"{number}.png")
    card = write_card(tmp_path, {"41.icl": pages("red")})
    assert run("pack", tmp_path, "-o", card / "40.icl")[0] == 0
    assert 230_000 < (card / "40.icl").stat().st_size <= 1 << 18


def test_variables_as_a_table_as_json_and_as_a_header(run, tmp_path):
    card = write_card(tmp_path, GOOD | {"0 main 主页.png": png("black")})
    assert re.search(r"1000 +int16 ÷10 +205.5 +number +0 main 主页", run("variables", card)[1])
    records = [json.loads(line) for line in run("variables", "--json", card)[1].splitlines()]
    assert [(each["hex"], each["kind"]) for each in records] == [
        ("1000", "int16"),
        ("1010", "text"),
        ("1013", "int16"),
        ("1100", "int16"),
    ]
    header = run("variables", "--header", card)[1]
    assert "#define VP_NUMBER_1000 0x1000" in header and "#define PAGE_SETTINGS_1 1" in header


def test_font_0_has_all_61_sizes(run, tmp_path):
    (tmp_path / "block.ttf").write_bytes(block_ttf())
    assert (
        run("font", "build", tmp_path / "block.ttf", "--encoding", "font0", "-o", tmp_path / "0.hzk")[0] == 0
    )
    data = (tmp_path / "0.hzk").read_bytes()
    assert len(data) == 3_082_752
    for start, size in (5632, 16), (50688, 64), (len(data) - 128 * 1024, 1024):  # widths 8, 16 and 64
        assert any(data[start + ord("H") * size :][:size]) and not any(data[start + 32 * size :][:size])


def test_the_api_reads_and_writes_variables_in_their_own_terms(tmp_path):
    with connect(model="dgus", flash=write_card(tmp_path, GOOD)) as screen:
        for address, value, kind, raw in (
            (0x1000, -1.5, None, "FFF1"),
            (0x1010, "温度", None, "CEC2 B6C8 FFFF"),
            (0x2000, 2.5, "float", "40200000"),
            (0x2002, 70000, "int32", "00011170"),
        ):
            screen.write_variable(address, value, kind)
            assert screen.read_variable(address, kind) == value
            assert screen.read_variable(address, "bytes", length=len(bytes.fromhex(raw))) == bytes.fromhex(
                raw
            )
        for address, value in (0x1000, 1.25), (0x1000, 4000), (0x1010, "far too long"), (0x1000, "a"):
            with pytest.raises(InputError, match=f"Variable {address:04X}"):
                screen.write_variable(address, value)


def test_a_ta_screen_draws_pages_and_icons_from_its_libraries(tmp_path):
    screen = Emulator(
        "ta", write_card(tmp_path, {name: GOOD[name] for name in ("32.icl", "40.icl", "T5LCFG.CFG")})
    )
    frames = screen.feed(bytes.fromhex("AA 70 01 CC33C33C AA 97 0010 0010 28 01 0001 0000 CC33C33C"))
    assert not any(frame.problems() for frame in frames)
    assert screen.array()[20, [4, 20, 28]].argmax(axis=1).tolist() == [2, 1, 0]


def test_the_dgus_demo_runs_without_a_window(run, tmp_path):
    assert run("demo", "-o", tmp_path / "demo.png")[0] == 0 and Image.open(tmp_path / "demo.png").size == (
        480,
        272,
    )
