"""A button that shows a colour with the terminal's value for it, and lets the user choose another."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QColor, QIcon, QKeyEvent, QPainter, QPixmap
from PySide6.QtWidgets import (
    QColorDialog,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from ...protocol.commands.fields import Int
from ...protocol.i18n import tr
from ...protocol.palette import Palette
from .number import NumberBox

MAX_GRID = 256  # palettes up to this size are shown whole
_CELL = 26


def swatch(palette: Palette, value: int, size: int = 16) -> QIcon:
    pixmap = QPixmap(2 * size, 2 * size)
    pixmap.fill(Qt.GlobalColor.gray)
    painter = QPainter(pixmap)
    painter.fillRect(pixmap.rect().adjusted(2, 2, -2, -2), QColor(*palette.rgb(value)))
    painter.end()
    icon = QIcon(pixmap)
    icon.addPixmap(pixmap, QIcon.Mode.Selected)  # or selecting would tint it
    return icon


def value_box(palette: Palette, name: str = "colour") -> NumberBox:
    size = 2 if palette.count > 256 else 1
    return NumberBox(Int(name, size, high=palette.count - 1, hexadecimal=palette.count > 2), arrows=False)


class ColourDialog(QDialog):
    """A grid of exactly a small palette's colours, or a full chooser; either way beside the typed value."""

    def __init__(self, palette: Palette, value: int, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Choose a colour"))
        self._palette = palette
        self.typed = value_box(palette)
        self.grid = self._grid() if palette.count <= MAX_GRID else None
        self.chooser = None if self.grid else self._chooser()
        buttons = QDialogButtonBox()
        self.ok = buttons.addButton(tr("OK"), QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.addButton(tr("Cancel"), QDialogButtonBox.ButtonRole.RejectRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        line = QFormLayout()
        line.addRow(tr("{palette} value", palette=palette.name), self.typed)
        layout = QVBoxLayout(self)
        layout.addWidget(self.grid or self.chooser or QWidget())
        layout.addLayout(line)
        layout.addWidget(buttons)
        self.ok.setDefault(True)
        self.typed.setFocus()
        self.typed.set_value(value)
        self.typed.selectAll()
        self.typed.changed.connect(self._typed)
        self._typed()

    def _grid(self) -> QListWidget:
        grid, count = QListWidget(), self._palette.count
        grid.setFlow(QListWidget.Flow.LeftToRight)
        grid.setWrapping(True)
        grid.setIconSize(QSize(_CELL - 8, _CELL - 8))  # the selection shows round it
        grid.setGridSize(QSize(_CELL, _CELL))
        grid.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        grid.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        columns = 16 if count > 64 else min(count, 8)
        grid.setFixedSize(columns * _CELL + 8, -(-count // columns) * _CELL + 8)
        for value in range(count):
            item = QListWidgetItem(grid)
            item.setIcon(swatch(self._palette, value))
            item.setSizeHint(QSize(_CELL, _CELL))
            item.setToolTip(self._palette.format(value))
        grid.currentRowChanged.connect(self._chosen)
        grid.itemDoubleClicked.connect(self.accept)
        return grid

    def _chooser(self) -> QColorDialog:
        chooser = QColorDialog(self)
        chooser.setOptions(
            QColorDialog.ColorDialogOption.NoButtons | QColorDialog.ColorDialogOption.DontUseNativeDialog
        )
        chooser.setWindowFlags(Qt.WindowType.Widget)
        chooser.rejected.connect(self.reject)
        chooser.currentColorChanged.connect(self._mixed)
        return chooser

    def _mixed(self, colour: QColor) -> None:
        self._chosen(self._palette.value(colour.red(), colour.green(), colour.blue()))

    def _chosen(self, value: int) -> None:
        if self.typed.problem() or self.typed.value() != value:
            self.typed.set_value(value)

    def _typed(self) -> None:
        self.ok.setEnabled(not self.typed.problem())
        if self.typed.problem():
            return
        value = self.typed.value()
        if self.grid:
            self.grid.setCurrentRow(value)
        elif self.chooser:
            shown = self.chooser.currentColor()
            if self._palette.value(shown.red(), shown.green(), shown.blue()) != value:
                self.chooser.setEnabled(False)  # or a colour that is in its grid takes the focus
                self.chooser.setCurrentColor(QColor(*self._palette.rgb(value)))
                self.chooser.setEnabled(True)


class ColourButton(QPushButton):
    """`changed` is emitted whenever the value becomes another, by the user's choice or by `set_value`."""

    changed = Signal()

    def __init__(self, palette: Palette, value: int) -> None:
        super().__init__()
        self.colours, self.value = palette, value
        self.setToolTip(tr("Choose a colour"))
        self.clicked.connect(self.choose)
        self._show()

    def set_value(self, value: int) -> None:
        if value != self.value:
            self.value = value
            self._show()
            self.changed.emit()

    def choose(self) -> ColourDialog:
        dialog = ColourDialog(self.colours, self.value, self)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.accepted.connect(self._accepted)
        dialog.open()
        return dialog

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.text().isdecimal():
            self.choose().typed.set_text(event.text())
        else:
            super().keyPressEvent(event)

    def _accepted(self) -> None:
        if isinstance(dialog := self.sender(), ColourDialog) and not dialog.typed.problem():
            self.set_value(dialog.typed.value())

    def _show(self) -> None:
        self.setIcon(swatch(self.colours, self.value))
        self.setText(self.colours.format(self.value))
