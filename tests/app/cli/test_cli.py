import io
import json
import os
import signal
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

from dwin_da.app.cli.options import downloads, font_build
from dwin_da.app.links.pseudo_terminal import PtyLink
from dwin_da.protocol.cards.kinds import FONT, PICTURE
from dwin_da.protocol.families.registry import FAMILIES, open_family
from dwin_da.protocol.fonts.layout import LAYOUTS
from dwin_da.protocol.formats.pictures import FIT_MODES
from dwin_da.protocol.screen.flash import Flash
from support.program import emulating, start
from support.samples import SAMPLES, needs_samples
from support.terminals import emulator_for, needs_pty, play, serving

MODEL = ["--model", "hmi:64x48"]
TAIL = "CC 33 C3 3C"


def save(path, colour, size=(64, 48)):
    path.parent.mkdir(exist_ok=True)
    Image.new("RGB", size, colour).save(path)
    return path


def rgb565(path):
    red, green, blue = np.asarray(Image.open(path).convert("RGB")).astype(int).transpose(2, 0, 1)
    return red >> 3 << 11 | green >> 2 << 5 | blue >> 3


def imported_by(code):
    script = f"import sys\n{code}\nprint(*sys.modules)"
    return {
        name.split(".")[0]
        for name in subprocess.check_output([sys.executable, "-c", script], encoding="utf-8").split()
    }


def test_help_imports_neither_qt_nor_numpy_and_the_api_no_qt():
    assert not imported_by("from dwin_da.app.cli import main; main(['--help'])") & {"PySide6", "numpy", "PIL"}
    assert "PySide6" not in imported_by("from dwin_da.app.api import connect; connect().handshake()")


def test_the_parsers_own_lists_match_the_code_it_may_not_import():
    assert downloads.FIT_MODES == FIT_MODES
    assert {*font_build.ENCODINGS, *font_build.CODE_PAGES} == {*LAYOUTS, "font0"} - {"sjis189"}


def test_listings(run):
    assert run("ports")[1].startswith("virtual")
    lines = {line.split()[0]: line for line in run("models")[1].splitlines()}
    assert set(FAMILIES) <= set(lines)
    assert "640x480" in lines["DMT64480S057_01W"] and "153 picture slots" in lines["DMT64480S057_01W"]


def test_it_speaks_the_systems_language(run, monkeypatch):
    monkeypatch.setenv("LC_ALL", "zh_CN.UTF-8")
    assert "串口" in run("--help")[1]


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (["send", "--port", "virtual", "AA"], "--model"),
        (["send", "--model", "nothing", "--port", "virtual", "AA"], "no model “nothing”"),
        (["send", *MODEL, "--port", "virtual"], "either in hex or with --file"),
        (["send", *MODEL, "--option", "address=3", "--port", "virtual", "AA"], "“address” is unknown"),
        (["picture", *MODEL, "a.png"], "--port"),
        (["--baud", "9600", "ports"], "after the command"),
        (["font", "build", "builtin", "--encoding", "gbk", "--size", "16", "-o", "x"], "24x24"),
    ],
)
def test_wrong_usage_is_one_line_and_status_2(run, arguments, reason):
    status, output, errors = run(*arguments)
    assert (status, output, errors.count("\n")) == (2, "", 1)
    assert reason in errors


def test_send_prints_each_reply(run):
    status, output, _ = run(
        "send", *MODEL, "--port", "virtual", *f"AA B0 01 41 {TAIL}".split(), "0xAA,0xB0,0x01,0x58", TAIL
    )
    assert (status, output) == (0, f"AA B0 01 02 B0 A1 B0 A2 {TAIL}\nAA B0 01 00 {TAIL}\n")


def test_send_passes_a_malformed_frame_on_and_says_so(run):
    terminal, heard = emulator_for("hmi:64x48"), []
    with serving(terminal, listener=lambda direction, frame: heard.append(frame.raw)) as server:
        status, _, errors = run("send", *MODEL, "--port", server.address, f"AA 40 00 {TAIL}", f"AA 5E {TAIL}")
    assert status == 1 and "byte 0: Set palette — Wrong length" in errors
    assert b"".join(heard) == bytes.fromhex(f"AA 40 00 {TAIL} AA 5E {TAIL}")


def test_send_points_at_a_bad_digit(run):
    status, _, errors = run("send", *MODEL, "--port", "virtual", "AA 5G")
    assert status == 1 and "G" in errors


CAPTURES = {
    "raw": bytes.fromhex(f"AA 40 0000 F800 {TAIL} AA 52 {TAIL}"),
    "hex": f"# red\r\naa 40 00 00 f8 00 {TAIL}\r\nAA 52\r\n{TAIL} # a frame may span lines".encode("utf-16"),
    "log": (
        f"2026-12-21 10:00:00.123 TX AA 40 00 00 F8 00 {TAIL}  # x\n"
        f"2026-12-21 10:00:00.124 RX AA 71 05 {TAIL}\n"
        f"2026-12-21 10:00:00.125 TX AA 52 {TAIL}\n"
    ).encode(),
}


