"""This process plays firmware with pyserial and bytes alone; `dwin-da emulate` is the screen.

The programs are the worked examples of the DWIN HMI guide v2.0.
"""

import os
import signal
import struct
import time

import numpy as np
import pytest
import serial
from PIL import Image

from dwin_da.app.api import Emulator
from support.program import emulating
from support.samples import SAMPLES, needs_samples
from support.terminals import emulator_for, needs_pty, serving

TAIL = bytes.fromhex("CC33C33C")
BLACK, WHITE, RED, GREEN, BLUE = (0, 0, 0), (255, 255, 255), (255, 0, 0), (0, 255, 0), (0, 0, 255)


def frame(start, *words):
    return bytes.fromhex("AA" + start) + struct.pack(f">{len(words)}H", *words) + TAIL


def catch_up(port):
    port.write(frame("00"))
    reply = port.read_until(TAIL)
    assert reply.startswith(b"\xaa\x00OK_V")
    return reply


def colours(pixels, x0, y0, x1, y1):
    return {tuple(colour) for colour in pixels[y0 : y1 + 1, x0 : x1 + 1].reshape(-1, 3).tolist()}


@needs_pty
def test_the_guides_drawing_examples(tmp_path):
    with (
        emulating("hmi:640x480", "--pty", "--screenshot", tmp_path / "s.png") as name,
        serial.Serial(name, timeout=20) as port,
    ):
        # 5.3: ten gauge faces of 108 x 240 in picture 10. Face p is filled with red level p + 1.
        for p in range(10):
            x, y = p % 5 * 108, p // 5 * 240
            port.write(frame("40", (p + 1) << 11, 0) + frame("5B", x, y, x + 107, y + 239))
        port.write(frame("E2 0A") + frame("40", 0xFFFF, 0x8410) + frame("52"))
        port.write(frame("71 0A", 2 * 108, 240, 2 * 108 + 107, 240 + 239, 500, 200))  # face 7

        # 5.2: a progress bar at (20, 20), 30 steps done.
        port.write(frame("40", 0x001F, 0) + frame("59", 18, 18, 124, 42) + frame("59", 20, 20, 122, 40))
        port.write(frame("40", 0x07E0, 0xFFFF) + frame("5B", 21, 21, 51, 39) + frame("5A", 52, 21, 121, 39))

        # 5.1.1: two temperatures, a column at a time.
        for x in range(10, 30):
            port.write(frame("74", x, 60, 110, 0x0000, 60 + x, 0xF800, 100, 0x07E0))

        # 5.1.2: clear a strip, then join the last two samples.
        port.write(frame("5A", 200, 10, 203, 470) + frame("56", 200, 50, 203, 53))

        # 5.4: 160 points, written 40 to a frame, then plotted in one go.
        for i in range(4):
            points = [word for j in range(40) for word in (40 + i * 40 + j, 300 + (i * 40 + j) % 7, 0x001F)]
            port.write(frame("C0", 0x4000 + i * 120, *points))
        port.write(frame("C1 01", 0x4000, 160))

        port.write(frame("B0 03", 123, 100, 127))
        assert port.read_until(TAIL) == frame("B0 03", 100, 123, 127)

    pixels, grey = np.asarray(Image.open(tmp_path / "s.png")), (132, 130, 132)
    assert pixels.shape == (480, 640, 3)
    assert colours(pixels, 500, 200, 607, 439) == {(66, 0, 0)}  # level 8 of 31, widened
    assert colours(pixels, 608, 199, 608, 440) == colours(pixels, 499, 440, 608, 440) == {grey}
    assert [tuple(pixels[30, x]) for x in (17, 18, 19, 20, 21, 51, 52, 121, 122, 123, 124)] == [
        *(grey, BLUE, grey, BLUE, GREEN, GREEN, WHITE, WHITE, BLUE, grey, BLUE)
    ]
    assert [tuple(pixels[y, 15]) for y in (59, 60, 75, 100, 110, 111)] == [
        grey,
        BLACK,
        RED,
        GREEN,
        BLACK,
        grey,
    ]
    assert [tuple(pixels[50 + i, 200 + i]) for i in range(4)] == [GREEN] * 4
    assert colours(pixels, 200, 54, 203, 470) == {WHITE}
    assert {(x, y) for y, x in np.argwhere((pixels[290:320] == BLUE).all(axis=2)).tolist()} == {
        (40 + i, 10 + i % 7) for i in range(160)
    }


