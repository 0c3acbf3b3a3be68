import errno
import os
import subprocess
import sys
import time
from contextlib import nullcontext

import pytest

from dwin_da.app.disk.files import list_folder, read_file, read_picture, set_aside, write_file
from dwin_da.protocol.errors import InputError
from dwin_da.protocol.formats.filenames import is_picture_name
from support.samples import SAMPLES, needs_samples

posix = pytest.mark.skipif(os.name == "nt", reason="needs POSIX files")


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "旧 file.bin"
    path.write_bytes(b"old")
    return path


def test_read_up_to_the_limit(old):
    assert read_file(old, limit=3) == b"old"
    with pytest.raises(InputError, match=r"旧 file\.bin is over the limit"):
        read_file(old, limit=2)


@pytest.mark.parametrize(
    ("name", "cause"), [("absent", "does not exist"), ("", "is a folder"), ("a\0", "cannot")]
)
def test_unreadable(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        read_file(tmp_path / name)


@posix
def test_devices_and_idle_pipes_are_refused(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InputError, match="pipe with nothing"):
        read_file(tmp_path / "pipe")
    with pytest.raises(InputError, match="device"):
        read_file("/dev/zero")


@posix
def test_a_pipe_from_the_shell_is_read():
    code = "from dwin_da.app.disk.files import read_file; print(len(read_file('/dev/stdin')))"
    assert subprocess.check_output([sys.executable, "-c", code], input=bytes(3_000_000)) == b"3000000\n"


@pytest.mark.skipif(os.name == "nt" or os.geteuid() == 0, reason="needs POSIX permissions that bind")
def test_forbidden(old):
    old.chmod(0)
    with pytest.raises(InputError, match="may not be read"):
        read_file(old)
    with pytest.raises(InputError, match="may not be written"):
        write_file(old, b"new")


def test_write_streams_and_replaces_at_the_end(old):
    def parts():
        yield b"new"
        yield old.read_bytes()

    write_file(old, parts())
    assert old.read_bytes() == b"newold"
    assert list(old.parent.iterdir()) == [old]


@pytest.mark.parametrize(
    ("fault", "seen"), [(OSError(errno.ENOSPC, "full"), InputError), (KeyboardInterrupt(), KeyboardInterrupt)]
)
def test_failed_write_leaves_the_old_file_and_nothing_else(old, fault, seen):
    def parts():
        yield b"new"
        raise fault

    with pytest.raises(seen):
        write_file(old, parts())
    assert old.read_bytes() == b"old"
    assert list(old.parent.iterdir()) == [old]


@pytest.mark.parametrize(
    ("name", "cause"), [("absent/a", "folder for"), (".", "is a folder"), ("new/", "is a folder")]
)
def test_unwritable(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        write_file(f"{tmp_path}/{name}", b"")


@posix
def test_write_keeps_permissions_and_links(old):
    old.chmod(0o640)
    link = old.with_name("link")
    link.symlink_to(old)
    write_file(link, b"new")
    assert (link.is_symlink(), old.read_bytes(), old.stat().st_mode & 0o777) == (True, b"new", 0o640)


@posix
def test_write_to_standard_output_wherever_it_points(old):
    command = [
        sys.executable,
        "-c",
        "from dwin_da.app.disk.files import write_file; write_file('/dev/stdout', b'new')",
    ]
    assert subprocess.check_output(command) == b"new"
    with old.open("ab") as output:
        subprocess.check_call(command, stdout=output)
    assert old.read_bytes() == b"oldnew"


def test_list_folder(tmp_path):
    for name in ("10.bmp", "9.BMP", "notes.txt", "Thumbs.db", "._9.BMP", ".DS_Store", "Desktop.ini"):
        (tmp_path / name).touch()
    (tmp_path / "1.bmp").mkdir()
    assert list_folder(tmp_path) == [tmp_path / name for name in ("9.BMP", "10.bmp", "notes.txt")]
    with pytest.raises(InputError, match="does not exist"):
        list_folder(tmp_path / "absent")


def test_set_aside_never_overwrites(old):
    first = set_aside(old)
    old.write_bytes(b"second")
    second = set_aside(old)
    assert (first.name, first.read_bytes()) == ("旧 file.bin.damaged", b"old")
    assert (second.name, second.read_bytes()) == ("旧 file.bin.damaged-2", b"second")


def test_picture_errors_name_the_file(old):
    with pytest.raises(InputError, match=r"旧 file\.bin: .*not a BMP"):
        read_picture(old)


@needs_samples
def test_real_pictures_match_their_bytes():
    paths = [path for path in list_folder(SAMPLES / "coin-counter") if is_picture_name(path.name)]
    assert len(paths) == 40
    for path in paths[:39]:
        assert read_picture(path)[::-1, :, ::-1].tobytes() == path.read_bytes()[54 : 54 + 480 * 272 * 3]


@pytest.mark.parametrize(("refusals", "content"), [(3, b"new"), (99, b"old")])
def test_a_file_that_a_scanner_holds_for_a_moment(tmp_path, monkeypatch, refusals, content):
    (path := tmp_path / "a").write_bytes(b"old")
    real, left = os.replace, iter(range(refusals))

    def replace(*paths):
        if next(left, None) is not None:
            raise PermissionError(errno.EACCES, "Access is denied")
        real(*paths)

    monkeypatch.setattr(os, "replace", replace)
    monkeypatch.setattr(time, "sleep", lambda seconds: None)
    with nullcontext() if content == b"new" else pytest.raises(InputError, match="no program has it open"):
        write_file(path, b"new")
    assert path.read_bytes() == content and list(tmp_path.iterdir()) == [path]