@pytest.mark.parametrize("kind", CAPTURES)
def test_render_and_decode_tell_the_input_by_its_content(run, tmp_path, monkeypatch, kind):
    (tmp_path / "in").write_bytes(CAPTURES[kind])
    assert run("render", *MODEL, "in", "-o", "out.png") == (0, "", "")
    assert Image.open(tmp_path / "out.png").getcolors() == [(64 * 48, (255, 0, 0))]
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(CAPTURES[kind]), encoding="utf-8"))
    status, output, _ = run("decode", *MODEL, "--json", "-")
    records = [json.loads(line) for line in output.splitlines()]
    assert (status, [record["name"] for record in records if record["direction"] == "TX"]) == (
        0,
        ["set_palette", "clear"],
    )
    assert {
        "hex": f"AA 40 00 00 F8 00 {TAIL}",
        "fields": {"foreground": 0, "background": 0xF800},
        "error": None,
    }.items() <= records[0].items()


def test_malformed_input_still_gives_output(run, tmp_path):
    (tmp_path / "in").write_text(f"AA 5E AA 51 0100 0000 {TAIL}", encoding="utf-8")
    status, output, _ = run("decode", *MODEL, "in")
    assert status == 1
    assert [(line.split()[0], line.split(" — ")[1][:12]) for line in output.splitlines()] == [
        ("0", "Missing tail"),
        ("2", "It reaches o"),
    ]
    assert run("render", *MODEL, "in", "-o", "out.png")[0] == 1
    assert Image.open(tmp_path / "out.png").size == (64, 48)


def test_raw_pictures_are_plain_frames(run, tmp_path):
    save(tmp_path / "a.png", (255, 7, 7))
    assert run("picture", *MODEL, "--raw", "--slot", "0x10", "-o", "s.bin", "a.png")[0] == 0
    frames = [b"\xaa\x72" + (64 * row).to_bytes(3) + b"\xf8\x20" * 64 for row in range(48)]
    assert (tmp_path / "s.bin").read_bytes().split(bytes.fromhex(TAIL)) == [
        b"\xaa\0",
        *frames,
        b"\xaa\xe2\x10",
        b"\xaa\0",
        b"",
    ]


@pytest.mark.parametrize(
    ("arguments", "slots", "said"),
    [
        (["set"], {9: 0xF800, 10: 0x001F}, "Saved: 2, in slots 9-10."),
        (["--slot", "3", "set"], {3: 0xF800, 4: 0x001F, 5: 0xFFFF}, "Saved: 3, in slots 3-5."),
        (["set/logo.png"], {}, "Shown, not saved: logo.png."),
        (["--slot", "1", "--rotate", "90", "tall.png"], {1: 0x07E0}, "slots 1."),
        (["--slot", "1", "--fit", "fill", "tall.png"], {1: 0x07E0}, "slots 1."),
    ],
)
def test_picture_slots(run, tmp_path, arguments, slots, said):
    for name, colour in ("9 九.BMP", "red"), ("10.png", "blue"), ("logo.png", "white"):
        save(tmp_path / "set" / name, colour)
    (tmp_path / "set/Thumbs.db").write_bytes(b"x")
    save(tmp_path / "tall.png", "lime", (48, 64))
    terminal = emulator_for("hmi:64x48")
    with serving(terminal) as server:
        status, output, _ = run("picture", *MODEL, "--port", server.address, *arguments)
    assert status == 0 and said in output
    assert {slot: set(terminal.flash.picture(slot).flat) for slot in terminal.flash.numbers(PICTURE)} == {
        slot: {colour} for slot, colour in slots.items()
    }


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (["picture", "1.png", "2 small.png"], "2 small.png: The picture is 8×8 but the screen is 64×48"),
        (["picture", "1.png", "3 broken.png"], "3 broken.png: "),
        (["picture", "1.png", "logo.png"], "logo.png has no slot"),
        (["picture", "--slot", "768", "1.png"], "no picture slot 768"),
        (["picture", "4 absent.png"], "does not exist"),
        (["font", "send", "--slot", "0", "1.png"], "slot 0"),
        (["project", "pages"], "1 a.png and 1 b.png both go to picture slot 1"),
        (["project", "fonts"], "both need font slot 2"),
    ],
)
def test_bad_input_is_refused_before_a_byte_is_sent(run, tmp_path, arguments, reason):
    for name in "1.png", "logo.png", "pages/1 a.png", "pages/1 b.png", "fonts/0.png":
        save(tmp_path / name, "red")
    save(tmp_path / "2 small.png", "red", (8, 8))
    (tmp_path / "3 broken.png").write_bytes((tmp_path / "1.png").read_bytes()[:60])
    (tmp_path / "fonts/1.hzk").write_bytes(bytes(140000))
    (tmp_path / "fonts/2.hzk").write_bytes(bytes(10))
    heard = []
    with serving(emulator_for("hmi:64x48"), listener=lambda *both: heard.append(both)) as server:
        status, _, errors = run(*arguments, *MODEL, "--port", server.address)
    assert (status, heard, errors.count("\n")) == (1, [], 1)
    assert reason in errors


