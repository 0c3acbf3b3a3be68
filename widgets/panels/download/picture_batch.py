"""The batch of pictures: thumbnails, slots, and the download history."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from ....protocol.errors import InputError
from ....protocol.formats.filenames import PICTURE_SUFFIXES, leading_number
from ....protocol.i18n import tr
from ....protocol.jobs.download import DownloadSet
from ...common.callbacks import Latest
from ...common.images import thumbnail, to_qimage
from ...services import Report, Services
from .batch import Batch, Entries
from .contents import Work
from .conversion import ConversionBar
from .slot_list import THUMBNAIL, Facts, Row, SlotList, Verdict

_SECTION, _LAST = "Pictures", "last_download"


def picture_pattern() -> str:
    patterns = " ".join(f"*{suffix} *{suffix.upper()}" for suffix in PICTURE_SUFFIXES)
    return f"{tr('Picture files')} ({patterns});;{tr('All files')} (*)"


class PictureBatch(Batch):
    def __init__(self, services: Services, conversion: ConversionBar) -> None:
        def inspect(path: Path) -> Facts:
            rgb = services.files.read_picture(path)
            return Facts((rgb.shape[1], rgb.shape[0]), thumbnail(to_qimage(rgb), THUMBNAIL))

        def gather(paths: Sequence[Path]) -> Entries:
            return [(leading_number(path.name), path) for path in services.files.picture_files(paths)]

        slots = services.family.need_pictures().slots
        files = SlotList(services, inspect, self._judge)
        super().__init__(services, files, gather, picture_pattern(), slots[0] if slots else 0)
        self.conversion = conversion
        self.menu.addSeparator()
        self.menu.addAction(tr("Import a history…"), self.import_history)
        self.save = self.menu.addAction(tr("Save as a history…"), self.save_history)
        self.last = self.menu.addAction(tr("Bring back the last download"), self.bring_back)
        self.menu.aboutToShow.connect(self._enable_history)
        conversion.changed.connect(files.review)
        files.changed.connect(self._warn)

    def work(self) -> Work | None:
        """Of pictures that share a slot only the last is sent, since it would overwrite the others."""
        family, load, settings = (
            self.services.family,
            self.services.files.load_page,
            self.conversion.settings(),
        )
        wanted = {row.need_slot(): row.path for row in self.files.rows()}

        def read(report: Report) -> DownloadSet:
            pages = []
            for slot, path in wanted.items():
                report(len(pages), len(wanted))
                pages.append(load(family, path, slot, settings))
            return DownloadSet(pages, [])

        return read if wanted else None

    def duplicates(self) -> list[str]:
        counts = Counter(row.slot for row in self.files.rows())
        slots = sorted(slot for slot, count in counts.items() if count > 1 and slot is not None)
        listed = ", ".join(map(str, slots[:12])) + (", …" if len(slots) > 12 else "")
        warning = tr("Slots given twice: {slots}. Only the last picture for each is sent.", slots=listed)
        return [warning] if slots else []

    def _warn(self) -> None:
        self.warning.say("".join(self.duplicates()), error=True)

    def _judge(self, rows: Sequence[Row]) -> Iterator[Verdict]:
        slots = [row.slot for row in rows]
        counts = Counter(slots)
        for row, slot in zip(rows, slots, strict=True):
            try:
                self.services.family.need_pictures().check_slot(row.need_slot() if slot is None else slot)
            except InputError as error:
                yield Verdict(
                    tr("needs a slot") if slot is None else tr("no such slot"), str(error), bad=True
                )
            else:
                yield self._verdict(row.facts, counts[slot] > 1)

    def _verdict(self, facts: Facts | None, shared: bool) -> Verdict:
        if facts and facts.problem:
            return Verdict(tr("cannot be read"), facts.problem, bad=True)
        if shared:
            return Verdict(tr("slot given twice"), bad=True)
        if facts is None:
            return Verdict("…")
        rotate, fit, _ = self.conversion.settings()
        size = "×".join(map(str, facts.size))
        if facts.size[:: -1 if rotate % 180 else 1] == self.services.family.size:
            return Verdict(size)
        detail = f"{size} → " + "×".join(map(str, self.services.family.size))
        return (
            Verdict(tr("{size}, fitted", size=size), detail)
            if fit
            else Verdict(tr("wrong size"), detail, True)
        )

    # History

    def remember(self) -> None:
        self.services.settings.set(_SECTION, _LAST, [" ".join(entry) for entry in self._numbered()])

    def _numbered(self) -> list[tuple[str, str]]:
        return [(str(row.slot), str(row.path)) for row in self.files.rows() if row.slot is not None]

    def _remembered(self) -> list[str]:
        return self.services.settings.get(_SECTION, _LAST, list[str]())

    def bring_back(self) -> None:
        entries = (entry.partition(" ") for entry in self._remembered())
        self._replace([(slot, path) for slot, _, path in entries])

    def import_history(self) -> None:
        for path in self.services.dialogs.choose_files(tr("Import a history"), self._history_pattern()):
            Latest(self, self.services).start(
                lambda _, path=path: self.services.files.load_history(path), self._replace
            )

    def save_history(self) -> None:
        entries = [(row.slot, row.path) for row in self.files.rows()]
        if path := self.services.dialogs.choose_target(
            tr("Save as a history"), self._history_pattern(), "history.log"
        ):
            self.services.background.start(
                lambda _: self.services.files.save_history(path, entries),
                lambda _: self.services.tell(tr("Saved {name}.", name=path.name)),
            )

    def _replace(self, entries: Sequence[tuple[int | str | None, Path | str]]) -> None:
        if not entries:
            self.services.complain(tr("The history lists no pictures."))
        elif not self.files.rows() or self.services.dialogs.confirm(
            tr("Replace the files in the list?"), tr("Replace")
        ):
            self.files.add(entries, replace=True)

    def _history_pattern(self) -> str:
        return f"{tr('Download history')} (*.log);;{tr('All files')} (*)"

    def _enable_history(self) -> None:
        self.save.setEnabled(bool(self.files.rows()))
        self.last.setEnabled(bool(self._remembered()))
