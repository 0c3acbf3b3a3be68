import io
import random

import numpy as np
import pytest
from PIL import Image

from dwin_da.app.disk.loading import make_page
from dwin_da.app.host.line import Line
from dwin_da.app.host.runner import run_job
from dwin_da.app.links.base import PortSettings
from dwin_da.protocol.errors import InputError, TerminalError
from dwin_da.protocol.families.registry import open_family
from dwin_da.protocol.families.t5uic1.storage import JPEG
from dwin_da.protocol.formats.jpeg import encode
from dwin_da.protocol.formats.pictures import Conversion
from dwin_da.protocol.screen.flash import Flash
from dwin_da.protocol.steps import Delivered
from support.jpegs import jpeg, noise
from support.terminals import picture_job, play, serving, virtual_line

FAMILY = open_family("t5uic1")
CHECKED = open_family("t5uic1", {"crc": 1})


def gradient(width, height):
    ys, xs = np.mgrid[:height, :width]
    return np.dstack([xs * 255 // width, ys * 255 // height, xs * 0 + 90]).astype(np.uint8)


def close(first, second):
    return first.shape == second.shape and np.abs(first.astype(int) - second).mean() < 6


def download(line, rgb, slot, rotate=0):
    pictures, events = line.family.pictures, []
    page = make_page(line.family, rgb, slot, "page", Conversion(rotate))
    run_job(
        line,
        picture_job(pictures.family, [page]),
        events.append,
    )
    return [(event.slot, event.confirmed) for event in events if isinstance(event, Delivered)]


def test_the_quality_is_the_best_that_fits():
    rgb = np.asarray(Image.fromarray(noise(120, 68)).resize((480, 272), Image.Resampling.BICUBIC))
    data = encode(rgb, 32768)
    subsampling = 2 if Image.open(io.BytesIO(data)).layer[0][1] == 2 else 0
    tries = [jpeg(rgb, quality=quality, subsampling=subsampling) for quality in range(1, 101)]
    assert data == [one for one in tries if len(one) <= 32768][-1] != tries[-1]


def test_even_noise_fits_and_a_huge_picture_is_refused():
    assert len(encode(noise(480, 272), 32768)) <= 32768
    with pytest.raises(InputError, match="scale it down"):
        encode(noise(5000, 1), 32768)


@pytest.mark.parametrize("family", [FAMILY, CHECKED])
def test_a_picture_is_saved_and_shown_over_a_line(family):
    terminal = family.emulator(Flash())
    with serving(terminal) as server, Line.open(family, PortSettings(server.address)) as line:
        assert download(line, gradient(480, 272), 3) == [(3, True)]
    assert close(terminal.image(), gradient(480, 272))
    assert Image.open(io.BytesIO(terminal.flash.get(JPEG, 3))).size == (480, 272)


def test_a_portrait_picture_turned_by_270_is_upright_in_direction_1():
    line = virtual_line(FAMILY)
    play(line.mirror, "AA 34 5A A5 01 CC33C33C")
    download(line, gradient(272, 480), 0, rotate=270)
    assert close(line.mirror.image(), gradient(272, 480))


def test_a_picture_without_a_slot_fills_the_panel_and_stores_nothing():
    line = virtual_line(FAMILY)
    play(line.mirror, "AA 34 5A A5 01 CC33C33C")
    assert download(line, gradient(480, 272), None) == [(None, True)]
    assert close(line.mirror.image(), gradient(480, 272))
    assert not line.mirror.flash.contents()


def test_a_picture_is_not_called_saved_without_the_reply():
    line = virtual_line(FAMILY)
    line.mirror.on_store_picture = lambda slot: None
    with pytest.raises(TerminalError, match="not known whether slot 3 was saved"):
        download(line, gradient(480, 272), 3)
    line.mirror.transmit = lambda data: None
    assert download(line, gradient(480, 272), 3) == [(3, False)]


def test_a_frame_that_fails_its_crc_stops_the_save():
    line = virtual_line(CHECKED)
    feed = line.mirror.feed
    line.mirror.feed = lambda data: feed(data.replace(b"JFIF", b"JFIX"))
    with pytest.raises(TerminalError, match="not saved"):
        download(line, gradient(480, 272), 3)
    assert not line.mirror.flash.contents()


@pytest.mark.parametrize("family", [FAMILY, CHECKED])
def test_the_data_flash_takes_any_bytes_up_to_its_end(family):
    data = bytes.fromhex("CC33C33C") * 3 + random.Random(0).randbytes(469)  # the last read is of one byte
    start, terminal = 0x4000 - len(data), family.emulator(Flash())
    answer = terminal.on_read_flash
    terminal.on_read_flash = lambda address, length: address == 0x3FFF or answer(address, length)
    with serving(terminal) as server, Line.open(family, PortSettings(server.address)) as line:
        run_job(line, family.database.write(start, data))
        assert run_job(line, family.database.read(start - 1, len(data) + 1)) == b"\xff" + data
        with pytest.raises(InputError, match="do not fit"):
            run_job(line, family.database.write(start + 1, data))


def test_a_data_flash_write_that_goes_wrong_says_so():
    line = virtual_line(FAMILY)
    write = line.mirror.on_write_flash
    line.mirror.on_write_flash = lambda address, data: write(address, data.replace(b"c", b"x"))
    with pytest.raises(TerminalError, match="differs at 0x0012"):
        run_job(line, FAMILY.database.write(16, b"abcd"))
    line.mirror.on_write_flash = lambda address, data: address or write(address, data)
    with pytest.raises(TerminalError, match=r"0x000000F0.*first 240 bytes"):
        run_job(line, FAMILY.database.write(0, bytes(300)))
