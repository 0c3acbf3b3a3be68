"""Translation without Qt, so that the log's words and error messages are translated too.

The English text is the key. A language is a folder of JSON files in resources/locale, one per area.
"""

import json

from ..resources import FOLDER

LANGUAGES = {"en": "English", "zh_CN": "简体中文"}

_catalogue: dict[str, str] = {}


def load_catalogue(language: str) -> dict[str, str]:
    catalogue: dict[str, str] = {}
    for path in sorted((FOLDER / "locale" / language).glob("*.json")):
        catalogue.update(json.loads(path.read_text(encoding="utf-8")))
    return catalogue


def set_language(language: str) -> None:
    global _catalogue
    _catalogue = load_catalogue(language) if language in LANGUAGES else {}


def tr(text: str, /, **values: object) -> str:
    """Translate `text`, then fill in its {placeholders}."""
    translated = _catalogue.get(text, text)
    return translated.format(**values) if values else translated


def mark(text: str) -> str:
    """Flag a constant for the translators; whoever shows it passes it through `tr`."""
    return text
