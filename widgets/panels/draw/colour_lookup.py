"""From a colour to the terminal's number for it, and back."""

import re
import unicodedata

from PySide6.QtGui import QColor
from PySide6.QtWidgets import QApplication, QGroupBox, QLineEdit

from ....protocol.errors import InputError
from ....protocol.i18n import tr
from ....protocol.palette import Palette
from ...common.layout import button, column, row
from ...common.plain import Note
from ...forms.colour import ColourButton, value_box


def parse_rgb(text: str) -> tuple[int, int, int]:
    """`#FF8000`, `FF8000`, `255, 128, 0` or `rgb(255 128 0)`."""
    text = unicodedata.normalize("NFKC", text).strip().lower()
    if found := re.fullmatch(r"(?:#|0x)?([0-9a-f]{6})", text):
        red, green, blue = bytes.fromhex(found[1])
        return red, green, blue
    if found := re.fullmatch(r"(?:rgb)?\(? *([0-9]{1,3})[ ,;]+([0-9]{1,3})[ ,;]+([0-9]{1,3}) *\)?", text):
        red, green, blue = map(int, found.groups())
        if max(red, green, blue) <= 255:
            return red, green, blue
    raise InputError(tr("Write a colour as #FF8000 or as 255, 128, 0."))


class ColourLookup(QGroupBox):
    def __init__(self, palette: Palette, value: int) -> None:
        super().__init__(tr("Colour lookup"))
        self._palette, self._busy = palette, False
        self.button, self.number, self.rgb = ColourButton(palette, value), value_box(palette), QLineEdit()
        self.rgb.setAccessibleName("RGB")
        self.rgb.setToolTip(tr("Write a colour as #FF8000 or as 255, 128, 0."))
        self.problem = Note()
        copy = button(tr("Copy"), tr("Copy the terminal's value"), self._copy)
        column(
            self,
            row("RGB", self.rgb, self.button),
            row(palette.name, self.number, copy),
            self.problem,
            margin=6,
        )
        self.set_value(value)
        self.button.changed.connect(lambda: self.set_value(self.button.value))
        self.number.changed.connect(lambda: self._typed(self.number))
        self.rgb.textEdited.connect(lambda: self._typed(self.rgb))

    def set_value(self, value: int, typed_in: object = None) -> None:
        if self._busy:
            return
        self._busy = True
        self.button.set_value(value)
        if typed_in is not self.number:
            self.number.set_value(value)
        if typed_in is not self.rgb:
            self.rgb.setText(QColor(*self._palette.rgb(value)).name().upper())
        self.problem.say("")
        self._busy = False

    def _typed(self, box: object) -> None:
        try:
            value = (
                self._palette.value(*parse_rgb(self.rgb.text())) if box is self.rgb else self.number.value()
            )
        except InputError as error:
            self.problem.say(error, error=True)
        else:
            self.set_value(value, box)

    def _copy(self) -> None:
        QApplication.clipboard().setText(self._palette.format(self.button.value))
