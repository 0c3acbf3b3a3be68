"""The list of panels and the one in front. Each is made when it is first wanted."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem, QScrollArea, QStackedWidget, QWidget

from ...protocol.commands.actions import Gesture
from ...protocol.i18n import tr
from ..common.controls import make_action, row_of
from ..common.symbols import symbol
from ..services import Services
from . import GROUPS, PANELS, Entry
from .base import Panel

_LEAST_WIDTH = 280


class PanelStack(QWidget):
    """`states` are those of earlier panels, by module; they wait here until such a panel is made again."""

    gesture_changed = Signal()
    turned = Signal()  # to another panel, or folded or unfolded

    def __init__(self, services: Services, states: Mapping[str, object]) -> None:
        super().__init__()
        self.services, self._states = services, dict(states)
        self.entries: list[Entry] = [entry for entry in PANELS if entry.suits(services.family)]
        self.panels: dict[str, Panel] = {}
        self._pages: dict[str, QScrollArea] = {}
        self.navigation = navigation = QListWidget()
        navigation.setAccessibleName(tr("Panels"))
        navigation.setObjectName("navigation")
        navigation.setIconSize(QSize(16, 16))
        navigation.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._items: list[QListWidgetItem] = []  # one for each entry; the list also has headings
        line = navigation.fontMetrics().height()
        for number, entry in enumerate(self.entries):
            if not number or entry.group != self.entries[number - 1].group:
                title = QListWidgetItem(tr(GROUPS[entry.group]), navigation)
                title.setFlags(Qt.ItemFlag.NoItemFlags)
                title.setTextAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignBottom)
                title.setSizeHint(QSize(0, line + (12 if number else 4)))
            self._items.append(item := QListWidgetItem(symbol(entry.module), tr(entry.title), navigation))
            item.setSizeHint(QSize(0, line + 12))
            if number < 9:
                keys = f"Ctrl+{number + 1}"
                item.setToolTip(
                    make_action(self, item.text(), partial(self.open, entry.module), keys).toolTip()
                )
        widest = max(navigation.fontMetrics().horizontalAdvance(item.text()) for item in self._items)
        navigation.setFixedWidth(widest + 58)
        self.folded = False
        self._stack = QStackedWidget()
        row = row_of(self._stack, navigation)  # at the edge, the list stays under the mouse as widths change
        row.setSpacing(0)
        self.setLayout(row)
        navigation.currentRowChanged.connect(self._show)
        navigation.itemClicked.connect(lambda: self.fold(False))

    def fold(self, folded: bool) -> None:
        """Only the list stays."""
        if folded != self.folded:
            self.folded = folded
            self._stack.setVisible(not folded)
            self.setMaximumWidth(self.navigation.width() if folded else self.navigation.maximumHeight())
            self.turned.emit()

    @property
    def _number(self) -> int:
        return next(
            (number for number, item in enumerate(self._items) if item is self.navigation.currentItem()), 0
        )

    @property
    def usual_width(self) -> int:
        return self.navigation.width() + max(self.entries[self._number].width, self._stack.minimumWidth())

    @property
    def name(self) -> str:
        return self.entries[self._number].module

    @property
    def current(self) -> Panel | None:
        return self.panels.get(self.name)

    def gesture(self) -> Gesture:
        return self.current.gesture() if self.current else Gesture.NONE

    def open(self, module: str) -> None:
        """Bring this panel to the front, or the family's main one if it has no such panel."""
        names = [entry.module for entry in self.entries]
        self.navigation.setCurrentItem(
            self._items[next((names.index(n) for n in (module, "variables") if n in names), 0)]
        )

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
                with suppress(
                    TypeError, ValueError, LookupError, AttributeError, OverflowError
                ):  # edited by hand
                    panel.restore(state)
        return self.panels.get(module)

    def _show(self) -> None:
        panel, page = self.panel(self.name), self._pages[self.name]
        assert panel
        self._stack.setCurrentWidget(page)
        # A remembered width may come from a narrower panel, family or language.
        self._stack.setMinimumWidth(max(panel.minimumSizeHint().width(), _LEAST_WIDTH))
        self.gesture_changed.emit()
        self.turned.emit()

    def step(self, step: int) -> None:
        self.navigation.setCurrentItem(self._items[(self._number + step) % len(self._items)])

    def lasting_states(self) -> dict[str, object]:
        return {
            module: state
            for module, panel in self.panels.items()
            if (state := panel.lasting_state()) is not None
        }

    def states(self) -> dict[str, object]:
        return self._states | {module: panel.state() for module, panel in self.panels.items()}

    def can_close(self) -> bool:
        return all(panel.can_close() for panel in self.panels.values())

    def may_quit(self) -> bool:
        return all(panel.may_quit() for panel in self.panels.values())
