"""Build a font with a live preview, then save it or download it."""

from collections.abc import Callable

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFrame, QPlainTextEdit, QProgressBar, QPushButton, QSpinBox, QVBoxLayout

from ....protocol.commands.fields import Values
from ....protocol.errors import Cancelled, DwinError, InputError
from ....protocol.families.base.features import FontFile
from ....protocol.fonts.build import BuiltFont, FontSpec, build_font, missing_note
from ....protocol.fonts.preview import Preview, preview
from ....protocol.i18n import tr
from ....protocol.jobs.download import DownloadSet, account
from ....protocol.steps import Delivered, Event
from ...common.callbacks import Latest, while_alive
from ...common.drops import FileDrops
from ...common.editing import save_bytes
from ...common.layout import button, elastic, main_button, named, order_tabs, row
from ...fonts.dots import PreviewStrip
from ...fonts.form import FontForm
from ...fonts.viewer import FONT_FILES, FontViewer
from ...services import Services, Task
from ..base import Panel
from ..download.contents import span_words

_TYPING_PAUSE = 80  # ms


class FontBuilderPanel(Panel):
    def __init__(self, services: Services) -> None:
        super().__init__(services)
        self._fonts = services.family.need_fonts()
        self._previewing = Latest(self, services)
        self._building: Task | None = None
        self._spec: FontSpec | None = None  # None while the settings cannot be built
        self._notes: tuple[str, ...] = ()
        self._slot_chosen = False
        self.viewer: FontViewer | None = None

        self.form, self.strip = FontForm(services, self._fonts), PreviewStrip()
        self.report = named(QPlainTextEdit(readOnly=True, tabChangesFocus=True), tr("About this font"))
        self.report.setFrameShape(QFrame.Shape.NoFrame)
        self.report.viewport().setAutoFillBackground(False)
        self.slot = QSpinBox(minimum=min(self._fonts.slots), maximum=max(self._fonts.slots))
        self.download = main_button(
            tr("Download"), tr("Build the font, send it and fill in the text panel"), self._download
        )
        self.save = button(tr("Save as…"), tr("Build the font and save it as a file"), self._save)
        self.view = button(
            tr("View a file…"), tr("Look at a terminal font file and edit its dots"), self._view
        )
        self.progress, self.cancel = QProgressBar(), QPushButton(tr("Cancel"))

        column = QVBoxLayout(self)
        column.setSpacing(4)
        column.setContentsMargins(8, 4, 8, 4)
        column.addWidget(self.form)
        column.addWidget(self.strip, 3)
        column.addWidget(elastic(self.report, 60), 2)
        column.addLayout(row(self.progress, self.cancel))
        column.addLayout(row(tr("Slot"), self.slot, self.download, None))
        column.addLayout(row(self.save, self.view, None))

        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE)
        self._pause.timeout.connect(self._preview)
        self.form.changed.connect(self._pause.start)
        self.slot.valueChanged.connect(self._slot_edited)
        FileDrops(self, lambda paths: self.form.picker.load(str(paths[0])))
        order_tabs(self)
        self.cancel.clicked.connect(self._cancel)
        self._stop()
        self._pause.start()

    def state(self) -> object:
        return self.form.state()

    def restore(self, state: object) -> None:
        if isinstance(state, dict):
            self.form.restore(state)

    def can_close(self) -> bool:
        if self.viewer and not self.viewer.close():
            return False
        self._cancel()
        return True

    def _view(self) -> None:
        self.viewer = self.viewer or FontViewer(self, self.services)
        self.viewer.choose_file()

    # The preview and the words under it

    def _preview(self) -> None:
        self._pause.stop()
        face, text = self.form.picker.face, self.form.text.text()
        try:
            spec = self.form.spec()
        except InputError as error:
            self._refuse(error)
            return
        if face is None:
            self._refuse(self.form.picker.problem or tr("Reading the font…"))
            return
        self._spec = spec
        if not self._slot_chosen:
            self.slot.setValue(self._fonts.suggest_slot(spec.file_size))
            self._slot_chosen = False
        self._describe()
        self._previewing.start(lambda _: preview(face, spec, text), self._show, self._refuse)

    def _show(self, shown: Preview) -> None:
        self.strip.show_cells(shown.cells)
        self.form.font_size.note_size(shown.font_size)
        self._notes = shown.notes
        self._describe()

    def _refuse(self, problem: DwinError | str) -> None:
        self._previewing.cancel()
        self._spec, self._notes = None, (str(problem),)
        self.strip.show_cells(())
        self._describe()

    def _slot_edited(self) -> None:
        self._slot_chosen = True
        self._describe()

    def _text_settings(self, spec: FontSpec) -> tuple[str, Values]:
        return self._fonts.text_settings(self.slot.value(), self.form.encoding_name, spec.width, spec.height)

    def _placing(self, spec: FontSpec) -> list[str]:
        """Where the file goes and how to show it. Raises InputError if it does not fit."""
        span = self._fonts.span(self.slot.value(), spec.file_size)
        title, values = self._text_settings(spec)
        settings = self.services.family.describe_text_settings(title, values)
        return [
            tr(
                "{size:,} bytes. Slots needed: {count} ({count:slot|slots} {slots}).",
                size=spec.file_size,
                count=len(span),
                slots=span_words(span),
            ),
            tr("Show it with “{action}”: {settings}.", action=tr(title), settings=settings)
            if values
            else title,
        ]

    def _describe(self) -> None:
        lines, fits = [], False
        if self._spec:
            try:
                lines, fits = self._placing(self._spec), True
            except InputError as error:
                lines = [str(error)]
        self.report.setPlainText("\n".join((*lines, *self._notes)))
        idle = self._building is None
        self.download.setEnabled(idle and fits and self._fonts.sendable)
        self.save.setEnabled(idle and self._spec is not None)

    # Building

    def _settled_spec(self) -> FontSpec | None:
        """The settings as they are now, even if the last key was typed a moment ago."""
        if self._pause.isActive():
            self._preview()
        return self._spec

    def _build(self, spec: FontSpec, then: Callable[[bytes], None]) -> None:
        face = self.form.picker.face
        assert face is not None

        def built(font: BuiltFont) -> None:
            if spec == self._spec:
                self._previewing.cancel()
                self._notes = (missing_note(font.missing), *font.notes) if font.missing else font.notes
            self._stop()
            then(font.data)

        def failed(error: DwinError) -> None:
            self._stop()
            if not isinstance(error, Cancelled):
                self.services.complain(error)

        self.progress.setRange(0, spec.count)
        self.progress.setValue(0)
        self.progress.show()
        self.cancel.show()
        self.cancel.setFocus()
        self._building = self.services.background.start(
            lambda report: build_font(face, spec, report),
            while_alive(self, built),
            while_alive(self, failed),
            while_alive(self, lambda done, _: self.progress.setValue(done)),
        )
        self._describe()

    def _cancel(self) -> None:
        if self._building:
            self._building.cancel()

    def _stop(self) -> None:
        self._building = None
        self.progress.hide()
        self.cancel.hide()
        self._describe()

    def _file_name(self, spec: FontSpec) -> str:
        """It starts with the slot, which is how a project folder knows where it goes."""
        return f"{self.slot.value()}_{self.form.encoding_name or 'list'}_{spec.width}x{spec.height}.hzk"

    def _save(self) -> None:
        spec = self._settled_spec()
        if spec and (
            path := self.services.dialogs.choose_target(
                tr("Save the font"), tr(FONT_FILES), self._file_name(spec)
            )
        ):
            self._build(spec, lambda data: save_bytes(self.services, path, data))

    def _may_overwrite(self, file: FontFile) -> bool:
        losses = DownloadSet((), [file]).destroys(self.services.family, self.services.flash)
        return not losses or self.services.dialogs.confirm("\n".join(losses), tr("Download"))

    def _download(self) -> None:
        spec, services = self._settled_spec(), self.services
        if not spec or not self.download.isEnabled():
            return
        slot, name = self.slot.value(), self._file_name(spec)
        if not self._may_overwrite(FontFile(bytes(spec.file_size), slot, name)):
            return
        title, values = self._text_settings(spec)
        delivered: list[Delivered] = []
        if values and spec.characters is None:
            values = {**values, "text": self.form.text.text()}

        def note(event: Event) -> None:
            delivered.extend([event] if isinstance(event, Delivered) else [])

        def sent(_: None) -> None:
            if not values:
                return services.tell(f"{account(delivered, [name])} {title}")
            services.tell(
                tr("The font was sent to slot {slot}; the text panel is set to show it.", slot=slot)
            )
            services.views.fill_text.emit(title, values)

        def send(data: bytes) -> None:
            job = DownloadSet((), [FontFile(data, slot, name)]).download(services.family)
            services.line.run(job, tr("Font download"), while_alive(self, sent), on_event=note, fold=True)

        self._build(spec, send)
