"""Boxes for choosing a port, a baud rate and a model."""

from collections.abc import Sequence

from PySide6.QtCore import QRegularExpression, Qt, Signal
from PySide6.QtGui import QKeyEvent, QRegularExpressionValidator, QStandardItemModel, QWheelEvent
from PySide6.QtWidgets import QComboBox, QLineEdit

from ...protocol.families.base.catalogue import Model, catalogue
from ...protocol.families.registry import FAMILIES, family_class
from ...protocol.i18n import tr
from ..common.plain import plain_tooltip

BAUD_PATTERN = "[1-9][0-9]{0,7}"


class _Box(QComboBox):
    """Choosing here acts on the line, so the wheel must not do it in passing."""

    def __init__(self, length: int) -> None:
        super().__init__()
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(length)
        self.setMaxVisibleItems(24)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 24, 640))
        super().showPopup()


class TypedBox(_Box):
    """Offers values, each with a description, and takes any other that is typed."""

    chosen = Signal()

    def __init__(self, length: int, pattern: str = "") -> None:
        super().__init__(length)
        self.edit = QLineEdit()
        self.setLineEdit(self.edit)
        self.setCompleter(None)  # pyright: ignore[reportArgumentType]
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        if pattern:
            self.setValidator(QRegularExpressionValidator(QRegularExpression(pattern), self))
        self.activated.connect(self.chosen)
        self.edit.editingFinished.connect(self.chosen)

    @property
    def value(self) -> str:
        index = self.findText(self.currentText())
        return self.itemData(index) if index >= 0 else self.currentText().strip()

    def set_value(self, value: str) -> None:
        self.setCurrentIndex(index := self.findData(value))
        self.setEditText(self.itemText(index) if index >= 0 else value)
        self.edit.setCursorPosition(0)

    def offer(self, values: Sequence[tuple[str, str]]) -> None:
        value = self.value
        self.clear()
        for name, description in values:
            self.addItem(f"{name} — {description}" if description else name, name)
            self.setItemData(self.count() - 1, plain_tooltip(description), Qt.ItemDataRole.ToolTipRole)
        self.set_value(value)


class ModelBox(_Box):
    """Listing the models loads every family, so that waits until the list is wanted."""

    chosen = Signal(str)  # a model's name; an empty one asks for a model number

    def __init__(self) -> None:
        super().__init__(22)
        self.sizes: Sequence[tuple[int, int]] = ()  # the user's own
        self._model: Model | None = None
        self.activated.connect(lambda index: self.chosen.emit(self.itemData(index)))

    def show_model(self, model: Model) -> None:
        self._model = model
        self.clear()
        self._add(model)

    def _add(self, model: Model) -> None:
        title = model.name if model.chip or model in catalogue() else tr(family_class(model.family).title)
        self.addItem(f"{title}  {model.width}×{model.height}", model.name)

    def _add_heading(self, text: str) -> None:
        self.addItem(text)
        items = self.model()
        assert isinstance(items, QStandardItemModel)
        items.item(self.count() - 1).setEnabled(False)

    def fill(self) -> None:
        if self._model is None or self.count() > 1:
            return
        self.clear()
        self.addItem(tr("Enter a model number…"), "")
        self._add_heading(tr("By family and resolution"))
        for name in FAMILIES:
            kind = family_class(name)
            for size in dict.fromkeys([*kind.sizes, *self.sizes]) if kind.sizes else ():
                self._add(Model("{}:{}x{}".format(name, *size), name, *size))
            if not kind.sizes:
                self._add(Model(name, name, *kind.default_size))
        self._add_heading(tr("By catalogue number"))
        for model in catalogue():
            self._add(model)
        if self.findData(self._model.name) < 0:
            self._add(self._model)
        self.setCurrentIndex(self.findData(self._model.name))

    def showPopup(self) -> None:
        self.fill()
        super().showPopup()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.showPopup()
        else:
            super().keyPressEvent(event)
