"""Which language to speak: the user's choice, or else the system's."""

import locale
import os
import sys
from contextlib import suppress

from ..protocol.i18n import LANGUAGES, set_language


def _system_locale() -> str:
    import subprocess

    if name := next(filter(None, map(os.environ.get, ("LC_ALL", "LC_MESSAGES", "LANG"))), ""):
        return name
    if sys.platform == "win32":
        import ctypes

        return locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "")
    if sys.platform == "darwin":  # a program started from the Finder gets no LANG
        with suppress(OSError, subprocess.SubprocessError):
            return subprocess.check_output(
                ["defaults", "read", "-g", "AppleLocale"], encoding="utf-8", timeout=2
            )
    return ""


def choose_language(setting: str) -> str:
    """Switch to this language, or for anything that is not one to the system's. Returns the one chosen."""
    language = next((known for known in LANGUAGES if known.lower() == setting.lower()), None)
    language = language or ("zh_CN" if _system_locale().lower().startswith("zh") else "en")
    set_language(language)
    return language
