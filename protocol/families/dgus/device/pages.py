"""Changing single pages of a T5L project, which all lie in one ICL library."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from ....cards import icl
from ....cards.kinds import ICL
from ....cards.t5l import SLOT_SIZE, SLOTS, IclLibraries
from ....commands.table import Frame
from ....errors import InputError
from ....formats import jpeg
from ....i18n import tr
from ....palette import RGB565
from ....screen.flash import Flash
from ....steps import Delivered, Idle, Job, Step, relay
from ....textfile import naming
from ...base.features import FontFile
from ...base.pictures import Options, Page, Pictures, Plan
from ..project.files import T5L, ProjectFiles
from ..project.storage import SLOT_KINDS
from .download import blocks_to_send, wire_size

if TYPE_CHECKING:
    from ..family import Dgus

_QUALITIES = 95, 90, 85, 80, 75
_FEW_BLOCKS = 5  # for one page, with the index


@dataclass(frozen=True, eq=False)
class LibraryPlan(Plan):
    file: FontFile | None = None  # the same for every page


def _room(files: ProjectFiles, slot: int) -> tuple[int, str]:
    """Bytes up to the next file, and its name."""
    following = min(
        (number for kind, number in files.keys if kind in SLOT_KINDS and number > slot), default=SLOTS.stop
    )
    return (following - slot) * SLOT_SIZE, files.name(following) if following in SLOTS else tr(
        "the end of flash"
    )


def changed_library(flash: Flash, pages: Sequence[Page], changes_only: bool) -> FontFile:
    files = ProjectFiles(flash, False)
    if files.generation != T5L:
        raise InputError(
            tr("Only a T5L takes files over the line; a T5UID or DGUS I screen needs an SD card.")
        )
    if files.page_slot is None or (library := files.page_library) is None:
        raise InputError(
            tr("A page is changed inside its library, so open the project, or name it with --flash.")
        )
    name, (room, neighbour) = files.name(files.page_slot, [ICL]), _room(files, files.page_slot)
    pictures = {
        page.slot or 0: RGB565.to_rgb(page.pixels) if page.rgb is None else page.rgb for page in pages
    }
    fitting: list[FontFile] = []
    for quality in _QUALITIES:
        encoded = {number: jpeg.encode(rgb, icl.MAX_PICTURE, quality) for number, rgb in pictures.items()}
        with naming(name):
            data = icl.patch(library, encoded)
            if not changes_only or len(data) > room:
                data = icl.write(IclLibraries().read(data))
        if len(data) <= room:
            fitting.append(FontFile(data, files.page_slot, name, library.data if changes_only else b""))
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

    def __init__(self, family: "Dgus") -> None:
        super().__init__(family)
        self.family: Dgus = family

    def paint(self, page: Page) -> list[bytes]:
        """No pixels go to the screen itself."""
        return []

    def destroys(self, slots: Collection[int], flash: Flash) -> list[str]:
        return self.family.need_fonts().caution()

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

        yield from relay(self.family.need_fonts().download([ready[0].file]), by_page)
