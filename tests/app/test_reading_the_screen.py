"""Tests of firmware by what the screen shows: `Emulator`, `serve`, --control, and their logs."""

import json
import subprocess

import pytest
import serial
from PIL import Image, ImageSequence

from dwin_da.app.api import Emulator, InputError, LinkError, connect, serve
from dwin_da.app.cli import main
from dwin_da.protocol.families.dgus.project.controls.icons import IconDigits
from dwin_da.protocol.families.dgus.project.controls.keyboards import NumberEntry, PopupMenu, TextEntry
from dwin_da.protocol.families.dgus.project.controls.texts import HexDigits, Number, Text
from dwin_da.protocol.families.dgus.project.controls.touches import (
    Button,
    Drag,
    Increment,
    ReturnKey,
    SwipePage,
)
from dwin_da.protocol.families.dgus.project.project import Project
from support.dgus import frame, pages, write_card
from support.program import start
from support.terminals import needs_pty

SIZE = 200, 120
CELL = 10
KEYS = [*b"0123456789.-", 0x4161, 0x4262, 0xF0, 0xF1, 0xF2, 0xF4]  # 0x4161 is a, or A with Caps Lock


def cell(column, row=0):
    return CELL * column, CELL * row, CELL * column + CELL - 1, CELL * row + CELL - 1


@pytest.fixture(scope="module")
def card(tmp_path_factory):
    """Page 0 has a control in each cell of its top row. Page 2 is a keyboard, and page 3 a pressed look."""
    settings = b"T5LC1" + bytes.fromhex("38 00 00 20 28 001C 64 32 03E8")  # 115200 baud
    pictures = pages("black", "blue", "grey", "white", "red", size=SIZE)
    project = Project({"32.icl": pictures, "T5LCFG.CFG": settings})
    keyboard = {"keys_page": 2, "keys_box": (0, 0, 199, 9), "keys_at": (5, 100)}
    project.pages[0].displays = [
        Number(variable=0x1000, at=(0, 20), font_width=8, decimals=1),
        Number(variable=0x1001, at=(60, 20), font_width=8, unit="%"),
        Text(variable=0x1010, box=(0, 40, 199, 63), max_bytes=8, encoding="gbk"),
        Number(variable=0x1021, at=(0, 70), font_width=8, sp=0x5000),
    ]
    project.pages[0].touches = [
        NumberEntry(box=cell(0), variable=0x1000, decimals=1, low=-100, high=2500, **keyboard),
        Increment(box=cell(1), variable=0x1001, step=5, high=100),
        Increment(box=cell(2), variable=0x1001, step=5, high=100, up=False),
        TextEntry(box=cell(3), variable=0x1020, max_words=3, edits=True, **keyboard),
        ReturnKey(box=cell(4), variable=0x2000, key=1, next_page=1, pressed_page=3),
        ReturnKey(box=(40, 0, 52, 9), variable=0x2000, key=2),  # only its last three columns are free
        ReturnKey(box=cell(4), variable=0x2001),  # wholly covered
        ReturnKey(box=cell(6), variable=0x2002, key=7, hold=3),
        PopupMenu(box=cell(7), variable=0x2003, **keyboard),
        Drag(box=(100, 0, 199, 9), track=(100, 0, 150, 9), variable=0x2004, high=100),
    ]
    project.pages[1].displays = [HexDigits(variable=0x1000, separators=b":"), IconDigits(variable=0x1001)]
    project.pages[1].displays += [Number(variable=0x1001, at=(0, 60))]
    project.pages[1].touches = [
        Button(box=cell(0), next_page=0),
        SwipePage(box=(0, 20, 199, 119), page_after=4, distance=30),
    ]
    project.pages[2].touches = [Button(box=cell(place), key=key) for place, key in enumerate(KEYS)]
    project.first_values.write(0x1000, bytes.fromhex("0807 0032"))
    return write_card(tmp_path_factory.mktemp("card"), project.write())


