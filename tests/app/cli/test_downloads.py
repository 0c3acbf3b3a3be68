"""What `picture`, `project` and `font send` overwrite, and what they take a terminal to hold."""

import random

import numpy as np
import pytest
from PIL import Image

from dwin_da.app.api import connect
from dwin_da.app.cli import main
from dwin_da.app.disk.loading import load_font
from dwin_da.protocol.errors import TerminalError
from dwin_da.protocol.families.registry import open_family
from dwin_da.protocol.fonts.build import FontSpec
from dwin_da.protocol.fonts.layout import LAYOUTS
from dwin_da.protocol.palette import RGB565
from dwin_da.protocol.screen.flash import Flash
from support.pages import interface_pages
from support.panels import picture, rgb565
from support.terminals import emulator_for, serving

MODEL = "hmi:64x48"


def run(capsys, *arguments):
    status = main([str(argument) for argument in arguments])
    return status, *capsys.readouterr()


@pytest.fixture
def font(tmp_path):
    (tmp_path / "f.hzk").write_bytes(bytes(range(256)))
    return tmp_path / "f.hzk"


def test_changes_only_sends_little_and_keeps_the_folder_true(tmp_path, capsys):
    terminal, sent, known = emulator_for(MODEL), [], tmp_path / "known"
    page = picture(tmp_path / "5.png")
    with serving(terminal, listener=lambda way, frame: way == "TX" and sent.append(len(frame.raw))) as server:
        command = (
            "picture",
            "--model",
            MODEL,
            "--port",
            server.address,
            "--flash",
            known,
            "--changes-only",
            page,
        )
        assert run(capsys, *command)[:2] == (0, "Saved: 1, in slots 5.\n")
        whole = sum(sent)
        with Image.open(page) as image:
            image.putpixel((40, 40), (1, 200, 3))
            image.save(page)
        assert run(capsys, *command)[0] == 0
    assert sum(sent) - whole < whole / 4
    assert np.array_equal(terminal.flash.picture(5), rgb565(page))
    assert np.array_equal(rgb565(known / "pictures" / "5.png"), rgb565(page))


def test_a_stream_leaves_its_slots_in_doubt_until_it_is_rendered(tmp_path, capsys):
    known, page, stream = tmp_path / "known", tmp_path / "5.png", tmp_path / "out.bin"
    known.mkdir()
    picture(known / "5.png", seed=1)
    command = "picture", "--model", MODEL, "--flash", known, "--changes-only", "-o", stream, page

    def size(seed):
        picture(page, seed=seed)
        assert run(capsys, *command)[0] == 0
        return stream.stat().st_size

    assert size(1) < 50 < size(2) and size(1) > 200  # the second stream may have been sent
    assert run(capsys, "render", "--model", MODEL, "--flash", known, stream, "-o", tmp_path / "x.png")[0] == 0
    assert size(1) < 50


def test_a_stream_is_paced_for_its_baud_rate(tmp_path, capsys):
    Image.fromarray(RGB565.to_rgb(interface_pages(1)[0])).save(page := tmp_path / "0.png")
    counts = []
    for baud in 9600, 921600:
        run(capsys, "picture", "--model", "hmi", "--baud", baud, "-o", tmp_path / "out", page)
        counts.append((tmp_path / "out").read_bytes().count(bytes.fromhex("AA00CC33C33C")))
    assert counts[0] == 2 < counts[1]


@pytest.mark.parametrize("flags", [["--changes-only"], ["--raw", "--near-lossless"]])
def test_flags_that_make_no_sense_together(flags, tmp_path, capsys):
    assert (
        run(capsys, "picture", "--model", MODEL, "--port", "virtual", *flags, picture(tmp_path / "1.png"))[0]
        == 2
    )


@pytest.mark.parametrize(
    ("slot", "lost"),
    [(0x1C, "animation file"), (0x1D, "icon file"), (0x1E, "touch file"), (0x21, "factory font GBK 16×16")],
)
def test_a_script_is_told_what_a_font_overwrites_and_goes_ahead(slot, lost, font, capsys):
    status, out, err = run(
        capsys, "font", "send", "--model", MODEL, "--port", "virtual", "--slot", slot, font
    )
    assert (status, err) == (0, f"dwin-da: f.hzk overwrites the {lost}.\n") and out.startswith("Sent")


def test_a_known_font_is_named_wherever_it_is_hit(font, tmp_path, capsys):
    (known := tmp_path / "known").mkdir()
    (known / "3.hzk").write_bytes(bytes(200_000))
    command = "font", "send", "--model", MODEL, "--port", "virtual", "--flash", known, font, "--slot"
    assert run(capsys, *command, 5)[2] == ""
    assert "overwrites the font in slot 3." in run(capsys, *command, 4)[2]


@pytest.mark.parametrize(
    ("model", "slot", "warned"),
    [("hmi:640x480", 101, False), ("hmi:640x480", 102, True), ("DMT64480T056_01WN", 102, False)],
)
def test_the_database_shares_the_last_picture_slots(model, slot, warned):  # guide 6.3: 102 of 153
    assert bool(open_family(model).pictures.destroys([slot], Flash())) == warned


def test_a_larger_memory_has_more_slots(tmp_path, capsys):
    command = "picture", "--model", MODEL, "--port", "virtual", "--slot", 5000, picture(tmp_path / "a.png")
    assert run(capsys, *command)[0] == 1
    assert run(capsys, *command, "--option", "memory_mb=1024")[0] == 0


def test_a_32_dot_gb2312_font_takes_one_slot(tmp_path):
    family = open_family(MODEL)
    assert FontSpec(LAYOUTS["gb2312"], 32, 32).file_size == 87 * 94 * 128 <= 1 << 20
    (path := tmp_path / "a.hzk").write_bytes(b"\1" * (87 * 94 * 128) + bytes(7 * 94 * 128))
    assert family.fonts.span(0x24, len(load_font(family, path, 0x24).data)) == range(0x24, 0x25)
    path.write_bytes(random.Random(0).randbytes(94 * 94 * 128))  # glyphs of the user's own are kept
    assert len(load_font(family, path, 0x24).data) == 94 * 94 * 128


def test_a_font_is_not_sent_to_another_family(font, capsys):
    heard = []
    with serving(emulator_for("t5uic1"), listener=lambda way, frame: heard.append(frame.name)) as server:
        status, _, err = run(
            capsys, "font", "send", "--model", MODEL, "--port", server.address, "--slot", 5, font
        )
        with connect(server.address, MODEL) as terminal, pytest.raises(TerminalError, match="T5UIC1"):
            terminal.send_font(font, 5)
    assert status == 1 and "T5UIC1" in err and set(heard) == {"handshake"}


def test_a_picture_tried_on_virtual_is_not_trusted_on_a_real_terminal(tmp_path, capsys):
    terminal, page = emulator_for(MODEL), picture(tmp_path / "5.png")
    command = "picture", "--model", MODEL, "--flash", tmp_path / "known", "--changes-only", page, "--port"
    assert run(capsys, *command, "virtual")[0] == 0
    with serving(terminal) as server:
        assert run(capsys, *command, server.address)[0] == 0
    assert np.array_equal(terminal.flash.picture(5), rgb565(page))
