"""Text in the terminal's fonts."""

from contextlib import suppress

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QPlainTextEdit

from ....protocol.commands.fields import Text, Values
from ....protocol.errors import InputError
from ....protocol.i18n import tr
from ...forms.data import TextEditor
from ...services import Services
from .action import OneActionPanel


class TextPanel(OneActionPanel):
    def __init__(self, services: Services) -> None:
        self._sent: object = None  # what is on the screen already needs no preview
        super().__init__(services, services.family.text_actions, tr("Text mode"))

    def refresh(self) -> None:
        super().refresh()
        if self.isVisible():
            frames, place = self.outbox.preview.frames, self.card.form.editors.get("at")
            at = None
            with suppress(InputError):
                at = place.value({}) if place and self.card.form.entries() else None
            done = frames == self._sent
            self.services.views.preview.emit([] if done else frames, None if done else at)

    def hideEvent(self, event: QEvent) -> None:
        self.services.views.preview.emit([], None)

    def send(self) -> None:
        super().send()
        self._sent = self.outbox.preview.frames
        if self._sent and isinstance(self.focusWidget(), QPlainTextEdit):
            self.send_button.setFocus()  # so that Ctrl+Z takes back the drawing, not the typing
        self.refresh()

    def drawn(self, values: Values) -> None:
        self._sent = None
        super().drawn(values)
        if editor := self._editor():
            editor.box.setFocus()

    def fill(self, title: str, values: Values) -> None:
        """Choose the action of this (untranslated) title, and put these values in its form."""
        if self.choose(title):
            self.card.form.set_values(values)

    def append(self, text: str) -> None:
        if self._editor() is None:
            actions = self.services.family.text_actions
            worded = (action for action in actions if any(isinstance(field, Text) for field in action.inputs))
            self.choose(next(worded, self.card.action).title)
        if editor := self._editor():
            editor.append(text)

    def _editor(self) -> TextEditor | None:
        return next((each for each in self.card.form.editors.values() if isinstance(each, TextEditor)), None)
