"""The settings of a font to build."""

import re
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QSpinBox, QWidget

from ...protocol.commands.code_pages import CODE_PAGES
from ...protocol.errors import InputError
from ...protocol.families.base.features import Fonts
from ...protocol.fonts.build import MAX_FONT_SIZE, MAX_LISTED, FontSpec
from ...protocol.fonts.fit import DEFAULT_THRESHOLD
from ...protocol.fonts.layout import ALL_ASCII_SIZES, LAYOUTS, MAX_CELL
from ...protocol.i18n import tr
from ..common.layout import row
from ..services import Services
from .face_picker import FacePicker

_SAMPLES = {
    "gb2312": "温度设置",
    "gbk": "温度設置",
    "big5": "溫度設定",
    "sjis": "温度せってい",
    "hangul": "온도설정",
}
_LATIN_SAMPLE = "Agjy 25.0%"


def _sample_for(encoding: str) -> str:
    """For a code page, some letters of its upper half."""
    if encoding not in CODE_PAGES:
        return _SAMPLES.get(encoding, _LATIN_SAMPLE)
    letters = [char for char in bytes(range(0x80, 0x100)).decode(encoding, "ignore") if char.isalpha()]
    return "Ag 25 " + "".join(letters[len(letters) // 2 :][:5])


class _SizeBox(QSpinBox):
    """0 is the size that fills the cell; the arrows step on from that size."""

    _filling = 0

    def note_size(self, size: int) -> None:
        if not self.value():
            self._filling = size
            self.setSpecialValueText(tr("Auto ({size})", size=size))

    def stepBy(self, steps: int) -> None:
        self.setValue((self.value() or self._filling) + steps)

    def stepEnabled(self) -> QSpinBox.StepEnabledFlag:
        return self.StepEnabledFlag.StepUpEnabled | self.StepEnabledFlag.StepDownEnabled


class FontForm(QWidget):
    """A family with no encodings has list fonts: the text is then the font's characters, in order."""

    changed = Signal()

    def __init__(self, services: Services, fonts: Fonts) -> None:
        super().__init__()
        self._fonts = fonts
        self.picker = FacePicker(services)
        self.encoding, self.cell = (
            QComboBox(maxVisibleItems=24),
            QComboBox(editable=fonts.any_cell or not fonts.encodings, maxVisibleItems=32),
        )
        self.cell.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        for name in fonts.encodings:
            self.encoding.addItem(
                tr("Font 0, all sizes") if name == ALL_ASCII_SIZES else LAYOUTS[name].title, name
            )
        if "ascii" in fonts.encodings:  # a terminal draws any 8-bit font as it draws that one
            self.encoding.insertSeparator(self.encoding.count())
            for name in CODE_PAGES:
                self.encoding.addItem(tr("8-bit ({name})", name=name), name)
        self.code_range = QLineEdit("0000-04FF")
        self.code_range.setToolTip(tr("First and last code, in hex"))
        self.font_size = _SizeBox(maximum=MAX_FONT_SIZE)
        self.font_size.setSpecialValueText(tr("Auto"))
        self.font_size.setToolTip(tr("0 fills the cell"))
        self.threshold = QSpinBox(minimum=1, maximum=255, value=DEFAULT_THRESHOLD)
        self.threshold.setToolTip(tr("Lower is bolder"))
        self.right, self.down = (QSpinBox(minimum=1 - MAX_CELL, maximum=MAX_CELL - 1) for _ in "xy")
        self.text = QLineEdit(maxLength=MAX_LISTED)
        self._sample = ""

        self._rows = rows = QFormLayout(self)
        rows.setContentsMargins(0, 0, 0, 0)
        rows.setVerticalSpacing(4)
        rows.addRow(tr("Font"), self.picker)
        if fonts.encodings:
            rows.addRow(tr("Encoding"), row(self.encoding, tr("Cell"), self.cell))
        else:
            rows.addRow(tr("Cell"), self.cell)
        rows.addRow(tr("Range"), self.code_range)
        rows.addRow(tr("Font size"), row(self.font_size, tr("Threshold"), self.threshold))
        rows.addRow(tr("Move right"), row(self.right, tr("Move down"), self.down))
        rows.addRow(tr("Preview") if fonts.encodings else tr("Characters"), self.text)
        self.encoding.setAccessibleName(tr("Encoding"))
        self.font_size.setAccessibleName(tr("Font size"))
        self.right.setAccessibleName(tr("Move right"))

        self._follow_encoding()
        self.encoding.currentIndexChanged.connect(self._follow_encoding)
        self.picker.changed.connect(self.changed)
        self.cell.currentTextChanged.connect(self.changed)
        for box in self.font_size, self.threshold, self.right, self.down:
            box.valueChanged.connect(self.changed)
        for line in self.code_range, self.text:
            line.textChanged.connect(self.changed)

    @property
    def encoding_name(self) -> str:
        return self.encoding.currentData() or ""

    def _follow_encoding(self) -> None:
        name, before = self.encoding_name, self.cell.currentText()
        self.cell.clear()
        self.cell.addItems(
            [f"{width}×{height}" for width, height in sorted(self._fonts.sizes(name), key=lambda c: c[::-1])]
        )
        wanted = ("12×24",) if name in ("ascii", *CODE_PAGES) else () if before == "12×24" else (before,)
        found = (row for cell in (*wanted, "24×24") if (row := self.cell.findText(cell)) >= 0)
        self.cell.setCurrentIndex(next(found, 0))
        self._rows.setRowVisible(self.code_range, name == "unicode")
        for part in self.cell, self.font_size, self.right, self.down:
            part.setEnabled(name != ALL_ASCII_SIZES)
        if self.text.text() == self._sample:
            self._sample = _sample_for(name) if name else "0123456789℃"
            self.text.setText(self._sample)
        self.changed.emit()

    def spec(self) -> FontSpec:
        name = self.encoding_name
        if name == ALL_ASCII_SIZES:
            return FontSpec(LAYOUTS["ascii"], 12, 24, threshold=self.threshold.value(), all_sizes=True)
        cell = re.fullmatch(r"\s*(\d{1,4})\s*[×xX*]\s*(\d{1,4})\s*", self.cell.currentText())
        if not cell:
            raise InputError(tr("Write the cell as width×height, such as 24x24."))
        width, height = int(cell[1]), int(cell[2])
        self._fonts.check_size(name, width, height)
        return FontSpec(
            LAYOUTS[self._fonts.layout(name or "unicode")],
            width,
            height,
            self._range() if name == "unicode" else None,
            self.font_size.value() or None,
            (self.right.value(), self.down.value()),
            self.threshold.value(),
            None if name else self.text.text(),
        )

    def _range(self) -> tuple[int, int]:
        code = r"\s*(?:U\+|0x)?([0-9A-F]{1,6})\s*"
        if match := re.fullmatch(f"(?i){code}[-–~]{code}", self.code_range.text()):
            return int(match[1], 16), int(match[2], 16)
        raise InputError(tr("Write the range in hex, such as 0000-04FF."))

    def state(self) -> dict[str, Any]:
        return {
            "face": self.picker.choice,
            "choices": (self.encoding.currentText(), self.cell.currentText()),
            "numbers": [box.value() for box in (self.font_size, self.threshold, self.right, self.down)],
            "texts": (self.code_range.text(), None if self.text.text() == self._sample else self.text.text()),
        }

    def restore(self, state: dict[str, Any]) -> None:
        self.picker.load(*state["face"])
        for box, text in zip((self.encoding, self.cell), state["choices"], strict=True):
            box.setCurrentText(text)
        for spin, value in zip(
            (self.font_size, self.threshold, self.right, self.down), state["numbers"], strict=True
        ):
            spin.setValue(value)
        self.code_range.setText(state["texts"][0])
        self.text.setText(state["texts"][1] or self._sample)
