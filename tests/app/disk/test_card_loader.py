"""A project is only read, wherever it lies; what an emulator stores is kept only in a flash folder."""

import os
import socket
import zipfile

import pytest
from PIL import Image

from dwin_da.app.api import Emulator, InputError, connect, serve
from dwin_da.app.cli import main
from dwin_da.protocol.cards.icl import Icl
from dwin_da.protocol.cards.library_formats import IclLibraries
from support.dgus import frame, pages, small_project, write_card
from support.program import emulating
from support.samples import SAMPLES, needs_samples

STORE = frame("82 3000 1234 5678") + frame("82 0008 A5 000000 3000 0002")
LOAD = frame("82 0008 5A 000000 3000 0002")


def contents(folder):
    return {
        path: (path.is_file() and path.read_bytes(), path.stat().st_mtime_ns) for path in folder.rglob("*")
    }


def zipped(path, files, inside="DWIN_SET/"):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(inside + name, data)
    return path


def colour_of_page_1(**where):
    screen = Emulator("dgus", **where)
    screen.feed(frame("82 0084 5A01 0001"))
    return ("red", "green", "blue")[screen.array()[40, 30].argmax()]


def send_red_page(**where):
    with connect("virtual", "dgus", **where) as terminal:
        terminal.download_pictures({1: Image.new("RGB", (64, 48), "red")})


@pytest.fixture(autouse=True)
def no_wait(monkeypatch):
    monkeypatch.setattr("dwin_da.protocol.families.dgus.device.download._STOP_TIME", 0)


@pytest.mark.parametrize("inside", [None, "..", "", "DWIN_SET/", "a/b/dwin_set/", "top/", "..\\DWIN_SET\\"])
def test_every_form_of_a_project_opens_alike(tmp_path, capsys, inside):
    card = write_card(tmp_path, small_project())
    path = (
        card
        if inside is None
        else tmp_path
        if inside == ".."
        else zipped(tmp_path / "a.zip", small_project(), inside)
    )
    screen = Emulator("dgus", project=path)
    assert (screen.read_variable(0x1000), screen.image().size) == (205.5, (64, 48))
    assert (
        main(["check", "--model", "dgus", str(path)])
        == main(["variables", "--model", "dgus", str(path)])
        == 0
    )
    (tmp_path / "log.txt").write_text(frame("82 1000 0064").hex(" "), encoding="ascii")
    assert main(["decode", "--project", str(path), str(tmp_path / "log.txt")]) == 0
    assert "1000 = 10.0 (number, page 0)" in capsys.readouterr().out


def test_what_is_no_project_is_refused_with_the_reason(tmp_path):
    whole = zipped(tmp_path / "whole.zip", small_project()).read_bytes()
    (tmp_path / "cut.zip").write_bytes(whole[:200])
    (tmp_path / "spoilt.zip").write_bytes(whole[:50] + b"\xff" * 9 + whole[59:])
    (tmp_path / "empty").mkdir()
    zipped(tmp_path / "two.zip", {"a/DWIN_SET/13.bin": b"", "b/DWIN_SET/13.bin": b""}, "")
    huge = bytearray(whole)
    huge[huge.index(b"PK\1\2") + 27] = 0x40  # the first entry now states a gigabyte
    (tmp_path / "huge.zip").write_bytes(huge)
    for name, words in {
        "slip": "does not exist",
        "empty": "holds nothing",
        "cut.zip": "nor a whole zip",
        "spoilt.zip": "13.bin cannot be taken out",
        "two.zip": "holds both a/DWIN_SET and b/DWIN_SET",
        "huge.zip": "over 256 MB",
    }.items():
        with pytest.raises(InputError, match=words):
            Emulator("dgus", project=tmp_path / name)


