"""A box for a whole number of any size, in decimal or hex, that shows a bad value instead of changing it."""

from PySide6.QtCore import QEvent, QSize, Qt, Signal
from PySide6.QtGui import QPalette, QWheelEvent
from PySide6.QtWidgets import QAbstractSpinBox, QSizePolicy

from ...protocol.commands.fields import Int
from ...protocol.errors import InputError
from ...protocol.i18n import tr
from ...protocol.textfile import parse_number
from ..common.plain import error_colour, plain_tooltip


def need_number(text: str, label: str) -> int:
    if (number := parse_number(text)) is None:
        raise InputError(tr("“{field}” must be a number, such as 26 or 0x1A.", field=label))
    return number


def spell(field: Int, number: int) -> str:
    return f"0x{number:0{2 * field.size}X}" if field.hexadecimal and number >= 0 else str(number)


def first_value(field: Int) -> int:
    """What a new form starts with."""
    return field.default if field.default is not None else field.low if field.low > 0 else 0


def range_hint(field: Int) -> str:
    low, high = spell(field, field.low), spell(field, field.high)
    return tr("{field}: {low} to {high}; decimal, or hex with 0x", field=field.label, low=low, high=high)


class NumberBox(QAbstractSpinBox):
    changed = Signal()

    def __init__(self, field: Int, arrows: bool = True) -> None:
        super().__init__()
        self.field = field
        if not arrows:
            self.setButtonSymbols(QAbstractSpinBox.ButtonSymbols.NoButtons)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setAccessibleName(field.label)
        self.setToolTip(plain_tooltip(range_hint(field)))
        self.lineEdit().setText(spell(field, first_value(field)))
        self.lineEdit().textChanged.connect(self._edited)

    def value(self) -> int:
        """Raises InputError if what is typed is no number or out of range."""
        return self.field.check(need_number(self.text(), self.field.label))

    def set_value(self, number: int) -> None:
        self.set_text(spell(self.field, number))

    def set_text(self, text: str) -> None:
        self.lineEdit().setText(text)

    def problem(self) -> str:
        try:
            self.value()
        except InputError as error:
            return str(error)
        return ""

    def stepEnabled(self) -> QAbstractSpinBox.StepEnabledFlag:
        return self.StepEnabledFlag.StepUpEnabled | self.StepEnabledFlag.StepDownEnabled

    def stepBy(self, steps: int) -> None:
        number = first_value(self.field) if (typed := parse_number(self.text())) is None else typed + steps
        number = min(max(number, self.field.low), self.field.high)
        self.set_text(f"0x{number:02X}" if "x" in self.text() and number >= 0 else spell(self.field, number))

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():  # otherwise scrolling the panel would change values on the way
            super().wheelEvent(event)
        else:
            event.ignore()

    def sizeHint(self) -> QSize:
        digits = self.fontMetrics().horizontalAdvance(spell(self.field, self.field.high))
        return QSize(max(digits + 36, 64), super().sizeHint().height())

    def minimumSizeHint(self) -> QSize:
        return QSize(40, super().minimumSizeHint().height())

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:  # light to dark, or back
            self._mark()

    def _edited(self) -> None:
        self._mark()
        self.changed.emit()

    def _mark(self) -> None:
        palette, problem = QPalette(), self.problem()
        if problem:
            palette.setColor(QPalette.ColorRole.Text, error_colour())
        self.lineEdit().setPalette(palette)
        self.setToolTip(plain_tooltip(problem or range_hint(self.field)))
