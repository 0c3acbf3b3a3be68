"""Files over the line, to a screen that shares no code with the product."""

import io
import random
import re
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest
from PIL import Image

from dwin_da.app.api import Emulator, InputError, connect
from dwin_da.app.cli import main
from dwin_da.app.host.line import Line
from dwin_da.app.host.runner import run_job
from dwin_da.protocol.errors import Refused, TerminalError
from dwin_da.protocol.families.base.pictures import Page
from dwin_da.protocol.families.registry import open_family
from support.dgus import frame, icl, pages, small_project, write_card
from support.faulty_link import BENIGN, FATAL, Clock, FaultyLink
from support.jpegs import jpeg, noise
from support.samples import SAMPLES, needs_samples
from support.t5l_line import T5lLink, send
from support.t5l_screen import T5lScreen, on_a_pty
from support.terminals import needs_pty, picture_job

DATA = random.Random(0).randbytes(70_001)
LIBRARY = icl({number: jpeg(noise(160, 120, number), quality=90) for number in range(2)})  # three blocks
CONTROLS = {name[:2] + ".bin": data for name, data in small_project().items() if name[:2] in ("13", "14")}
T5L_SAMPLES = ["timer", "klipper-dgus", "ldmos-amp", "reloaded-cr6", "bluewater", "factory-demo"]


@pytest.fixture
def wire(monkeypatch):
    clock = Clock(monkeypatch)
    return lambda screen, *fault, **more: T5lLink(screen, clock, *fault, **more)


@pytest.mark.parametrize("fault", ["", *BENIGN])
@pytest.mark.parametrize("kernel", [{}, {"crc": True}, {"acks": False}], ids=["plain", "crc", "no acks"])
def test_a_file_arrives_first_block_last(wire, kernel, fault):
    screen = T5lScreen(**kernel)
    assert send(wire(screen, fault), {"24.hzk": DATA}).verified and screen.holds_file(24, DATA)
    assert (screen.blocks, screen.resets) == ([194, 193, 192], 1) and min(screen.holds) >= 6000


def test_the_control_files_go_last(wire):
    screen = T5lScreen()
    assert send(wire(screen), CONTROLS | {"24.hzk": DATA[:99], "32.icl": pages("red")}).verified
    assert screen.blocks == [24 * 8, 32 * 8, 13 * 8, 14 * 8]


@pytest.mark.parametrize("fault", FATAL)
def test_a_broken_line_is_never_reported_as_saved(wire, fault):
    screen = T5lScreen()
    result = send(wire(screen, fault, 30_000), {"40.icl": LIBRARY})
    assert ("SD card restores it" in str(result.error)) == (fault != "silent")
    assert 320 not in screen.blocks and not result.delivered and not screen.resets


def test_the_hold_outlasts_a_block_on_a_slow_line(wire):
    send(wire(screen := T5lScreen(), baud=9600), {"24.hzk": DATA[:100]})
    assert screen.holds[0] > 32768 * 10 / 9.6
    result = send(wire(screen := T5lScreen(), baud=4800), {"24.hzk": DATA})
    assert "use an SD card" in str(result.error) and not screen.blocks


@pytest.mark.parametrize("reads", [range(16, 32), ()])
@pytest.mark.parametrize("checks", ["modbus", "swapped", "ccitt", "no result", None])
def test_verified_is_said_only_after_a_check_and_a_spoilt_block_is_sent_again(wire, checks, reads):
    screen, can_check = T5lScreen(checks=checks, reads=reads), checks in ("modbus", "swapped") or bool(reads)
    screen.spoil = 1
    result = send(wire(screen), {"23.hzk": DATA[:40_000]})
    (item,) = result.delivered
    assert item.verified == item.confirmed == screen.holds_file(23, DATA[:40_000]) == can_check
    assert (
        screen.blocks == [185, 184, 185][: 2 + can_check] and ("cannot verify" in result.notices) != can_check
    )


def test_reading_back_goes_on_into_the_next_slot(wire):
    screen, data = T5lScreen(checks="ccitt"), bytes(1 << 18) + bytes(99)
    screen.spoil = 1  # the block in the second slot, which goes first and should equal the first slot's start
    assert send(wire(screen), {"23.hzk": data}).verified and screen.holds_file(23, data)


def test_a_screen_that_keeps_spoiling_is_an_error(wire):
    (screen := T5lScreen()).spoil = 99
    assert "keeps failing" in str(send(wire(screen), {"23.hzk": DATA[:99]}).error) and not screen.stopped


