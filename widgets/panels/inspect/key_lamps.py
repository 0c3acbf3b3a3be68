"""A keypad that shows which keys the terminal reports as down."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QFrame, QGridLayout, QLabel, QWidget

from ....protocol.i18n import tr
from ...common.plain import plain_label

_Role = QPalette.ColorRole


class KeyLamps(QWidget):
    def __init__(self, rows: int, columns: int) -> None:
        super().__init__()
        self.down: set[tuple[int, int]] = set()
        self._lamps: dict[tuple[int, int], QLabel] = {}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(3)
        for row in range(rows):
            for column in range(columns):
                self._lamps[row, column] = lamp = plain_label(f"{row + 1}·{column + 1}", wrap=False)
                lamp.setToolTip(tr("row {row} column {column}", row=row + 1, column=column + 1))
                lamp.setAlignment(Qt.AlignmentFlag.AlignCenter)
                lamp.setFrameShape(QFrame.Shape.StyledPanel)
                lamp.setAutoFillBackground(True)
                grid.addWidget(lamp, row, column)
        self.light(set())

    def light(self, down: set[tuple[int, int]]) -> None:
        self.down = down
        for key, lamp in self._lamps.items():
            lamp.setBackgroundRole(_Role.Highlight if key in down else _Role.Base)
            lamp.setForegroundRole(_Role.HighlightedText if key in down else _Role.Text)
        self.setAccessibleName(", ".join(self._lamps[key].toolTip() for key in sorted(down)) or tr("no key"))
