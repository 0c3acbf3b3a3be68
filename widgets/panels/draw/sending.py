"""The foot of a form: the bytes it makes, the button that sends them, and the terminal's reply."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from ....protocol.commands.fields import Field
from ....protocol.commands.table import Frame, Message
from ....protocol.errors import DwinError
from ....protocol.i18n import tr
from ...common.callbacks import Latest, while_alive
from ...common.layout import column
from ...common.plain import Note
from ...forms.form import Form
from ...forms.preview import BytesPreview
from ...services import Services

Build = Callable[[], Sequence[Message]]


def make_form(services: Services, fields: Sequence[Field]) -> Form:
    """A form that follows the swatches and can take bytes from a file."""

    def from_file(take: Callable[[str, bytes], None]) -> None:
        for path in services.dialogs.choose_files(tr("Take the bytes of a file"), tr("All files") + " (*)"):
            Latest(form, services).start(
                lambda _, path=path: (path.name, services.files.read(path)), lambda read: take(*read)
            )

    form = Form(fields, services.colours if services.family.colours else None, from_file)
    _Follower(form, services)
    return form


class _Follower(QObject):
    """The form's child, so that the connection goes when the form does."""

    def __init__(self, form: Form, services: Services) -> None:
        super().__init__(form)
        self._form, self._services = form, services
        services.colours_changed.connect(self._follow)

    def _follow(self) -> None:
        if self._services.family.colours:
            self._form.set_colours(self._services.colours)


class Outbox(QWidget):
    def __init__(self, services: Services, lines: int = 3) -> None:
        super().__init__()
        self.services = services
        self.preview, self.reply = BytesPreview(lines), Note()
        column(self, self.preview, self.reply)

    def offer(self, build: Build) -> bool:
        """Show the bytes, and return whether there are any to send."""
        return self.preview.attempt(lambda: [self.services.family.encode(message) for message in build()])

    def send(self, build: Build, title: str) -> None:
        if self.offer(build):
            self.reply.say("")
            job = self.services.family.send(build())
            self.services.line.run(job, title, while_alive(self, self._done), while_alive(self, self._failed))

    def _done(self, replies: list[Frame]) -> None:
        self.reply.say("\n".join(tr("Reply: {words}", words=reply.words()) for reply in replies))

    def _failed(self, error: DwinError) -> None:
        self.reply.say(error, error=True)
