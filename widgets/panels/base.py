"""What the main window expects of a panel."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractSpinBox, QWidget

from ...protocol.commands.actions import Gesture
from ...protocol.commands.fields import Point, Values
from ..canvas.canvas import Tool
from ..forms.form import Form
from ..services import Services


class Panel(QWidget):
    """Made when first shown. When the model or the language changes, `state` is carried to a new one."""

    gesture_changed = Signal()

    def __init__(self, services: Services) -> None:
        super().__init__()
        self.services = services

    def gesture(self) -> Gesture:
        """What the mouse draws on the canvas while this panel is in front."""
        return Gesture.NONE

    def tool(self) -> Tool | None:
        """What the canvas's Select mode does while this panel is in front."""
        return None

    def drawn(self, values: Values) -> None:
        """A gesture has ended. The keys are those in `gesture().value`; a click gives {"at": (x, y)}."""

    def picked(self, at: Point, colour: int) -> None:
        """The colour picker was used; `colour` is in the family's palette."""

    def colour_form(self) -> Form | None:
        """The form that the user may want a picked colour in."""
        return None

    def submit(self) -> None:
        """Enter was pressed in a number."""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        entered = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if entered and isinstance(self.focusWidget(), QAbstractSpinBox):
            self.submit()
        else:
            super().keyPressEvent(event)

    def lasting_state(self) -> object:
        """The part of `state` that is kept for the next run, as Python literals."""
        return None

    def state(self) -> object:
        """What the user has entered or listed, as plain Python values."""
        return None

    def restore(self, state: object) -> None:
        """Take over an earlier panel's `state`, which may have been for another model."""

    def can_close(self) -> bool:
        """Asked before the window closes or the panel is replaced. May ask the user about unsaved edits."""
        return True

    def may_quit(self) -> bool:
        """The same, but it closes and discards nothing, since a later question may be cancelled."""
        return self.can_close()
