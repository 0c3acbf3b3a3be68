"""The two documents and the pages they lie on, with all that reads, writes, tries or sends them."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from ...protocol.cards.kinds import PICTURE
from ...protocol.errors import DwinError, InputError
from ...protocol.families.base.features import FontFile
from ...protocol.formats.filenames import is_picture_name, leading_number
from ...protocol.formats.pictures import Conversion
from ...protocol.formats.touchmap.checks import Problem, too_many
from ...protocol.formats.touchmap.header import c_header
from ...protocol.formats.touchmap.kinds import AREAS, ICONS
from ...protocol.i18n import mark, tr
from ...protocol.jobs.download import DownloadSet
from ...protocol.palette import Pixels
from ...protocol.screen.flash import Flash
from ..common.callbacks import Latest, may_leave, while_alive
from ..common.editing import reader
from ..common.page_list import page_name
from ..services import Report, Services
from .document import Document, Records

_BINARY = mark("Terminal files (*.bin);;All files (*)")
_CSV = mark("CSV files (*.csv);;All files (*)")


class OpenMaps(QObject):
    pictures_changed = Signal()
    opened = Signal(object)  # the document
    said = Signal(object)  # a sentence, or a DwinError

    def __init__(self, parent: QObject, services: Services) -> None:
        super().__init__(parent)
        assert services.family.touch_maps
        self.services, self._feature = services, services.family.touch_maps
        self.documents = self.areas, self.icons = Document(self, AREAS), Document(self, ICONS)
        self.folder: Path | None = None
        self._local: dict[int, Pixels] = {}  # from `folder`; they stand in front of the terminal's pictures
        self._names: dict[int, str] = {}
        self._loading, self._checking = Latest(self, services), Latest(self, services)
        self._say = while_alive(self, self.said.emit)
        for document in self.documents:
            document.changed.connect(self._check)
        self.pictures_changed.connect(self._check)
        services.flash_changed.connect(self.pictures_changed)

    # Pages

    def pages(self) -> set[int]:
        return {*self._local, *self.services.flash.numbers(PICTURE)}

    def name(self, page: int) -> str:
        return page_name(self._names.get(page) or self.services.flash.name(PICTURE, page))

    def picture(self, page: int) -> Pixels | None:
        return self._local[page] if page in self._local else self.services.flash.picture(page)

    def choose_pictures(self) -> None:
        if folder := self.services.dialogs.choose_folder(tr("Choose the folder of numbered pages")):
            self.load_pictures(folder)

    def load_pictures(self, folder: Path, quietly: bool = False) -> None:
        """With `quietly`, a folder without pages is nothing to remark on."""
        files, family, rotation = self.services.files, self.services.family, self.services.rotation
        names: dict[int, str] = {}

        def work(report: Report) -> tuple[dict[int, Pixels], list[DwinError]]:
            pictures, errors, paths = {}, [], files.list_folder(folder)
            for done, path in enumerate(paths):
                report(done, len(paths))
                if is_picture_name(path.name) and (slot := leading_number(path.name)) is not None:
                    try:
                        pictures[slot] = files.load_page(family, path, slot, Conversion(rotation)).pixels
                        names[slot] = path.name
                    except InputError as error:
                        errors.append(error)
            return pictures, errors

        def loaded(result: tuple[dict[int, Pixels], list[DwinError]]) -> None:
            pictures, errors = result
            if pictures:
                self.folder, self._local, self._names = folder, pictures, names
                self.pictures_changed.emit()
                self._say(tr("Pages read from {name}: {count}.", name=folder.name, count=len(pictures)))
            if errors:
                text = tr("Pictures left out: {count}. {first}", count=len(errors), first=errors[0])
                self._say(InputError(text))
            elif not pictures and not quietly:
                self._say(
                    InputError(tr("The folder has no pages; start each picture's name with its number."))
                )

        self._loading.start(work, loaded, self._say)

    def _check(self) -> None:
        size, pages = self.services.family.size, self.pages() or None
        contents = [(document.kind, document.records) for document in self.documents]

        def checked(results: list[list[Problem]]) -> None:
            for document, problems in zip(self.documents, results, strict=True):
                document.problems = problems
                document.checked.emit()

        self._checking.start(
            lambda _: [kind.check(records, size, pages) for kind, records in contents], checked, self._say
        )

    # Files

    def may_discard(self, *documents: Document) -> bool:
        edited = [document for document in documents if document.modified]

        def save() -> None:
            for document in edited:
                with self.services.background.awaited():
                    self.save(document)
                if document.path and document.modified:  # its names need a CSV file
                    self.export_csv(document)

        names = [f"{tr(document.kind.title)} ({document.name})" for document in edited]
        return may_leave(self.services, names, save, lambda: any(document.modified for document in edited))

    def settle(self) -> bool:
        """Before closing: ask about unsaved edits, and drop them if the user agrees."""
        if not self.may_discard(*self.documents):
            return False
        for document in self.documents:
            if document.modified:
                document.discard()
        return True

    def new(self, document: Document) -> None:
        if self.may_discard(document):
            document.load(())

    def open(self, document: Document, as_csv: bool = False) -> None:
        title = tr("Open: {kind}", kind=tr(document.kind.title))
        for path in self.services.dialogs.choose_files(title, tr(_CSV if as_csv else _BINARY)):
            self._read(document, path, as_csv or path.suffix.lower() == ".csv")

    def _read(self, document: Document, path: Path, as_csv: bool) -> None:
        kind = document.kind

        def loaded(result: tuple[Records, bytes]) -> None:
            if self.may_discard(document):
                document.load(*result, None if as_csv else path)
                self.opened.emit(document)
                self._say(tr("Opened {name}.", name=path.name))
                self.load_pictures(path.parent, quietly=True)

        work = reader(
            self.services, path, lambda data: (kind.from_csv(data), b"") if as_csv else kind.open(data)
        )
        self.services.background.start(work, while_alive(self, loaded), self._say)

    def _slot(self, document: Document) -> int:
        return self._feature.touch_slot if document is self.areas else self._feature.icon_slot

    def save(self, document: Document, ask: bool = False) -> None:
        # The slot in front is how a project folder knows where the file goes.
        name = (
            document.path.name if document.path else f"{self._slot(document)}_{document.kind.file_name}.bin"
        )
        title, records = tr("Save: {kind}", kind=tr(document.kind.title)), document.records
        path = (
            document.path
            if document.path and not ask
            else self.services.dialogs.choose_target(title, tr(_BINARY), name)
        )

        def saved() -> None:
            document.written(records, path)
            if records not in document.on_disk.values():
                self._say(
                    tr("Saved, but the terminal's file has no place for names: export CSV to keep them.")
                )

        self._write(path, document.kind.pack(records, document.tail), saved)

    def export_csv(self, document: Document) -> None:
        records = document.records
        path = self.services.dialogs.choose_target(
            tr("Export CSV"), tr(_CSV), f"{document.kind.file_name}.csv"
        )
        self._write(path, document.kind.to_csv(records), lambda: document.written(records, None))

    def export_header(self) -> None:
        path = self.services.dialogs.choose_target(
            tr("Export a C header"), tr("C headers (*.h);;All files (*)"), "touch_map.h"
        )
        self._write(path, c_header(self.areas.records, self.icons.records).encode())

    def _write(self, path: Path | None, data: bytes, then: Callable[[], None] = lambda: None) -> None:
        if path is None:
            return

        def written(_: None) -> None:
            self._say(tr("Saved {name}.", name=path.name))
            then()

        self.services.background.start(
            lambda _: self.services.files.write(path, data), while_alive(self, written), self._say
        )

    # The emulator and the terminal

    def try_out(self, page: int) -> None:
        """On an emulator of its own, so that nothing is sent and the terminal's mirror stays true."""
        flash = Flash()
        for number in {page}.union(*((area.next_page, area.pressed) for area in self.areas.records)):
            if (picture := self.picture(number)) is not None:
                flash.put_picture(number, picture)
        emulator = self.services.family.emulator(flash)
        self._feature.try_out(emulator, AREAS.pack(self.areas.records), page)
        self.services.views.try_out.emit(
            emulator, tr("Trying the touch map: click the screen. Nothing is sent.")
        )

    def download(self) -> None:
        documents = [document for document in self.documents if document.records]
        for document in documents:
            for problem in too_many(len(document.records), document.kind.limit):
                self._say(InputError(problem.text))  # it would spill into the next slot
                return
        files = [
            FontFile(doc.kind.pack(doc.records), self._slot(doc), tr(doc.kind.title)) for doc in documents
        ]

        def sent(_: None) -> None:
            self._say(tr("Sent: {names}.", names=", ".join(file.name for file in files)))
            if self.areas in documents:
                self._offer_switching()

        job = DownloadSet((), files).download(self.services.family)
        self._say(tr("Sending…"))
        self.services.line.run(job, tr("Touch map download"), while_alive(self, sent), self._say, fold=True)

    def _offer_switching(self) -> None:
        question = tr(
            "The touch map was sent. Turn automatic page switching on? The terminal will then report "
            "key codes in place of touch positions. Its other settings are kept."
        )
        if self.services.dialogs.confirm(question, tr("Turn on")):
            done = tr("Page switching is on.")
            self.services.line.run(
                self._feature.enable(), tr("Page switching"), lambda _: self._say(done), self._say
            )
