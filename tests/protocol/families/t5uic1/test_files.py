"""ICO libraries, the card check, and a DWIN_SET as the flash folder."""

import random
import re

import numpy as np
import pytest

from dwin_da.app.disk.flash_folder import FlashFolder
from dwin_da.app.host.line import Line
from dwin_da.app.host.runner import run_job
from dwin_da.app.links.base import PortSettings
from dwin_da.protocol.errors import InputError
from dwin_da.protocol.families.registry import open_family
from dwin_da.protocol.screen.flash import Flash
from dwin_da.protocol.steps import Send, expect
from support.jpegs import ico, jpeg, noise
from support.samples import SAMPLES, needs_samples
from support.terminals import findings, play, serving

FAMILY = open_family("t5uic1")
(LIBRARIES,) = FAMILY.icon_libraries
PICTURE = jpeg("white", (480, 272))
LIBRARY = ico({0: jpeg("white"), 200: jpeg("red", (30, 20))})
LONG_LIBRARY = ico({n: jpeg(noise(100, 50, n)) for n in (0, 1)})  # more than one slot, less than two
STOCK_CFG = bytes.fromhex("54 35 43 31 81 00 00 00 00 44 00 00 00 00 00 00")
SAMPLE = SAMPLES / "t5uic1"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("seed", range(5))
def test_libraries_round_trip(seed):
    rng = random.Random(seed)
    icons = {n: jpeg(noise(rng.randint(1, 40), rng.randint(1, 40), n)) for n in rng.sample(range(256), 9)}
    assert LIBRARIES.write(icons) == ico(icons)
    assert LIBRARIES.read(ico(icons)) == icons


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "ends inside its directory"),
        (LIBRARY[:-1], "icon 200 lies outside"),
        (LIBRARY[:4096] + b"no" + LIBRARY[4098:], "icon 0 is not a JPEG"),
        (bytes(5000), "directory is empty"),
        (b"\0\0\1\0\1\0" + bytes(5000), "Windows icon"),
        (LIBRARY + bytes(512 * 1024), "at most 524288 bytes"),
    ],
    ids=range(6),
)
def test_a_damaged_library_says_why(data, words):
    with pytest.raises(InputError, match=words):
        LIBRARIES.read(data)


def test_a_library_that_cannot_be_stored_is_not_written():
    for icons in {}, {256: jpeg("red")}, dict.fromkeys(range(20), jpeg(noise(100, 100))):
        with pytest.raises(InputError):
            LIBRARIES.write(icons)


def test_a_good_card_has_no_problems():
    files = {"0_start.JPG": PICTURE, "9.ico": LONG_LIBRARY, "11.jpg": PICTURE, "T5UIC1.CFG": STOCK_CFG}
    others = {"0T5UIC1.HZK": bytes(384 * 1024), "T5UIC1_V20.BIN": b"x", "._0.jpg": b"x", "notes.txt": b"x"}
    assert findings(FAMILY, files | others) == []


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"1.jpg": jpeg("red", (480, 272), progressive=True)}, "1.jpg: .*progressive"),
        ({"1.jpg": PICTURE.ljust(32769, b"\0")}, "32769 bytes"),
        ({"1.jpg": jpeg("red", (100, 50))}, "100×50, not 480×272"),
        ({"1.jpg": jpeg("red", (272, 480))}, "anticlockwise"),
        ({"1.jpg": PICTURE[:900]}, "cut short"),
        ({"1.jpg": b"\x89PNG"}, "not a JPEG"),
        ({"16.jpg": PICTURE}, "slot 16"),
        ({"15.ICO": LONG_LIBRARY}, "slot 16"),
        ({"9.ICO": LONG_LIBRARY, "10.jpg": PICTURE}, "9.ICO runs on into slot 10, where 10.jpg lies"),
        ({"00.jpg": PICTURE}, "both for slot 0"),
        ({"9.ICO": ico({0: jpeg(noise(110, 110))})}, "Icon 0: .* bytes"),
        ({"9.ICO": ico({3: jpeg("red", progressive=True)})}, "Icon 3: .*progressive"),
        ({"9.ICO": LIBRARY[:100]}, "damaged"),
        ({"2.png": b"x"}, "must be a .jpg"),
        ({"icons.ico": LIBRARY}, "start with its slot"),
        ({"a\nb.jpg": PICTURE}, "^a[^\n]+b.jpg"),
        ({"0T5UIC1.HZK": bytes(100)}, "ends before"),
        ({"0T5UIC1.HZK": bytes(400_000)}, "over the limit"),
        ({"T5UIC1.CFG": b"54 35 43 31 81 00"}, "starts T5C1"),
        ({"T5UIC1.CFG": b"T5C1" + bytes(12)}, "divisor is 0"),
        ({"T5UIC1.CFG": b"T5C1\0\0\x5a\xa5\0\x44"}, "calibration"),
        ({"T5UIC1.CFG": b"T5C1\0\2\0\0\0\x44\x5a"}, "480×272, not 320×240"),
        ({"T5UIC1.CFG": STOCK_CFG, "T5UIC1_old.CFG": STOCK_CFG}, "keep one"),
    ],
    ids=range(23),
)
def test_card_problems(files, words):
    (problem,) = findings(FAMILY, {"0.jpg": PICTURE, **files})
    assert re.search(words, problem.text)


