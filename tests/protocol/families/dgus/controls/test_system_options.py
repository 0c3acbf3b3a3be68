"""System variables and registers in which the generations differ, and the screen's states."""

import pytest

from dwin_da.app.api import connect
from dwin_da.protocol.errors import InputError
from support.dgus import RED, frame, read_text, show, small_project, touch, write_card
from support.dgus_screen import after, box, later, read, running, running_dgus1, running_t5uid, sent, stroke
from support.terminals import play

NUMBER = show("10", "1000 0000 0000 FFFF 00 08 00 01")
# A plain button, and then three return keys, whose keys are their x.
KEYS = [touch((0, 0, 0, 0), "0000"), *(touch((x, 0, x, 0), "FE05", f"FE 1000 00 000{x}") for x in (1, 2, 3))]


def working_keys(screen):
    return [x for x in (1, 2, 3) if stroke(screen, (x, 0))]


def t5l_cfg(flags="38", first_values=""):
    head = b"T5LC1" + bytes.fromhex(f"{flags} 00 00 20 28 001C 64 0A 0064")
    return {"T5LCFG.CFG": head.ljust(0x2E, b"\0") + bytes.fromhex(first_values)}


@pytest.mark.parametrize(
    ("start", "records", "index_and_type", "left"),
    [
        (running, KEYS, "02 05", [1, 3]),
        (running, KEYS, "02 02", [1, 2, 3]),
        (running, KEYS[1:], "00 05", [1, 2, 3]),
        (running, [*KEYS[:1] * 3, *KEYS[1:]], "04 05", [1, 2, 3]),
        (running_t5uid, KEYS[1:], "00 05", [2, 3]),
        (running_t5uid, [KEYS[0], *KEYS], "02 05", [2, 3]),
        (running_t5uid, [KEYS[0], *KEYS], "01 05", [1, 2, 3]),
    ],
)
def test_variable_b0_counts_by_the_one_rule_of_its_generation(start, records, index_and_type, left):
    screen = start(touches=records)
    (written,) = play(screen, frame(f"82 00B0 5AA5 0000 {index_and_type} 0000"))
    screen.take_output()
    assert working_keys(screen) == left and ("no such touch control" in written.words()) == (len(left) == 3)
    after(screen, f"00B0 5AA5 0000 {index_and_type} 0001")
    assert working_keys(screen) == [1, 2, 3]


def test_variable_b0_copies_a_record_out_and_takes_it_back():
    after(screen := running(touches=KEYS), "00B0 5AA5 0000 01 05 0002")
    assert read(screen, 0xB4, 16) == KEYS[1].hex().upper()
    after(screen, "00BE 0009", "00B0 5AA5 0000 01 05 0003")
    assert stroke(screen, (1, 0)) == ["831000010009"]


def test_a_t5l_gives_its_size_and_a_t5uid_its_folder():
    assert read(running(), 0x7A, 6) == "00800060" + "00" * 8
    assert read(running_t5uid(), 0x7A, 6) == "00000000" + b"DWIN_SET".hex().upper()


def test_bit_4_of_variable_80_is_uploads_on_a_t5l_and_the_sd_slot_on_a_t5uid():
    for start, flags, left in (running, "38", []), (running_t5uid, "B8", [1, 2, 3]):
        screen = start(touches=KEYS)
        assert read(screen, 0x81)[2:] == flags
        after(screen, "0080 5A00 0028")
        assert working_keys(screen) == left


@pytest.mark.parametrize(("start", "write"), [(running, "00A6 5A01 1000"), (running_t5uid, "00E0 5A00 2001")])
def test_a_variable_of_the_other_generation_does_nothing(start, write):
    (written,) = play(screen := start(), frame("82" + write))
    assert "has no system variable" in written.words() and read(screen, int(write[:4], 16))[:2] == "5A"


def test_only_a_t5l_has_a_pointer_icon():
    pointer = "00D8 5A28 0000 0010 0020"
    assert [box(after(start(), pointer), RED) for start in (running, running_t5uid)] == [
        (16, 32, 19, 35),
        None,
    ]


@pytest.mark.parametrize(("slot", "word"), [(15, "1111"), (16, "CCDD"), (17, "FFFF")])
def test_a_t5l_reads_no_slot_below_16(slot, word):
    screen = running(**dict.fromkeys(["15.bin", "16.bin"], bytes.fromhex("AABB CCDD")))
    after(screen, "1000 1111", f"00AA 5A01 {slot:02X} 000001 1000 0001 0000")
    assert (read(screen, 0xAA), read(screen, 0x1000)) == ("0001", word)


