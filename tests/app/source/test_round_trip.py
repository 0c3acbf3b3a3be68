"""`extract` and `build` give back every byte, and an edit changes only its own."""

import random
import struct

import numpy as np
import pytest

from dwin_da.app.api import Emulator
from dwin_da.protocol.cards.long_crc import long_crc
from dwin_da.protocol.families.dgus.source import writer
from support.dgus import icl, modbus, show, shows, small_project, touch, write_card
from support.jpegs import jpeg
from support.random_dgus import random_project
from support.samples import SAMPLES, needs_samples
from support.source import SCREEN, build, contents, edit, extract, png, put


def noise(seed, size=(64, 48)):
    return np.random.default_rng(seed).integers(0, 256, (*size[::-1], 3), np.uint8)


def differences(old, new):
    assert old.keys() == new.keys()
    return {
        name: {
            at: byte for at, (was, byte) in enumerate(zip(old[name], new[name], strict=True)) if was != byte
        }
        for name in old
        if old[name] != new[name]
    }


def entries(library):
    """By number: where a picture lies, and its bytes."""
    found, at, end = {}, 16, len(library)
    while at < end:
        if start := int.from_bytes(library[at : at + 4]):
            length = 10 + sum(struct.unpack_from(">HI", library, start + 4))
            found[at // 4 - 4], end = (start, library[start : start + length]), min(end, start)
        at += 4
    assert library[6:8] == modbus(library[8:]) and int.from_bytes(library[8:12]) == len(library) - 8
    return found


@pytest.fixture
def source(tmp_path):
    return extract(write_card(tmp_path, small_project()), tmp_path / "source")


@needs_samples
@pytest.mark.parametrize("card", sorted(SAMPLES.glob("dgus/*/DWIN_SET")), ids=lambda path: path.parent.name)
def test_shipped_projects_come_back(card, tmp_path):
    old = contents(card)
    if any(name.lower().endswith(".icl") for name in old) and "T5UID1.CFG" not in old:
        old = {name: data for name, data in old.items() if not name.endswith((".bmp", ".png"))}
    assert build(extract(card, tmp_path / "source")) == old
    assert not [
        name for name in contents(tmp_path / "source" / "files") if name.startswith(("13", "14", "22"))
    ]


@pytest.mark.parametrize("seed", range(18))
def test_random_and_damaged_projects_come_back(seed, tmp_path):
    rng, first_generation = random.Random(seed), seed % 3 == 0
    files = random_project(rng, seed % 3)[0]
    if first_generation:
        del files["T5LCFG.CFG"], files["32.icl"], files["40.icl"]
    if seed >= 9:
        name = sorted(files)[seed % len(files)]
        files[name] = files[name][: rng.randrange(len(files[name]) + 1)] + rng.randbytes(seed % 2 * 9)
    model = "dgus1" if first_generation else "dgus"
    assert build(extract(write_card(tmp_path, files), tmp_path / "source", "--model", model)) == files


def test_the_text_names_fields_and_leaves_out_defaults(source):
    text = (source / "pages/0.toml").read_text(encoding="utf-8")
    assert text.startswith('[[display]]\ntype = "number"\nvariable = 0x1000\nat = [0, 16]\nfont_width = 8\n')
    assert text.endswith('[[touch]]\ntype = "button"\nbox = [48, 32, 63, 47]\nnext_page = 1\n')
    assert (source / "variables.toml").read_text(encoding="utf-8") == "[0x1000]\nvalue = 2055\n"
    assert (source / "icons/40/1.jpg").read_bytes() == jpeg("lime", (8, 8))
    assert list(contents(source / "files")) == ["23.bin"]


def test_an_edit_of_the_text_changes_only_its_own_bytes(source):
    edit(source / "pages/0.toml", "at = [0, 16]", "at = [3, 16]")
    edit(source / "pages/0.toml", "key = 0x000A", "key = 11")
    edit(source / "variables.toml", "2055", "2056")
    edit(source / "screen.toml", "115200", "9600")
    assert differences(small_project(), build(source)) == {
        "13.bin": {0x15: 0x0B},
        "14.bin": {0x4009: 0x03},
        "22.bin": {0x2001: 0x08},
        "T5LCFG.CFG": {0x0A: 0x01, 0x0B: 0x50},
    }


def test_changed_pictures_leave_the_others_where_they_lie(tmp_path):
    files = small_project() | {"32.icl": icl({n: jpeg(noise(n), quality=30) for n in (0, 1, 2, 3, 5)})}
    source = extract(write_card(tmp_path, files), tmp_path / "source")
    originals, before = contents(source / "pages"), entries(files["32.icl"])
    for number in 3, 1, 4:  # each is larger than the one that it replaces
        (source / f"pages/{number}.jpg").unlink(missing_ok=True)
        put(source, {f"pages/{number}.png": png(noise(10 + number))})
        card = build(source)
        after = entries(card["32.icl"])
        assert [n for n in after if after[n] != before.get(n)] == [number]
        assert build(source) == card
        before = after

    edited, layout = contents(source / "pages"), (source / "layout.toml").read_bytes()
    for number in 3, 1, 4:
        (source / f"pages/{number}.png").unlink()
    put(source / "pages", originals)
    assert build(source) == files
    for number in 3, 1:
        (source / f"pages/{number}.jpg").unlink()
    put(source / "pages", {name: edited[name] for name in edited})
    (source / "layout.toml").write_bytes(layout)

    tight = build(source, "--tight")
    packed = entries(tight["32.icl"])
    assert {n: data for n, (_, data) in packed.items()} == {n: data for n, (_, data) in before.items()}
    assert len(tight["32.icl"]) == 16 + 4 * 6 + sum(len(data) for _, data in packed.values())
    assert len(tight["32.icl"]) < len(card["32.icl"]) and build(source) == tight


def test_a_picture_with_a_high_number_moves_only_what_the_index_grows_over(source):
    put(source, {"icons/40/30.png": png("white", (8, 8))})
    card, old = build(source), entries(small_project()["40.icl"])
    new = entries(card["40.icl"])
    assert new[1] == old[1] and new[0][1] == old[0][1] and new[0][0] > new[1][0]
    assert build(source) == card


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("T5LCFG_272480.CFG", b"T5LC1\x38\0\0\x20\x28\0\x1c\x64\x32\3\xe8", {0x0A: 0x01, 0x0B: 0x50}),
        ("T5UID1.CFG", b"T5D1\0\0\0\0\xb8\0\x44".ljust(48, b"\0"), {0x09: 0x03, 0x0A: 0x30}),
        ("CONFIG.txt", b"R1=07 ; rate\r\nR2=0C\r\nSTOP_DWIN_OS;", {4: ord("3")}),
    ],
)
def test_a_card_with_only_settings(name, old, new, tmp_path):
    source = extract(write_card(tmp_path, {name: old}), tmp_path / "source")
    assert build(source) == {name: old}
    edit(source / "screen.toml", "baud = 115200", "baud = 9600")
    assert differences({name: old}, build(source)) == {name: new}


