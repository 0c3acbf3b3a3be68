"""Translation without Qt, so that the log's words and error messages are translated too.

The English text is the key. A language is a folder of JSON files in resources/locale, one per area.
"""

import json
import re
from collections.abc import Generator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, lru_cache
from string import Formatter

from ..resources import FOLDER

LANGUAGES = {"en": "English", "zh_CN": "简体中文"}

_PLURAL = re.compile(r"\{(\w+):([^{}|]*)\|([^{}]*)\}")
_catalogue: dict[str, str] = {}
_language = "en"
_translates = ContextVar("translates", default=True)


def load_catalogue(language: str) -> dict[str, str]:
    catalogue: dict[str, str] = {}
    for path in sorted((FOLDER / "locale" / language).glob("*.json")):
        catalogue.update(json.loads(path.read_text(encoding="utf-8")))
    return catalogue


def set_language(language: str) -> None:
    global _catalogue, _language
    _language = language if language in LANGUAGES else "en"
    _catalogue = load_catalogue(language) if language in LANGUAGES else {}


def language() -> str:
    return _language


@contextmanager
def in_english() -> Generator[None]:
    """For text that is stored, and compared later. Other threads keep their language."""
    token = _translates.set(False)
    try:
        yield
    finally:
        _translates.reset(token)


def tr(text: str, /, **values: object) -> str:
    """Translate `text`, then fill in its {placeholders}. {count:frame|frames} gives a word's number."""
    translated = _catalogue.get(text, text) if _translates.get() else text
    if values and "|" in translated:
        translated = _PLURAL.sub(lambda found: found[2 if values[found[1]] == 1 else 3], translated)
    return translated.format(**values) if values else translated


def mark(text: str) -> str:
    """Flag a constant for the translators; whoever shows it passes it through `tr`."""
    return text


@cache
def _patterns(source: str) -> list[tuple[re.Pattern[str], str]]:
    """What each text looks like in a language once it is filled in. The longest come first."""
    found = []
    for english in load_catalogue("zh_CN"):
        pattern, seen, weight = "", set(), 0
        for words, name, spec, _ in Formatter().parse(_loaded(source).get(english, english)):
            pattern, weight = pattern + re.escape(words), weight + len(words)
            if name is not None:
                fresh = name.isidentifier() and name not in seen and "|" not in (spec or "")
                pattern += f"(?P<{name}>.+?)" if fresh else ".+?"
                seen.add(name if fresh else "")
        if weight > 3:
            found.append((weight, re.compile(pattern + r"(?P<_rest>$| .+)"), english))
    return [(pattern, english) for _, pattern, english in sorted(found, key=lambda each: -each[0])]


_loaded = cache(load_catalogue)


@lru_cache(maxsize=1024)
def retranslate(text: str, source: str, target: str) -> str:
    """One of our own sentences, made in the language `source`, in another. Its values stay as they are."""
    for pattern, english in _patterns(source) if source != target else ():
        if found := pattern.match(text):
            values, result = found.groupdict(), ""
            for words, name, spec, _ in Formatter().parse(_loaded(target).get(english, english)):
                value = values.get(name or "", "")
                result += words + (spec.split("|")[value != "1"] if spec and "|" in spec else value)
            rest = values["_rest"].strip()
            return f"{result} {retranslate(rest, source, target)}" if rest else result
    return text
