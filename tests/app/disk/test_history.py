import os

import pytest

from dwin_da.app.disk.history import load_history, save_history
from dwin_da.protocol.errors import InputError
from support.encodings import each_encoding

HEAD = "# dwin-da download history, version 1\n"


@pytest.fixture
def project(tmp_path):
    folder = tmp_path / "project"
    (folder / "pages").mkdir(parents=True)
    for name in ("pages/00 开机.bmp", "logo.bmp"):
        (folder / name).touch()
    return folder


def loaded(folder, data):
    (folder / "history.log").write_bytes(data)
    return load_history(folder / "history.log")


def test_saved_paths_are_relative_and_follow_a_move(project):
    entries = [(0, "project/pages/00 开机.bmp"), (None, "project/logo.bmp"), (7, "gone.bmp")]
    save_history(project / "h.log", [(slot, project.parent / name) for slot, name in entries])
    text = (project / "h.log").read_text(encoding="utf-8")
    assert text == HEAD + "0\tpages/00 开机.bmp\n-\tlogo.bmp\n7\t../gone.bmp\n"
    (project.parent / "new").mkdir()
    moved = project.rename(project.parent / "new" / "project")
    assert load_history(moved / "h.log") == [(slot, moved.parent / name) for slot, name in entries]


@each_encoding
def test_history_edited_on_windows(project, encode):
    text = HEAD.upper() + '\n0 PAGES\\00 开机.BMP\n# note\n1;"logo.bmp";\n'
    (first_slot, first), second = loaded(project, encode(text))
    assert first.samefile(project / "pages/00 开机.bmp")
    assert (first_slot, second) == (0, (1, project / "logo.bmp"))


@pytest.mark.parametrize("old", ["Q:\\work\\old\\pages\\", "/no/such/place/pages/", "../../old/pages/"])
def test_a_picture_that_now_sits_beside_the_history(project, old):
    (project / "00 开机.bmp").touch()  # a namesake, but less of its path matches
    assert loaded(project, f"{HEAD}0\t{old}00 开机.bmp".encode()) == [(0, project / "pages/00 开机.bmp")]


def test_no_break_spaces_from_a_web_page(project):
    text = f"{HEAD}3 logo.bmp".replace(" ", "\xa0")
    assert loaded(project, text.encode()) == [(3, project / "logo.bmp")]


def test_a_missing_picture_is_not_swapped_for_a_namesake(project):
    assert loaded(project, f"{HEAD}3\ten\\logo.bmp".encode()) == [(3, project / "en" / "logo.bmp")]


@pytest.mark.skipif(os.name == "nt", reason="Windows forbids these names")
def test_odd_names(project):
    entries = list(enumerate(project / name for name in (" a ", '"b"', "#c;", ",d", "e\\f.bmp", "1 2")))
    for _, path in entries:
        path.touch()
    save_history(project / "h.log", entries)
    assert load_history(project / "h.log") == entries
    with pytest.raises(InputError, match="rename"):
        save_history(project / "h.log", [(0, project / "a\n1\tb")])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2026-12-21 10:00:00.123 TX AA 52 CC 33 C3 3C  # clear screen\n", "communication log"),
        (HEAD.replace("1", "2"), "version 2"),
        ("", "not a download history"),
        (HEAD + "0\ta.bmp\nb.bmp\n", "Line 3"),
    ],
)
def test_refusals(project, text, cause):
    with pytest.raises(InputError, match=rf"history\.log: .*{cause}"):
        loaded(project, text.encode())
