import pytest

from dwin_da.app.cli import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """The command line, in an empty folder. Returns its status, output and errors."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = main(list(map(str, arguments)))
        return status, *capsys.readouterr()

    return run
