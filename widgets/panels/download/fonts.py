"""Font download: one file, or a list of them."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from ....protocol.errors import DwinError, InputError
from ....protocol.families.base.features import FontFile
from ....protocol.formats.filenames import leading_number
from ....protocol.i18n import tr
from ....protocol.jobs.download import DownloadSet
from ....protocol.steps import Delivered
from ...common.amounts import size_words
from ...common.layout import button, column, elastic
from ...services import Services
from .batch import Batch, Entries
from .contents import Work, outcome, span_words
from .download_box import DownloadBox
from .download_panel import DownloadPanel
from .slot_list import NAME, Facts, Row, SlotList, Verdict


class FontsPanel(DownloadPanel):
    def __init__(self, services: Services) -> None:
        super().__init__(services, bool(services.family.fonts and services.family.fonts.sendable))

    def build(self) -> None:
        services = self.services
        self.files = SlotList(services, lambda path: Facts((len(self._read(path)),)), self._judge)
        patterns = " ".join(
            f"*{suffix} *{suffix.upper()}" for suffix in services.family.need_fonts().suffixes
        )
        pattern = f"{tr('Font files')} ({patterns});;{tr('All files')} (*)"
        self.batch = Batch(services, self.files, self._gather, pattern, services.family.need_fonts().slots[0])
        self.box = DownloadBox(services, self._all, pictures=False)
        self.box.send_button.setText(tr("Download all"))
        self.selected = button(tr("Selected"), tr("Download only the selected files"), self._send_selected)
        self.box.buttons.insertWidget(self.box.buttons.count() - 1, self.selected)
        column(self, elastic(self.batch, 150), self.box, margin=8)
        self.files.changed.connect(self.box.refresh)
        self.files.itemSelectionChanged.connect(self._enable)
        self.box.started.connect(self._started)
        self.box.delivered.connect(self._delivered)
        self.box.ended.connect(self._enable)
        self.box.judged.connect(self._judged)
        self._enable()

    def parts(self) -> dict[str, Any]:
        return {"batch": self.batch, "box": self.box}

    def _read(self, path: Path) -> bytes:
        return self.services.family.need_fonts().trimmed(self.services.files.read(path))

    def _gather(self, paths: Sequence[Path]) -> Entries:
        family, fonts, entries = self.services.family, self.services.family.need_fonts(), []
        for path in paths:
            whole = path.is_dir()
            for file in self.services.files.list_folder(path) if whole else [path]:
                kind, slot = family.classify(file.name) or (None, leading_number(file.name))
                if (
                    kind in fonts.kinds
                    or not whole
                    or (kind is None and file.suffix.lower() in fonts.suffixes)
                ):
                    entries.append((slot, file))
        return entries

    def _judge(self, rows: Sequence[Row]) -> Iterator[Verdict]:
        fonts = self.services.family.need_fonts()
        owners: dict[int, Row] = {}
        for row in rows:
            if row.facts is None or row.facts.problem:
                yield Verdict(tr("cannot be read"), row.facts.problem, True) if row.facts else Verdict("…")
                continue
            (size,) = row.facts.size
            if row.slot is None:
                yield Verdict(tr("needs a slot: {slot}?", slot=fonts.suggest_slot(size)), bad=True)
                continue
            try:
                span = fonts.span(row.slot, size)
            except InputError as error:
                yield Verdict(tr("refused"), str(error), bad=True)
                continue
            if other := next((owners[slot] for slot in span if slot in owners), None):
                yield Verdict(
                    tr("overlaps {name}", name=other.text(NAME)),
                    tr("It needs a slot that {name} takes.", name=other.text(NAME)),
                    bad=True,
                )
            else:
                yield Verdict(size_words(size) + (f" ({span_words(span)})" if len(span) > 1 else ""))
            owners |= dict.fromkeys(span, row)

    def _work(self, rows: Sequence[Row]) -> Work | None:
        wanted = [(row.path, row.need_slot(), row.text(NAME)) for row in rows]
        if not wanted:
            return None
        return lambda _: DownloadSet(
            [], [FontFile(self._read(path), slot, name) for path, slot, name in wanted]
        )

    def _all(self) -> Work | None:
        return self._work(self.files.rows())

    def _send_selected(self) -> None:
        chosen = self.files.chosen()
        self.box.start(
            lambda: self._work([row for row in self.files.rows() if any(row is it for it in chosen)])
        )

    def _judged(self, error: DwinError | None) -> None:
        """The list gives each refused file's own reason; the first of them must not stand for all."""
        if error and any(row.reason and row.reason in str(error) for row in self.files.rows()):
            self.box.estimate.clear(tr("Mend or remove the refused files first."), error=True)

    def _enable(self) -> None:
        self.selected.setEnabled(bool(self.files.selectedItems()) and not self.box.running)

    def _started(self, resuming: bool) -> None:
        self.selected.setEnabled(False)
        if not resuming:
            self.files.reread()

    def _delivered(self, item: Delivered) -> None:
        self.files.mark(item.slot, outcome(item))
