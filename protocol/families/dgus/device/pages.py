"""Changing single pages of a T5L project, which all lie in one ICL library."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from ....cards import icl
from ....cards.kinds import ICL
from ....commands.table import Frame
from ....errors import InputError
from ....formats import jpeg
from ....i18n import tr
from ....palette import RGB565
from ....screen.flash import Flash
from ....steps import Delivered, Idle, Job, Step, relay
from ....textfile import naming
from ...base.family import Family
from ...base.features import FontFile
from ...base.pictures import Options, Page, Pictures, Plan
from ..flash import project_in
from ..project.file_names import SLOT_KINDS
from ..project.project import Generation, Project
from .download import blocks_to_send, wire_size

_QUALITIES = 95, 90, 85, 80, 75
_FEW_BLOCKS = 5  # for one page, with the index


@dataclass(frozen=True, eq=False)
class LibraryPlan(Plan):
    file: FontFile | None = None  # the same for every page


def _room(project: Project, slot: int) -> tuple[int, str]:
    """Bytes up to the next file, and its name."""
    end = project.slots.numbers.stop
    following = min(
        (number for kind, number in project.names if kind in SLOT_KINDS and number > slot), default=end
    )
    name = project.name(following, *SLOT_KINDS) if following < end else tr("the end of flash")
    return (following - slot) * project.slots.size, name


def changed_library(flash: Flash, pages: Sequence[Page], changes_only: bool) -> FontFile:
    project = project_in(flash, first_generation=False)
    if project.generation is not Generation.T5L:
        raise InputError(
            tr("Only a T5L takes files over the line; a T5UID or DGUS I screen needs an SD card.")
        )
    if (slot := project.settings.page_slot) is None or project.page_library is None:
        raise InputError(
            tr("A page is changed inside its library, so open the project, or name it with --project.")
        )
    name, held, (room, neighbour) = project.name(slot, ICL), project.data(ICL, slot), _room(project, slot)
    pictures = {
        page.slot or 0: RGB565.to_rgb(page.pixels) if page.rgb is None else page.rgb for page in pages
    }
    fitting: list[FontFile] = []
    for quality in _QUALITIES:
        encoded = {number: jpeg.encode(rgb, icl.MAX_PICTURE, quality) for number, rgb in pictures.items()}
        with naming(name):
            library = icl.Icl(held)  # a copy, since a download never changes the project
            library.put(encoded)
            if not changes_only or library.length > room:
                library.compact()
            data = library.to_bytes()
        if len(data) <= room:
            fitting.append(FontFile(data, slot, name, held if changes_only else b""))
            if not changes_only or len(blocks_to_send(fitting[-1])) <= _FEW_BLOCKS * len(pictures):
                return fitting[-1]
    if not fitting:
        raise InputError(
            tr(
                "{name} would grow into {other}; use a plainer picture, or make room.",
                name=name,
                other=neighbour,
            )
        )
    return fitting[0]


class LibraryPages(Pictures):
    slots, patches, full_colour = range(1024), True, True

    def __init__(self, family: Family) -> None:
        super().__init__(family)
        self.files = family.need_fonts()

    def paint(self, page: Page) -> list[bytes]:
        """No pixels go to the screen itself."""
        return []

    def destroys(self, slots: Collection[int], flash: Flash) -> list[str]:
        return self.files.caution()

    def plan(self, pages: Sequence[Page], options: Options) -> Iterator[Plan]:
        if any(page.slot is None for page in pages):
            raise InputError(
                tr("A DGUS screen shows only pages that it holds; give the page's number as the slot.")
            )
        file = changed_library(options.known or Flash(), pages, options.changes_only) if pages else None
        for index, page in enumerate(pages):
            assert file
            size = wire_size(file) // len(pages)
            yield LibraryPlan(
                index, page, [], size, wire_size(replace(file, held=b"")) // len(pages), file=file
            )

    def download(
        self, plans: Iterable[Plan | None], count: int, options: Options, reply: Frame | None
    ) -> Job[None]:
        ready: list[Plan] = []
        for plan in plans:
            ready += [plan] if plan else []
            yield Idle()
        assert isinstance(ready[0], LibraryPlan) and ready[0].file

        def by_page(step: Step) -> list[Step]:
            if not isinstance(step, Delivered):
                return [step]
            return [
                replace(step, index=plan.index, name=plan.page.name, slot=plan.page.slot) for plan in ready
            ]

        yield from relay(self.files.download([ready[0].file]), by_page)
