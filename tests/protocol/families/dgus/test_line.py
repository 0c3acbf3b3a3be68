"""Frames, names and remarks. The bytes are from the T5L guide, 5.1 and 6, and the DGUS I demonstration."""

import pytest
from PIL import Image

from dwin_da.app.api import Emulator, decode, encode
from dwin_da.app.host.line import Line
from dwin_da.app.host.runner import run_job
from dwin_da.protocol.errors import InputError, TerminalError
from dwin_da.protocol.families.base.variables import Variable
from dwin_da.protocol.families.dgus.project.settings import Dgus1Settings
from dwin_da.protocol.families.registry import open_family
from support.dgus import font0, frame, read_text, show, small_project, write_card
from support.faulty_link import Clock, FaultyLink
from support.terminals import play


def running(files=None, model="dgus:64x48", **options):
    family = open_family(model, options)
    return family.emulator(family.flash_from(family.open_card(small_project() if files is None else files)))


@pytest.mark.parametrize(
    ("model", "command", "values", "wire"),
    [
        ("dgus", "write", {"address": 0x1000, "data": b"\0\2"}, "5AA5 05 82 1000 0002"),
        ("dgus", "read", {"address": 0x1000, "words": 1}, "5AA5 04 83 1000 01"),
        ("dgus", "show_page", {"page": 3}, "5AA5 07 82 0084 5A01 0003"),
        ("dgus", "reset", {}, "5AA5 07 82 0004 55AA5AA5"),
        ("dgus", "backlight", {"level": 50}, "5AA5 04 82 0082 32"),
        ("dgus", "beep", {"length": 125}, "5AA5 05 82 00A0 007D"),
        ("dgus", "simulate_touch", {"at": (238, 143)}, "5AA5 0B 82 00D4 5AA5 0004 00EE 008F"),
        ("dgus", "clear_curve", {"channel": 1}, "5AA5 05 82 0303 0000"),
        (
            "dgus",
            "curve_points",
            {"channel": 2, "points": [1, 2]},
            "5AA5 0D 82 0310 5AA5 0100 0202 0001 0002",
        ),
        (
            "dgus",
            "store",
            {"store_address": 2, "variable": 0x1000, "count": 2},
            "5AA5 0B 82 0008 A5000002 1000 0002",
        ),
        ("dgus1", "show_page", {"page": 2}, "5AA5 04 80 03 0002"),
        ("dgus1", "backlight", {"level": 64}, "5AA5 03 80 01 40"),
        ("dgus1", "handshake", {}, "5AA5 03 81 00 01"),
    ],
)
def test_frames_of_the_guides(model, command, values, wire):
    assert encode(model, command, **values) == bytes.fromhex(wire)
    assert [found.name for found in decode(model, bytes.fromhex(wire))] == [command]


def test_the_crc_of_the_guide():
    assert encode("dgus", "read_clock", {"crc": 1}) == bytes.fromhex("5AA5 06 83 0010 04 25A3")
    screen = running(crc=True)
    bad, good = play(screen, "5AA5 07 82 1000 0001 0000", frame("82 1000 0002", crc=True))
    assert bad.error.startswith("Wrong CRC") and not good.problems()
    assert screen.take_output() == [bytes.fromhex("5AA5 05 82 4F4B A5EF")]
    assert "turn the option “crc” on" in play(running(), frame("82 1000 0002", crc=True))[0].words()


def test_a_kernel_that_does_not_acknowledge_is_still_written_to(monkeypatch):
    family, screen = open_family("dgus:64x48"), running(ack=False)
    line = Line(family, FaultyLink(screen, Clock(monkeypatch)))
    run_job(line, family.variables.write(Variable(0x1000), -2))
    assert screen.memory(0x1000, 1) == b"\xff\xfe"
    with pytest.raises(TerminalError, match="No reply"):
        run_job(
            Line(family, FaultyLink(screen, Clock(monkeypatch), "silent")),
            family.variables.write(Variable(0x1000), 1),
        )


def test_an_upload_is_not_taken_for_the_answer_to_a_read(monkeypatch):
    family, screen = open_family("dgus:64x48"), running()
    line = Line(family, FaultyLink(screen, Clock(monkeypatch), "touch"))
    assert {run_job(line, family.variables.read(Variable(0x1000))) for _ in range(20)} == {2055}


@pytest.mark.parametrize("length", [0x04, 0x06, 0x09, 0xF0])
def test_the_frame_after_a_wrong_length_byte_is_found(length):
    frames = decode("dgus", bytes.fromhex(f"5AA5 {length:02X} 82 1000 0001") + frame("82 0084 5A01 0003") * 2)
    assert any(found.error for found in frames)
    assert [found.words() for found in frames[-2:]] == ["Show page 3"] * 2


