import gc
import os

import pytest

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from dwin_da.protocol.i18n import set_language
from support.window import open_window  # noqa: F401


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    """Keep every test, and the programs it starts, away from the user's own settings and language."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("DWIN_DA_HOME", str(home))
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    monkeypatch.setenv("PYTHONIOENCODING", "utf-8")
    yield home
    set_language("en")


def pytest_collection_finish():
    gc.freeze()  # makes the collections below cheap


@pytest.fixture(autouse=True)
def collect_in_this_thread(request):
    """As the window does: a widget freed by another thread's garbage collection can hang Qt."""
    if "qtbot" not in request.fixturenames:
        yield
        return
    gc.disable()
    yield
    gc.collect()
    gc.enable()
