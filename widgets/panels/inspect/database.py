"""The user database: read a range, save it to a file, and write a file with read-back."""

from ....protocol.commands.fields import Int
from ....protocol.errors import InputError
from ....protocol.families.base.features import Database
from ....protocol.i18n import tr
from ....protocol.steps import Job, opening_bytes
from ...common.callbacks import Latest
from ...common.editing import save_bytes
from ...common.layout import button, column, elastic, main_button, row
from ...common.plain import Note
from ...common.progress import JobView
from ...forms.number import NumberBox
from ...forms.preview import BytesPreview
from ...services import Services
from ..base import Panel
from .hex_view import HexView

_OPENING = 1024  # bytes of a file that are enough to show a write's first frame


class DatabasePanel(Panel):
    """The view holds what was last read or opened; Save and Write both act on that."""

    def __init__(self, services: Services) -> None:
        super().__init__(services)
        size = self._database().size
        self._opener = Latest(self, services)
        self._file = ""  # the name of the file in the view, if it came from one
        self.address = NumberBox(Int("address", 4, high=size - 1, hexadecimal=True), arrows=False)
        self.length = NumberBox(Int("length", 4, 1, size, default=min(256, size)), arrows=False)
        self.read_button = main_button(tr("Read"), tr("Read this range from the terminal"), self.read)
        self.open_button = button(tr("Open file…"), tr("Put a file in the view, to write it"), self.open)
        self.save_button = button(tr("Save to file…"), tr("Save the bytes in the view"), self.save)
        self.write_button = button(
            tr("Write and verify"),
            tr("Write the bytes in the view at the address, and read them back"),
            self.write,
        )
        self.view, self.caption, self.progress = elastic(HexView(), 90), Note(quiet=True), JobView(services)
        self.read_bytes, self.write_bytes = BytesPreview(lines=2), BytesPreview(lines=2)
        column(
            self,
            row(tr("Address"), self.address, tr("Length"), self.length),
            row(self.read_bytes, self.read_button),
            self.caption,
            self.view,
            self.write_bytes,
            row(self.open_button, self.save_button, None, self.write_button),
            self.progress,
            margin=8,
        )
        self.address.changed.connect(self._refresh)
        self.length.changed.connect(self._refresh)
        self.view.refused.connect(services.complain)
        self.view.edited.connect(self._edited)
        self.progress.changed.connect(self._refresh)
        self._refresh()

    def _database(self) -> Database:
        assert self.services.family.database
        return self.services.family.database

    def _read_job(self) -> Job[bytes]:
        return self._database().read(self.address.value(), self.length.value())

    def _first_write(self) -> list[bytes]:
        database, address = self._database(), self.address.value()
        database.warnings(address, len(self.view.data))  # raises if it cannot be done at all
        return opening_bytes(database.write(address, self.view.data[:_OPENING]))

    def _refresh(self) -> None:
        idle, data = self.progress.task is None, self.view.data
        self.read_button.setEnabled(self.read_bytes.attempt(lambda: opening_bytes(self._read_job())) and idle)
        self.write_button.setEnabled(bool(data) and self.write_bytes.attempt(self._first_write) and idle)
        self.write_bytes.setVisible(bool(data))
        self.save_button.setEnabled(bool(data))
        self.open_button.setEnabled(idle)
        if self._file:
            self.caption.say(tr("{name}: {count} {count:byte|bytes}", name=self._file, count=len(data)))
            if not self.address.problem():
                self.view.show_data(data, self.address.value())
        elif data:
            words = tr(
                "{count} {count:byte|bytes} read from 0x{address:08X}",
                count=len(data),
                address=self.view.address,
            )
            self.caption.say(words)
        else:
            self.caption.say(tr("Read a range, open a file to write, or type bytes below."))

    def _edited(self) -> None:
        self._file = tr("Typed, not written")
        self._refresh()

    def submit(self) -> None:
        self.read_button.click()

    def _hold(self, data: bytes, address: int, file: str) -> None:
        self._file = file
        self.view.show_data(data, address)
        self._refresh()

    def read(self) -> None:
        address = self.address.value()
        self.progress.run(self._read_job(), tr("Read database"), lambda data: self._hold(data, address, ""))

    def write(self) -> None:
        database, address, data = self._database(), self.address.value(), self.view.data
        what = tr("Write {count} {count:byte|bytes} at 0x{address:08X}?", count=len(data), address=address)
        if self.services.dialogs.confirm(
            "\n".join([what, *database.warnings(address, len(data))]), tr("Write")
        ):

            def written(_: None) -> str:
                if self.view.data is data and self._file == tr("Typed, not written"):
                    self._hold(data, address, "")
                return tr("{count} {count:byte|bytes} written and verified.", count=len(data))

            self.progress.run(database.write(address, data), tr("Write database"), written)

    def open(self) -> None:
        def read(_: object) -> bytes:
            if not (data := self.services.files.read(paths[0])):
                raise InputError(tr("{name} is empty, so there is nothing to write.", name=paths[0].name))
            return data

        if paths := self.services.dialogs.choose_files(tr("Open a file to write"), tr("All files") + " (*)"):
            self._opener.start(read, lambda data: self._hold(data, 0, paths[0].name))

    def save(self) -> None:
        data, suggested = self.view.data, f"database-{self.view.address:08X}.bin"
        if path := self.services.dialogs.choose_target(
            tr("Save the bytes in the view"), tr("All files") + " (*)", suggested
        ):
            save_bytes(self.services, path, data)

    def state(self) -> object:
        return self.address.text(), self.length.text(), self.view.data, self.view.address, self._file

    def restore(self, state: object) -> None:
        if isinstance(state, tuple):
            self.address.set_text(state[0])
            self.length.set_text(state[1])
            self._hold(*state[2:])
