"""The keys of an emulated terminal."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QPushButton, QWidget

from ...protocol.i18n import tr


class Keypad(QWidget):
    keyed = Signal(int, int, bool)  # row, column, down

    def __init__(self, rows: int, columns: int) -> None:
        super().__init__()
        self.keys: dict[tuple[int, int], QPushButton] = {}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(2)
        grid.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setStyleSheet("QPushButton { padding: 0; }")
        for number in range(rows * columns):
            self._add(grid, number, *divmod(number, columns), 26 if columns > 5 else 38)

    def _add(self, grid: QGridLayout, number: int, row: int, column: int, side: int) -> None:
        self.keys[row, column] = key = QPushButton(str(number))
        key.setFixedWidth(side)
        key.setMaximumHeight(side)
        key.setToolTip(tr("Row {row}, column {column}", row=row, column=column))
        key.pressed.connect(lambda: self.keyed.emit(row, column, True))
        key.released.connect(lambda: self.keyed.emit(row, column, False))
        grid.addWidget(key, row, column)