def test_the_guides_touch_file():
    """7.1. The server runs in this process, since someone has to touch its screen."""
    screen = emulator_for("hmi:800x480")
    with serving(screen) as server, serial.serial_for_url(server.address, timeout=20) as port:
        for slot, colour in (19, 0x001F), (20, 0x07E0), (2, 0xF800):
            port.write(frame("40", 0, colour) + frame("52") + frame(f"E2 {slot:02X}"))
        port.write(frame("F2 F2F25AA5 1E") + struct.pack(">9H", 19, 654, 195, 792, 292, 20, 2, 1, 0xFFFF))
        time.sleep(1.3)
        port.write(frame("E0 55AA5AA5 00 07 20") + frame("70 13"))
        catch_up(port)
        with server.lock:
            screen.touch(700, 200, True)
            assert np.argwhere(screen.pixels() == 0xF800)[[0, -1]].tolist() == [[195, 654], [292, 792]]
            screen.touch(700, 200, False)
        assert port.read_until(TAIL) == frame("78", 1)
        assert catch_up(port).endswith(b"\x20\x00\x14" + TAIL)
    assert (screen.pixels() == 0x07E0).all()


@needs_samples
def test_the_kitchen_clocks_own_touch_file():
    screen = Emulator("hmi:480x272")
    assert screen.load(SAMPLES / "kitchen-clock") == 25
    screen.feed(frame("E0 55AA5AA5 00 07 20") + frame("70 01"))
    screen.tap(90, 250)
    assert screen.read() == frame("78", 0x8E00)
    page = np.asarray(Image.open(SAMPLES / "kitchen-clock" / "03_N.bmp").convert("RGB"))
    assert np.array_equal(screen.array() >> [3, 2, 3], page >> [3, 2, 3])


@pytest.mark.parametrize("where", [pytest.param(["--pty"], marks=needs_pty), ["--tcp", "0"]])
def test_a_client_may_come_back_and_the_flash_outlasts_the_program(tmp_path, where):
    with emulating("hmi:64x48", *where, "--flash", tmp_path / "flash", stop=signal.SIGINT) as name:
        assert name.startswith(("/dev/", "socket://127.0.0.1:"))
        with serial.serial_for_url(name, timeout=20) as port:
            port.write(frame("40", 0, 0xF800) + frame("52"))
            catch_up(port)
        with serial.serial_for_url(name, timeout=20) as port:
            port.write(frame("E2 05"))
    with (
        emulating(
            "hmi:64x48", *where, "--flash", tmp_path / "flash", "--screenshot", tmp_path / "s.png"
        ) as name,
        serial.serial_for_url(name) as port,
    ):
        port.write(frame("70 05"))
    assert colours(np.asarray(Image.open(tmp_path / "s.png")), 0, 0, 63, 47) == {RED}


@needs_pty
def test_a_client_that_never_reads_does_not_block_it():
    screen = emulator_for("hmi:64x48")
    with serving(screen) as server, serial.Serial(server.address, write_timeout=30) as port:
        port.write(frame("91 00000000", 4000) * 400 + frame("40", 0, 7) + frame("52"))
    assert (screen.pixels() == 7).all()


@needs_pty
def test_on_a_serial_port_the_link_follows_a_baud_change():
    import termios

    near, far = os.openpty()
    with emulating("hmi", "--port", os.ttyname(far)) as name:
        assert name == os.ttyname(far)
        os.write(near, frame("E0 55AA5AA5 00 03 00"))
        deadline = time.monotonic() + 20
        while termios.tcgetattr(far)[4] != termios.B9600 and time.monotonic() < deadline:
            time.sleep(0.01)
        assert termios.tcgetattr(far)[4] == termios.B9600
    os.close(near)
    os.close(far)
