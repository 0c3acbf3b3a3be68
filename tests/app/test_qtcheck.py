import ctypes
import sys

import pytest

from dwin_da.app.qtcheck import check_qt, has_display
from dwin_da.protocol.errors import DwinError

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")


@pytest.fixture(autouse=True)
def no_display(monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)


def lacking(monkeypatch, *names):
    def load(library):
        if any(name in library for name in names):
            raise OSError(f"{library}: cannot open shared object file")

    monkeypatch.setattr(ctypes, "CDLL", load)


@pytest.mark.parametrize("name", ["DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"])
def test_has_display(monkeypatch, name):
    assert not has_display()
    monkeypatch.setenv(name, "x")
    assert has_display()


def test_only_the_missing_x11_packages_are_named_and_only_for_x11(monkeypatch):
    lacking(monkeypatch, "libqxcb", "icccm", "keysyms")
    monkeypatch.setenv("DISPLAY", ":0")
    with pytest.raises(DwinError, match=r"apt install libxcb-icccm4 libxcb-keysyms1$"):
        check_qt()
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    check_qt()


@pytest.mark.parametrize(
    ("missing", "advice"), [(["libEGL"], "apt install libegl1$"), ([], "reinstall PySide6")]
)
def test_widgets_that_cannot_load(monkeypatch, missing, advice):
    lacking(monkeypatch, *missing)
    monkeypatch.setitem(sys.modules, "PySide6.QtWidgets", None)
    with pytest.raises(DwinError, match=advice):
        check_qt()
