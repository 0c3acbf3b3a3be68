"""Changing single pages of a T5L project, which all lie in one ICL library."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from ....cards import icl
from ....cards.kinds import ICL
from ....cards.slots import T5L_SLOTS
from ....cards.t5l import commonest_size
from ....commands.table import Frame
from ....errors import InputError
from ....i18n import tr
from ....palette import RGB565
from ....screen.flash import Flash
from ....steps import Idle, Job, Notice, Progress
from ....textfile import naming
from ...base.family import Family
from ...base.features import FontFile
from ...base.pictures import Options, Page, Pictures, Plan
from ..flash import BLOCK_SIZE, SLOT_SIZE, project_in
from ..project.file_names import SLOT_KINDS
from .channel import bad_line
from .download import Download, Transfer, all_blocks, changed_blocks, wire_size
from .files import page_slots
from .inspector import BLANK, CRC_PIECE
from .page_edits import Edit, PageEdits
from .refusals import refuse


class PageChange:
    """What is known beforehand. `hints` are libraries that the screen may hold, the likeliest first."""

    def __init__(self, flash: Flash, pages: Sequence[Page]) -> None:
        self.project, self.slots = project_in(flash, first_generation=False), page_slots(flash)
        self.name = self.project.name(self.slots[0], ICL)
        pictures = {
            page.slot or 0: RGB565.to_rgb(page.pixels) if page.rgb is None else page.rgb for page in pages
        }
        self.edits, self.size = PageEdits(pictures), pages[0].pixels.shape[::-1]
        self.hints: list[FontFile] = []
        own = flash.card.data(ICL, self.slots[0])
        for data in dict.fromkeys(filter(None, [self.project.data(ICL, self.slots[0]), own])):
            with suppress(InputError):  # a download that was cut short may have left it in pieces
                icl.Icl(data).check()
                if data == own or icl.is_sealed(data):
                    self.hints.append(FontFile(data, self.slots[0], self.name))

    def choices(self, old: FontFile, may_move: bool = True) -> Iterator[Edit]:
        """Those that end before the project's next file. Raises InputError if there is none."""
        end = T5L_SLOTS.numbers.stop
        later = (number for kind, number in self.project.names if kind in SLOT_KINDS and number > old.slot)
        following, found = min(later, default=end), False
        room = max(following, T5L_SLOTS.span(old.slot, len(old.data)).stop) - old.slot
        with naming(old.name):
            for edit in self.edits.choices(old.data, may_move):
                if len(edit.data) <= room * SLOT_SIZE:
                    found = True
                    yield edit
        if not found:
            other = self.project.name(following, *SLOT_KINDS) if following < end else tr("the end of flash")
            raise InputError(_grows_into(old.name, other))

    def expected(self) -> FontFile | None:
        """What is sent if the screen holds the first hint."""
        if not self.hints:
            return None
        return replace(self.hints[0], data=next(self.choices(self.hints[0])).data, held=self.hints[0].data)


def _grows_into(name: str, other: str) -> str:
    return tr("{name} would grow into {other}; use a plainer picture, or make room.", name=name, other=other)


