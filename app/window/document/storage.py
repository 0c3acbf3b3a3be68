"""The open project and the disk: saving, building, the copy for a crash, and changes made elsewhere."""

import os
import time
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path

from PySide6.QtCore import QCoreApplication, QEventLoop, QObject, QTimer

from ....protocol.cards.findings import verdict
from ....protocol.cards.source.folder import Source
from ....protocol.errors import DwinError
from ....protocol.families.base.editing import EditableProject
from ....protocol.families.base.family import Family
from ....protocol.i18n import tr
from ....widgets.services import Services
from ...disk.card_loader import load_any_project, read_all
from ...disk.changes import FolderWatch
from ...disk.editor_names import add_editor_names
from ...disk.files import shown
from ...source.building import Built, build_card
from ...source.reading import source_root
from ...source.saving import save_source
from ..common.background import Background
from .document import Document
from .recovery import Recovery, Unsaved, fingerprint

_LOOK_EVERY = 400  # ms


def project_root(path: Path) -> Path:
    return Path(os.path.abspath(source_root(path) or path))


def read_project(present: Family, path: Path) -> tuple[Family, EditableProject]:
    """With every file read now, so that an undo never depends on what the disk holds later."""
    family, project = load_any_project(present, path)
    assert isinstance(project, EditableProject)
    if project.source is None:
        add_editor_names(project, path)
    project.files = read_all(project.files)
    return family, project


