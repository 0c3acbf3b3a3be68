"""Points, lines, shapes and area moves, by mouse or by numbers."""

from ....protocol.commands.fields import Values
from ....protocol.i18n import tr
from ...common.layout import check_box
from ...services import Services
from .action import OneActionPanel


class GraphicsPanel(OneActionPanel):
    def __init__(self, services: Services) -> None:
        at_once = check_box(tr("Send when drawn"), tr("Otherwise the mouse only fills in the numbers"))
        at_once.setChecked(True)
        super().__init__(services, services.family.graphics_actions, extra=at_once)
        self.at_once = at_once
        self.chooser.currentIndexChanged.connect(self._offer)
        self._offer()

    def _one_gesture(self) -> bool:
        """An action with further coordinates, such as the target of a copy, waits for the button."""
        places = self.card.form.places()
        return len(places) == 1 or (bool(places) and set(places) <= set(self.card.action.gesture.value))

    def _offer(self) -> None:
        self.at_once.setEnabled(self._one_gesture())

    def drawn(self, values: Values) -> None:
        super().drawn(values)
        if self.at_once.isChecked() and self._one_gesture():
            self.send()

    def state(self) -> object:
        return super().state(), self.at_once.isChecked()

    def restore(self, state: object) -> None:
        if isinstance(state, tuple):
            super().restore(state[0])
            self.at_once.setChecked(state[1])
