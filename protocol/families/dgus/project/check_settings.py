"""What each settings file of a DGUS project says, and what is wrong with it."""

import re
from collections.abc import Iterator

from ....cards.checks import settings as shared
from ....cards.checks.t5l import page_slot_findings
from ....cards.findings import Finding, about
from ....cards.settings import Settings
from ....errors import InputError
from ....i18n import tr
from ....textfile import decode_text
from .controls.base import CodedTouch
from .project import Project
from .settings import Dgus1Settings, T5uidSettings

_CALIBRATIONS = 0x5AA5, 0x5AAA
_USUAL_HEADER = Settings().header


def _given(settings: Settings) -> set[str]:
    """The fields that the file really sets. The screen keeps what it has for the others."""
    if isinstance(settings, Dgus1Settings):
        registers = settings.given_registers()
        return {name for name, field in settings.fields.items() if field.offset in registers}
    if isinstance(settings, T5uidSettings) and not settings.sets_backlight:
        return settings.fields.keys() - {"brightness"}
    return set(settings.fields)


def describe_settings(project: Project) -> Iterator[str]:
    files = shared.settings_files(project)
    if not files:
        yield tr("The screen keeps its own settings.")
    for name, settings in files.items():
        if isinstance(settings, Settings):
            yield from shared.describe_settings(
                name, [*shared.settings_words(settings, _given(settings))], settings.baud
            )


def _t5uid_problems(settings: T5uidSettings) -> Iterator[str]:
    if settings.calibrates_clock in _CALIBRATIONS:
        yield tr("It starts a clock calibration; make bytes 6 and 7 zero unless that is meant.")
    if not settings.sd_slot:
        yield tr(
            "It turns the SD slot off, so no later card will work until the host turns it on again; "
            "set bit 4 of byte 8 unless that is meant."
        )
    if settings.sets_controller and settings.chip == "T5UID2":
        yield tr("It sets the panel's hardware; make sure that it was made for this very screen.")
    if settings.renames_folder:
        yield shared.renaming(settings.folder_name).text
        yield tr("It turns encryption on, so later cards need its key; turn that off unless it is meant.")


def _dgus1_problems(settings: Dgus1Settings) -> Iterator[str]:
    if _given(settings) & {"panel_type", "clock_phase"}:
        yield tr(
            "R0 and R4 set the panel's hardware; take those lines out unless they are the factory's values."
        )
    if settings.header != _USUAL_HEADER:
        problem = tr("It makes frames start {0:02X} {1:02X}, not 5A A5; make sure that the host knows.")
        yield problem.format(settings.header_high, settings.header_low)
    if re.search(r"^\s*SD_LOCK", decode_text(settings.text, strict=False), re.IGNORECASE | re.MULTILINE):
        yield tr("SD_LOCK locks the SD slot with a password; take that line out unless it is meant.")


def _findings(project: Project, name: str, settings: Settings) -> Iterator[Finding]:
    yield from shared.settings_findings(settings, _given(settings), project.page_size)
    if isinstance(settings, T5uidSettings):
        yield from (Finding(problem, False) for problem in _t5uid_problems(settings))
    if isinstance(settings, Dgus1Settings):
        yield from (Finding(problem, False) for problem in _dgus1_problems(settings))
    # For the file that counts, controls without pages are a fault, which is told elsewhere.
    if name != project.names[project.settings_key] or not any(project.controls()):
        yield from page_slot_findings(project, settings)
    uploading = (
        (page, each) for page, each in project.touches() if isinstance(each, CodedTouch) and each.uploads
    )
    if not settings.uploads and (first := next(uploading, None)):
        problem = tr(
            "It turns uploads off, but touch controls are set to upload, first on page {page}; "
            "turn uploads on unless the host polls."
        )
        yield Finding(problem.format(page=first[0]), False, *first)


def check_settings(project: Project) -> Iterator[Finding]:
    files = shared.settings_files(project)
    for name, settings in files.items():
        unread = isinstance(settings, InputError)
        yield from about(name, [Finding(str(settings))] if unread else _findings(project, name, settings))
    yield from shared.rivals(project.files, files)
