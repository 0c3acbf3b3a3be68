"""Where the program keeps its own files. Nothing here creates a folder."""

import os
import sys
from pathlib import Path

import platformdirs

PROGRAM = "dwin-da"
SETTINGS_NAME = "Terminal.ini"


def _home() -> Path | None:
    home = os.environ.get("DWIN_DA_HOME")
    return Path(os.path.abspath(os.path.expanduser(home))) if home else None


def config_folder() -> Path:
    return _home() or platformdirs.user_config_path(PROGRAM, appauthor=False)


def data_folder() -> Path:
    return _home() or platformdirs.user_data_path(PROGRAM, appauthor=False)


def cache_folder() -> Path:
    return home / "cache" if (home := _home()) else platformdirs.user_cache_path(PROGRAM, appauthor=False)


def _program_folders() -> list[Path]:
    launched = sys.executable if getattr(sys, "frozen", False) else sys.argv[0]
    # Windows launchers drop their .exe from the name; for `python -c` there is no file at all.
    is_file = os.path.isfile(launched) or os.path.isfile(launched + ".exe")
    folders = [Path(os.path.abspath(launched)).parent] if is_file else []
    checkout = Path(__file__).parents[2]
    return [checkout, *folders] if (checkout / "run.py").is_file() else folders


def settings_path() -> Path:
    """Terminal.ini beside the program if there is one, as the vendor's tool keeps it; else the user's own."""
    if _home() is None:
        for folder in _program_folders():
            if os.path.isfile(folder / SETTINGS_NAME):
                return folder / SETTINGS_NAME
    return config_folder() / SETTINGS_NAME
