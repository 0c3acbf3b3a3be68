"""Checks a project wherever it lies: in a folder, a zip or an image, or on the mounted card."""

import os
from collections.abc import Callable
from dataclasses import replace
from itertools import islice
from pathlib import Path

from ...protocol.cards.card import CARD_FOLDER
from ...protocol.cards.findings import CardReport, Finding
from ...protocol.cards.volume.volume import describe_volume, place_findings, volume_findings
from ...protocol.errors import InputError
from ...protocol.families.base.family import Family
from ...protocol.families.registry import likeliest, open_family
from ...protocol.i18n import tr
from .card_images import NotFat
from .card_loader import FoundCard, find_card, read_all, readable, refuse_foreign
from .drives import drive_of
from .files import StrPath, shown

_SEARCHED_FOLDERS = 500


def _stray_card(root: Path) -> Path | None:
    """A DWIN_SET somewhere below the root of a card."""
    folders = (Path(folder) for folder, _, _ in islice(os.walk(root), _SEARCHED_FOLDERS))
    # What starts with a dot or a dollar sign is a system's waste bin or index.
    visible = (each for each in folders if not each.relative_to(root).as_posix().startswith((".", "$")))
    return next((each for each in visible if each.name.upper() == CARD_FOLDER), None)


def _on_drive(path: StrPath, beside: tuple[str, ...]) -> tuple[FoundCard, list[Finding]]:
    """The card, with its drive's format if that drive is the SD card."""
    found, given = find_card(path, beside), Path(os.path.realpath(path))
    if found.built or not given.is_dir() or not (drive := drive_of(given)) or not drive.may_be_card:
        return found, []
    if drive.root != (given.parent if given.name.upper() == CARD_FOLDER else given):
        problem = tr(
            "If {drive} is the SD card, the screen will not find this folder; DWIN_SET must lie in its root."
        )
        return found, [Finding(problem.format(drive=shown(drive.root)), False)]
    if not found.has_card_name and (stray := _stray_card(drive.root)):
        found = find_card(stray, beside)
    place = Path(os.path.realpath(found.path))
    if not place.is_relative_to(drive.root):  # a link leads off the drive
        return found, []
    return replace(found, place=place.relative_to(drive.root), volume=drive.volume), []


def likely_family(path: StrPath) -> Family:
    """For a card whose model nobody has named."""
    try:
        found = _on_drive(path, ())[0]
    except NotFat:
        return open_family(likeliest({}))
    return found.built[0] if found.built else open_family(likeliest(readable(found.files)))


def check_path(
    family: Family, path: StrPath, report: Callable[[int, int], None] = lambda done, total: None
) -> CardReport:
    if family.check_card is None or family.describe_card is None:
        raise InputError(tr("This terminal takes no SD card."))
    try:
        found, findings = _on_drive(path, (*family.beside_card,))
    except NotFat as error:
        findings = [*volume_findings(error.volume), Finding(str(error))]
        return CardReport(Path(path), [*describe_volume(error.volume)], findings)
    refuse_foreign(family, found)
    files = read_all(found.files, report, lambda error: findings.append(Finding(str(error))))
    card = found.built[1] if found.built else family.open_card(files)
    card.sources = found.sources
    findings += volume_findings(found.volume) if found.volume else ()
    findings += place_findings(found.place, is_on_card=found.volume is not None)
    findings += family.check_card(card)
    summary = [*family.describe_card(card), *describe_volume(found.volume)]
    return CardReport.of(found.path, summary, findings)
