"""Finding what is on a port, and the emulator's word on garbage."""

import socket
import time

import pytest

from dwin_da.app import api
from dwin_da.app.cli import main
from dwin_da.app.host.line import Line
from dwin_da.app.host.runner import run_job
from dwin_da.protocol.analysis.probe import probe
from dwin_da.protocol.errors import InputError, TerminalError
from dwin_da.protocol.families.registry import open_family
from support.dgus import frame
from support.faulty_link import Clock, FaultyLink
from support.terminals import emulator_for
from support.uart import receive


class Wire(FaultyLink):
    """The terminal keeps its own `rate`. `chatter` is what it sends unasked after each write."""

    def __init__(self, terminal, clock, rate, fault="", chatter=b"", inverted=False):
        super().__init__(terminal, clock, fault)
        self.baud, self.rate, self.chatter, self.inverted, self.sent = 115200, rate, chatter, inverted, set()

    def _through(self, data, sent_at, read_at):
        if sent_at == read_at and not self.inverted:
            return data
        return receive(data, sent_at, read_at, self.inverted) if 0.2 < sent_at / read_at < 5 else b""

    def _reply(self, data, delay):
        super()._reply(self._through(data, self.rate, self.baud), delay)

    def write(self, data):
        self.sent.add(data)
        self._reply(self.chatter, 0)
        super().write(self._through(data, self.baud, self.rate))
        return len(data)


def probed(link, chosen=None):
    family = chosen and open_family(chosen)
    return run_job(Line(family or open_family("hmi"), link), probe(family))


@pytest.mark.parametrize(
    ("model", "crc", "rate", "chosen", "families"),
    [
        ("dgus:1024x600", 0, 115200, None, ("dgus",)),
        ("dgus", 1, 9600, None, ("dgus",)),
        ("dgus", 1, 250000, "dgus1", ("dgus",)),
        ("dgus1", 0, 9600, "dgus", ("dgus1",)),
        ("dgus1", 1, 115200, None, ("dgus1",)),
        ("hmi", 0, 19200, "hmi", ("hmi", "ta")),
        ("hmi", 0, 115200, "dgus", ("hmi", "ta")),
        ("t5uic1", 0, 115200, None, ("t5uic1",)),
        ("t5uic1", 1, 115200, None, ("t5uic1",)),
        ("dmb32240a", 0, 9600, None, ("dmb32240a",)),
        ("dmb19264c", 0, 9600, "dmb19264c", ("dmb19264c",)),
        ("dmb19264c", 0, 9600, None, ("dmb19264c",)),
    ],
)
def test_it_finds_the_family_the_rate_and_the_crc(monkeypatch, model, crc, rate, chosen, families):
    terminal = emulator_for(model, **({"crc": 1} if crc else {}))
    before = terminal.image()
    found = probed(link := Wire(terminal, Clock(monkeypatch), rate), chosen)
    assert (found.families, found.baud, found.crc, link.baud) == (families, rate, crc, rate)
    assert found.size == (terminal.family.size if families == ("dgus",) else None)
    assert not terminal.flash.changes and (terminal.image() == before).all()


def test_a_t5uid_is_told_by_its_folder_name(monkeypatch):
    terminal = emulator_for("dgus")
    terminal.ram.write(0x7C, b"DWIN_SET")
    found = probed(Wire(terminal, Clock(monkeypatch), 115200))
    assert (found.generation, found.size) == ("probably T5UID", None)


@pytest.mark.parametrize(
    ("wire", "words"),
    [
        ({"fault": "silent"}, "Not one byte.*power.*crossed.*TTL.*baud rate"),
        ({"fault": "silent", "chatter": b"ok T:21.5\r\n"}, "At 115200 baud this was heard: “ok T:21.5"),
        ({"inverted": True, "chatter": frame("83 3000 01 0001")}, "heard: A9 CB.*inverted"),
    ],
)
def test_if_nothing_answers_it_says_what_it_heard(monkeypatch, wire, words):
    link = Wire(emulator_for("dgus"), Clock(monkeypatch), 115200, **wire)
    with pytest.raises(TerminalError, match=words):
        probed(link)
    assert link.baud == 115200
    # Only the handshakes: AA 00 with or without a CRC, a tail and an address, and the two DGUS reads.
    assert all(
        data.lstrip(b"\0").startswith(b"\xaa\0") or data[3:].startswith((b"\x83\0\x0f\1", b"\x81\0\1"))
        for data in link.sent
    )


def test_an_echo_is_no_terminal(monkeypatch):
    link = FaultyLink(emulator_for("lr040"), Clock(monkeypatch), "echo")
    with pytest.raises(TerminalError, match="came back"):
        probed(link)


def test_a_terminal_with_no_handshake_is_refused():
    with pytest.raises(InputError, match="no handshake"):
        api.probe("virtual", "lr040")


def test_from_the_command_line_and_from_python(capsys):
    with api.serve("dgus:480x272", crc=1) as screen:
        assert main(["probe", "--port", screen.address]) == 0
        assert "--model dgus:480x272 --option crc=on" in capsys.readouterr().out
        found = api.probe(screen.address)
    assert (found.model, found.baud, found.version) == ("dgus:480x272", None, "GUI 4.5, OS 2.2")


def test_the_emulator_names_the_cause_of_garbage_once(caplog):
    with api.serve("dgus") as screen:
        host, port = screen.address.removeprefix("socket://").split(":")
        with socket.create_connection((host, int(port))) as firmware:
            for _ in range(2):
                firmware.sendall(receive(frame("82 1000 0064"), inverted=True))
                deadline = time.monotonic() + 20
                while "inverted" not in caplog.text and time.monotonic() < deadline:
                    time.sleep(0.02)
            assert "inverted" in caplog.text
    assert caplog.text.count("inverted") == 1