def test_one_port_failing_does_not_stop_the_others(run, tmp_path):
    first, second = emulator_for("hmi:64x48"), emulator_for("hmi:64x48")
    with serving(first) as one, serving(second, pty=False) as two:
        ports = ["--port", one.address, "--port", "COM250", "--port", two.address]
        status, output, errors = run("picture", *MODEL, *ports, save(tmp_path / "4.png", "red"))
    assert status == 1 and "COM250" in errors
    assert [line.split(": ")[1] for line in output.splitlines()] == ["Saved", "Not done", "Saved"]
    assert (first.flash.picture(4) == 0xF800).all() and (second.flash.picture(4) == 0xF800).all()


def test_a_project_with_a_built_font(run, tmp_path):
    save(tmp_path / "p/2.png", "red")
    status, output, _ = run(
        "font", "build", "builtin", "--encoding", "ascii", "--size", "8x16", "-o", "p/5_ascii.hzk"
    )
    font = (tmp_path / "p/5_ascii.hzk").read_bytes()
    assert (status, len(font)) == (0, 128 * 16) and "size 8×16" in output
    terminal = emulator_for("hmi:64x48")
    with serving(terminal) as server:
        status, output, _ = run("project", *MODEL, "--port", server.address, "p")
    assert status == 0 and "Saved: 1, in slots 2. Sent, not confirmed: 1, for slots 5." in output
    assert terminal.flash.get(FONT, 5) == font


def test_a_large_font_names_the_further_slots(run, tmp_path):
    (tmp_path / "f.hzk").write_bytes(bytes(300000))
    status, output, errors = run("font", "send", *MODEL, "--port", "virtual", "--slot", "4", "f.hzk")
    assert status == 0 and "overwrites 5, 6" in errors and output.startswith("Sent, not confirmed")


def test_demo_without_a_display(run, tmp_path):
    status, output, _ = run("demo", "-o", "d.png")
    assert status == 0 and "no display" in output and "d.png" in output
    assert len(Image.open(tmp_path / "d.png").getcolors(65536)) > 50


@needs_pty
def test_ctrl_c_ends_a_stuck_download_with_a_true_account(tmp_path):
    Image.fromarray(np.random.default_rng(0).integers(0, 256, (272, 480, 3), np.uint8)).save(
        tmp_path / "1.png"
    )
    pty = PtyLink()
    with start("picture", "--model", "hmi", "--raw", "--port", pty.name, tmp_path / "1.png") as process:
        heard = b""
        while b"\xaa\x72" not in heard:
            heard += pty.read(0.1)
        process.send_signal(signal.SIGINT)
        output, errors = process.communicate(timeout=30)
    pty.close()
    assert (process.returncode, output) == (1, "Not done: 1 (1.png).\n")
    assert "does not answer" in errors and errors.endswith("Cancelled.\n")


@needs_samples
@pytest.mark.parametrize("route", ["stream", pytest.param("pty", marks=needs_pty)])
def test_the_coin_counter_arrives_exactly(run, tmp_path, route):
    folder, flash = SAMPLES / "coin-counter", Flash()
    expected = {int(path.name.split()[0]): rgb565(path) for path in folder.glob("* *.bmp")}
    if route == "stream":  # planned, to `virtual`
        assert run("picture", "--model", "hmi", "-o", "s.bin", folder)[0] == 0
        assert os.path.getsize(tmp_path / "s.bin") * 10 < 10_550_000
        play(open_family("hmi").emulator(flash), (tmp_path / "s.bin").read_bytes())
        held = {slot: flash.picture(slot) for slot in flash.numbers(PICTURE)}
    else:
        with emulating("hmi", "--pty", "--flash", tmp_path) as name:
            assert "Saved: 39" in run("picture", "--model", "hmi", "--raw", "--port", name, folder)[1]
        held = {int(path.stem): rgb565(path) for path in (tmp_path / "pictures").iterdir()}
    assert len(held) == 39
    assert all(np.array_equal(held[slot], pixels) for slot, pixels in expected.items())


def test_a_download_stops_at_the_handshake_if_another_family_answers(run, tmp_path):
    heard = []
    with serving(
        emulator_for("t5uic1"), listener=lambda direction, frame: heard.append(frame.name)
    ) as server:
        status, _, errors = run("picture", *MODEL, "--port", server.address, save(tmp_path / "1.png", "red"))
    assert (status, heard) == (1, ["handshake", "handshake"])
    assert "T5UIC1" in errors
