import sys

from dwin_da.app.disk import folders


def test_home_overrides_everything(private_home, tmp_path, monkeypatch):
    for name in ("program", "Terminal.ini"):
        (tmp_path / name).touch()
    monkeypatch.setattr(sys, "argv", [str(tmp_path / "program")])
    assert folders.config_folder() == folders.data_folder() == private_home
    assert folders.settings_path() == private_home / "Terminal.ini"


def test_settings_beside_the_program_win_once_they_exist(tmp_path, monkeypatch):
    monkeypatch.delenv("DWIN_DA_HOME")
    for path in (tmp_path / "bin" / "dwin-da", tmp_path / "checkout" / "run.py"):
        path.parent.mkdir()
        path.touch()
    monkeypatch.setattr(sys, "argv", [str(tmp_path / "bin" / "dwin-da")])
    monkeypatch.setattr(folders, "__file__", str(tmp_path / "checkout" / "app" / "disk" / "folders.py"))
    assert folders.settings_path() == folders.config_folder() / "Terminal.ini"
    for folder in ("bin", "checkout"):
        (tmp_path / folder / "Terminal.ini").touch()
        assert folders.settings_path() == tmp_path / folder / "Terminal.ini"
