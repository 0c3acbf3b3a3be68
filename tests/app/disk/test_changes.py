import pytest

from dwin_da.app.disk.changes import FolderWatch


@pytest.fixture
def looks(tmp_path):
    """What a watch says in three looks, a second apart."""
    (tmp_path / "pages").mkdir()
    (tmp_path / "pages/0.toml").write_bytes(b"a")
    watch = FolderWatch(tmp_path, [tmp_path / "log.txt"], iter(range(1000)).__next__)
    return lambda count=3: [watch.changed() for _ in range(count)]


def test_each_change_is_told_once_when_it_has_come_to_rest(tmp_path, looks):
    assert looks() == [False] * 3
    for size in 2, 3, 4:
        (tmp_path / "pages/0.toml").write_bytes(b"a" * size)
        assert looks(1) == [False]
    assert looks() == [True, False, False]
    (tmp_path / "pages/0.toml").rename(tmp_path / "pages/1.toml")
    assert looks() == [False, True, False]
    (tmp_path / "pages/1.toml").unlink()
    assert looks() == [False, True, False]


def test_backups_and_ignored_files_are_no_change(tmp_path, looks):
    (tmp_path / ".git").mkdir()
    for name in ".git/index", "pages/.0.toml.swp", "pages/0.toml~", "log.txt":
        (tmp_path / name).write_bytes(b"b")
    assert looks() == [False] * 3