def test_each_run_starts_as_the_project_and_leaves_it_alone(tmp_path):
    card = write_card(tmp_path, small_project())
    before = contents(tmp_path)
    send_red_page(project=card)
    (screen := Emulator("dgus", project=card)).feed(STORE)
    screen.save()
    (screen := Emulator("dgus", project=card)).feed(LOAD)
    assert (screen.read_variable(0x3000), colour_of_page_1(project=card)) == (0, "blue")
    assert contents(tmp_path) == before


def test_a_flash_folder_keeps_what_is_stored_over_a_project(tmp_path):
    where = {"project": write_card(tmp_path / "project", small_project()), "flash": tmp_path / "flash"}
    before = contents(tmp_path / "project")
    send_red_page(**where)
    assert colour_of_page_1(**where) == "red" and contents(tmp_path / "project") == before


@pytest.mark.parametrize("noted", [True, False], ids=["noted", "as 908271a left it"])
def test_content_decides_whether_blocks_belong_and_dates_do_not(tmp_path, caplog, noted):
    library = pages("black", "blue", *["white"] * 60)  # two blocks
    card = write_card(tmp_path, {**small_project(), "32.icl": library})
    Image.new("RGB", (64, 48), "red").save(tmp_path / "1.png")
    command = ["picture", "--model", "dgus", "--port", "virtual", "--changes-only", "--flash"]
    assert main([*command, str(card), str(tmp_path / "1.png")]) == 0
    if not noted:  # that release put the page in its old place, which changed only the first block
        (card / "blocks" / "257.bin").unlink()
        (edited := Icl(library)).put({1: IclLibraries().encode((tmp_path / "1.png").read_bytes())})
        (card / "blocks" / "256.bin").write_bytes(edited.to_bytes()[:32768])
        (card / "flash.json").write_text('{"version": 1, "settings": {}}', encoding="ascii")
    os.utime(card / "32.icl", (4e9, 4e9))
    assert colour_of_page_1(flash=card) == "red" and not caplog.messages
    (card / "32.icl").write_bytes(pages("black", "lime", *["grey"] * 60))
    os.utime(card / "32.icl", (0, 0))
    assert colour_of_page_1(flash=card) == "green" and "have changed" in caplog.text


def test_a_folder_that_cannot_be_written_is_told_once_and_the_emulator_answers(tmp_path, caplog):
    card = write_card(tmp_path, small_project())
    (card / "store").write_bytes(b"")  # a file where its folder must be stops root too
    screen = serve("dgus", card)
    host, port = screen.address.removeprefix("socket://").split(":")
    with socket.create_connection((host, int(port)), 5) as client, client.makefile("rb") as replies:
        for _ in range(3):
            client.sendall(STORE)
            assert replies.read(12) == frame("82 4F4B") * 2
    with pytest.raises(InputError, match="store"):
        screen.close()
    assert [text for text in caplog.messages if "store" in text and "goes on" in text] == caplog.messages[-1:]


@pytest.mark.parametrize("command", [["decode"], ["render", "-o", "out.png"]])
def test_a_flash_folder_that_does_not_exist_is_mentioned(tmp_path, capsys, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "log.txt").write_text(frame("82 1000 0064").hex(" "), encoding="ascii")
    assert main([*command, "--model", "dgus", "--flash", "DWIN_STE", "log.txt"]) == 0
    assert "DWIN_STE does not exist" in capsys.readouterr().err


@needs_samples
def test_emulate_runs_a_sample_against_its_stream_and_leaves_it_untouched(tmp_path):
    folder, stream = SAMPLES / "dgus" / "klipper-dgus", SAMPLES / "dgus" / "streams" / "klipper-dgus.bin"
    before, shot = contents(folder), tmp_path / "screen.png"
    arguments = "--tcp", "0", "--project", folder, "--screenshot", shot
    with (
        emulating("dgus", *arguments, quiet=False) as address,
        connect(address, "dgus", project=folder) as terminal,
    ):
        terminal.send_bytes(stream.read_bytes() + STORE)
        assert terminal.read_variable(0x1000) == 205.5
    assert Image.open(shot).size == (480, 800) and contents(folder) == before
