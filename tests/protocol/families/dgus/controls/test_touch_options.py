"""Every option of the touch controls that act at once. The records are spelled out from their layouts."""

import numpy as np
import pytest
from PIL import Image

from support.dgus import frame, show, touch
from support.dgus_screen import after, ico, read, running, running_dgus1, sent, stroke
from support.terminals import play

AREA = 0, 0, 100, 90


def with_word(code, rest, word="0000", **more):
    screen = running(touches=[touch(AREA, code, "FE 1000" + rest, **more)])
    after(screen, "1000" + word)
    return screen


def words(uploads):
    assert all(upload.startswith("83100001") for upload in uploads)
    return [upload[8:] for upload in uploads]


@pytest.mark.parametrize(
    ("at", "hits"),
    [
        *((at, True) for at in [(10, 20), (30, 40)]),
        *((at, False) for at in [(9, 20), (10, 19), (31, 40), (30, 41)]),
    ],
)
def test_a_box_includes_its_four_edges(at, hits):
    stroke(screen := running(touches=[touch((10, 20, 30, 40), "0000", to=1)]), at)
    assert screen.page == hits


def test_the_first_control_wins_acts_on_press_beeps_and_turns_the_page_on_release():
    screen = running(touches=[touch(AREA, "FE05", f"FE 1000 00 000{n}", to=n) for n in (1, 2)])
    screen.touch(5, 5, True)
    assert (words(sent(screen)), screen.page, screen.beeps, read(screen, 0xF00, 2)) == (
        ["0001"],
        0,
        1,
        "5A100001",
    )
    screen.touch(5, 5, False)
    assert (sent(screen), screen.page) == ([], 1)


def test_the_top_bits_of_a_records_page_are_a_sound():
    stroke(screen := running(touches=[touch(AREA, "0000", page=0x0C00, to=1)]), (5, 5))
    assert screen.page == 1


def test_a_control_can_be_bound_to_a_key_in_place_of_a_box():
    screen = running(touches=[touch((0xFF06, 0, 0xFF07, 0), "FE05", "FE 1000 00 000A", to=1)])
    play(screen, frame("82 00D4 5AA5 0004 FF06 0001"), frame("82 00D4 5AA5 0004 FF07 0001"))
    assert (sent(screen), screen.page) == (["824F4B", "824F4B", "83100001000A"], 1)


@pytest.mark.parametrize(
    ("rest", "word", "result"),
    [  # part, up, wrap, step, minimum, maximum
        ("00 01 00 0003 0000 0064", "0004", "0007"),
        ("00 00 00 0003 0000 0064", "0004", "0001"),
        ("00 00 00 0003 0002 0064", "0004", "0002"),
        ("00 00 01 0003 0002 0064", "0004", "0064"),
        ("00 01 01 0003 0002 0007", "0004", "0007"),
        ("01 01 00 0001 0000 00FF", "80FF", "81FF"),
        ("02 01 00 0001 0000 00FF", "80FE", "80FF"),
        ("14 01 01 0001 0000 0001", "00FF", "00EF"),
        ("00 01 00 0001 0000 FFF0", "7FFF", "8000"),
    ],
)
def test_increment(rest, word, result):
    assert words(stroke(with_word("FE02", rest + "01", word), (5, 5), hold=1)) == [result]


@pytest.mark.parametrize(("hold", "count"), [(0.49, 1), (0.5, 2), (0.69, 3)])
def test_an_increment_repeats_after_half_a_second_until_it_is_let_go(hold, count):
    screen = with_word("FE02", "00 01 00 0001 0000 0064 00")
    assert len(stroke(screen, (5, 5), hold=hold)) == count
    screen.advance(1)
    assert not sent(screen)


@pytest.mark.parametrize(
    ("options", "ends", "result"),
    [  # The finger is a quarter of the way across the track, and three quarters down.
        ("00", "0000 0064", "0019"),
        ("01", "0000 0064", "004B"),
        ("01", "0064 0000", "0019"),
        ("00", "FF9C 0064", "FFCE"),
        ("10", "0000 0064", "1934"),
        ("21", "0000 0064", "124B"),
    ],
)
def test_drag(options, ends, result):
    screen = with_word("FE03", f"{options} 0014 000A 003C 0032 {ends}", "1234")
    assert words(stroke(screen, (30, 40), (30, 40))) == [result]


@pytest.mark.parametrize(("hold", "uploads"), [(0.29, []), (0.3, ["0007"]), (2, ["0007"])])
def test_a_return_key_can_wait_until_it_is_held(hold, uploads):
    assert words(stroke(with_word("FE05", "00 0007 03"), (5, 5), hold=hold)) == uploads


@pytest.mark.parametrize(
    ("code", "rest", "results"),
    [
        ("FE05", "02 00AB", ["12AB"]),
        ("FE05", "1F 0001", ["9234"]),
        ("FE0D", "02 00", ["1230"]),
        ("FE0D", "00 00", ["1234"]),
        ("FE0D", "02 01", ["1234"]),
        ("FE0D", "0F 01", ["9234"]),
        ("FE0D", "08 02", ["1334"]),
        ("FE0D", "08 03", ["1334", "1234"]),
    ],
)
def test_parts_of_a_word(code, rest, results):
    assert words(stroke(with_word(code, rest, "1234"), (5, 5))) == results


