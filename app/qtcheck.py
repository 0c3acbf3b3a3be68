"""Whether a window can open, found out before Qt aborts the program with a misleading message."""

import builtins
import ctypes
import importlib
import os
import sys
from pathlib import Path

from ..protocol.errors import DwinError
from ..protocol.i18n import tr
from ..protocol.textfile import one_line

# The libraries that Qt links against, and the Debian package of each.
BASE_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
}
X11_LIBRARIES = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render.so.0": "libxcb-render0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-shm.so.0": "libxcb-shm0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-util.so.1": "libxcb-util1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
}


def has_display() -> bool:
    return sys.platform in ("win32", "darwin") or any(
        os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    )


def _needs_x11() -> bool:
    platform = os.environ.get("QT_QPA_PLATFORM")
    if platform:
        return platform.partition(":")[0] == "xcb"
    return bool(os.environ.get("DISPLAY")) and not os.environ.get("WAYLAND_DISPLAY")


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def check_qt() -> None:
    """Raise DwinError, with what to install, if Qt's libraries cannot load."""
    is_linux = sys.platform == "linux"
    needs_x11 = is_linux and _needs_x11()
    try:
        widgets = importlib.import_module("PySide6.QtWidgets")
        plugin = Path(widgets.__file__ or "").parent / "Qt" / "plugins" / "platforms" / "libqxcb.so"
        if needs_x11 and plugin.exists():
            ctypes.CDLL(str(plugin))
    except (ImportError, OSError) as error:
        libraries = (BASE_LIBRARIES if is_linux else {}) | (X11_LIBRARIES if needs_x11 else {})
        packages = " ".join(package for library, package in libraries.items() if not _loads(library))
        if packages:
            message = tr(
                "Qt lacks system libraries; on Debian or Ubuntu run: sudo apt install {packages}",
                packages=packages,
            )
        else:
            message = tr(
                "Qt cannot be loaded ({reason}); install what it names, or reinstall PySide6-Essentials.",
                reason=one_line(str(error)),
            )
        raise DwinError(message) from error
    # PySide6 slows every later import, to look for its `__feature__` switches. We use none.
    builtins.__import__ = getattr(builtins, "__orig_import__", builtins.__import__)


if __name__ == "__main__":  # run.py and .ci/run ask before the tests
    try:
        check_qt()
    except DwinError as problem:
        sys.exit(str(problem))
