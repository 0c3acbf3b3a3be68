"""The touch map and the icon table at a glance. They are edited in a window of their own."""

from PySide6.QtWidgets import QGroupBox, QPushButton, QVBoxLayout

from ....protocol.errors import DwinError
from ....protocol.i18n import tr
from ...common.layout import row
from ...common.plain import plain_label
from ...services import Services
from ...touchmap.document import Document
from ...touchmap.editor import MapEditor
from ...touchmap.open_maps import OpenMaps
from ..base import Panel


class _Summary(QGroupBox):
    def __init__(self, document: Document, purpose: str) -> None:
        super().__init__(tr(document.kind.title))
        self._document = document
        self.status = plain_label()
        self.edit, self.open = QPushButton(tr("Edit…")), QPushButton(tr("Open…"))
        column = QVBoxLayout(self)
        column.addWidget(plain_label(purpose))
        column.addWidget(self.status)
        column.addLayout(row(self.edit, self.open))
        document.changed.connect(self._describe)
        document.checked.connect(self._describe)
        self._describe()

    def _describe(self) -> None:
        document = self._document
        text = tr(
            "{name} – records: {count}, warnings: {warnings}",
            name=document.name + (" *" if document.modified else ""),
            count=len(document.records),
            warnings=len(document.problems),
        )
        self.status.setText(text if document.records or document.path else tr("None yet."))


class TouchmapPanel(Panel):
    def __init__(self, services: Services) -> None:
        super().__init__(services)
        self.maps = maps = OpenMaps(self, services)
        self.editor = MapEditor(self, maps)
        self.areas = _Summary(
            maps.areas, tr("Buttons on the pages: the terminal turns the page and reports a key code.")
        )
        self.icons = _Summary(maps.icons, tr("Parts of stored pictures, which firmware shows by number."))
        self.try_button, self.download = QPushButton(tr("Try it")), QPushButton(tr("Download"))

        column = QVBoxLayout(self)
        for summary, document in zip((self.areas, self.icons), maps.documents, strict=True):
            column.addWidget(summary)
            summary.edit.clicked.connect(lambda _=False, document=document: self._edit(document))
            summary.open.clicked.connect(lambda _=False, document=document: maps.open(document))
            document.changed.connect(self._enable)
        column.addLayout(row(self.try_button, self.download))
        column.addStretch()

        self.try_button.clicked.connect(self.editor.try_out)
        self.download.clicked.connect(maps.download)
        maps.opened.connect(self._edit)
        maps.said.connect(self._say)
        self._enable()

    def _edit(self, document: Document) -> None:
        self.editor.show_document(document)
        self.editor.present()

    def _enable(self) -> None:
        self.try_button.setEnabled(bool(self.maps.areas.records))
        self.download.setEnabled(any(document.records for document in self.maps.documents))

    def _say(self, text: str | DwinError) -> None:
        self.editor.say(text)
        if isinstance(text, DwinError):
            self.services.complain(text)
        else:
            self.services.tell(text)

    def can_close(self) -> bool:
        return self.editor.close()  # it asks about unsaved edits, even while hidden

    def may_quit(self) -> bool:
        self.editor.finish_typing()
        return self.maps.may_discard(*self.maps.documents)

    def state(self) -> object:
        return self.maps.folder, [
            (doc.records, doc.tail, doc.path, doc.on_disk) for doc in self.maps.documents
        ]

    def restore(self, state: object) -> None:
        if not isinstance(state, tuple):
            return
        folder, contents = state
        for document, (records, *rest) in zip(self.maps.documents, contents, strict=True):
            document.tail, document.path, document.on_disk = rest
            document.become(records)
        if folder:
            self.maps.load_pictures(folder, quietly=True)
