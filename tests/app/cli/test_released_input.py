"""Input that the first release, cb51109, accepted. The expected bytes are what that release sent."""

import pytest

from dwin_da.app.host.line import Line
from dwin_da.app.window.side.capture_window import read_traffic
from dwin_da.protocol.families.registry import FAMILIES, open_family
from dwin_da.protocol.screen.flash import Flash
from dwin_da.widgets.panels.draw.custom import frames_of

TEXTS = [
    b"Temperature 25",
    b"Temperature: 25\r\nHumidity: 60\r\n",
    "温度 25".encode("gbk"),
    "温度：25".encode(),
    b"Input 12",
    b"Out 25",
    b"In 12\nOut 30\nSystem is running",
    b"Item,Value\nmotor,100\npump,200",
    b"Winning numbers this week 1 2 3 4 5 6 7",
    b"Press button b'ok' to start",
    b"Print size = 25;",
    b"Levels 10 20 30\nnow printing the next long row\x0e",
]
HEX_LIKE_A_DUMP = [
    ["000000 AA 52 CC 33 C3 3C"],
    ["00000000 AA 52 CC 33 C3 3C"],
    ["000000 AA 52 CC 33 C3 3C AA 52 CC 33 C3 3C AA 52 CC 33"],
    ["00000000 AA52 CC33"],
    ["000000 AA 52", "000002 CC 33"],
    ["1000 00 01", "1002 00 02", "1004 00 03"],
    ["100000 AA", "200000 BB"],
]


@pytest.fixture
def send(run, monkeypatch):
    """Runs `send` on the emulator. Returns the bytes that went out, and the messages."""
    sent, usual = bytearray(), Line.open

    def open_line(family, settings, listener):
        def listen(direction, frame):
            sent.extend(frame.raw if direction == "TX" else b"")
            listener(direction, frame)

        return usual(family, settings, listener=listen)

    monkeypatch.setattr(Line, "open", open_line)
    monkeypatch.setattr("dwin_da.app.cli.traffic._LAST_WORDS", 0)

    def send(model, *arguments):
        sent.clear()
        errors = run("send", "--model", model, "--port", "virtual", *arguments)[2]
        return bytes(sent), errors

    return send


@pytest.mark.parametrize("model", FAMILIES)
def test_leading_zeros_are_bytes_in_every_family(send, model):
    assert send(model, "000000", "AA", "52")[0] == b"\0\0\0\xaa\x52"


@pytest.mark.parametrize("lines", HEX_LIKE_A_DUMP, ids=" / ".join)
def test_hex_that_looks_a_little_like_a_dump_is_sent_whole(send, tmp_path, lines):
    text = "\n".join(lines)
    (tmp_path / "a.txt").write_text(text, encoding="ascii")
    assert send("hmi", *lines)[0] == send("hmi", "--file", "a.txt")[0] == bytes.fromhex(text)
    assert b"".join(frame.raw for frame in frames_of(open_family("hmi"), text, False)) == bytes.fromhex(text)


def test_rising_numbers_are_a_clock_only_in_a_file(send, tmp_path):
    lines = [f"{time} AA 52 CC 33 C3 3C" for time in (100200, 100350, 100900)]
    (tmp_path / "a.txt").write_text("\n".join(lines), encoding="ascii")
    assert send("hmi", *lines)[0] == bytes.fromhex("".join(lines))
    sent, errors = send("hmi", "--file", "a.txt")
    assert sent == bytes.fromhex("AA 52 CC 33 C3 3C") * 3 and "Read as" in errors


@pytest.mark.parametrize(
    "dump",
    [
        "000000 aa 52 cc 33 c3 3c\n000006",
        "0010 aa 40 00 00 00 00 cc 33\n0018 c3 3c",
        "00000000: aa 52 cc 33 c3 3c",
    ],
)
def test_send_says_when_it_leaves_offsets_out(send, dump):
    sent, errors = send("hmi", dump)
    assert sent[0] == 0xAA and sent.endswith(b"\xcc\x33\xc3\x3c") and "Read as offsets" in errors


@pytest.mark.parametrize("text", TEXTS, ids=ascii)
def test_text_goes_as_text_to_a_terminal_that_prints_it(send, tmp_path, text):
    (tmp_path / "a.txt").write_bytes(text)
    assert send("lr040", "--file", "a.txt")[0] == text


def test_the_window_opens_text_as_text(tmp_path):
    (tmp_path / "a.txt").write_bytes(b"Temperature 25")
    capture = read_traffic(tmp_path / "a.txt", open_family("lr040"), Flash(), lambda *_: None)
    assert capture.remarks == ["Read as plain text."]


@pytest.mark.parametrize(
    "text", ["1B 10", "TX: 1B 10", "00000000: 1b10  ..", "sending the frame b'\\x1b\\x10'"]
)
def test_hex_and_logs_are_still_bytes_for_such_a_terminal(send, tmp_path, text):
    (tmp_path / "a.txt").write_text(text, encoding="ascii")
    assert send("lr040", "--file", "a.txt")[0] == b"\x1b\x10"
