import os

import pytest

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from dwin_da.protocol.i18n import set_language


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    """Keep every test, and the programs it starts, away from the user's own settings and language."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("DWIN_DA_HOME", str(home))
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    yield home
    set_language("en")