@pytest.fixture
def screen(card):
    return Emulator("dgus", project=card)


def test_texts_are_what_the_page_shows(screen):
    assert screen.texts() == ["205.5", "50%", "0"]
    screen.feed(frame(b"\x82\x10\x10" + "温度 ".encode("gbk") + b"\xff\xff"))
    screen.feed(
        frame("82 1001 04D2") + frame("82 5000 FF00")
    )  # 1234 in three digits; the SP hides its number
    assert screen.texts() == ["205.5", "234%", "温度"]
    screen.tap(45, 5)
    assert (screen.page, screen.texts()) == (1, ["08:07", "234", "234"])


def test_a_tap_says_what_it_hit(screen):
    assert screen.tap(5, 60) is None
    hit = screen.tap(45, 5)
    assert (hit.type, hit.page, hit.variable, hit.key, hit.next_page) == ("return_key", 0, 0x2000, 1, 1)
    assert screen.tap(45, 5) is None
    assert [each.type for each in screen.controls()] == ["button", "swipe_page"]
    assert screen.press(screen.controls()[0]).type == "button" and screen.page == 0
    assert Emulator("hmi").tap(1, 1) is None
    with pytest.raises(InputError, match="no variables"):
        Emulator("hmi").texts()


def test_press_finds_the_free_part_of_a_control_and_holds_it_long_enough(screen):
    screen.press(0x2000, 2)
    screen.press(0x2002)
    screen.press(0x1001, -5)
    assert screen.read() == frame("83 2000 01 0002") + frame("83 2002 01 0007") + frame("83 1001 01 002D")
    for arguments, why in (
        ((0x2000,), "Several controls"),
        ((0x2000, 3), "No control on page 0"),
        ((0x2001,), "under other controls"),
    ):
        with pytest.raises(InputError, match=why):
            screen.press(*arguments)
    screen.feed(frame("82 00FC 55AA5A5A"))  # touch off
    with pytest.raises(InputError, match="did nothing"):
        screen.press(0x2002)


@pytest.mark.parametrize(
    ("address", "value", "sent"),
    [
        (0x1000, 60, "01 0258"),
        (0x1000, 0.1 + 0.2, "01 0003"),
        (0x1000, -9.5, "01 FFA1"),
        (0x1020, "aB1b", "03 61423162 FFFF"),
        (0x2003, 0x33, "01 0033"),
    ],
)
def test_enter_types_on_the_projects_keyboard(screen, address, value, sent):
    for _ in range(2):  # the second time, the text keyboard opens with the old text in it
        screen.enter(address, value)
        assert screen.read() == frame(f"83 {address:04X} {sent}")


@pytest.mark.parametrize(
    ("address", "value", "why"),
    [
        (0x1000, 250.1, r"takes -10\.0 to 250\.0"),
        (0x1000, 1.25, "1 decimal places"),
        (0x1000, float("nan"), "digits"),
        (0x1020, "abc", "no key “c”"),
        (0x1020, "aaaaaaa", "at most 6"),
        (0x2003, 1, "no key 1"),
        (0x1001, 5, "no keyboard"),
    ],
)
def test_what_cannot_be_typed_is_refused_before_any_touch(screen, address, value, why):
    with pytest.raises(InputError, match=why):
        screen.enter(address, value)
    assert len(screen.unreached().controls) == 10 + 2 + len(KEYS)


def test_an_open_keyboard_offers_its_keys_where_they_are_shown(screen):
    screen.press(0x1000)
    assert [(each.key, each.box) for each in screen.controls()[:2]] == [
        (0x30, (5, 100, 14, 109)),
        (0x31, (15, 100, 24, 109)),
    ]
    assert screen.tap(15, 100) == screen.controls()[1]
    with pytest.raises(InputError, match="open already"):
        screen.enter(0x1000, 1)


