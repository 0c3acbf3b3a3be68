"""Which files may go to which slots of a T5L over the line."""

from collections.abc import Sequence

from ....cards.kinds import CFG, FONT, ICL
from ....cards.slots import T5L_SLOTS
from ....cards.t5l import USUAL_PAGE_SLOT
from ....commands.code_pages import CODE_PAGES
from ....commands.fields import Int, Values
from ....errors import InputError, Refused
from ....fonts.layout import ALL_ASCII_SIZES, ASCII_LIBRARY_SIZE, LAYOUTS
from ....i18n import tr
from ....screen.flash import Flash
from ....steps import Job, Observe
from ...base.family import Family
from ...base.features import FontFile, Fonts
from ...base.pictures import Options
from ..flash import project_in, slot_file
from ..project.control_files import DISPLAY_SLOT, TOUCH_SLOT
from ..project.file_names import CODE, CONFIG, SLOT_KINDS, SLOT_SUFFIXES, card_file
from ..project.first_values import FIRST_VALUES_SLOT
from ..project.project import Generation
from .boost import Boost, check_rate
from .channel import Channel
from .download import Download, changed_blocks, wire_size
from .refusals import reasons_against, refuse

_SMALL_FLASH_PAGE_SLOT = 23


def page_slots(flash: Flash) -> list[int]:
    """Where the pages' library may start, the likeliest first."""
    project = project_in(flash, first_generation=False)
    if project.settings.page_slot is not None and (project.has_settings or project.page_library):
        return [project.settings.page_slot]
    return [USUAL_PAGE_SLOT, _SMALL_FLASH_PAGE_SLOT]