def test_a_card_with_no_settings_gets_them_only_when_one_is_given(tmp_path):
    files = small_project()
    del files["T5LCFG.CFG"]
    source = extract(write_card(tmp_path, files), tmp_path / "source")
    assert build(source) == files
    with open(source / "screen.toml", "a", encoding="utf-8") as file:
        file.write("[settings]\ncrc = true\n")
    assert build(source)["T5LCFG.CFG"][5:12] == bytes.fromhex("B8 00 10 20 28 001C")


def test_a_fault_that_the_original_had_does_not_stop_a_build_but_a_new_one_does(
    tmp_path, refused, monkeypatch
):
    lost = show("00", "1013 0030 0000 0000 0001 0000 0001 29 01")  # library 41
    files = small_project() | {"14.bin": shows({0: [lost], 1: [lost]}), "13.bin": touch((0, 0, 9, 9), "0000")}
    monkeypatch.setenv("LC_ALL", "zh_CN.UTF-8")
    source = extract(write_card(tmp_path, files), tmp_path / "source")
    assert build(source) == files
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    (source / "pages/1.toml").unlink()
    build(source)
    edit(source / "pages/0.toml", "library = 41", "library = 42")
    lines = refused("build", source, "-o", tmp_path / "new")
    assert len(lines) == 2 and "library 42" in lines[0] and not (tmp_path / "new").exists()
    assert build(source, "--force")["14.bin"][0x4014] == 42


def test_extract_never_writes_over_an_edit(source, tmp_path, refused):
    extract(tmp_path / "DWIN_SET", source)
    edit(source / "variables.toml", "2055", "7")
    (source / "pages/1.jpg").unlink()
    before = contents(source)
    assert "variables.toml is there already" in refused("extract", tmp_path / "DWIN_SET", "-o", source)[0]
    assert contents(source) == before


def test_an_extracted_project_draws_the_same(source, tmp_path):
    card, text = (Emulator("dgus", project=path) for path in (tmp_path / "DWIN_SET", source))
    assert card.array().any() and np.array_equal(card.array(), text.array())


@pytest.mark.parametrize("length", [0, 5, 32768, 32769, 70_001])
def test_the_crc_of_long_data(length):
    data = random.Random(length).randbytes(length)
    assert long_crc(data) == modbus(data)


def test_a_project_is_laid_out_anew_for_another_generation(source):
    (source / "screen.toml").write_text(SCREEN.replace("dgus:", "dgus1:"), encoding="utf-8")
    card = build(source, "--force")
    assert card["14ShowFile.bin"][:32] == small_project()["14.bin"][0x4000:0x4020]
    assert len(card["14ShowFile.bin"]) == 2 * 2048 and {"40.ico", "0.bmp", "CONFIG.txt"} < card.keys()


def test_gaps_are_closed_when_a_library_would_grow_into_the_next_file(tmp_path):
    large = {n: jpeg(noise(n, (150, 150))) for n in range(2)}  # about 90 KB each, of a slot's 256
    source = extract(
        write_card(tmp_path, small_project() | {"40.icl": icl(large), "41.bin": b"1"}), tmp_path / "s"
    )
    put(source, {"icons/40/0.jpg": jpeg(noise(5, (160, 160)))})
    card = build(source)
    assert len(card["40.icl"]) < 256 * 1024 and entries(card["40.icl"])[0][0] == 24
    assert build(source) == card


def test_a_save_that_would_lose_a_byte_writes_nothing(tmp_path, monkeypatch, refused):
    monkeypatch.setattr(writer, "write_variables", lambda *_: "")
    lines = refused("extract", write_card(tmp_path, small_project()), "-o", tmp_path / "source")
    assert lines[0].startswith("22.bin cannot be written as text") and not (tmp_path / "source").exists()