def test_hold_and_drag(screen):
    screen.hold(15, 5, 0.75)  # once at the press, then at 0.5, 0.6 and 0.7 s
    assert screen.read_variable(0x1001) == 70
    assert screen.drag(105, 5, 140, 50).type == "drag" and screen.read_variable(0x2004) == 80
    screen.tap(45, 5)
    assert screen.drag(150, 60, 140, 60) is None
    assert screen.drag(150, 60, 50, 60).type == "swipe_page" and screen.page == 4
    for wrong in lambda: screen.hold(1, 1, -1), lambda: screen.drag(1, 1, 200, 1):
        with pytest.raises(InputError):
            wrong()


def test_what_was_never_reached_outlasts_a_reset(screen):
    assert screen.unreached().pages == [1, 2, 4]
    screen.enter(0x1000, 7)
    screen.press(0x2000, 1)
    screen.feed(frame("82 0004 55AA5AA5"))
    left = screen.unreached()
    assert left.pages == [4]
    assert [each.key for each in left.controls if each.page == 0 and each.variable in (0x1000, 0x2000)] == [2]
    assert {each.key for each in left.controls if each.page == 2} == set(KEYS) - {0x37, 0xF1}


def test_remarks_come_once_for_each_kind(screen, card):
    assert screen.remarks() == []
    screen.feed(frame("82 3000 0001") + frame("82 3100 0001"))
    [remark] = screen.remarks()
    assert "No control uses variable 3000" in remark and remark in screen.describe()
    with connect("virtual", "dgus", project=card) as terminal:
        terminal.write_variable(0x3000, 1)
        assert terminal.screen.remarks() == [remark]


@pytest.mark.parametrize("name", ["run.gif", "run.png"])
def test_the_run_as_an_animated_picture(screen, tmp_path, name):
    with pytest.raises(InputError, match="Nothing has been recorded"):
        screen.save_animation(tmp_path / name)
    screen.record()
    screen.advance(2)
    screen.tap(45, 5)
    screen.feed(frame("82 0084 5A01 0004"))
    screen.save_animation(tmp_path / name)
    with Image.open(tmp_path / name) as film:
        seen = [
            (
                tuple(round(part / 255) for part in each.convert("RGB").getpixel((190, 110))),
                each.info["duration"],
            )
            for each in ImageSequence.Iterator(film)
        ]
    assert seen == [((0, 0, 0), 2000), ((0, 0, 0), 100), ((0, 0, 1), 100), ((1, 0, 0), 1500)]
    with pytest.raises(InputError, match="must end in"):
        screen.save_animation(tmp_path / "run.avi")


def test_waits_and_what_a_failed_one_says(card, caplog):
    with serve("dgus", project=card) as screen, serial.serial_for_url(screen.address) as port:
        assert not screen.wait_for_page(1, timeout=0.01)
        assert "Page 1 did not come. Page 0 shows “205.5”, “50%”, “0”." in caplog.text
        assert not screen.wait_for_variable(0x1000, 20, timeout=0.01)
        assert "Variable 1000 is 205.5, not 20." in caplog.text
        port.write(frame("82 1000 00C8") + frame("82 3000 3DCCCCCD") + frame(b"\x82\x10\x10Hot!\xff\xff"))
        assert screen.wait_for_variable(0x1000, 20, timeout=20)
        assert screen.wait_for_variable(0x3000, 0.1, timeout=20)  # as near as a float comes
        assert screen.wait_for_text("Hot", timeout=20) and not screen.wait_for_text("Cold", timeout=0)
        port.write(frame("82 0084 5A01 0001"))
        assert screen.wait_for_page(1, timeout=20) and screen.page == 1
        with pytest.raises(InputError, match="no page 9"):
            screen.wait_for_page(9)
    assert not screen.wait_for_page(0)  # closed, so it does not wait for ever
    assert screen.unreached().pages == [2, 4]
    with pytest.raises(LinkError):
        screen.tap(1, 1)


