"""Text in the terminal's fonts."""

from ....protocol.commands.fields import Text, Values
from ....protocol.i18n import tr
from ...forms.data import TextEditor
from ...services import Services
from .action import OneActionPanel


class TextPanel(OneActionPanel):
    def __init__(self, services: Services) -> None:
        super().__init__(services, services.family.text_actions, tr("Text mode"))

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