def test_a_write_that_never_ends_is_a_failure_even_where_nothing_can_be_checked(wire):
    (screen := T5lScreen(checks=None, reads=())).hangs = True
    result = send(wire(screen), {"23.hzk": DATA[:99]})
    assert "did not finish writing 23.hzk" in str(result.error) and not result.delivered


def test_a_file_that_a_later_write_spoils_is_noticed(wire):
    screen = T5lScreen()

    def spoil_the_first():
        screen.flash[24 << 18] ^= screen.blocks[-1] == 25 * 8

    screen.on_block = spoil_the_first
    assert send(wire(screen), {"24.hzk": DATA[:99], "25.hzk": DATA[:99]}).verified
    assert screen.blocks == [192, 200, 192] and screen.holds_file(24, DATA[:99])


@pytest.mark.parametrize("kernel", [{}, {"checks": "no result", "reads": (), "acks": False}], ids=str)
@pytest.mark.parametrize(("start", "length"), [("82 00AA 0002", 10), ("82 00AA 5A", 7)])
def test_no_flipped_bit_of_a_flash_command_sends_a_block_astray(wire, kernel, start, length):
    screen = T5lScreen(**kernel, megabytes=8)
    for bit in range(16, 8 * length, 3):
        link, data, todo = wire(screen), DATA[bit : bit + 99], [bit]

        def change(sent, todo=todo):
            if todo and screen.stopped and sent.startswith(bytes.fromhex(start), 3):
                return (int.from_bytes(sent) ^ 1 << 8 * len(sent) - 1 - todo.pop()).to_bytes(len(sent))
            return sent

        link.change = change
        assert not send(link, {"23.hzk": data}).error and not todo
        assert screen.holds_file(23, data) and set(screen.blocks) == {184}


# Refusals


@pytest.mark.parametrize("name", ["T5L51.bin", "DWINOS_a.bin", "T5L_UI_V60.BIN", "T5LCFG.CFG"])
def test_code_and_settings_are_never_sent(tmp_path, name):
    (tmp_path / name).write_bytes(DATA)
    with connect("virtual", "dgus") as terminal, pytest.raises(InputError, match="only an SD card"):
        terminal.send_font(tmp_path / name, 40, force=True)