class Storage(QObject):
    """For one document."""

    def __init__(
        self,
        document: Document,
        watch: FolderWatch | None,
        recovery: Recovery,
        services: Services,
        work: Background,
    ) -> None:
        super().__init__()
        self._document, self._watch, self._recovery = document, watch, recovery
        self._services, self._work = services, work
        self._source = document.draft.source  # the text as it was last read or saved
        self._fingerprint = lru_cache(maxsize=2)(lambda project: fingerprint(document.family, project))
        self._kept: object = None  # the state that the recovery folder holds
        self._keeping = self._saving = self._asking = self._behind = False
        self._problem = ""
        self._looking = Background(services.complain)  # apart, or the window would never count as idle
        self._timer = QTimer(self, interval=_LOOK_EVERY)
        self._timer.timeout.connect(self._look)
        self._timer.start()
        document.edited.connect(self._keep)
        document.caught_up.connect(self._keep)

    def close(self, keep_unsaved: bool) -> None:
        self._timer.stop()
        self._looking.close()
        self._document.is_closed = True
        self._recovery.store(self._unsaved(self._document.draft)() if keep_unsaved else None, last=True)

    # Saving and building

    def save(self, elsewhere: bool = False) -> None:
        document, folder = self._document, self._document.path
        if self._saving:
            return
        if elsewhere or not (folder and self._source and self._source.path):  # a zip has no such path
            title = tr("Choose an empty folder to save the project in, as text and pictures")
            if not (folder := self._services.dialogs.choose_folder(title)):
                return
        draft, since, folder = document.draft, self._source, folder.absolute()
        # What another program has changed and we have not taken in must still be noticed afterwards.
        watch = self._watch if self._behind and folder == document.path else None

        def write(report: object) -> tuple[Source, FolderWatch]:
            source = save_source(document.family, draft.fork(), folder, since)
            return source, watch or FolderWatch(folder)

        def saved(result: tuple[Source, FolderWatch]) -> None:
            (self._source, self._watch), self._saving, self._behind = result, False, False
            document.path = folder
            document.note_saved(draft)
            self._services.tell(tr("Saved {path}.", path=shown(folder)))

        def failed(error: DwinError) -> None:
            self._saving = False
            self._services.complain(error)

        self._saving = True
        self._work.start(write, saved, failed)

    def finish_saving(self) -> None:
        """Leaving in the middle of a save would leave half of the files old."""
        while self._saving:
            QCoreApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
            time.sleep(0.002)

    def build(self) -> None:
        family, dialogs = self._document.family, self._services.dialogs
        question = tr("Build the card as a folder, a zip file or an image of a whole card?")
        answer = dialogs.choose(question, [tr("Folder"), tr("Zip file"), tr("Card image")])
        if answer == 0:
            title = tr("Choose the SD card, or the folder that is to hold {name}", name=family.card_folder)
            target = dialogs.choose_folder(title)
            if target and target.name.upper() != family.card_folder:
                target /= family.card_folder
        else:
            suffix = ".zip" if answer == 1 else ".img"
            target = answer and dialogs.choose_target(tr("Build a card"), f"*{suffix}", f"card{suffix}")
        if target:
            self._build(target)

    def _build(self, target: Path) -> None:
        family, project = self._document.family, self._document.draft.fork()
        project.source = self._source  # a draft may be older than the last save

        def built(result: Built) -> None:
            text = tr("Built {path}.", path=shown(result.path))
            tell = self._services.complain if result.notes else self._services.tell
            tell(" ".join([text, verdict(result.findings), *result.notes]))

        self._services.tell(tr("Checking and building the card…"))
        self._work.start(lambda report: build_card(family, project, target), built)

    # The copy for a crash

    def _unsaved(self, project: EditableProject) -> Callable[[], Unsaved | None]:
        """The slow part is left to whoever calls the result."""
        family, path, history = self._document.family, self._document.path, self._document.history
        saved, modified = history.saved, history.modified
        return lambda: (
            Unsaved(family, project, path, self._fingerprint(saved) if saved else "") if modified else None
        )

    def _keep(self) -> None:
        document = self._document
        state, unsaved = (document.draft, document.history.saved), self._unsaved(document.current)
        if self._keeping or not document.has_caught_up or state == self._kept:
            return

        def ended(error: DwinError | None) -> None:
            self._keeping, self._kept = False, state
            if error and str(error) != self._problem:  # once, though each edit tries again
                self._problem = str(error)
                self._services.complain(f"{tr('Unsaved edits would not survive a crash.')} {error}")
            self._keep()

        self._keeping = True
        self._work.start(lambda report: self._recovery.store(unsaved()), ended, ended)

    # Changes made by other programs

    def _look(self) -> None:
        watch, path, family = self._watch, self._document.path, self._document.family
        saved = self._document.history.saved
        if not (watch and path) or self._looking.busy or self._saving or self._asking:
            return

        def look(report: object) -> tuple[EditableProject | None, bool]:
            if not watch.changed():
                return None, True
            project = read_project(family, path)[1]
            return project, saved is not None and self._fingerprint(saved) == self._fingerprint(project)

        def found(result: tuple[EditableProject | None, bool]) -> None:
            project, is_same = result
            if project is None or watch is not self._watch or self._saving:
                return
            if is_same:  # only a comment, say
                self._source = project.source
            else:
                self.take_from_disk(project)

        def failed(error: DwinError) -> None:
            if watch is self._watch and not self._saving:
                self._services.complain(f"{tr('The window keeps the project as it was.')} {error}")

        self._looking.start(look, found, failed)

    def take_from_disk(self, project: EditableProject, known: bool = True) -> None:
        """Without `known`, the text that the edits started from is not at hand, so a save cannot merge."""
        document, answer = self._document, 0
        if document.history.modified:
            question = tr(
                "{name} was changed by another program, and you have unsaved edits. Which is to count? "
                "If you take the files, Undo brings your edits back.",
                name=document.name,
            )
            self._asking = True
            answer = self._services.dialogs.choose(question, [tr("Take the files"), tr("Keep my edits")])
            self._asking = False
        self._behind = answer is None
        if self._behind and not known:
            self._source = None
        if answer is None or document.is_closed:
            return
        self._source = project.source
        if answer == 0:
            document.become(tr("Take a change from the disk"), project)
            self._services.tell(
                tr("{name} was changed on the disk, and has been read again.", name=document.name)
            )
        document.note_saved(project)
