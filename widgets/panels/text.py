"""Text in the terminal's fonts."""

from ...protocol.fields import Text, Values
from ...protocol.i18n import tr
from ..bench import Bench
from ..forms.data import TextEditor
from .parts.action import OneActionPanel


class TextPanel(OneActionPanel):
    def __init__(self, bench: Bench) -> None:
        super().__init__(bench, bench.family.text_actions, tr("Text mode"))

    def fill(self, title: str, values: Values) -> None:
        """Choose the action of this (untranslated) title, and put these values in its form."""
        if self.choose(title):
            self.card.form.set_values(values)

    def append(self, text: str) -> None:
        if self._editor() is None:
            actions = self.bench.family.text_actions
            worded = (action for action in actions if any(isinstance(field, Text) for field in action.inputs))
            self.choose(next(worded, self.card.action).title)
        if editor := self._editor():
            editor.append(text)

    def _editor(self) -> TextEditor | None:
        return next((each for each in self.card.form.editors.values() if isinstance(each, TextEditor)), None)