class FileDownloader(Fonts):
    """Fonts, libraries and control files alike: whatever starts in a slot."""

    slots, kinds, patches, any_cell = T5L_SLOTS.numbers, (FONT, ICL), True, True
    suffixes = (*SLOT_SUFFIXES, ICL.suffix)
    encodings = (ALL_ASCII_SIZES, "gbk", "gb2312", "ascii", "big5", "sjis", "unicode")

    def __init__(self, family: Family, first_generation: bool) -> None:
        self.family, self.sendable = family, not first_generation

    def wire_size(self, file: FontFile) -> int:
        return wire_size(file, changed_blocks(file))

    def layout(self, encoding: str) -> str:
        return "sjis189" if encoding == "sjis" else encoding

    def span(self, slot: int, size: int) -> range:
        if not size:
            raise InputError(tr("The font file is empty."))
        if slot not in self.slots or T5L_SLOTS.span(slot, size)[-1] not in self.slots:
            problem = tr(
                "{size} bytes from slot {slot} reach past the last font slot; choose an earlier one."
            )
            raise InputError(problem.format(size=size, slot=slot))
        return T5L_SLOTS.span(slot, size)

    def suggest_slot(self, size: int) -> int:
        return 0 if size == ASCII_LIBRARY_SIZE else 23  # after the initial values, and before the pages

    def sizes(self, encoding: str) -> Sequence[tuple[int, int]]:
        if encoding == ALL_ASCII_SIZES:
            return [(12, 24)]
        is_narrow = encoding in ("ascii", *CODE_PAGES)
        return [(side // 2 if is_narrow else side, side) for side in (16, 24, 32, 48, 64)]

    def check_size(self, encoding: str, width: int, height: int) -> None:
        Int("width", low=4).check(width)
        Int("height", low=4).check(height)

    def text_settings(self, slot: int, encoding: str, width: int, height: int) -> tuple[str, Values]:
        if encoding == ALL_ASCII_SIZES:
            return tr("It is font 0 in all 61 sizes, and goes to slot 0."), {}
        advice = tr(
            "In a text control, choose font {slot}, the encoding {encoding} and {width}×{height} dots."
        )
        return advice.format(slot=slot, encoding=LAYOUTS[encoding].title, width=width, height=height), {}

    def held(self, flash: Flash, slot: int) -> bytes:
        return slot_file(flash, slot, self.kinds)

    def occupants(self, flash: Flash) -> dict[int, str]:
        found = {slot: tr("font 0") for slot in range(12)}
        found |= {
            TOUCH_SLOT: tr("the touch file"),
            DISPLAY_SLOT: tr("the display file"),
            FIRST_VALUES_SLOT: tr("the initial values"),
        }
        for kind, first in sorted(flash.contents(), key=lambda key: key[1]):
            if kind in SLOT_KINDS and (name := flash.names.get((kind, first))):
                found |= dict.fromkeys(T5L_SLOTS.span(first, len(flash.get(kind, first) or b"")), name)
        return found

    def destroys(self, file: FontFile, flash: Flash) -> list[str]:
        """Most files here take several slots, and replace one of their own kind on purpose."""
        occupants, span = self.occupants(flash), self.span(file.slot, len(file.data))
        own = occupants.get(file.slot) if occupants.get(file.slot - 1) != occupants.get(file.slot) else None
        lost = dict.fromkeys(occupants[slot] for slot in span if occupants.get(slot, own) != own)
        return [tr("{name} overwrites {what}.", name=file.name, what=", ".join(lost))] if lost else []

    def check(self, files: Sequence[FontFile]) -> None:
        self._need_t5l()
        for file in files:
            key = card_file(file.name)
            if (key and key[0] in (CODE, CFG, CONFIG)) or file.data.startswith((b"T5LC1", b"T5D1", b"T5D2")):
                raise InputError(
                    tr(
                        "{name} is CPU code or a settings file, which only an SD card may carry.",
                        name=file.name,
                    )
                )
        super().check(files)

    def check_folder(self, flash: Flash) -> None:
        self._need_t5l()
        if project_in(flash, False).generation is not Generation.T5L:
            other = tr("These files look like a T5UID's project, which needs an SD card.")
            pages = tr("A T5L takes its pages as an ICL library, or one at a time as pictures.")
            raise InputError(f"{other} {pages}")

    def _need_t5l(self) -> None:
        if not self.sendable:
            raise InputError(
                tr("Only a T5L takes files over the line; a T5UID or DGUS I screen needs an SD card.")
            )

    def caution(self) -> list[str]:
        return [
            tr(
                "This rewrites the screen's flash and restarts it. "
                "If it is cut short the screen may not start, "
                "and an SD card with the project is the way back; have one at hand."
            )
        ]

    def send(self, file: FontFile) -> Job[None]:
        return Download(self.family, Options()).send_files([file], 0, page_slots(Flash()))

    def check_options(self, files: Sequence[FontFile], options: Options) -> None:
        if options.boost is not None:
            check_rate(options.boost)
        if not options.force and (reasons := self._reasons_against(files, options)):
            raise Refused(" ".join(reasons))

    def _known(self, files: Sequence[FontFile], options: Options) -> Flash:
        card = files[0].card if files else None
        return self.family.flash_from(card) if card else options.known or Flash()

    def _reasons_against(self, files: Sequence[FontFile], options: Options) -> list[str]:
        slot = page_slots(flash := self._known(files, options))[0]
        return list(reasons_against(files, T5L_SLOTS.span(slot, len(flash.card.data(ICL, slot)))))

    def wake(self, options: Options) -> Job[bool]:
        channel = Channel(self.family)
        yield from channel.end_frame()
        if options.boost and not (yield from channel.answers()):
            yield from Boost(channel, (yield Observe()).baud, options.boost).recover()
        return (yield from channel.answers())

    def download(
        self, files: Sequence[FontFile], first_index: int = 0, options: Options | None = None
    ) -> Job[None]:
        self.check(files)
        options = options or Options()
        for reason in self._reasons_against(files, options):
            yield from refuse(reason, options.force)
        slots = page_slots(self._known(files, options))
        yield from Download(self.family, options).send_files(files, first_index, slots)