def test_data_may_hold_the_header():
    assert [found.error for found in decode("dgus", frame("82 1000 5AA5 0482 0001") * 2)] == [None, None]


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("82 1000 0807", "Write variables: 1000 = 205.5 (number, page 0)"),
        ("82 1010 4869 FFFF", "1010 = “Hi” (text, page 0)"),
        ("82 2000 0001", "No control uses variable 2000."),
        ("82 1010 48656C6C6F2C20796F75", "The text runs on into variable 1013 (icon, page 0)."),
        ("82 0084 5A01 0007", "Show page 7 — Page 7 has no picture"),
    ],
)
def test_the_log_speaks_in_the_projects_terms(body, words):
    assert words in play(running(), frame(body))[0].words()


def test_system_variables():
    screen = running()
    play(
        screen, *map(frame, ["82 0084 5A01 0001", "82 0082 19", "82 00A0 0010", "82 009C 5AA5 1A0C15 0D0E0F"])
    )
    play(
        screen,
        *map(frame, ["82 1000 1234 5678", "82 0008 A5 000010 1000 0002", "82 0008 5A 000010 2000 0002"]),
    )
    screen.take_output()
    play(screen, *map(frame, ["83 0014 01", "83 0084 01", "83 0010 04", "83 2000 02", "83 007A 02"]))
    answers = [
        "0014 01 0001",
        "0084 01 0001",
        "0010 04 1A0C15 01 0D0E0F 00",
        "2000 02 12345678",
        "007A 02 0040 0030",
    ]
    assert screen.take_output() == [frame("83" + answer) for answer in answers]
    assert (screen.brightness, screen.beeps) == (0.25, 1)
    play(screen, frame("82 0004 55AA5AA5"), frame("82 0008 5A 000010 3000 0002"))
    assert (screen.page, screen.memory(0x1000, 1), screen.memory(0x3000, 1)) == (0, b"\x08\x07", b"\x12\x34")


def test_touch_can_be_simulated_and_turned_off():
    screen, tap = running(), frame("82 00D4 5AA5 0004 0005 0005")
    for before, uploads in (
        ("", 1),
        ("00FC 55AA5A5A", 0),
        ("00FC 00000000", 1),
        ("00B0 5AA5 0000 01 05 0000", 0),
    ):
        play(screen, frame("82" + before) if before else b"", tap)
        assert screen.take_output().count(frame("83 1100 01 000A")) == uploads


def test_dgus1_takes_its_header_from_its_config_and_has_registers(tmp_path):
    number = show("10", "0001 0000 0000 FFFF 00 08 00 03 00 00")
    card = write_card(
        tmp_path,
        {
            "CONFIG.txt": b"\xef\xbb\xbfR3=A5 ;head\r\nRA=5A\r\n",
            "14.bin": bytes(2048) + number,
            "0.hzk": font0(),
        },
    )
    for page in 0, 1:
        Image.new("RGB", (64, 48)).save(card / f"{page}.bmp")
    screen = Emulator("dgus1", card)
    screen.feed(bytes.fromhex("A55A 04 80 03 0001  A55A 05 82 0001 002A  A55A 03 81 03 02"))
    assert screen.read() == bytes.fromhex("A55A 05 81 03 02 0001")
    assert screen.array().shape == (48, 64, 3) and read_text(screen.array()[..., 0], 0, 0, 3, 255) == "42_"


@pytest.mark.parametrize("value", ['"0C"', "0x0C", "", "250000"])
def test_a_config_line_that_cannot_be_read_is_named(value):
    assert Dgus1Settings.from_bytes("R1=0C波特率\n".encode("gbk")).baud == 250000
    with pytest.raises(InputError, match="R1 must be two hex digits"):
        Dgus1Settings.from_bytes(f"R3=5A\nr1={value}\n".encode())


def test_an_edited_project_takes_over_on_the_same_page_with_the_same_values():
    family = open_family("dgus:64x48")
    project = family.open_card(small_project())
    screen = family.emulator(family.flash_from(project))
    screen.feed(frame("82 1000 0007 0008") + frame("82 0084 5A01 0001"))
    edited = project.with_files({})
    edited.first_values.write(0x1001, b"\0\x09")
    edited.pages[1].displays.append(edited.pages[0].displays[2])
    screen.switch_to(family.flash_from(edited.with_files({})))
    assert (screen.page, screen.memory(0x1000, 2).hex()) == (1, "00070009")
    assert screen.image()[2, 50, 0] > 240 and not project.pages[1].displays