@pytest.mark.parametrize(("cfg", "word"), [(("38",), "0016"), (("38", "5A17"), "0017"), (("18",), "0000")])
def test_the_cfg_says_whether_and_from_where_first_values_are_loaded(cfg, word):
    files = {f"{slot}.bin": b"\7" * 0x2000 + slot.to_bytes(2) for slot in (22, 23)}
    screen = running(**files, **t5l_cfg(*cfg))
    assert (read(screen, 0x1000), read(screen, 0xFFF)) == (word, "0000")


def test_the_picture_is_held_after_a_flash_write_and_the_screen_says_so():
    (screen := running(NUMBER)).pixels()
    write = "00AA 5A02 0190 8000 1770 00000000"
    assert read_text(after(screen, write, "1000 0007"), 0, 0, 1) == "0"
    assert (read_text(later(screen, 4.5), 0, 0, 1), screen.notice) == ("0", "Held after a flash write: 2 s")
    changes = screen.changes  # by which a window knows to look again
    assert (read_text(later(screen, 1.5), 0, 0, 1), screen.notice) == ("7", "") and screen.changes > changes
    after(screen, write, "0004 55AA5AA5")
    assert not screen.notice


def test_standby_and_stops_are_said():
    screen, notices = running(NUMBER, **t5l_cfg("3C")), []
    for seconds in 0.99, 0.02:
        screen.advance(seconds)
        notices.append(screen.notice)
    stroke(screen, (5, 5))
    for key in "55AA5A5A", "00000000", "55AA5AA5":
        after(screen, "00FC" + key)
        notices.append(screen.notice)
    assert notices == ["", "Standby: touch to wake", "Touch is off", "", "Drawing is stopped"]
    assert read_text(after(screen, "1000 0007"), 0, 0, 1) == "0"


def test_variable_16_has_the_last_touch():
    screen, states = running(), []
    for down in True, True, False:
        screen.touch(5, 6, down)
        states.append(read(screen, 0x16, 3))
    assert states == [f"5A0{state}00050006" for state in (1, 3, 2)]


def register(screen, number):
    screen.take_output()
    play(screen, frame(f"81 {number:02X} 01"))
    return sent(screen)[0][6:]


@pytest.mark.parametrize(
    ("code", "left", "reads"),
    [
        ("55", [], "00"),
        ("56", [1, 7], "00"),
        ("57", [0, 7], "00"),
        ("5D", [0, 1], "00"),
        ("5E", [0, 1, 7], "5E"),
    ],
)
def test_register_eb_clears_all_curves_or_one(code, left, reads):
    curves = [show("20", f"0000 0000 0000 0020 0020 0000 000A F800 0100 0{n} 01") for n in (0, 1, 7)]
    screen = running_dgus1(*curves)
    play(screen, frame("84 83" + "0009 0008 0002" * 2), frame("80 EB" + code))  # each at y = its channel + 1
    assert [y - 1 for y in range(10) if screen.pixels()[y].any()] == left and register(screen, 0xEB) == reads


def test_register_e9_shows_an_open_keyboard():
    screen = running_dgus1(touches=[touch((0, 0, 9, 9), "FE01", "FE 0100 00 0001" + "00" * 10 + "FE")])
    before = register(screen, 0xE9)
    stroke(screen, (5, 5))
    assert (before, register(screen, 0xE9)) == ("00", "01")


def test_dgus1_keeps_a_touch_until_it_is_cleared_and_can_turn_touch_off():
    screen = running_dgus1(touches=KEYS)
    stroke(screen, (1, 0), (2, 0))
    assert [register(screen, number) for number in (5, 6, 8)] == ["5A", "01", "01"]
    play(screen, frame("80 0B 00"))
    assert working_keys(screen) == []


def test_a_touch_beeps_only_if_the_cfg_says_so():
    screen = running(touches=KEYS, **t5l_cfg("30"))
    assert working_keys(screen) == [1, 2, 3] and not screen.beeps


def test_a_resting_finger_keeps_standby_away_and_a_t5uid_waits_in_steps_of_5_ms():
    screen = running_t5uid()
    after(screen, "0080 5A00 00BC", "0082 640A 0064")
    screen.touch(5, 5, True)
    screen.advance(9)
    assert screen.brightness == 1
    screen.touch(5, 5, False)
    screen.advance(0.51)
    assert screen.brightness == 0.1


def test_the_clock_counts_weekdays_from_sunday():
    after(screen := running(), "009C 5AA5 1A0C1B 000000")
    assert read(screen, 0x11) == "1B00"


def test_40000_is_no_int16_but_may_be_a_key_code_or_a_plain_word(tmp_path):
    with connect(model="dgus", project=write_card(tmp_path, small_project())) as screen:
        for address in 0x1100, 0x2000:
            with pytest.raises(InputError, match="cannot hold 40000"):
                screen.write_variable(address, 40000, "int16")
            screen.write_variable(address, 40000)
            assert screen.read_variable(address, "uint16") == 40000
