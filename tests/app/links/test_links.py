import errno
import os
import socket
import threading
from types import SimpleNamespace

import pytest
import serial
import serial.rfc2217

from dwin_da.app.host.line import Line
from dwin_da.app.host.runner import run_job
from dwin_da.app.links.base import PortSettings
from dwin_da.app.links.pseudo_terminal import PtyLink
from dwin_da.protocol.errors import InputError, LinkError
from dwin_da.protocol.families.registry import open_family
from dwin_da.protocol.jobs.greeting import Answer, greet
from dwin_da.protocol.screen.flash import Flash
from dwin_da.protocol.steps import Send
from support.faulty_link import Clock, FaultyLink
from support.terminals import emulator_for, needs_pty, serving, virtual_line

HMI = open_family("hmi:64x48")


def opening(port, **more):
    return Line.open(HMI, PortSettings(port, **more))


def test_a_missing_port():
    with pytest.raises(LinkError, match="does not exist"):
        opening("COM250" if os.name == "nt" else "/dev/ttyNothing")


@needs_pty
def test_a_busy_port_is_free_again_once_closed():
    pty = PtyLink()
    with opening(pty.name), pytest.raises(LinkError, match="is in use"):
        opening(pty.name)
    opening(pty.name).close()
    pty.close()


def test_a_forbidden_port(monkeypatch):
    def refuse(self):  # root may open anything, so the system's answer is played here
        raise serial.SerialException(errno.EACCES, "could not open port")

    monkeypatch.setattr(serial.Serial, "open", refuse)
    with pytest.raises(LinkError, match="dialout"):
        opening("/dev/ttyUSB0")


@needs_pty
def test_a_file_is_no_port_and_stays_whole(tmp_path):
    (tmp_path / "notes").write_bytes(b"keep")
    with pytest.raises(LinkError, match="not a serial port"):
        opening(str(tmp_path / "notes"))
    assert (tmp_path / "notes").read_bytes() == b"keep"


@pytest.mark.parametrize(
    "url", ["spy://loop://?file={}", " SPY://x?file={}", "alt://x", "loop://", "hwgrep://x", "", "a\0b"]
)
def test_other_handlers_are_refused(tmp_path, url):
    (tmp_path / "notes").write_bytes(b"keep")
    with pytest.raises(LinkError, match="is not a port here"):
        opening(url.format(tmp_path / "notes"))
    assert (tmp_path / "notes").read_bytes() == b"keep"


def test_bad_addresses_and_rates():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        with pytest.raises(LinkError, match="cannot be reached"):
            opening(f"socket://127.0.0.1:{unused.getsockname()[1]}")
    with pytest.raises(LinkError, match="HOST:PORT"):
        opening("socket://127.0.0.1:port")
    with pytest.raises(InputError, match="not a baud rate"):
        opening("virtual", baud=0)


@pytest.mark.parametrize("pty", [pytest.param(True, marks=needs_pty), False])
def test_a_port_that_goes_away(pty):
    with serving(HMI.emulator(Flash()), pty) as server:
        line = opening(server.address)
        assert run_job(line, greet(HMI, 20)).answer is Answer.FITS
    with pytest.raises(LinkError, match=r"has gone|closed the connection"):
        run_job(line, HMI.handshake())
    line.close(discard=True)


def test_the_link_follows_a_baud_change():
    line = virtual_line(HMI)
    run_job(line, HMI.send([HMI.commands["configure"](panel_id=0, baud_code=3)]))
    assert line.link.baud == 9600


def test_a_frame_sent_in_two_halves_works_and_each_byte_is_logged_once():
    line, logged = virtual_line(HMI), []
    line.listener = lambda direction, frame: logged.append(frame)
    for half in "AA 5E CC", "33 C3 3C":
        run_job(line, (step for step in [Send(bytes.fromhex(half))]))
    assert [(frame.raw.hex(), frame.name) for frame in logged] == [
        ("aa5ecc", None),
        ("33c33c", "backlight_off"),
    ]
    assert line.mirror.brightness == 0


@pytest.mark.parametrize(
    ("chosen", "present", "answer", "families"),
    [
        ("hmi", "t5uic1", Answer.OTHER_FAMILY, ("t5uic1",)),
        ("t5uic1", "ta", Answer.OTHER_FAMILY, ("hmi", "ta")),
        ("ta", "hmi", Answer.FITS, ()),
        ("hmi", "lr040", Answer.SILENT, ()),
        ("hmi", "dgus", Answer.OTHER_FAMILY, ("dgus",)),
        ("t5uic1", "dgus1", Answer.OTHER_FAMILY, ("dgus1",)),
        ("dgus1", "dgus", Answer.OTHER_FAMILY, ("dgus",)),
    ],
)
def test_the_handshake_tells_who_is_there(monkeypatch, chosen, present, answer, families):
    family, link = open_family(chosen), FaultyLink(emulator_for(present), Clock(monkeypatch))
    greeting = run_job(Line(family, link), greet(family))
    assert (greeting.answer, greeting.families) == (answer, families)
    assert link.written == 6 or answer is Answer.SILENT or "dgus" in present  # others are asked after silence
    assert not link.terminal.flash.changes


@pytest.mark.parametrize("chosen", ["hmi", "dgus"])
def test_a_dgus_screen_with_its_crc_on_is_recognised(monkeypatch, chosen):
    family, link = open_family(chosen), FaultyLink(emulator_for("dgus", crc=True), Clock(monkeypatch))
    greeting = run_job(Line(family, link), greet(family))
    assert (greeting.families, greeting.options) == (("dgus",), {"crc": 1}) and "crc=on" in greeting.text


@pytest.mark.filterwarnings("ignore::DeprecationWarning")  # pyserial's own use of threading
def test_through_an_rfc2217_server():
    """This also takes the plain pyserial path that Windows uses."""
    terminal, device = HMI.emulator(Flash()), serial.serial_for_url("loop://")

    def serve():
        connection = listener.accept()[0]
        manager = serial.rfc2217.PortManager(device, SimpleNamespace(write=connection.sendall))
        while data := connection.recv(4096):
            terminal.feed(b"".join(manager.filter(data)))
            connection.sendall(b"".join(manager.escape(b"".join(terminal.take_output()))))
        connection.close()

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=serve, daemon=True).start()
        with opening(f"rfc2217://127.0.0.1:{listener.getsockname()[1]}", baud=57600, dtr=False) as line:
            run_job(line, HMI.database.write(0, bytes(range(256)) * 2))
            assert (device.baudrate, device.dtr, device.rts) == (57600, False, True)
