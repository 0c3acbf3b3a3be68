"""Files that released versions wrote. Never edit the examples: add new ones beside them."""

import shutil
from datetime import datetime
from pathlib import Path

from dwin_da.app.disk.history import load_history
from dwin_da.app.disk.settings import Settings
from dwin_da.protocol.formats.capture import read_capture
from dwin_da.protocol.formats.chunks import Chunk
from dwin_da.protocol.log_events import LogEvent

HERE = Path(__file__).resolve().parent
TAIL = b"\xcc\x33\xc3\x3c"


def test_log_version_1():
    assert read_capture((HERE / "log" / "version-1.log").read_bytes()) == [
        Chunk(b"\xaa\x52" + TAIL, "TX", datetime(2026, 12, 21, 10, 0, 0, 123000)),
        Chunk(b"\xaa\x70\x03" + TAIL, "TX", datetime(2026, 12, 21, 10, 0, 1, 500000)),
        Chunk(b"\xaa\x73\x00\x64\x00\x32" + TAIL, "RX", datetime(2026, 12, 21, 10, 0, 2, 7000)),
    ]


def test_log_version_2():
    def at(second, milliseconds):
        return datetime(2026, 12, 24, 10, 0, second, 1000 * milliseconds)

    assert read_capture((HERE / "log" / "version-2.log").read_bytes()) == [
        Chunk(b"", "RX", at(0, 0), False, LogEvent("start")),
        Chunk(bytes.fromhex("5A A5 05 82 10 00 08 07"), "TX", at(0, 250)),
        Chunk(bytes.fromhex("5A A5 03 82 4F 4B"), "RX", at(0, 250)),
        Chunk(b"", "RX", at(1, 500), False, LogEvent("press", 50, 230)),
        Chunk(bytes.fromhex("5A A5 06 83 20 00 01 00 01"), "RX", at(1, 510)),
        Chunk(b"", "RX", at(1, 620), False, LogEvent("release", 51, 230)),
        Chunk(b"", "RX", at(3, 0), False, LogEvent("end")),
    ]


def test_history_version_1():
    assert load_history(HERE / "history" / "version-1.log") == [
        (0, HERE / "history" / "pages" / "00 开机.bmp"),
        (12, HERE / "common" / "12 menu.png"),
        (None, HERE / "history" / "logo.bmp"),
    ]


def test_settings_version_1(tmp_path):
    # A copy, since a file that failed to load would be renamed.
    settings = Settings.load(shutil.copy(HERE / "settings" / "version-1.ini", tmp_path))
    assert settings.problem is None
    assert settings.resolutions() == [(480, 480), (1024, 600)]
    expected = {
        "port": "COM3",
        "baud": 115200,
        "dark": True,
        "zoom": 1.5,
        "note": "two\nlines, 100% 中文",
        "recent": ["AA 52", "AA 70 03"],
        "favourites": {"清屏": "AA 52"},
    }
    assert {key: settings.get("Example", key, type(value)()) for key, value in expected.items()} == expected
