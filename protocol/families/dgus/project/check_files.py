"""What is wrong with the files of a DGUS project: their names, their slots and their kernels."""

from collections.abc import Iterator

from ....cards.checks import t5l as t5l_check
from ....cards.findings import Finding, about, beyond, clashes, nothing_to_flash
from ....cards.ico import Ico
from ....cards.kernels import kernel_findings, kernels_in
from ....cards.kinds import ICL, ICO, PICTURE
from ....cards.settings import T5lSettings
from ....errors import InputError
from ....formats.filenames import leading_number
from ....i18n import tr
from ...base.catalogue import Model
from .control_files import DISPLAY_SLOT, TOUCH_SLOT
from .file_names import MODULE, NOR_FILE, SLOT_FILE, SLOT_KINDS, card_file
from .project import SETTINGS_FILES, Generation, Project
from .settings import T5uidSettings

_INPUT_METHOD_SLOT, _FIRST_LIBRARY_SLOT = 12, 16


def chip_of(project: Project) -> str:
    settings = project.settings
    if isinstance(settings, T5uidSettings) and project.has_settings and isinstance(settings.chip, str):
        return settings.chip
    return str(project.generation)


def _fixed_slots(project: Project) -> set[int]:
    """The screen looks for these files under these numbers only."""
    return {0, _INPUT_METHOD_SLOT, TOUCH_SLOT, DISPLAY_SLOT, project.first_values_slot}


def _unused_slots(project: Project) -> set[int]:
    """Those that no control and no setting names. A card without controls cannot show that."""
    used = _fixed_slots(project) | {project.settings.page_slot}
    if isinstance(settings := project.settings, T5lSettings):
        used |= {settings.sound_slot, settings.replacement_slot}
    for _, control in project.controls():
        named = (
            name
            for name, field in control.fields.items()
            if getattr(field, "role", "") in ("library", "font")
        )
        used |= {*control.fonts(), *(getattr(control, name) for name in named)}
    return set(project.slots.numbers) - used if any(project.controls()) else set()


def _foreign_settings(project: Project, other: Generation) -> Finding:
    key, _, usual = SETTINGS_FILES[project.generation]
    has_bitmaps = any(name.lower().endswith(".bmp") for name in project.names.values())
    has_pages = bool(project.numbers(ICL)) if other is Generation.T5L else has_bitmaps
    if key not in project.names:
        problem = tr(
            "It is a settings file for a {other}, but the other files are for a {own}, which passes it over; "
            "put a {usual} in its place."
        )
    elif project.page_numbers and not has_pages:
        problem = tr(
            "It is a settings file for a {other}, which would find no pages here; a {own} passes it over."
        )
    else:
        problem = tr("It is for a {other}; a {own} passes it over.")
    return Finding(problem.format(other=other, own=project.generation, usual=usual), False)


def _slot_file(project: Project, name: str, slot: int, is_ico: bool) -> Iterator[Finding]:
    if is_ico:
        try:
            Ico(project.files[name]).check()
        except InputError as error:
            yield Finding(str(error))
    if slot < _FIRST_LIBRARY_SLOT and name.lower().endswith((ICL.suffix, ICO.suffix)):
        problem = tr(
            "Slots below 16 are kept for font 0 and the control files, so this library may overwrite them; "
            "in the editor, give it a free slot from 16 up and export the project again."
        )
        yield Finding(problem, False)


def check_files(project: Project) -> Iterator[Finding]:
    is_t5l, first_slots, pictures = project.generation is Generation.T5L, {}, {}
    kernels = {kernel.name for kernel in kernels_in(project.files)}
    owners = {key: generation for generation, (key, _, _) in SETTINGS_FILES.items()}
    has_others = (
        bool(kernels)
        or project.settings_key in project.names
        or any(project.numbers(kind) for kind in (NOR_FILE, MODULE))
    )
    for name in (name for name in project.files if name not in kernels):
        key, is_bmp = card_file(name), name.lower().endswith(".bmp")
        has_others |= name.lower().endswith(".wav") and leading_number(name) is not None  # a sound
        if key is None:
            yield from about(name, t5l_check.passed_over(name))
            if not is_t5l and is_bmp:
                problem = tr("The screen passes it over: its name must start with its slot.")
                yield from about(name, [Finding(problem, False)])
        elif key in owners and key != project.settings_key:
            yield from about(name, [_foreign_settings(project, owners[key])])
        elif key[0] == (ICO if is_t5l else ICL):
            other = Generation.T5UID if is_t5l else Generation.T5L
            problem = tr("It is for a {other}; a {own} passes it over.", other=other, own=project.generation)
            yield from about(name, [Finding(problem, False)])
        elif key[0] in SLOT_KINDS:
            first_slots[name] = key[1]
            yield from about(name, _slot_file(project, name, key[1], key[0] == ICO))
        elif key[0] == PICTURE and not is_t5l and is_bmp:
            pictures[name] = range(key[1], key[1] + 1)
    if not (first_slots or pictures or has_others):
        yield nothing_to_flash()
    yield from kernel_findings(project.files, chip_of(project), "DGUS")
    yield from t5l_check.slot_findings(
        project, first_slots, project.slots, _fixed_slots(project), _unused_slots(project)
    )
    yield from clashes(pictures, project.files)
    if is_t5l and project.page_numbers and not project.page_library and any(project.controls()):
        problem = tr(
            "A T5L takes its pages from library {slot}, which is not on the card; pack the pictures into it."
        )
        yield Finding(problem.format(slot=project.settings.page_slot))
    for slot, damage in project.damage().items():
        yield from about(project.name(slot, SLOT_FILE), [Finding(damage)])


def model_findings(project: Project, model: Model) -> Iterator[Finding]:
    """Where the user has named the screen, whether the card suits it."""
    if model.chip and not model.chip.startswith(chip := chip_of(project)):
        problem = tr("The card is for a {other}, but a {model} is a {own}; take the files made for that.")
        yield Finding(problem.format(other=chip, model=model.name, own=model.chip))
    if (
        model.name != model.family
        and (size := project.size)
        and sorted(size) != sorted((model.width, model.height))
    ):
        problem = tr(
            "The pages are {0}×{1}, but the screen is {2}×{3}; make sure that the card is for this screen."
        )
        yield Finding(problem.format(*size, model.width, model.height), False)
    slots = project.slots
    for (kind, slot), name in project.names.items() if model.slots else ():
        if kind in SLOT_KINDS:
            yield from about(name, beyond(slots.span(slot, len(project.files[name])), range(model.slots)))
