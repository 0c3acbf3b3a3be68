import random

import pytest

from dwin_da.app.disk import settings as module
from dwin_da.app.disk.settings import Settings
from dwin_da.protocol.errors import InputError
from support.encodings import each_encoding


@pytest.fixture
def path(tmp_path):
    return tmp_path / "Terminal.ini"


def loaded(path, data):
    path.write_bytes(data)
    return Settings.load(path)


def test_first_start_then_save(private_home, monkeypatch):
    monkeypatch.setenv("DWIN_DA_HOME", str(private_home / "new" / "folder"))
    settings = Settings.load()
    assert (settings.problem, settings.resolutions(), settings.get("Port", "baud", 9600)) == (None, [], 9600)
    settings.set("Port", "baud", 115200)
    settings.save()
    assert Settings.load().get("PORT", "Baud", 9600) == 115200


@each_encoding
def test_file_as_people_write_it(path, encode):
    text = '; 分辨率\n[resolution]\nR1=480X480\n  r2 = 800x600 ; 大屏\n\nR3=320*240\nR4="６４×32"\n;R5=1X1\n'
    settings = loaded(path, encode(text + "R6=0X5\nR7=wide\nR8=480x480\n[ 串口 ]\nName = 端口一\n"))
    assert settings.problem is None
    assert settings.resolutions() == [(480, 480), (800, 600), (320, 240), (64, 32)]
    assert settings.get("串口", "name", "") == "端口一"


def test_any_value_round_trips(path):
    rng = random.Random(5)
    pieces = [*"a %\n\r\t\0;#=[]\"'\\中\u2028\ud800\ufeff\x1a", "json:", "%(a)s"]
    texts = ["".join(rng.choices(pieces, k=rng.randint(0, 5))) for _ in range(1000)]
    values = [*texts, texts, dict(zip(texts, reversed(texts), strict=True)), True, False, -3, 0.25, [], {}]
    settings = Settings.load(path)
    for index, value in enumerate(values):
        settings.set("Test", f"k{index}", value)
    settings.save()
    again = Settings.load(path)
    assert [again.get("Test", f"k{index}", type(value)()) for index, value in enumerate(values)] == values


@pytest.mark.parametrize(
    ("text", "default"),
    [
        ("fast", 9600),
        ("1.5", 1),
        ("maybe", True),
        ("nan", 1.0),
        ("[1]", ["a"]),
        ("{", {"a": "b"}),
        ("[]", {}),
    ],
)
def test_a_bad_value_gives_the_default(path, text, default):
    settings = loaded(path, f"[A]\nkey={text}\n".encode())
    assert (settings.get("A", "key", default), settings.problem) == (default, None)


def test_no_break_spaces_from_a_web_page(path):
    settings = loaded(path, '[A]\nkey = ["AA 52", "b"]\n'.replace(" ", "\xa0").encode())
    assert settings.get("A", "key", []) == ["AA 52", "b"]


def test_save_keeps_what_it_does_not_know(path):
    settings = loaded(
        path, "; 说明\n[Other]\nKey = 50%\n[Resolution]\nR2=1X2\n[dwin-da]\nversion=7\n".encode("gbk")
    )
    for size in ((480, 480), (1, 2), (3, 4)):
        settings.add_resolution(*size)
    settings.save()
    assert path.read_text(encoding="utf-8") == (
        "; 说明\n\n[Other]\nKey = 50%\n\n[Resolution]\nR2=1X2\nR1=480X480\nR3=3X4\n\n[dwin-da]\nversion=7\n"
    )


def test_impossible_resolution(path):
    with pytest.raises(InputError, match="4096"):
        Settings.load(path).add_resolution(0, 480)


@pytest.mark.parametrize(("data", "kept"), [(bytes(100), 0), (b"\xff" * 9, 0), (b"[A]\nkey=1\n[Resol", 1)])
def test_damaged_file_is_set_aside(path, data, kept):
    settings = loaded(path, data)
    assert "Terminal.ini.damaged" in settings.problem
    settings.save()
    assert path.with_name("Terminal.ini.damaged").read_bytes() == data
    assert Settings.load(path).get("A", "key", 0) == kept


def test_a_file_that_was_not_read_is_not_overwritten(path, monkeypatch):
    monkeypatch.setattr(module, "MAX_SETTINGS_SIZE", 4)
    settings = loaded(path, b"[A]\nkey=1\n")
    assert "over the limit" in settings.problem
    settings.save()
    assert path.with_name("Terminal.ini.damaged").read_bytes() == b"[A]\nkey=1\n"


def test_a_folder_in_the_way_does_not_stop_the_start(path):
    path.mkdir()
    assert "is a folder" in Settings.load(path).problem
