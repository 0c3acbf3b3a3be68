"""The shapes that a family can draw, as tool buttons."""

import re
from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QButtonGroup, QGridLayout, QToolButton, QWidget

from ....protocol.commands.actions import Action
from ....protocol.i18n import tr
from ...common.controls import heading
from ...common.layout import column, named
from ...common.symbols import drawn_symbol

_COLUMNS = 9
_RING, _OVAL, _BOX = (
    "M2 8a6 6 0 1 0 12 0A6 6 0 1 0 2 8",
    "M1.5 8a6.5 4 0 1 0 13 0a6.5 4 0 1 0-13 0",
    "M2 3.5h12v9H2z",
)
_ARROW, _LOOP = "M13 8H3M6.5 4.5 3 8l3.5 3.5", "M6 2.5 2.5 5.5 6 8.5M2.5 5.5H10a3.5 3.5 0 0 1 0 7H4"
# The first whose words are in the action's English title counts.
_OUTLINES = {
    "clear screen": "M1.5 2.5h13v11h-13zM5.5 5.5l5 5M10.5 5.5l-5 5",
    "qr": "M2 2h4.5v4.5H2zM9.5 2H14v4.5H9.5zM2 9.5h4.5V14H2zM10 10h1.5v1.5H14V14h-4",
    "barcode": "M2 3v10M4.5 3v10M5.5 3v10M8 3v10M10.5 3v10M11.5 3v10M14 3v10",
    "flood": "M7 2l6 6-5 5-6-6 4-4M2.5 7.5h10M14 11v2.5",
    "animation": "M2 3h12v10H2zM6.5 5.5v5l4-2.5z",
    "paste": "M5.5 5.5h8v8h-8zM2.5 10.5v-8h8",
    "icon": "M8 2l1.8 4 4.2.4-3.2 2.9 1 4.2L8 11.3l-3.8 2.2 1-4.2L2 6.4 6.2 6z",
    "jpeg|stored": "M1.5 2.5h13v11h-13zM1.5 11l4-4 3.5 3.5 2-2 3.5 3.5",
    "bitmap": "M2.5 2.5h11v11h-11zM2.5 8h11M8 2.5v11M2.5 2.5 13.5 13.5",
    "button": "M2 4h12v8H2zM4 10h8V6",
    "rotate": _LOOP,
    "move area$": "M2 8h12M8 2v12M4 6 2 8l2 2M12 6l2 2-2 2M6 4l2-2 2 2M6 12l2 2 2-2",
    "move": _ARROW,
    "curve": "M1.5 11C5 0 8 3 8 8s4 7 6.5-3",
    "polyline|lines": "M1.5 13 6 4l4 7 4.5-8",
    "line": "M2.5 13.5l11-11",
    "point": "M5.5 8a2.5 2.5 0 1 0 5 0a2.5 2.5 0 1 0-5 0",
    "sector": "M3 13V3a10 10 0 0 1 10 10z",
    "arc": "M3 3a10 10 0 0 1 10 10",
    "ellipse": _OVAL,
    "circle|disc": _RING,
    "": _BOX,
}
_TURNS = {"right": "matrix(-1 0 0 1 16 0)", "up": "rotate(90 8 8)", "down": "rotate(270 8 8)"}


def shape_drawing(title: str) -> str:
    """SVG for an action. What fills is solid, what erases is dashed, and what inverts is half and half."""
    title = title.lower()
    verb, last = title.split()[0], title.split()[-1]
    words, path = next(pair for pair in _OUTLINES.items() if re.search(pair[0], title))
    solid = last in ("area", "disc") or verb == "fill" or title == "draw point"
    look = f' transform="{_TURNS[last]}"' if last in _TURNS else ""
    if verb in ("erase", "clear") and words != "clear screen":
        look = ' stroke-dasharray="1 2.4"' + (' fill="currentColor" fill-opacity=".25"' if solid else "")
    elif verb in ("invert", "xor"):
        half = ("M8 2a6 6 0 0 0 0 12" if path == _RING else "M2 3.5h6v9H2") + "z"
        return f'<path d="{path}"/><path d="{half}" ' + ('fill="currentColor"/>' if solid else "/>")
    elif solid and verb in ("fill", "draw"):
        look = ' fill="currentColor"'
    return f'<path d="{path}"{look}/>'


class ShapeBar(QWidget):
    """Like a combo box, with the chosen shape's name below the buttons."""

    currentIndexChanged = Signal(int)

    def __init__(self, actions: Sequence[Action]) -> None:
        super().__init__()
        self.buttons, self._name = QButtonGroup(self), heading("")
        grid = QGridLayout()
        grid.setSpacing(1)
        grid.setColumnStretch(_COLUMNS, 1)
        for number, action in enumerate(actions):
            made = named(QToolButton(), tr(action.title))
            made.setCheckable(True)
            made.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
            made.setIcon(drawn_symbol(shape_drawing(action.title)))
            made.setIconSize(QSize(20, 20))
            made.setToolTip(tr(action.title))
            self.buttons.addButton(made, number)
            grid.addWidget(made, *divmod(number, _COLUMNS))
        column(self, grid, self._name)
        self.buttons.idToggled.connect(self._toggled)
        self.setCurrentIndex(0)

    def _toggled(self, number: int, checked: bool) -> None:
        # One stop for Tab, as in any group of choices; the arrow keys move within it.
        policy = Qt.FocusPolicy.StrongFocus if checked else Qt.FocusPolicy.ClickFocus
        self.buttons.button(number).setFocusPolicy(policy)
        if checked:
            self._name.setText(self.buttons.button(number).accessibleName())
            self.currentIndexChanged.emit(number)

    def currentIndex(self) -> int:
        return self.buttons.checkedId()

    def setCurrentIndex(self, number: int) -> None:
        self.buttons.button(number).setChecked(True)
