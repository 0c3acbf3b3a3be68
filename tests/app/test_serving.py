"""Driving firmware from a test: `serve`, and `emulate` with --control, --log and --forward."""

import random
import socket
import subprocess
import threading
import time
from contextlib import contextmanager

import pytest
import serial
from PIL import Image

from dwin_da.app.api import InputError, connect, serve
from dwin_da.protocol.families.registry import FAMILIES, open_family
from dwin_da.protocol.formats.capture import read_capture
from support.program import emulating, start
from support.terminals import needs_pty, text_messages

TAIL = bytes.fromhex("CC33C33C")
RED_SCREEN = bytes.fromhex("AA 40 FFFF F800") + TAIL + b"\xaa\x52" + TAIL


def opened(address):
    return serial.serial_for_url(address, timeout=20)


@pytest.mark.parametrize("pty", [False, pytest.param(True, marks=needs_pty)])
def test_wait_touch_and_look(pty, tmp_path):
    with serve("hmi:64x48", pty=pty, log=tmp_path / "a.log") as screen, opened(screen.address) as port:
        screen.tap(9, 25)
        assert port.read(20) == b"\xaa\x73\0\x09\0\x19" + TAIL + b"\xaa\x72\0\x09\0\x19" + TAIL
        pixels = (bytes.fromhex("AA 72 000000 0000") + TAIL) * 4200  # more than are kept of one command
        port.write(b"\xaa\x70\x01" + TAIL + pixels + b"\xaa\x70\x02" + TAIL + RED_SCREEN + b"\xaa\x5e" + TAIL)
        assert screen.wait_for("backlight_off", timeout=20)
        assert [screen.wait_for("show_picture", timeout=0)["picture"] for _ in range(2)] == [1, 2]
        assert screen.wait_for("show_picture", timeout=0.01) is None
        assert screen.image().getpixel((5, 5)) == (0, 0, 0)
        assert screen.image(dim=False).getpixel((5, 5)) == (255, 0, 0)
        with pytest.raises(InputError, match="no command"):
            screen.wait_for("show_pictures")
    logged = read_capture((tmp_path / "a.log").read_bytes())
    assert [chunk.direction for chunk in logged if chunk.data][:3] == ["RX", "RX", "TX"]
    assert [chunk.event for chunk in logged if chunk.event] == [("press", 9, 25), ("release", 9, 25)]
    assert screen.wait_for("beep") is None  # closed, so it does not wait for ever


@pytest.mark.parametrize("model", FAMILIES)
def test_every_family_is_served(model):
    messages = text_messages(open_family(model))
    with serve(model) as screen, connect(screen.address, model) as terminal:
        for message in messages:
            terminal.send(message.command.name, **message.values)
        assert screen.wait_for(messages[-1].command.name, timeout=20)
        assert (screen.array() == terminal.screen.array()).all()


def test_control_lines_and_problems_as_they_first_occur(tmp_path):
    arguments = (
        "--model",
        "hmi:64x48",
        "--tcp",
        0,
        "--headless",
        "--control",
        "--no-dim",
        "--log",
        tmp_path / "a.log",
    )
    with start("emulate", *arguments, stdin=subprocess.PIPE) as process:

        def order(line):
            print(line, file=process.stdin, flush=True)
            return process.stdout.readline().strip()

        with opened(process.stdout.readline().strip()) as port:
            port.write(b"\xaa\x70\x05" + TAIL + b"\xaa\x70\x06" + TAIL + RED_SCREEN + b"\xaa\x5e" + TAIL)
            assert "slot 5 is empty" in process.stderr.readline()
            assert [order(line) for line in ("press 1 2", "release 1 2", "key 1 3")] == ["ok"] * 3
            assert port.read_until(b"\xaa\x71\x0b" + TAIL).startswith(b"\xaa\x73\0\1\0\2")
            assert order(f"screenshot {tmp_path / 'a b.png'}") == "ok"
            assert Image.open(tmp_path / "a b.png").convert("RGB").getpixel((5, 5)) == (255, 0, 0)
            assert "AA 5E" in (tmp_path / "a.log").read_text(encoding="utf-8")  # while it still runs
            for line in "tap 64 0", "tap 1", "jump", "key 9 9", f"screenshot {tmp_path / 'no' / 'a.png'}":
                assert order(line).startswith("error: ")
        assert process.communicate(timeout=30) == ("", "")  # the end of its input stops it
    assert process.returncode == 0


def test_what_was_confirmed_survives_a_kill(tmp_path):
    with start("emulate", "--model", "hmi:64x48", "--tcp", 0, "--headless", "--flash", tmp_path) as process:
        address, pages = (
            process.stdout.readline().strip(),
            [Image.new("RGB", (64, 48), (40 * n, 0, 0)) for n in range(6)],
        )
        with connect(address, "hmi:64x48") as terminal:
            saved = terminal.download_pictures(pages, 0)
            process.kill()
    assert all(item.confirmed for item in saved)
    assert sorted(path.stem for path in (tmp_path / "pictures").glob("*.png")) == list("012345")


def test_a_save_that_the_disk_refuses_is_told_once_and_kept_when_it_can_be(tmp_path, caplog):
    (tmp_path / "pictures").write_bytes(b"in the way")
    with serve("hmi:64x48", flash=tmp_path) as screen, connect(screen.address, "hmi:64x48") as terminal:
        for slot in 1, 2:
            terminal.send("save_picture", picture=slot)
            assert terminal.handshake()
        assert caplog.text.count("is not being kept") == 1
        (tmp_path / "pictures").unlink()
    assert sorted(path.name for path in (tmp_path / "pictures").iterdir()) == ["1.png", "2.png"]


@contextmanager
def forwarding(*arguments):
    """Yields the firmware's end and the real screen's."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        far = f"socket://127.0.0.1:{listener.getsockname()[1]}"
        with emulating("hmi:64x48", "--tcp", 0, "--forward", far, *arguments, quiet=False) as address:
            near = "127.0.0.1", int(address.rpartition(":")[2])
            with listener.accept()[0] as screen, socket.create_connection(near) as firmware:
                yield firmware, screen


def receive(connection, count):
    data = b""
    connection.settimeout(20)
    while len(data) < count:
        data += connection.recv(65536)
    return data


def test_forwarding_changes_nothing_and_the_picture_and_log_follow(tmp_path):
    noise = random.Random(1).randbytes(60_000).replace(b"\xaa", b"\xab")
    question, answer = b"\xaa\x00" + TAIL, b"\xaa\x00OK_V9.9\0\7\0\0\0" + TAIL
    with forwarding("--log", tmp_path / "a.log", "--screenshot", tmp_path / "a.png") as (firmware, screen):
        firmware.sendall(question)
        assert receive(screen, len(question)) == question
        time.sleep(0.05)  # time for the emulator to answer, which it must not
        senders = [
            threading.Thread(target=end.sendall, args=(data,))
            for end, data in ((firmware, noise + RED_SCREEN), (screen, answer + noise))
        ]
        for sender in senders:
            sender.start()
        assert receive(screen, len(noise + RED_SCREEN)) == noise + RED_SCREEN
        assert receive(firmware, len(answer + noise)) == answer + noise
    chunks = read_capture((tmp_path / "a.log").read_bytes())
    logged = {way: b"".join(chunk.data for chunk in chunks if chunk.direction == way) for way in ("TX", "RX")}
    assert logged == {"TX": question + noise + RED_SCREEN, "RX": answer + noise}
    assert Image.open(tmp_path / "a.png").convert("RGB").getpixel((5, 5)) == (255, 0, 0)