def test_press_sync_copies_at_each_of_its_three_moments():
    rest = "FE 01 2000 1000 00 02 FE 01 2001 1001 00 04 FE 01 2003 1004 00 02"
    screen = running(touches=[touch(AREA, "FE08", rest)])
    after(screen, "2000 000A 000B 000C 000D")
    assert stroke(screen, (5, 5), hold=0.2) == ["83100001000A", *["83100102000B000C"] * 2, "83100401000D"]
    assert (
        stroke(running(touches=[touch(AREA, "FE08", rest.replace("FE 01", "FE 00"))]), (5, 5), hold=0.2) == []
    )


@pytest.mark.parametrize(
    ("part", "at", "results"),
    [  # From 10 at three o'clock to 50 at nine, in a ring of 10 to 30 round (50, 40).
        ("00", (70, 40), ["000A"]),
        ("00", (50, 60), ["001E"]),
        ("00", (36, 54), ["0028"]),
        ("00", (36, 26), ["0032"]),
        ("00", (64, 26), ["000A"]),
        ("01", (50, 70), ["1E00"]),
        ("00", (50, 49), []),
        ("00", (50, 71), []),
    ],
)
def test_dial(part, at, results):
    assert (
        words(stroke(with_word("FE09", f"{part} 0032 0028 000A 001E 00B4 000A FE 021C 0032"), at)) == results
    )


@pytest.mark.parametrize(
    ("rest", "uploads"), [("00 05", ["831001010006"]), ("01 05", ["83100101FF02"]), ("01 0B", [])]
)
def test_swipe_value(rest, uploads):
    assert stroke(with_word("FE0A", rest), (20, 50), (50, 40)) == uploads


@pytest.mark.parametrize(
    ("flags", "end", "page"),
    [("00", (60, 20), 1), ("00", (40, 70), 2), ("00", (59, 20), 0), ("80", (20, 60), 1), ("81", (70, 40), 2)],
)
def test_swipe_page(flags, end, page):
    screen = running(touches=[touch(AREA, "FE0B", f"FE 0001 0002 0000 005F 05 000A {flags}")])
    assert (stroke(screen, (50, 50), end), screen.page) == (["830014010002"] * (flags == "81"), page)


def test_a_swipe_leaves_a_tap_to_the_button_under_it():
    records = touch(AREA, "FE0B", "FE 0001 0001 0000 005F 05 000A"), touch(AREA, "0000", to=2)
    for end, page in ((50, 50), 2), ((70, 50), 1):
        stroke(screen := running(touches=records), (50, 50), end)
        assert screen.page == page


@pytest.mark.parametrize(("vertical", "corner"), [("00", "00070000"), ("01", "00000003")])
def test_an_icon_strip_drags_its_panned_icon_and_has_no_pages(vertical, corner):
    panned = show("07", f"1000 2C 01 00 {vertical} 0000 0000 0000 0013 0013")
    strip = touch((0, 0, 19, 19), "FE0C", f"FE 1000 {vertical}", to=1, pressed=2)
    screen = running(panned, touches=[strip], **{"44.ico": ico(np.full((40, 40), 7))})
    screen.touch(15, 15, True)
    assert screen.pixels()[5, 5] == 7
    assert (stroke(screen, (10, 14), (8, 12)), read(screen, 0x1000, 2), screen.page) == ([], corner, 0)


def test_a_transfer_copies_the_registers_to_variables_and_back():
    screen = running_dgus1(touches=[touch((n, 0, n, 0), "FE07", f"FE 0{n}") for n in (0, 1)])
    after(screen, "6F00 AA00")
    stroke(screen, (0, 0))
    assert (read(screen, 0x6F00, 2), read(screen, 0x6F11)) == ("AA710040", "0007")
    after(screen, "6F01 0020", "6F0B 0000", "6F11 0003")
    stroke(screen, (1, 0))
    assert (screen.brightness, screen.baud) == (0.5, 115200)
    play(screen, frame("80 02 00"))
    assert screen.system.touch_works
    play(screen, frame("80 EE 5AA5"))
    assert (screen.baud, screen.project.settings.header) == (9600, 0x5AA5)


def test_a_transfer_leaves_an_area_as_a_picture_for_a_printer(tmp_path):
    picture = Image.new("RGB", (128, 96), "white")
    for at in (10, 20), (11, 27), (13, 29):
        picture.putpixel(at, 0)
    picture.save(tmp_path / "0.bmp")
    record = touch(AREA, "FE07", "FE 02 000A 0014 000D 0023 0200")
    stroke(screen := running_dgus1(touches=[record], **{"0.bmp": (tmp_path / "0.bmp").read_bytes()}), (5, 5))
    assert read(screen, 0x200, 7) == "555500020002" + "80010000" + "00000040"


def test_dgus2_has_no_transfer():
    assert any(
        "transfer (07)" in each for each in running(touches=[touch(AREA, "FE07", "FE")]).flash.take_problems()
    )


def test_a_dial_can_be_a_whole_turn_and_a_swipe_counts_up_to_255():
    assert words(stroke(with_word("FE09", "00 0032 0028 000A 001E 0000 0000 FE 02D0 0064"), (30, 40))) == [
        "004B"
    ]
    assert stroke(with_word("FE0A", "00 01"), (0, 5), (100, 5)) == ["831001010064"]


def test_press_sync_copies_an_odd_count_as_whole_words():
    screen = running(touches=[touch(AREA, "FE08", "FE 01 2000 1000 00 03" + "00" * 8 + "FE")])
    after(screen, "2000 000A 000B")
    assert stroke(screen, (5, 5)) == ["83100002000A000B"]
