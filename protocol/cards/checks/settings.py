"""A settings file in words, and the settings that can lock a user out of the screen."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import combinations

from ...errors import InputError
from ...i18n import mark, tr
from ...textfile import one_line
from ..findings import Finding
from ..settings import DIRECTIONS, Settings, T5lSettings
from ..t5l import T5lCard, is_near

FACTORY_BAUD = 115200
_USUAL_BAUDS = (
    *(1200, 2400, 4800, 9600, 14400, 19200, 28800, 38400, 57600, 62500, 76800, 115200, 125000),
    *(230400, 250000, 345600, 460800, 500000, 691200, 921600, 1000000),
)
_BAUD_TOLERANCE = 0.03  # what a UART still reads
_SWITCHES = {
    "crc": (mark("CRC off"), mark("CRC on")),
    "uploads": (mark("no touch uploads"), mark("touches are uploaded")),
    "touch_beep": (mark("no touch beep"), mark("touch beep")),
    "loads_first_values": (mark("no initial values"), mark("initial values are loaded")),
    "standby": (mark("no standby"), mark("dims in standby")),
}


def settings_files(card: T5lCard) -> dict[str, Settings | InputError]:
    """Each of the card's settings files, read on its own, or else why it cannot be read."""
    read: dict[str, Settings | InputError] = {}
    for name in (name for name in card.files if card.classify(name) == card.settings_key):
        try:
            read[name] = card.settings_type.from_bytes(card.files[name])
        except InputError as error:
            read[name] = error
    return read


def direction_words(quarter_turns: int) -> str:
    return tr("turned {degrees}°", degrees=90 * quarter_turns) if quarter_turns else tr("not turned")


def switch_words(name: str, value: bool) -> str:
    return tr(_SWITCHES[name][value])


def settings_words(settings: Settings, given: Collection[str]) -> Iterator[str]:
    """`given` names the fields that the file really sets."""
    if "baud" in given and settings.baud:
        yield tr("{baud} baud", baud=settings.baud)
    yield from (switch_words(name, getattr(settings, name)) for name in _SWITCHES if name in given)
    if "direction" in given and settings.direction in DIRECTIONS:
        yield direction_words(DIRECTIONS.index(settings.direction))
    if "brightness" in given:
        yield tr("brightness {value}", value=settings.brightness)
    if "page_slot" in given:
        yield tr("pages from library {slot}", slot=settings.page_slot)
    if settings.first_page:
        yield tr("start page {page}", page=settings.first_page)
    if settings.sets_timing:
        yield tr("panel timing for {0}×{1}").format(*settings.panel_size)


def describe_settings(name: str, words: Sequence[str], baud: int | None) -> Iterator[str]:
    if words:
        yield one_line(tr("{name} sets: {settings}.", name=name, settings=tr("; ").join(words)))
    if baud not in (None, FACTORY_BAUD):
        problem = tr("The screen will then answer only at {baud} baud, not at the factory's {factory}.")
        yield problem.format(baud=baud, factory=FACTORY_BAUD)


def line_findings(baud: int | None, crc: bool) -> Iterator[Finding]:
    if baud is None:
        problem = tr(
            "Its baud rate is none that the screen knows, so it may not answer; set one, such as 115200."
        )
        yield Finding(problem, False)
    elif all(abs(baud - usual) > _BAUD_TOLERANCE * usual for usual in _USUAL_BAUDS):
        problem = tr(
            "It sets {baud} baud, which few hosts can make; choose a usual rate unless that is meant."
        )
        yield Finding(problem.format(baud=baud), False)
    if crc:
        problem = tr(
            "It turns CRC on, so a frame without one gets no answer; make sure that the host adds it."
        )
        yield Finding(problem, False)


def renaming(name: str) -> Finding:
    problem = tr(
        "It renames the card's folder to “{name}” for good, so the screen will ignore DWIN_SET from then on; "
        "turn that off unless it is meant."
    )
    return Finding(problem.format(name=name), False)


def settings_findings(
    settings: Settings, given: Collection[str], page_size: tuple[int, int] | None
) -> Iterator[Finding]:
    is_t5l = isinstance(settings, T5lSettings)
    if settings.wipes_flash and is_t5l:
        yield Finding(
            tr("It formats the screen's flash, which erases whatever is not on this card; turn that off.")
        )
    elif settings.wipes_flash:  # projects for older screens do so on purpose
        problem = tr("It formats the screen's flash first; make sure that all that you need is on this card.")
        yield Finding(problem, False)
    if settings.sets_timing:
        wrong = page_size is not None and not is_near(sorted(page_size), sorted(settings.panel_size))
        problem = tr(
            "It retimes the panel for {0}×{1}; on any other the screen goes dark. "
            "Take the CFG made for yours."
        )
        yield Finding(problem.format(*settings.panel_size), wrong)
    if settings.sets_touch:
        yield Finding(
            tr("It sets the touch hardware; make sure that it was made for this very screen."), False
        )
    yield from line_findings(settings.baud, settings.crc and "crc" in given)
    if "brightness" in given and not settings.brightness:
        problem = tr("Its brightness is 0, so the screen stays dark; raise it unless the host does.")
        yield Finding(problem, False)
    # Any other name gives the screen its DWIN_SET back.
    name = settings.folder_name if is_t5l and settings.renames_folder else ""
    if name.isascii() and name.replace("-", "a").replace("_", "a").isalnum() and name.upper() != "DWIN_SET":
        yield renaming(name)


def rivals(files: Mapping[str, bytes], names: Collection[str]) -> Iterator[Finding]:
    """Settings files for one screen."""
    for first, second in combinations(names, 2):
        if files[first] != files[second]:
            problem = tr(
                "The settings files {first} and {second} differ, and either may be the one that counts; "
                "keep only the one that is meant."
            )
            yield Finding(one_line(problem.format(first=first, second=second)), False)
