"""What the main window expects of a panel."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from ...protocol.commands.actions import Gesture
from ...protocol.commands.fields import Point, Values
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

    def drawn(self, values: Values) -> None:
        """A gesture has ended. The keys are those in `gesture().value`; a click gives {"at": (x, y)}."""

    def picked(self, at: Point, colour: int) -> None:
        """The colour picker was used; `colour` is in the family's palette."""

    def state(self) -> object:
        """What the user has entered or listed, as plain Python values."""
        return None

    def restore(self, state: object) -> None:
        """Take over an earlier panel's `state`, which may have been for another model."""

    def can_close(self) -> bool:
        """Asked before the window closes or the panel is replaced. May ask the user about unsaved edits."""
        return True
