"""The exchange against a scripted terminal on a loopback socket, and batch files played from here."""

import socket
import threading
import time
from contextlib import contextmanager, suppress

import pytest

from dwin_da.app.host.line import Line
from dwin_da.app.host.runner import run_job
from dwin_da.app.links.base import PortSettings
from dwin_da.protocol.errors import InputError, TerminalError
from dwin_da.protocol.families.registry import open_family
from dwin_da.protocol.families.stn3224 import exchange
from dwin_da.protocol.screen.flash import Flash
from dwin_da.protocol.steps import Pause
from support.terminals import serving, virtual_line

FAMILY = open_family("stn3224")
PACKET = b"\x1b@01\x7fBF\r\n"
ECHOED = b"\x1bE00\x7fEB\r\n"


@pytest.fixture(autouse=True)
def short_waits(monkeypatch):
    for name in "ANSWER_TIME", "BUSY_TIME", "BATCH_TIME":
        monkeypatch.setattr(exchange, name, 0.4)


@contextmanager
def scripted(*answers):
    """For each packet, a list of bytes to send and seconds to wait. Yields the line and the packets heard."""
    heard = []

    def terminal():
        with server.accept()[0] as peer, peer.makefile("rb") as stream, suppress(OSError):
            for packet in stream:
                heard.append(packet)
                for step in answers[len(heard) - 1] if len(heard) <= len(answers) else ():
                    peer.sendall(step) if isinstance(step, bytes) else time.sleep(step)

    with socket.create_server(("127.0.0.1", 0)) as server:
        thread = threading.Thread(target=terminal, daemon=True)
        thread.start()
        with Line.open(FAMILY, PortSettings(f"socket://127.0.0.1:{server.getsockname()[1]}")) as line:
            yield line, heard
        thread.join()


@pytest.mark.parametrize(
    ("answers", "sends"),
    [
        ([[b"O"]], 1),
        ([[b"B", 0.05, b"BBO"]], 1),
        ([[b"E"], [b"B", b"E"], [b"O"]], 3),
        ([[b"\x00\xfe", 0.1, b"O"]], 1),
        ([[ECHOED[:3], 0.08, ECHOED[3:], b"O"]], 1),
    ],
    ids=["done", "busy", "error", "noise", "split echo"],
)
def test_a_packet_gets_through(answers, sends):
    with scripted(*answers) as (line, heard):
        run_job(line, FAMILY.transmit(ECHOED))
    assert heard == [ECHOED] * sends


@pytest.mark.parametrize(
    ("answers", "sends", "words"),
    [
        ([], 1, "No reply came"),
        ([[PACKET]], 1, "No reply came"),
        ([[b"E"]] * 9, 4, "refused “Scroll the window” 4 times"),
        ([[b"B", 0.01] * 500], 1, "still busy"),
    ],
    ids=["silence", "echo alone", "always error", "always busy"],
)
def test_a_failure_ends_with_its_cause(answers, sends, words):
    with scripted(*answers) as (line, heard), pytest.raises(TerminalError, match=words):
        run_job(line, FAMILY.transmit(PACKET * 2))
    assert heard == [PACKET] * sends


def test_a_late_reply_does_not_confirm_the_next_packet():
    with scripted([0.6, b"O"]) as (line, _):
        for _ in range(2):
            with pytest.raises(TerminalError, match="No reply came"):
                run_job(line, FAMILY.transmit(PACKET))


def test_a_malformed_packet_is_sent_once_as_it_is():
    with scripted([b"E"]) as (line, heard):
        run_job(line, FAMILY.transmit(b"\x1bC30\x7f00\r\n"))
    assert heard == [b"\x1bC30\x7f00\r\n"]


BATCH = b"\x1bC30\x7f93\r\n\x1bF01\x7fDF\r\n\x1bD11\x7fF7\r\n"


def test_a_batch_file_plays_on_an_emulator_behind_a_port():
    terminal = FAMILY.emulator(Flash())
    with serving(terminal) as server, Line.open(FAMILY, PortSettings(server.address)) as line:
        run_job(line, FAMILY.recordings.play(BATCH))
    assert (terminal.pixels()[0, 0], terminal.window()) == (0xF00, (128, 64))


def test_the_host_does_the_waiting():
    assert next(FAMILY.recordings.play(BATCH[9:])) == Pause(0.25)
    line = virtual_line(FAMILY)
    run_job(line, FAMILY.recordings.play(BATCH))
    assert line.mirror.seconds >= 0.25


@pytest.mark.parametrize(
    ("frames", "words"),
    [
        ([PACKET, b"\x1bC30\x7f00\r\n"], "Step 2"),
        ([FAMILY.wrap(b"6")], "Step 1"),
        ([PACKET] * 8000, "room for 65536"),
    ],
)
def test_what_cannot_be_a_batch_file(frames, words):
    with pytest.raises(InputError, match=words):
        FAMILY.recordings.pack(frames)
