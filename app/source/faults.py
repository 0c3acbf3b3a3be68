"""Telling the faults that an edit has made from those that a project came with."""

import re
from collections.abc import Iterable, Mapping, Sequence

from ...protocol.cards.card import Card
from ...protocol.cards.findings import Finding
from ...protocol.families.base.family import Family
from ...protocol.i18n import in_english, language

_NUMBERS = re.compile(r"\d+(?:, \d+)*(?:, …)?")


def findings_of(family: Family, files: Mapping[str, bytes]) -> list[Finding]:
    return list(family.check_card(family.open_card(files))) if family.check_card else []


def english_faults(family: Family, files: Mapping[str, bytes]) -> list[str]:
    with in_english():
        return [each.text for each in findings_of(family, files) if each.fault]


def known_faults(family: Family, project: Card) -> list[str]:
    """Those that it had when it was extracted or, if it is a card, opened."""
    return (
        list(project.source.known_faults) if project.source else english_faults(family, project.opened_files)
    )


def _is_among(fault: str, known: Iterable[str]) -> bool:
    """A fault that lists fewer pages or icons than it did is still the same one."""

    def lists(text: str) -> list[set[str]]:
        return [set(found.split(", ")) for found in _NUMBERS.findall(text)]

    alike = (each for each in known if _NUMBERS.sub("0", each) == _NUMBERS.sub("0", fault))
    return any(
        all(now <= was or "…" in was for now, was in zip(lists(fault), lists(each), strict=True))
        for each in alike
    )


def new_faults(family: Family, project: Card, findings: Sequence[Finding]) -> list[Finding]:
    """Of the findings for the project as it is written now."""
    faults = [each for each in findings if each.fault]
    if not faults or not (known := known_faults(family, project)):
        return faults
    texts = [each.text for each in faults] if language() == "en" else english_faults(family, project.write())
    return [each for each, text in zip(faults, texts, strict=True) if not _is_among(text, known)]
