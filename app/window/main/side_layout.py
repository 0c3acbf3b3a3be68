"""The side of the main window: its width, its folding, and what its panels keep between runs."""

import ast
from contextlib import suppress

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QSplitter

from ....protocol.i18n import tr
from ....widgets.common.controls import make_action
from ....widgets.panels import PANELS
from ....widgets.panels.stack import PanelStack
from ...disk.settings import Settings

_WIDTHS, _KEPT = "Panel widths", "Panels"
_USUAL_WINDOW = 1366  # pixels; a panel takes a share of any further width
_MAX_KEPT = 1 << 20  # characters of one panel's state


def kept_states(settings: Settings) -> dict[str, object]:
    states = {}
    for entry in PANELS:
        with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            states[entry.module] = ast.literal_eval(settings.get(_KEPT, entry.module, "")[:_MAX_KEPT])
    return states


def keep_states(settings: Settings, stack: PanelStack) -> None:
    for module, state in stack.lasting_states().items():
        if len(text := repr(state)) <= _MAX_KEPT:
            settings.set(_KEPT, module, text)


class SideLayout(QObject):
    """A width that the user has dragged a panel to is kept for that panel."""

    def __init__(self, splitter: QSplitter, settings: Settings, stack: PanelStack) -> None:
        super().__init__(splitter)
        self._splitter, self._settings = splitter, settings
        self.fold = make_action(splitter, tr("Fold the panel away"), None, "Ctrl+B", "side", checkable=True)
        self.fold.toggled.connect(lambda folded: self._stack.fold(folded))
        splitter.splitterMoved.connect(self._dragged)
        self.follow(stack)

    def follow(self, stack: PanelStack) -> None:
        self._stack = stack
        stack.fold(self.fold.isChecked())
        stack.turned.connect(self._fit)

    def _fit(self) -> None:
        stack, whole = self._stack, self._splitter.width()
        self.fold.setChecked(stack.folded)
        dragged = self._settings.get(_WIDTHS, stack.name, 0)
        usual = stack.usual_width + max(self._splitter.window().width() - _USUAL_WINDOW, 0) // 4
        width = min(dragged if 0 < dragged < whole else usual, stack.maximumWidth())
        self._splitter.setSizes([max(whole - width - self._splitter.handleWidth(), 1), width])

    def _dragged(self) -> None:
        if not self._stack.folded:
            self._settings.set(_WIDTHS, self._stack.name, self._splitter.sizes()[1])
