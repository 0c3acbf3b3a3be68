"""A slider that writes a variable as it moves."""

import math
from decimal import Decimal

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QSlider, QWidget

from ....protocol.errors import DwinError, InputError
from ....protocol.families.base.variables import NUMBERS, Variable
from ....protocol.i18n import tr
from ...common.callbacks import while_alive
from ...common.controls import row_of
from ...common.layout import named
from ...services import Services

_MAX_STEPS = 10_000
_FLOAT_STEPS = 1000


def _usual_ends(variable: Variable, value: float) -> tuple[float, float]:
    """Its icons' values; otherwise from 0 to a power of ten, as far as the variable reaches."""
    if len(variable.icons) > 1:
        return min(variable.icons), max(variable.icons)
    size = max(abs(value) if math.isfinite(value) else 0, 99)
    high = 10.0 ** math.ceil(math.log10(size))
    if variable.is_integer:
        bits = 8 if variable.shares_word else min(8 * variable.size - (variable.kind[0] != "u"), 49)
        high = min(high, (2**bits - 1) / 10**variable.decimals)
    return -high if value < 0 else 0, high


class Sweep(QWidget):
    """One write is under way at a time, so a slow line skips values and still ends on the last."""

    def __init__(self, services: Services) -> None:
        super().__init__()
        self.services = services
        self._variable: Variable | None = None
        self._ends: tuple[float, float] | None = None
        self._typed: dict[tuple[int, str], tuple[float, float]] = {}  # by address and kind
        self._waiting: dict[Variable, float] = {}
        self._writing = False
        self.slider = named(QSlider(Qt.Orientation.Horizontal), tr("Sweep the value"))
        self.slider.setToolTip(tr("The value is written as the slider moves"))
        self.low, self.high = QLineEdit(), QLineEdit()
        for box, name in (
            (self.low, tr("The slider's first value")),
            (self.high, tr("The slider's last value")),
        ):
            named(box, name).setToolTip(name)
            box.setFixedWidth(60)
            box.editingFinished.connect(self._take_ends)
        self.setLayout(row_of(self.low, self.slider, self.high))
        self.slider.valueChanged.connect(self._moved)
        self.choose(None)

    def choose(self, variable: Variable | None) -> None:
        self._variable = variable if variable and variable.kind in NUMBERS else None
        self.setEnabled(self._variable is not None)
        self._set_ends(self._variable and self._typed.get((self._variable.address, self._variable.kind)))

    def follow(self, held: bytes) -> None:
        """Go to the live value, unless the user is moving it."""
        if not (variable := self._variable) or self.slider.isSliderDown() or self._writing:
            return
        value = float(variable.decode(held))
        if self._ends is None:
            self._set_ends(_usual_ends(variable, value))
        if self._ends and math.isfinite(value):
            low, high = self._ends
            self.slider.blockSignals(True)
            self.slider.setValue(round(min(max((value - low) / (high - low), 0), 1) * self.slider.maximum()))
            self.slider.blockSignals(False)

    def _set_ends(self, ends: tuple[float, float] | None) -> None:
        self._ends, variable, steps = ends, self._variable, _FLOAT_STEPS
        for box, end in zip((self.low, self.high), ends or (None, None), strict=True):
            box.setText("" if end is None else f"{end:.15g}")
        if ends and variable and variable.is_integer:
            steps = min(round(abs(ends[1] - ends[0]) * 10**variable.decimals), _MAX_STEPS)
        self.slider.blockSignals(True)
        self.slider.setRange(0, steps)
        self.slider.setPageStep(max(steps // 10, 1))
        self.slider.blockSignals(False)

    def _take_ends(self) -> None:
        if not (variable := self._variable) or not (self.low.isModified() or self.high.isModified()):
            return
        try:
            low, high = (variable.parse(box.text()) for box in (self.low, self.high))
            for end in low, high:
                variable.encode(end)
            ends = float(low), float(high)
            if low == high or not math.isfinite(ends[1] - ends[0]):
                raise InputError(tr("The slider needs two different numbers for its ends."))
        except InputError as error:
            self._set_ends(self._ends)
            return self.services.complain(error)
        self._typed[variable.address, variable.kind] = ends
        self._set_ends(ends)

    def _moved(self, position: int) -> None:
        if (variable := self._variable) and self._ends:
            low, high = map(Decimal, map(str, self._ends))
            value = low + (high - low) * position / self.slider.maximum()
            self._waiting[variable] = float(round(value, variable.decimals) if variable.is_integer else value)
            self._write_next()

    def _write_next(self) -> None:
        if self._waiting and not self._writing and (variables := self.services.family.variables):
            self._writing, ended = True, while_alive(self, self._written)
            self.services.line.run(variables.write(*self._waiting.popitem()), "", ended, ended)

    def _written(self, error: DwinError | None) -> None:
        self._writing = False
        if error:
            self._waiting.clear()
            self.services.complain(error)
        self._write_next()
