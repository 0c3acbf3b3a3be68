import pytest

from dwin_da.app.cli import main


@pytest.fixture
def refused(capsys):
    """Runs a command that must fail, and returns the lines of its errors."""

    def run(*arguments):
        capsys.readouterr()
        assert main(list(map(str, arguments))) == 1
        return [line.removeprefix("dwin-da: ") for line in capsys.readouterr().err.splitlines()]

    return run
