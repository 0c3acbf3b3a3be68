import random
from datetime import UTC, datetime

import pytest

from dwin_da.protocol.errors import InputError
from dwin_da.protocol.formats.capture import format_log_line, read_capture
from dwin_da.protocol.formats.chunks import Chunk
from support.encodings import each_encoding
from support.samples import SAMPLES, needs_samples

CLEAR = b"\xaa\x52\xcc\x33\xc3\x3c"
TIME = datetime(2026, 12, 21, 10, 0, 0, 123000)
LINE = "2026-12-21 10:00:00.123 TX AA 52 CC 33 C3 3C  # clear screen"


def test_log_line():
    assert format_log_line(TIME, "TX", CLEAR, "clear screen") == LINE
    assert (
        format_log_line(datetime(2026, 1, 2, tzinfo=UTC), "RX", b"O", "") == "2026-01-02 00:00:00.000 RX 4F"
    )


def test_words_cannot_add_a_line():
    line = format_log_line(TIME, "RX", b"\x01", f"text\n{LINE}\r{LINE}")
    assert read_capture(line.encode()) == [Chunk(b"\x01", "RX", TIME)]


@each_encoding
def test_log(encode):
    text = f"# 开机\n\n{LINE}\n  2026-12-21 10:00:00.123\trx aa 00 # 握手\n"
    assert read_capture(encode(text)) == [Chunk(CLEAR, "TX", TIME), Chunk(b"\xaa\x00", "RX", TIME)]


@each_encoding
def test_hex_text(encode):
    assert read_capture(encode("# 清屏\nAA 52 CC 33 C3 3C\n\n0x1B，0x40\n")) == [
        Chunk(CLEAR),
        Chunk(b"\x1b@"),
    ]


def test_console_colours_are_not_taken_for_an_escape_stream():
    assert read_capture(f"\x1b[32m{LINE}\x1b[0m\n".encode()) == [Chunk(CLEAR, "TX", TIME)]
    assert read_capture(b"AA \x1b[1;31m52\x1b[m\n") == [Chunk(b"\xaa\x52")]


def test_a_comment_in_an_unknown_encoding_does_no_harm():
    assert read_capture(b"AA # caf\xe9\n52\n") == [Chunk(b"\xaa"), Chunk(b"\x52")]


@pytest.mark.parametrize(
    "data",
    [
        CLEAR,
        CLEAR * 5000,
        b"\xaa\x54\x00\x10\x00\x10" + b"AA 52 CC 33 " * 15 + CLEAR[2:],
        b"\x1b\x40",
        b"12 34 56 78 \x1b\x10",
        b"AB CD EF\r\n" * 5000 + b"\x1b\x10",
        b"# menu\r\nTemperature\x1b\x10",
        b"\x1b1000A0014\x7f3C\r\n",
        b"\x1b\x10\n" + LINE.encode(),
        b"Hello, world\r\n",
        "温度 25.0".encode("gbk"),
        "25 度，欢迎使用".encode("gbk"),
        bytes(10),
        b"\xff\xfe" + CLEAR,
    ],
    ids=lambda data: data[:12].hex(),
)
def test_raw_streams(data):
    assert read_capture(data) == [Chunk(data, ends_line=False)]


def test_random_frames_are_raw():
    rng = random.Random(3)
    for _ in range(1000):
        data = b"\xaa" + rng.randbytes(rng.randint(1, 40)) + CLEAR[2:]
        assert read_capture(data) == [Chunk(data, ends_line=False)]


@needs_samples
def test_real_stream_is_raw():
    data = (SAMPLES / "t5uic1" / "menu.bin").read_bytes()
    assert read_capture(data) == [Chunk(data, ends_line=False)]


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("AA 5G", 1),
        ("AA ZZ", 1),
        ("aa52cc33c33", 1),
        ("# 清屏\nAA 52 清屏", 2),
        ("Commands for the start-up screen\nAA 52 CC 33 C3 3C", 1),
        ("AA 52 CC 33 C3 3C\nAA \0 52 CC 33 C3 3C", 2),
        ("AA 52\n" * 5000 + "oops", 5001),
        ("unsigned char values[] = {170, 82};", 1),
        (f"{LINE}\n{LINE[:31]}", 2),
        (f"{LINE}\n{LINE[:26]}", 2),
        (f"{LINE}\n\0\0\0\0\n{LINE}", 2),
        (f"{LINE[8:]}\n{LINE}", 1),
        (LINE.replace("TX", "XX"), 1),
        (LINE.replace("-12-", "-13-"), 1),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_a_slip_is_an_error_not_raw_bytes(text, line):
    with pytest.raises(InputError, match=rf"Line {line}\b"):
        read_capture(text.encode())


def test_a_history_is_refused_by_name():
    with pytest.raises(InputError, match="download history"):
        read_capture(b"# dwin-da download history, version 1\n0\ta.bmp\n")


def test_nothing_to_send():
    assert read_capture(b"") == read_capture(b"# later\n") == []
