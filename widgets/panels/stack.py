"""The list of panels and the one in front. Each is made when it is first wanted."""

from collections.abc import Mapping

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QFrame, QListWidget, QScrollArea, QStackedWidget, QWidget

from ...protocol.commands.actions import Gesture
from ...protocol.i18n import tr
from ..common.controls import make_action, row_of
from ..services import Services
from . import PANELS, Entry
from .base import Panel

PANEL_WIDTH = 420


class PanelStack(QWidget):
    """`states` are those of earlier panels, by module; they wait here until such a panel is made again."""

    gesture_changed = Signal()

    def __init__(self, services: Services, states: Mapping[str, object]) -> None:
        super().__init__()
        self.services, self._states = services, dict(states)
        self.entries: list[Entry] = [entry for entry in PANELS if entry.suits(services.family)]
        self.panels: dict[str, Panel] = {}
        self._pages: dict[str, QScrollArea] = {}
        self.navigation = navigation = QListWidget()
        navigation.setAccessibleName(tr("Panels"))
        navigation.setObjectName("navigation")
        navigation.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        for number, entry in enumerate(self.entries):
            navigation.addItem(tr(entry.title))
            navigation.item(number).setSizeHint(QSize(0, navigation.fontMetrics().height() + 16))
            if number < 9:
                keys = f"Ctrl+{number + 1}"
                action = make_action(self, tr(entry.title), lambda name=entry.module: self.open(name), keys)
                navigation.item(number).setToolTip(action.toolTip())
        widest = max(navigation.fontMetrics().horizontalAdvance(tr(entry.title)) for entry in self.entries)
        navigation.setFixedWidth(widest + 36)
        self._stack = QStackedWidget()
        row = row_of(navigation, self._stack)
        row.setSpacing(0)
        self.setLayout(row)
        navigation.currentRowChanged.connect(self._show)

    @property
    def name(self) -> str:
        return self.entries[max(self.navigation.currentRow(), 0)].module

    @property
    def current(self) -> Panel | None:
        return self.panels.get(self.name)

    def gesture(self) -> Gesture:
        return self.current.gesture() if self.current else Gesture.NONE

    def open(self, module: str) -> None:
        """Bring this panel to the front, or the first if this family has no such panel."""
        names = [entry.module for entry in self.entries]
        self.navigation.setCurrentRow(names.index(module) if module in names else 0)

    def panel(self, module: str) -> Panel | None:
        entry = next((entry for entry in self.entries if entry.module == module), None)
        if entry and module not in self.panels:
            self.panels[module] = panel = entry.create(self.services)
            self._pages[module] = page = QScrollArea(widgetResizable=True)
            page.setFrameShape(QFrame.Shape.NoFrame)
            page.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            page.setWidget(panel)
            self._stack.addWidget(page)
            panel.gesture_changed.connect(self.gesture_changed)
            if (state := self._states.pop(module, None)) is not None:
                panel.restore(state)
        return self.panels.get(module)

    def _show(self) -> None:
        panel, page = self.panel(self.name), self._pages[self.name]
        assert panel
        self._stack.setCurrentWidget(page)
        # A remembered width may come from a narrower panel, family or language.
        self._stack.setMinimumWidth(max(panel.minimumSizeHint().width(), PANEL_WIDTH - 80))
        self.gesture_changed.emit()

    def step(self, step: int) -> None:
        self.navigation.setCurrentRow((self.navigation.currentRow() + step) % len(self.entries))

    def states(self) -> dict[str, object]:
        return self._states | {module: panel.state() for module, panel in self.panels.items()}

    def can_close(self) -> bool:
        return all(panel.can_close() for panel in self.panels.values())
