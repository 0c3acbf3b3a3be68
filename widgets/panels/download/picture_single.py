"""One picture: look at it, show it on the terminal, and save it to a slot."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QPoint, QRect, QSize, Qt, Signal
from PySide6.QtGui import QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QLineEdit, QWidget

from ....protocol.commands.fields import Int
from ....protocol.errors import InputError, TerminalError
from ....protocol.families.base.family import Family
from ....protocol.families.base.pictures import Page, Pictures
from ....protocol.formats.filenames import leading_number
from ....protocol.formats.pictures import WrongSize
from ....protocol.i18n import tr
from ....protocol.jobs.download import DownloadSet
from ....protocol.palette import Rgb
from ....protocol.steps import Job
from ...common.callbacks import Latest
from ...common.drops import FileDrops
from ...common.images import shrunk, to_qimage
from ...common.layout import button, check_box, column, elastic, row
from ...forms.number import NumberBox, need_number
from ...services import Services
from .contents import Work
from .conversion import ConversionBar
from .picture_batch import picture_pattern

_LARGEST = QSize(1024, 768)  # of a preview


class _Preview(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.image: QImage | None = None
        self.setFrameShape(QFrame.Shape.StyledPanel)

    def paintEvent(self, event: QPaintEvent) -> None:
        painter, room = QPainter(self), self.contentsRect().adjusted(2, 2, -2, -2)
        if self.image is None:
            painter.setPen(self.palette().placeholderText().color())
            painter.drawText(room, Qt.AlignmentFlag.AlignCenter, tr("Drop a picture here."))
        else:
            size = self.image.size().boundedTo(room.size())
            target = QRect(QPoint(), self.image.size().scaled(size, Qt.AspectRatioMode.KeepAspectRatio))
            target.moveCenter(room.center())
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawImage(target, self.image)
        painter.end()
        super().paintEvent(event)


def _only_save_is_left(pictures: Pictures, page: Page) -> bool:
    """False where a picture bound for a slot goes by other frames than one that is only shown."""
    slot = pictures.slots[-1]
    needed = pictures.paint(replace(page, slot=slot))
    return bool(pictures.save(slot)) and pictures.paint(page)[: len(needed)] == needed


def _save_screen(family: Family, page: Page, slot: int) -> Job[bool]:
    pictures, reply = family.need_pictures(), (yield from family.handshake()) if family.hello() else None
    if reply and not pictures.stays_shown(reply):
        raise TerminalError(
            tr("A touch may have changed the screen; tick “Save to slot” and send the picture.")
        )
    return (yield from pictures.store(page, slot, reply is not None))


class SinglePicture(QWidget):
    changed = Signal()
    listed = Signal(object, object)  # the slot or None, and the path, for the batch

    def __init__(self, services: Services, conversion: ConversionBar) -> None:
        super().__init__()
        self.services, self.conversion = services, conversion
        self._loader, self._checker = Latest(self, services), Latest(self, services)
        self._rgb: Rgb | None = None
        self._shown: Page | None = None
        self._taken = ""
        self.path = QLineEdit()
        self.path.setPlaceholderText(tr("Picture file"))
        self.path.setToolTip(tr("Picture file"))
        self.path.setAcceptDrops(False)
        self.preview = elastic(_Preview(), 80)
        self.browse = button(tr("Open…"), tr("Choose a picture"), self._choose)
        self.on_canvas = button(
            tr("On canvas"), tr("See it at full size without sending it"), self._to_canvas
        )
        slots = services.family.need_pictures().slots
        self.saves = check_box(tr("Save to slot"), tr("Otherwise the picture is only shown"))
        self.slot = NumberBox(Int("slot", 2, min(slots, default=0), max(slots, default=0)))
        self.save_now = button(
            tr("Save now"),
            tr("Save the screen, with the picture just shown, without sending it again"),
            self._save,
        )
        self.to_batch = button(
            tr("Add to batch"), tr("Put this picture and its slot in the list"), self._list
        )
        self.to_batch.setEnabled(False)
        saving = QWidget()
        column(saving, row(self.saves, self.slot, self.save_now, self.to_batch))
        column(self, row(self.path, self.browse, self.on_canvas), self.preview, saving)
        saving.setVisible(bool(slots))
        self.note_shown(None)
        self.on_canvas.setEnabled(False)
        FileDrops(self, lambda paths: self.open(paths[0]))
        self.path.editingFinished.connect(self._typed)
        self.saves.toggled.connect(self.changed)
        self.slot.changed.connect(self.changed)
        conversion.changed.connect(self.load)
        services.reconnected.connect(self.note_shown)

    @property
    def saving(self) -> bool:
        return bool(self.services.family.need_pictures().slots) and self.saves.isChecked()

    def open(self, path: Path) -> None:
        self.path.setText(str(path))
        self._taken = str(path)
        if (number := leading_number(path.name)) is not None:
            self.slot.set_value(number)
        self.note_shown(None)
        self.load()
        self.changed.emit()

    def work(self) -> Work | None:
        if not self._taken:
            return None
        family, path, settings = self.services.family, Path(self._taken), self.conversion.settings()
        slot = self.slot.value() if self.saving else None
        return lambda _: DownloadSet([self.services.files.load_page(family, path, slot, settings)], [])

    def note_shown(self, page: Page | None = None) -> None:
        """This page has been put on the terminal's screen, from where some terminals can save it."""
        self._shown, pictures = page, self.services.family.need_pictures()
        self._checker.cancel()
        self.save_now.hide()
        if page and pictures.slots:
            self._checker.start(lambda _: _only_save_is_left(pictures, page), self.save_now.setVisible)

    def load(self) -> None:
        family, files, path = self.services.family, self.services.files, Path(self._taken)
        settings = self.conversion.settings()

        def read(_: object) -> tuple[Rgb, QImage]:
            try:
                rgb = family.screen_palette.to_rgb(files.load_page(family, path, None, settings).pixels)
            except WrongSize:
                rgb = files.read_picture(path)
            image = to_qimage(rgb)
            return rgb, image if _LARGEST.expandedTo(image.size()) == _LARGEST else shrunk(image, _LARGEST)

        if self._taken:  # why a file cannot be read is said beside the button that sends
            self._loader.start(read, lambda found: self._present(*found), lambda _: self._present(None, None))
        else:
            self._loader.cancel()
            self._present(None, None)

    def _present(self, rgb: Rgb | None, image: QImage | None) -> None:
        self._rgb, self.preview.image = rgb, image
        self.preview.update()
        self.on_canvas.setEnabled(rgb is not None)
        self.to_batch.setEnabled(rgb is not None)

    def _list(self) -> None:
        self.listed.emit(None if self.slot.problem() else self.slot.value(), Path(self._taken))

    def _choose(self) -> None:
        for path in self.services.dialogs.choose_files(tr("Choose a picture"), picture_pattern()):
            self.open(path)

    def _typed(self) -> None:
        text = self.path.text().strip().strip('"')  # Windows copies a path with its quotes
        if text and text != self._taken:
            self.open(Path(text))
        elif not text and self._taken:
            self._taken = ""
            self.load()
            self.changed.emit()

    def _to_canvas(self) -> None:
        if self._rgb is not None:
            self.services.views.show_picture.emit(self._rgb, Path(self._taken).name)

    def _save(self) -> None:
        services, page = self.services, self._shown
        try:
            slot = need_number(self.slot.text(), self.slot.field.label)
            services.family.need_pictures().check_slot(slot)
        except InputError as error:
            return services.complain(error)
        saved = tr("The screen is saved in slot {slot}.", slot=slot)
        sent = tr("The command to save slot {slot} was sent, but not confirmed.", slot=slot)
        losses = services.family.need_pictures().destroys([slot], services.flash)
        if page and (not losses or services.dialogs.confirm("\n".join(losses), tr("Save now"))):
            job = _save_screen(services.family, page, slot)
            services.line.run(
                job, tr("Save now"), lambda confirmed: services.tell(saved if confirmed else sent)
            )

    def state(self) -> tuple[str, bool, str]:
        return self._taken, self.saves.isChecked(), self.slot.text()

    def restore(self, state: tuple[str, bool, str]) -> None:
        path, saves, slot = state
        if path:
            self.open(Path(path))
        self.saves.setChecked(saves)
        self.slot.set_text(slot)