@pytest.mark.parametrize("inside", ["", "DWIN_SET"])
def test_a_card_or_its_parent_is_a_flash_folder(tmp_path, inside):
    (tmp_path / "DWIN_SET").mkdir()
    files = {"2_中文.JPG": PICTURE, "9.ICO": LIBRARY, "T5UIC1.CFG": STOCK_CFG}
    for name, data in files.items():
        (tmp_path / "DWIN_SET" / name).write_bytes(data)
    emulator = FAMILY.emulator(FlashFolder(tmp_path / inside, FAMILY))
    frames = play(emulator, "AA 22 00 02 CC33C33C", "AA 23 0000 0000 89 C8 CC33C33C")
    emulator.flash.sync()
    assert not any(frame.problems() for frame in frames)
    assert emulator.pixels().shape == (480, 272)
    assert emulator.pixels()[19, 29:31].tolist() == [0xF800, 0xFFFF]
    assert contents(tmp_path) == files


@needs_samples
def test_the_stock_files_save_back_and_pass_the_check():
    files = contents(SAMPLE / "DWIN_SET")
    icons = LIBRARIES.read(files["9.ICO"])
    assert set(icons) == set(range(93)) - {39}
    assert LIBRARIES.write(icons) == files["9.ICO"]
    assert findings(FAMILY, files) == []


@needs_samples
def test_a_real_client_draws_its_menu_from_a_file_and_over_a_line():
    stream = (SAMPLE / "menu.bin").read_bytes()
    direct, served = (FAMILY.emulator(FlashFolder(SAMPLE, FAMILY, writable=False)) for _ in range(2))
    frames = play(direct, stream)
    assert (len(frames), [frame.offset for frame in frames if frame.error]) == (187, [0])
    pixels = direct.pixels()
    assert pixels[[0, 30, 31, 364], 200].tolist() == [0x1125, 0x1125, 0x0841, 0x3A6A]
    assert (pixels[[130, 229], 17:127] == 0xFFFF).all()
    bare = FAMILY.emulator(Flash())
    play(bare, stream)
    for part in np.s_[5:25, 10:60], np.s_[50:72, 70:200], np.s_[250:340, 150:250]:  # title, logo, a tile
        assert len(np.unique(bare.pixels()[part])) == 1 < len(np.unique(pixels[part]))

    def client():
        yield Send(stream)
        return (yield expect("handshake", timeout=5))

    with serving(served) as server, Line.open(FAMILY, PortSettings(server.address)) as line:
        assert run_job(line, client()).raw == bytes.fromhex("AA 00 4F 4B CC 33 C3 3C")
    assert np.array_equal(served.pixels(), pixels)
