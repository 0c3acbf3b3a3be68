import os
import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from dwin_da.app.disk import settings as module
from dwin_da.app.disk.settings import Settings
from dwin_da.protocol.errors import InputError
from support.cases import CASES
from support.disk import unreadable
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
    with pytest.raises(InputError, match="over the limit"):
        settings.save()
    assert path.read_bytes() == b"[A]\nkey=1\n" and len(list(path.parent.iterdir())) == 1


def test_a_folder_in_the_way_does_not_stop_the_start(path):
    path.mkdir()
    assert "is a folder" in Settings.load(path).problem


def test_a_locked_file_is_not_damaged_and_takes_the_changes_later(path, monkeypatch):
    with unreadable(monkeypatch, "Terminal.ini"):
        settings = loaded(path, b"[A]\nkey=1\n")
        settings.set("A", "new", 2)
        with pytest.raises(InputError, match="may not be read"):
            settings.save()
    settings.save()
    assert path.read_text(encoding="utf-8").startswith("[A]\nkey=1\nnew=2\n")
    assert [file.name for file in path.parent.iterdir()] == ["Terminal.ini"]


def test_two_programs_and_an_editor_keep_each_others_changes(path):
    one = loaded(path, b'[A]\nBaud = 9600\nfav={"a": "1", "b": "2"}\nlist=["x", "y"]\n')
    two = Settings.load(path)
    one.set("A", "fav", {"a": "1", "b": "2", "one": "3"})
    one.set("A", "list", ["one", "x"])
    one.add_resolution(1, 1)
    one.save()
    path.write_bytes(b"; by hand\n" + path.read_bytes().replace(b"9600", b"300") + b"[Mine]\nk=v\n")
    two.set("A", "fav", {"b": "2", "two": "4"})
    two.set("A", "list", ["two", "x", "y"])
    two.add_resolution(2, 2)
    for settings in two, one, two:
        settings.set("A", "baud", 9600)  # as a window does with all that it remembers
        settings.set("A", "turn", id(settings))
        settings.save()
    after = Settings.load(path)
    assert after.get("A", "fav", {}) == {"b": "2", "one": "3", "two": "4"}
    assert after.get("A", "list", []) == ["two", "x", "one"]
    assert after.resolutions() == [(1, 1), (2, 2)]
    assert (after.get("A", "baud", 0), after.get("Mine", "k", "")) == (300, "v")
    assert path.read_bytes().startswith(b"; by hand")


def test_saves_at_the_same_moment_lose_nothing(path):
    def save(name):
        settings = Settings.load(path)
        for number in range(10):
            settings.set(name, f"k{number}", 1)
            settings.save()

    with ThreadPoolExecutor() as pool:
        list(pool.map(save, "ABC"))
    assert sum(Settings.load(path).get(name, f"k{n}", 0) for name in "ABC" for n in range(10)) == 30


def test_the_lock_of_a_dead_program_is_taken_over(path):
    (lock := path.with_name(".Terminal.ini.lock")).touch()
    os.utime(lock, (0, 0))
    Settings.load(path).save()
    assert path.exists() and not lock.exists()


@pytest.mark.parametrize(
    ("data", "comment"),
    [
        ((CASES / "other/Terminal-cp1252.ini").read_bytes(), "; Gerät für Tür ß".encode()),
        ("; Gerät\n[Resolution]\nR1=480X480\n".encode("cp1252"), "; Gerät".encode()),  # also valid GBK
        ("; 屏\n[Resolution]\n".encode() + b"R1=480X480 ; 20\xb0 \n", "20°".encode()),
        ("; Экран\r\n[Resolution]\r\nR1=480X480\r\n".encode("cp1251"), "; Экран".encode("cp1251")),
    ],
    ids=["case", "like GBK", "mixed", "Cyrillic"],
)
def test_a_comment_in_another_code_page(path, data, comment):
    settings = loaded(path, data)
    settings.add_resolution(1, 2)
    settings.save()
    assert (settings.problem, Settings.load(path).resolutions()) == (None, [(480, 480), (1, 2)])
    assert comment in path.read_bytes()