@pytest.mark.parametrize(
    ("name", "data", "reason"),
    [
        ("40.icl", LIBRARY[:50_000], "damaged"),
        ("40.icl", DATA, "not an ICL"),
        ("0.hzk", DATA[:1000], "font 0 needs 3082752"),
        ("0.bin", b"DGUS_2\0\0\0\1\0\0", "shorter than its header"),
        ("5.hzk", DATA, "overwrite font 0"),
        ("12.hzk", DATA * 4, "Slot 13 is for"),
        ("13.bin", DATA, "Slot 13 is for"),
        ("13.bin", bytes(4096), "Slot 13 is for"),
        ("14.bin", DATA, "Slot 14 is for"),
        ("22.hzk", DATA, "Slot 22 is for"),
        ("32.hzk", DATA, "library in slot 32"),
        ("31.hzk", DATA * 4, "library in slot 32"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_harmful_file_is_refused_before_a_byte_is_sent(wire, name, data, reason):
    error = send(wire(screen := T5lScreen()), {name: data}).error
    assert isinstance(error, Refused) and reason in str(error) and not screen.received


@pytest.mark.parametrize(("pages_at", "slot"), [(32, 33), (23, 23)])
def test_the_screen_is_asked_where_its_pages_lie(wire, pages_at, slot):
    large = icl({number: jpeg(noise(400, 300, number), quality=95) for number in range(3)})
    screen = T5lScreen(files={pages_at: large})
    assert f"library in slot {pages_at}" in str(send(wire(screen), {f"{slot}.hzk": DATA[:99]}).error)
    assert not screen.blocks and screen.resets == 1
    assert send(wire(screen), {f"{slot}.hzk": DATA[:99]}, force=True).verified


@pytest.mark.parametrize(("identity", "reason"), [(b"\0\0\0\0DWIN_SET", "T5UID"), (bytes(12), "its size")])
def test_only_a_t5l_is_written_to(wire, identity, reason):
    (screen := T5lScreen()).identity = identity
    screen.power_on()
    before = bytes(screen.ram)
    assert reason in str(send(wire(screen), {"24.hzk": DATA[:99]}).error)
    assert screen.ram == before and not screen.resets
    assert reason in send(wire(screen), {"24.hzk": DATA[:99]}, force=True).notices and screen.blocks


@pytest.mark.parametrize("megabytes", [8, 16])
@pytest.mark.parametrize("checks", ["modbus", "ccitt", None])
def test_the_size_of_the_flash_is_found_before_the_first_block(wire, checks, megabytes):
    screen = T5lScreen(checks=checks, megabytes=megabytes, files={0: DATA, 24: DATA[9:]})
    result = send(wire(screen), {"25.hzk": DATA[:99], "32.icl": pages("red")})
    assert result.verified == bool(screen.blocks) == (megabytes == 16) and screen.holds_file(0, DATA)
    assert ("has 8 MB" in str(result.error)) == (megabytes == 8)


@pytest.mark.parametrize("megabytes", [8, 16])
@pytest.mark.parametrize("checks", ["modbus", None])
def test_the_size_of_a_blank_flash_is_found_afterwards(wire, checks, megabytes):
    screen = T5lScreen(checks=checks, megabytes=megabytes)
    result = send(wire(screen), CONTROLS | {"32.icl": pages("red")})
    assert ("turned out to have 8 MB" in str(result.error)) == (megabytes == 8) == (not result.delivered)


@pytest.mark.parametrize("reads", [range(16, 64), range(16, 32)])
def test_font_0_is_not_put_at_risk_where_the_size_cannot_be_told(wire, reads):
    screen = T5lScreen(checks=None, reads=reads, megabytes=8, files={0: DATA})
    assert "8 or 16 MB" in str(send(wire(screen), {"32.icl": pages("red")}).error) and not screen.blocks


# Ways out


@pytest.mark.parametrize("name", ["40.icl", "40.hzk"])
def test_a_cancel_restarts_the_screen_unless_a_library_is_partly_written(wire, name):
    screen, cancel, files = T5lScreen(), threading.Event(), {name: LIBRARY if "icl" in name else DATA}
    screen.on_block = cancel.set
    error = str(send(wire(screen), files, cancel=cancel, boost=460800).error)
    assert screen.blocks == [322] and screen.baud in (None, 115200) and screen.stopped == ("icl" in name)
    assert error.startswith(
        "Cancelled. 40.icl is partly" if "icl" in name else "Cancelled. The screen was restarted"
    )
    # A second download that gets nowhere must not restart it either.
    cancel.clear()
    send(wire(screen), {"24.hzk": DATA}, cancel=cancel)
    assert screen.stopped == ("icl" in name)


def test_any_error_of_the_program_restarts_the_screen(wire):
    screen = T5lScreen()

    def fail(event):
        if screen.stopped:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        send(wire(screen), {"24.hzk": DATA}, on_event=fail)
    assert screen.resets == 1 and not screen.stopped


@needs_pty
@pytest.mark.parametrize(("number", "how"), [("SIGHUP", "command"), ("SIGTERM", "script")])
def test_a_signal_restarts_the_screen(tmp_path, number, how):
    (font := tmp_path / "a.hzk").write_bytes(DATA * 3)
    code = {
        "command": "from dwin_da.app.cli import main\n"
        "sys.exit(main(['font', 'send', '--model', 'dgus', '--slot', '24', '--port', *sys.argv[1:]]))",
        "script": "from dwin_da.app.api import connect\n"
        "connect(sys.argv[1], 'dgus').send_font(sys.argv[2], 24)",
    }
    with on_a_pty(screen := T5lScreen()) as port:
        program = subprocess.Popen([sys.executable, "-c", f"import sys\n{code[how]}", port, font])
        screen.on_block = lambda: program.send_signal(getattr(signal, number))
        assert program.wait(120) == (1 if how == "command" else -signal.SIGTERM)
    assert screen.resets == 1 and not screen.stopped


# Changes only, and a higher rate


@pytest.mark.parametrize("checks", ["modbus", "swapped"])
@pytest.mark.parametrize("after_the_end", [b"", bytes(5000), DATA[:5000]], ids=["FF", "zeros", "an old file"])
def test_only_the_blocks_that_differ_are_sent(wire, checks, after_the_end):
    data = bytearray(DATA * 5)
    screen = T5lScreen(checks=checks, files={24: data + after_the_end})
    assert send(wire(screen), {"24.hzk": bytes(data)}, changes_only=True).verified and not screen.blocks
    for at in 40_000, 100_000, len(data) - 1:
        data[at] ^= 1
    result = send(wire(screen), {"24.hzk": bytes(data)}, changes_only=True)
    assert result.verified and "3 of 11" in result.notices
    assert screen.blocks == [202, 195, 193] and screen.holds_file(24, data)


@pytest.mark.parametrize(("checks", "why"), [("ccitt", "not one that dwin-da knows"), (None, "gives no CRC")])
def test_every_block_is_sent_where_the_screen_cannot_tell(wire, checks, why):
    screen = T5lScreen(checks=checks, files={24: DATA})
    assert why in send(wire(screen), {"24.hzk": DATA}, changes_only=True).notices and len(screen.blocks) == 3


@pytest.mark.parametrize("trouble", ["", "old kernel", "long frames are spoilt", "no replies", "fixed port"])
@pytest.mark.parametrize("crc", [False, True])
def test_a_higher_rate_is_used_only_if_it_works(wire, trouble, crc):
    link, rates = wire(screen := T5lScreen(crc=crc, boosts=trouble != "old kernel")), set()
    screen.on_block = lambda: rates.add(link.baud)
    if trouble == "fixed port":
        link.fastest = 115200
    elif trouble == "long frames are spoilt":
        link.change = lambda data: data[:99] + b"?" + data[100:] if link.baud > 115200 and data[99:] else data
    elif trouble == "no replies":
        link.change_reply = lambda data: bytes(len(data)) if link.baud > 115200 else data
    result = send(link, {"24.hzk": DATA}, boost=460800)
    assert result.verified and screen.holds_file(24, DATA) and rates == {115200 if trouble else 460800}
    assert ("goes on at 115200" in result.notices) == bool(trouble)
    assert (link.baud, screen.baud, screen.crc, screen.resets) == (115200, None, crc, 1)


@pytest.mark.parametrize(
    ("model", "baud", "words"),
    [("dgus", 921600, "nearest rate is 806400"), ("dgus", 0, "nearest"), ("hmi", 460800, "Only a T5L")],
)
def test_a_rate_that_cannot_be_made_is_wrong_usage(tmp_path, capsys, model, baud, words):
    (font := tmp_path / "a.hzk").write_bytes(DATA[:99])
    options = f"--model {model} --port virtual --slot 36 --boost {baud}".split()
    assert main(["font", "send", *options, str(font)]) == 2 and words in capsys.readouterr().err


# From the command line


def test_a_silent_hmi_port_is_checked_for_a_dgus_screen_before_any_pixels(monkeypatch):
    family, screen = open_family("hmi:64x48"), T5lScreen(crc=True)
    with pytest.raises(TerminalError, match="DGUS II"):
        run_job(
            Line(family, FaultyLink(screen, Clock(monkeypatch))),
            picture_job(family, [Page(np.zeros((48, 64), "u2"), 0)]),
        )
    assert screen.received < 50


def sent_by_command(capsys, screen, *arguments):
    with on_a_pty(screen) as port:
        options = ["--option", "crc=on"] * screen.crc
        status = main([*map(str, arguments), "--model", "dgus", "--port", port, "--baud", "921600", *options])
    return status, "".join(capsys.readouterr())


@pytest.fixture
def no_wait(monkeypatch):
    monkeypatch.setattr("dwin_da.protocol.families.dgus.device.download._STOP_TIME", 0)
    monkeypatch.setattr("dwin_da.protocol.families.dgus.device.channel._POLL", 0.002)


@needs_pty
@needs_samples
@pytest.mark.parametrize("name", T5L_SAMPLES)
def test_each_sample_arrives_byte_for_byte(name, capsys, no_wait):
    card, turn = SAMPLES / "dgus" / name / "DWIN_SET", T5L_SAMPLES.index(name) % 3
    screen = T5lScreen(crc=turn == 1, acks=turn != 2)
    status, said = sent_by_command(capsys, screen, "project", card)
    files = {
        int(number[0]): path.read_bytes()
        for path in card.iterdir()
        if (number := re.match(r"\d+", path.name))
        and path.suffix.lower() in (".bin", ".hzk", ".dzk", ".icl", ".wae")
    }
    assert status == 0 and f"Saved and verified: {len(files)}," in said and "SD card" in said
    assert all(screen.holds_file(slot, data) for slot, data in files.items())


@needs_pty
def test_a_page_tried_on_virtual_does_not_reach_the_screen(tmp_path, capsys, no_wait):
    pictures = {number: jpeg(noise(160, 120, number), quality=90) for number in range(12)}
    files = {**small_project(), "32.icl": icl(pictures)}
    card, screen = write_card(tmp_path, files), T5lScreen(files={32: files["32.icl"]})
    Image.new("RGB", (160, 120), "red").save(new := tmp_path / "new.png")
    assert main(f"picture --model dgus --port virtual --flash {card} --slot 3 {new}".split()) == 0
    arguments = "picture", "--flash", card, "--slot", 5, "--changes-only", new
    assert sent_by_command(capsys, screen, *arguments)[0] == 0
    held = open_family("dgus").icon_libraries[0].read(bytes(screen.flash[32 << 18 : 40 << 18]))
    assert Image.open(io.BytesIO(held.pop(5))).getpixel((9, 9))[0] > 250
    assert held == {number: data for number, data in pictures.items() if number != 5}
    assert len(screen.blocks) <= 3 and screen.blocks[-1] == 256
    assert all((card / name).read_bytes() == data for name, data in files.items())
    mirror = Emulator("dgus", card)  # the folder now shows what the screen holds
    for page in 5, 3:
        mirror.feed(frame(f"82 0084 5A01 000{page}"))
        assert (mirror.array()[..., 0].min() > 245) == (page == 5)


@needs_pty
def test_a_project_needs_no_folder_to_send_its_changes(tmp_path, capsys, no_wait):
    card, screen = write_card(tmp_path, small_project()), T5lScreen()
    with on_a_pty(screen) as port, connect(port, "dgus") as terminal:
        assert all(item.verified for item in terminal.download_project(card))
    screen.blocks.clear()
    (card / "32.icl").write_bytes(pages("red", "green"))
    status, said = sent_by_command(capsys, screen, "project", "--changes-only", card)
    assert status == 0 and "Saved and verified" in said and screen.blocks == [256]
    (card / "32.icl").write_bytes(pages("red", "green")[:-200])
    status, said = sent_by_command(capsys, screen, "project", card)
    assert status == 1 and "--force goes ahead" in said and screen.blocks == [256]
    assert sent_by_command(capsys, screen, "project", "--force", card)[0] == 0


@needs_pty
def test_a_folder_that_cannot_be_written_does_not_stop_the_download(tmp_path, capsys, no_wait):
    card, screen = write_card(tmp_path, small_project()), T5lScreen()
    (tmp_path / "kept").mkdir()
    (tmp_path / "kept" / "blocks").write_bytes(b"a file where the folder should be")
    status, said = sent_by_command(capsys, screen, "project", "--flash", tmp_path / "kept", card)
    assert status == 1 and "Saved and verified" in said and screen.resets == 1


def test_a_stream_changes_the_page_where_it_is_played_and_not_in_the_folder(tmp_path):
    card, stream = write_card(tmp_path, small_project()), tmp_path / "stream.bin"
    Image.new("RGB", (64, 48), "red").save(new := tmp_path / "0.png")
    assert main(["picture", "--model", "dgus", "--flash", str(card), "-o", str(stream), str(new)]) == 0
    screen = Emulator("dgus", card)
    assert screen.array()[47, 63, 0] < 245
    screen.feed(stream.read_bytes())
    assert screen.array()[47, 63, 0] > 245


def test_a_library_may_not_grow_into_another_file(tmp_path, capsys):
    library = icl(
        {number: jpeg(noise(400, 300, number), quality=60) for number in range(2)}
        | {2: jpeg("red", (400, 300))}
    )
    card = write_card(
        tmp_path, {"32.icl": library.ljust(1 << 18, b"\0")[: 1 << 18], "33_icons.icl": pages("red")}
    )
    Image.fromarray(noise(400, 300, 9)).save(tmp_path / "2.png")
    assert (
        main(
            ["picture", "--model", "dgus", "--port", "virtual", "--flash", str(card), str(tmp_path / "2.png")]
        )
        == 1
    )
    assert "32.icl would grow into 33_icons.icl" in capsys.readouterr().err


def test_the_emulator_takes_a_project_and_runs_it(tmp_path):
    card, held = write_card(tmp_path, small_project()), tmp_path / "flash"
    assert (
        main(["project", "--model", "dgus:64x48", "--port", "virtual", "--flash", str(held), str(card)]) == 0
    )
    assert np.array_equal(Emulator("dgus", held).array(), Emulator("dgus", card).array())


def test_loose_pictures_are_refused_with_what_a_t5l_takes(tmp_path):
    Image.new("RGB", (800, 480), "red").save(tmp_path / "0.png")
    with connect("virtual", "dgus") as terminal, pytest.raises(InputError, match="as an ICL library"):
        terminal.download_project(tmp_path)