def test_a_log_replays_to_the_same_screen(card, tmp_path, capsys):
    log, picture = tmp_path / "run.log", tmp_path / "replayed.png"
    with (
        serve("dgus", project=card, log=log) as screen,
        serial.serial_for_url(screen.address, timeout=20) as port,
    ):
        # The answer to the read is logged after the second write, and must not undo it.
        port.write(frame("82 1000 0000") + frame("83 1000 01") + frame("82 1000 0001 000A"))
        assert screen.wait_for_variable(0x1001, 10, timeout=20)
        screen.hold(15, 5, 0.65)
        assert screen.read_variable(0x1001) == 25
        screen.enter(0x1020, "a123")
        port.read_until(b"a123")
        screen.press(0x2000, 1)
        last = screen.array()
    arguments = "--model", "dgus", "--project", str(card), str(log)
    assert main(["render", *arguments, "-o", str(picture)]) == 0
    assert Image.open(picture).convert("RGB").tobytes() == last.tobytes()
    assert main(["decode", *arguments]) == 0
    for text in log.read_text(encoding="utf-8"), capsys.readouterr().out:
        assert "Finger at (44, 4): return key 2000, key 0001, goes to page 1" in text
        # The text lies over the number at 1021, but only the text was typed.
        assert [line for line in text.splitlines() if "1020 = “a123”" in line and "1021" not in line]
    assert main(["decode", "--no-acks", *arguments]) == 0
    assert "82 4F 4B" in text and "82 4F 4B" not in capsys.readouterr().out


@needs_pty
@pytest.mark.parametrize(("baud", "count"), [(115200, 0), (9600, 1), (38400, 1), (250000, 1)])
def test_a_pty_at_another_baud_rate_gets_a_remark(card, baud, count):
    with serve("dgus", project=card, pty=True) as screen, serial.Serial(screen.address, baud) as port:
        port.write(frame("82 1000 0001"))
        assert screen.wait_for("write", timeout=20)
        assert [f"{baud} baud and the screen to 115200" in each for each in screen.remarks()] == [
            True
        ] * count


def test_control_lines(card, tmp_path):
    arguments = "--model", "dgus", "--project", card, "--tcp", 0, "--headless", "--control"
    with start("emulate", *arguments, stdin=subprocess.PIPE) as process:

        def order(line):
            print(line, file=process.stdin, flush=True)
            return process.stdout.readline().strip()

        def ask(line):
            return json.loads(order(line).removeprefix("ok "))

        process.stdout.readline()
        for line in (
            *(
                "record",
                "enter 0x1000 60.5",
                'enter 0x1020 "007"',
                "press_variable 0x1001 -5",
                "hold 15 5 0.1",
            ),
            *(
                "drag 105 5 125 5",
                "wait_for_variable 0x1020 007",
                'wait_for_text "60.5" 20',
                "wait_for_page 0",
            ),
        ):
            assert order(line) == "ok", line
        assert ask("texts")[:2] == ["60.5", "50%"]
        assert [ask(f"read_variable {each}") for each in ("0x2004", "0x1000 int16", "0x1020")] == [
            50,
            605,
            "007",
        ]
        assert (order("tap 45 5"), ask("hit")["next_page"], ask("page")) == ("ok", 1, 1)
        assert (order("tap 45 5"), ask("hit")) == ("ok", None)
        assert ask("controls")[0]["box"] == [0, 0, 9, 9]
        assert (ask("remarks"), ask("unreached")["pages"]) == ([], [4])
        assert order("wait_for_page 0 0") == "error: Page 0 did not come. " + ask("describe")
        assert order(f"save_animation {tmp_path / 'a b.gif'}") == "ok"
        assert Image.open(tmp_path / "a b.gif").n_frames > 5
        for line in "hold 1 1", "wait_for_page 0 x", 'wait_for_text "a', "read_variable each", "page 1":
            assert order(line).startswith("error: "), line
        assert process.communicate(timeout=30)[0] == ""
    assert process.returncode == 0