class PageDownload:
    """It starts from the library that the screen is shown to hold, so that no other page changes."""

    def __init__(self, family: Family, options: Options, change: PageChange) -> None:
        self.options, self.change = options, change
        self.download = Download(family, options)
        self.inspector = self.download.inspector

    def run(self, pages: Sequence[Page]) -> Job[None]:
        yield from self.download.begin(self.change.hints)
        if old := (yield from self._recognise()):
            is_hint = True
        else:
            old, is_hint = yield from self._read_or_assume()
        # Were a download cut while it moved the other pages, only a copy of ours could bring them back.
        edit = yield from self._choose(old, may_move=is_hint)
        file = replace(old, data=edit.data, held=old.data)
        if is_hint:
            blocks = yield from self.download.blocks_to_send(file)
            whole = self.inspector.crc_known and not (
                yield from self.inspector.wrong_blocks(old.slot, old.data)
            )
        else:
            blocks, whole = changed_blocks(file) if self.options.changes_only else all_blocks(file), True
        items = {index: (page.name, page.slot or 0) for index, page in enumerate(pages)}
        transfer = Transfer(file, blocks, items, not (whole and edit.keeps_old), only_copy=not is_hint)
        yield from self.download.finish([transfer])

    def _recognise(self) -> Job[FontFile | None]:
        """A hint, or what this very download makes of one."""
        for hint in self.change.hints:
            if (yield from self._shows(hint)):
                return hint
        for hint in self.change.hints:
            with suppress(InputError):
                for edit, _ in zip(self.change.choices(hint), range(3), strict=False):
                    if (yield from self._shows(done := replace(hint, data=edit.data))):
                        return done
        return None

    def _shows(self, file: FontFile) -> Job[bool]:
        """A header has the CRC of its whole library and is sent last, so it outlasts a cut download."""
        if not (yield from self.inspector.holds(file.slot, 0, file.data[:CRC_PIECE])):
            return False
        return (
            icl.is_sealed(file.data) or (yield from self.inspector.wrong_blocks(file.slot, file.data)) == []
        )

    def _read_or_assume(self) -> Job[tuple[FontFile, bool]]:
        problem = tr("dwin-da does not know which pages the screen holds, and cannot read them from it.")
        if found := (yield from self.download.find_pages(self.change.slots)):
            slot, length = found
            if T5L_SLOTS.span(slot, length)[-1] in T5L_SLOTS.numbers:
                file = FontFile(b"", slot, tr("the screen's page library"))
                file = replace(file, data=(yield from self._read(file, length)))
                try:
                    self.change.edits.check_others(file.data)
                    self._check_size(file)
                    return file, False
                except InputError as error:
                    problem = f"{file.name}: {error}"
        problem += " " + tr("Send the whole project first.")
        if not self.change.hints:
            raise InputError(problem)
        yield from refuse(problem, self.options.force)
        return self.change.hints[0], True

    def _check_size(self, file: FontFile) -> None:
        size = commonest_size(icl.Icl(file.data))
        if size and size != self.change.size:
            problem = tr("Its pictures are {0}×{1}, but the new one is {2}×{3}.")
            raise InputError(problem.format(*size, *self.change.size))

    def _read(self, file: FontFile, length: int) -> Job[bytes]:
        """Blocks that the screen's CRC shows to be a hint's need not come over the line."""
        yield Notice(tr("The screen holds another page library than expected, so it is read back."))
        yield from self.download.stop_drawing()
        hints = self.change.hints if self.inspector.crc_known else []
        blocks = dict.fromkeys(range(0, length, BLOCK_SIZE), b"")
        wanted = list(blocks)
        for _ in range(3):
            for at in wanted:
                blocks[at] = yield from self._block(file.slot, at, min(BLOCK_SIZE, length - at), hints)
                yield Progress(0, 1, file.name)
            data, hints = b"".join(blocks.values()), []
            if (
                icl.is_sealed(data)
                or (wrong := (yield from self.inspector.wrong_blocks(file.slot, data))) == []
            ):
                return data
            wanted = wrong or wanted
        raise bad_line()

    def _block(self, slot: int, at: int, size: int, hints: Sequence[FontFile]) -> Job[bytes]:
        for hint in hints:
            if len(part := hint.data[at : at + size]) == size and (
                yield from self.inspector.holds(slot, at, part)
            ):
                return part
        if (data := (yield from self.inspector.read(slot, at, size))) is None:
            problem = tr("dwin-da does not know which pages the screen holds, and cannot read them from it.")
            raise InputError(f"{problem} {tr('Send the whole project first.')}")
        return data

    def _choose(self, old: FontFile, may_move: bool) -> Job[Edit]:
        """The best edit that grows only into slots which the screen shows to be free."""
        refusal, first = "", None
        for edit in self.change.choices(old, may_move):
            if (slot := (yield from self._slot_in_the_way(old, edit))) is None:
                return edit
            if first is None:
                refusal, first = _grows_into(old.name, tr("The file in slot {slot}", slot=slot)), edit
        assert first
        yield from refuse(refusal, self.options.force)
        return first

    def _slot_in_the_way(self, old: FontFile, edit: Edit) -> Job[int | None]:
        for at in range(len(T5L_SLOTS.span(old.slot, len(old.data))) * SLOT_SIZE, len(edit.data), SLOT_SIZE):
            # It is ours too if a download that was cut short has got that far.
            for piece in BLANK, edit.data[at : at + CRC_PIECE]:
                if (yield from self.inspector.holds(old.slot, at, piece)):
                    break
            else:
                return old.slot + at // SLOT_SIZE
        return None


@dataclass(frozen=True, eq=False)
class LibraryPlan(Plan):
    change: PageChange | None = None  # the same for every page


class LibraryPages(Pictures):
    slots, patches, full_colour = range(1024), True, True

    def __init__(self, family: Family) -> None:
        super().__init__(family)
        self._family, self.files = family, family.need_fonts()

    def paint(self, page: Page) -> list[bytes]:
        """No pixels go to the screen itself."""
        return []

    def destroys(self, slots: Collection[int], flash: Flash) -> list[str]:
        return self.files.caution()

    def plan(self, pages: Sequence[Page], options: Options) -> Iterator[Plan]:
        if any(page.slot is None for page in pages):
            raise InputError(
                tr("A DGUS screen shows only stored pages; give the page number as the slot, or in the name.")
            )
        if not pages:
            return
        self.files.check_folder(flash := options.known or Flash())
        change = PageChange(flash, pages)
        whole = size = 4 * BLOCK_SIZE * len(pages)  # a guess, for a library that is yet to be read back
        if file := change.expected():
            whole = wire_size(file, all_blocks(file))
            size = wire_size(file, changed_blocks(file)) if options.changes_only else whole
        for index, page in enumerate(pages):
            yield LibraryPlan(index, page, [], size // len(pages), whole // len(pages), change=change)

    def download(
        self, plans: Iterable[Plan | None], count: int, options: Options, reply: Frame | None
    ) -> Job[None]:
        ready: list[Plan] = []
        for plan in plans:
            ready += [plan] if plan else []
            yield Idle()
        assert isinstance(ready[0], LibraryPlan) and ready[0].change
        yield from PageDownload(self._family, options, ready[0].change).run([plan.page for plan in ready])
